"""Who may take which step, and when. The pages ask here what to offer, and `workflow` what to refuse."""

from typing import Any

from django.db.models import QuerySet

from apps.accounts.access import designers
from apps.accounts.models import User
from apps.hydraulics.vocabulary import JOB_CLASSES
from apps.projects.models import Project, Status
from apps.signoff.models import Action, Revision, Signature, Step

STARTS_FROM = {
    Action.SIGN: (Status.DRAFT,),
    Action.CHECK: (Status.DESIGNED,),
    Action.APPROVE: (Status.CHECKED,),
    Action.RETURN: (Status.DESIGNED, Status.CHECKED),
    Action.WITHDRAW: (Status.DESIGNED, Status.CHECKED),
    Action.REVISE: (Status.APPROVED,),
    Action.GO_BACK: (Status.DRAFT,),
}
_STANDS = {
    Status.DRAFT: "This design is a draft, with no revision waiting for a signature.",
    Status.DESIGNED: "This design has been signed by its designer, and waits to be checked.",
    Status.CHECKED: "This design has been checked, and waits for approval.",
    Status.APPROVED: "This design has been approved.",
}


def current_revision(project: Project) -> Revision | None:
    """The revision that the project's rows now are. A draft has none."""
    if project.status == Status.DRAFT:
        return None
    if project.status == Status.APPROVED:
        return last_approved(project)
    return Revision.objects.filter(project=project).light().last()


def last_approved(project: Project) -> Revision | None:
    """The revision in force. Any approved before it are superseded."""
    return Revision.objects.filter(project=project).light().approved().last()


def designer_of(project_id: Any) -> QuerySet[Signature, int]:
    """The id of whoever signed the newest revision as designer, as a query of at most one row."""
    signatures = Signature.objects.filter(revision__project=project_id, step=Step.DESIGNED)
    return signatures.order_by("-revision__number").values_list("user_id", flat=True)[:1]


def next_number(project: Project) -> int:
    return (project.revisions.values_list("number", flat=True).last() or 0) + 1


def objection(action: Action, project: Project, user: User) -> str:
    """Why a member of the project's office may not do this now, or ""."""
    if not (user.is_active and user.may_design):
        return designers.refusal
    if project.archived:
        return "This project is archived. Restore it first."
    if project.status not in STARTS_FROM[action]:
        return _STANDS[Status(project.status)]
    if action in (Action.SIGN, Action.REVISE, Action.GO_BACK):
        return ""
    if action == Action.APPROVE:
        return _lack_of_authority(project, user)
    own = designer_of(project.pk).first() == user.pk
    if action == Action.CHECK and own and not project.office.allows_self_check:
        return "You designed it, so someone else must check it."
    if action == Action.RETURN and own:
        return "You designed it, so withdraw it instead."
    if action == Action.WITHDRAW and not own:
        return "Only its designer may withdraw it. Return it with a comment instead."
    return ""


def approvers(project: Project) -> list[User]:
    """Those in its office who hold the authority that it needs."""
    holders = project.office.members.filter(
        is_active=True,
        authorities__practice=project.practice,
        authorities__job_class__gte=project.job_class or max(JOB_CLASSES),
    )
    return [each for each in holders.order_by("last_name", "first_name") if each.may_design]


def _lack_of_authority(project: Project, user: User) -> str:
    held, needed = user.authority_for(project.practice), project.job_class or max(JOB_CLASSES)
    if held >= needed:
        return ""
    yours = f"Yours is class {JOB_CLASSES[held]}" if held else "You have none"
    return (
        f"Approving it needs job approval authority for practice {project.practice} at class "
        f"{JOB_CLASSES[needed]} or above. {yours}."
    )
