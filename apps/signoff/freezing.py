"""From a draft to the text that is signed, and from that text back to results."""

import json
from dataclasses import dataclass

from apps.common.errors import BadInput
from apps.projects.designfile import io, stored
from apps.projects.designfile.calculation import Calculation
from apps.projects.designfile.output import results_json
from apps.projects.loading import Worked, work_out
from apps.projects.models import Project
from apps.signoff import rules
from apps.signoff.models import Revision, fingerprint_of


@dataclass(frozen=True)
class Frozen:
    """A draft as it would be signed now."""

    worked: Worked
    design_file: str
    results: str

    @property
    def calculation(self) -> Calculation:
        return self.worked.calculation

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.design_file, self.results)


def freeze(project: Project) -> Frozen:
    """Raises BadInput if the design cannot be worked out."""
    worked = work_out(project)
    # Results first: working them out may read more of the tables, which the file must then hold.
    results = results_json(worked.calculation)
    return Frozen(worked, io.write(worked.calculation.sealed_file()).decode(), results)


class Unsound(BadInput):
    """A revision no longer gives the results that were signed."""


def thaw(revision: Revision) -> Calculation:
    """A revision's figures, worked out again from its own values, with the review that was signed.

    Raises Unsound unless those are the figures that were signed.
    """
    if not revision.is_intact:
        raise Unsound(f"{revision} does not match its fingerprint: its stored copy has been damaged.")
    signed_with = f"{revision} was signed with Gradeline {revision.gradeline_version}"
    try:
        calculation = stored.recalculate(io.parse(revision.document), json.loads(revision.results))
    except stored.OtherFigures as error:
        raise Unsound(f"{signed_with}, and this version computes other results from it ({error}).") from None
    except BadInput as error:
        raise Unsound(f"{signed_with}, and this version cannot work it out: {error}") from None
    calculation.signed_bytes = revision.design_file.encode()
    return calculation


def current_calculation(project: Project) -> Calculation | None:
    """That of the revision that a project's rows now are. A draft has none. Raises Unsound."""
    if (revision := rules.current_revision(project)) is None:
        return None
    revision.refresh_from_db(fields=["design_file", "results"])
    return thaw(revision)
