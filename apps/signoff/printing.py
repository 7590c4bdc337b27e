"""A revision's PDF, with its signatures in the title block."""

import logging

from apps.common.errors import BadInput
from apps.common.pdf import PangoMissing
from apps.projects.designfile.calculation import Calculation
from apps.reports import package
from apps.signoff.models import Revision, Signature, Step

logger = logging.getLogger(__name__)
SELF_CHECK_NOTE = "Checked by its own designer, as this office allows."


class NotPrinted(BadInput):
    """The renderer failed."""


def is_self_checked(revision: Revision) -> bool:
    check = revision.signature(Step.CHECKED)
    design = revision.signature(Step.DESIGNED)
    return bool(check and design and check.user_id == design.user_id)


def stamp(revision: Revision, approval: Signature | None = None) -> package.Stamp:
    """`approval` is one that will be stored only if the PDF can be made."""

    def line(signature: Signature | None) -> package.Signature | None:
        return package.Signature(signature.name, signature.title, signature.signed_at) if signature else None

    approval = approval or revision.signature(Step.APPROVED)
    return package.Stamp(
        revision=revision.number,
        fingerprint=revision.fingerprint,
        approved=approval is not None,
        designed_by=line(revision.signature(Step.DESIGNED)),
        checked_by=line(revision.signature(Step.CHECKED)),
        approved_by=line(approval),
        self_check_note=SELF_CHECK_NOTE if is_self_checked(revision) else "",
        justifications=revision.justifications,
        zone=revision.project.office.zone,
    )


def render(calculation: Calculation, stamp: package.Stamp, sheet: str | None = None) -> bytes:
    """Raises NotPrinted, or NoSuchSheet."""
    try:
        return package.render_package(calculation, stamp, sheet)
    except package.NoSuchSheet:
        raise
    except (PangoMissing, BadInput) as error:
        raise NotPrinted(str(error)) from error
    except Exception as error:
        logger.exception("The PDF could not be made")
        raise NotPrinted(
            "The PDF could not be made. Try again; if it still fails, an admin will find why in the log."
        ) from error
