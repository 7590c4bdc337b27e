"""From a draft to the text that is signed, and from that text back to results."""

import json
from dataclasses import dataclass
from math import isclose
from typing import Any

from apps.common.errors import BadInput
from apps.projects.designfile import io
from apps.projects.designfile.calculation import Calculation, calculate_sealed
from apps.projects.designfile.output import results_document, results_json
from apps.projects.loading import Worked, work_out
from apps.projects.models import Project
from apps.signoff.models import Revision, fingerprint_of

_WORDING = {"message", "description", "note", "source"}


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
    """A revision worked out again from its own values. Raises Unsound unless that is what was signed."""
    if not revision.is_intact:
        raise Unsound(f"{revision} does not match its fingerprint: its stored copy has been damaged.")
    signed_with = f"{revision} was signed with Gradeline {revision.gradeline_version}"
    try:
        calculation = calculate_sealed(io.parse(revision.document))
    except BadInput as error:
        raise Unsound(f"{signed_with}, and this version cannot work it out: {error}") from None
    if difference := _first_difference(json.loads(revision.results), results_document(calculation), ()):
        raise Unsound(f"{signed_with}, and this version computes other results from it ({difference}).")
    return calculation


def _first_difference(signed: Any, now: Any, place: tuple[str, ...]) -> str:
    """A later version may add keys and reword text, and another machine may differ in the last bit."""
    if isinstance(signed, dict) and isinstance(now, dict):
        place = (*place, signed["name"]) if isinstance(signed.get("name"), str) else place
        # Lists first, so that a changed figure is named before the verdict that follows from it.
        keys = sorted(signed.keys() - _WORDING, key=lambda key: (not isinstance(signed[key], list), key))
        keys.sort(key=lambda key: key in ("checks", "status"))
        pairs = [(signed[key], now.get(key), (*place, key)) for key in keys]
    elif isinstance(signed, list) and isinstance(now, list | tuple):
        if len(signed) != len(now):
            return f"{', '.join(place)}: {len(signed)} then, {len(now)} now"
        pairs = [
            (then, each, place[:-1] if isinstance(then, dict) else place)
            for then, each in zip(signed, now, strict=True)
        ]
    elif isinstance(signed, int | float) and isinstance(now, int | float):
        same = isclose(signed, now, rel_tol=1e-9, abs_tol=1e-9)
        return "" if same else f"{', '.join(place)}: {signed:.10g} then, {now:.10g} now"
    else:
        return "" if signed == now else f"{', '.join(place)}: {signed} then, {now} now"
    return next(filter(None, (_first_difference(*pair) for pair in pairs)), "")
