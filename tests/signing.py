"""Taking a project through sign-off, for any test that needs one in some state."""

from apps.hydraulics.findings import findings
from apps.signoff import workflow
from apps.signoff.freezing import freeze

JUSTIFICATION = "The owner will reset the pressure switch to 45-65 psi."


def sign(project, by):
    project.refresh_from_db()
    frozen = freeze(project)
    reasons = {each.key: JUSTIFICATION for each in findings(frozen.calculation.results)}
    return workflow.sign(project, by, frozen.fingerprint, reasons)


def advance(project, people, to="approved"):
    """Sign a draft as far as "designed", "checked" or "approved", and return the revision."""
    revision = sign(project, people.designer)
    if to != "designed":
        workflow.check(revision, people.checker, revision.fingerprint)
    if to == "approved":
        workflow.approve(revision, people.approver, revision.fingerprint)
    return revision
