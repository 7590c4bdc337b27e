from datetime import datetime, tzinfo
from typing import Any

from django import template
from django.utils import dateformat, timezone

from apps.accounts.models import User
from apps.hydraulics.findings import Finding
from apps.projects.models import Project, Status
from apps.signoff import rules
from apps.signoff.freezing import Unsound, current_calculation
from apps.signoff.models import Action, Returned, Revision

register = template.Library()


@register.simple_tag
def next_step(project: Project, user: User) -> dict[str, Any]:
    """What the header offers this person. Every page of a project has it, so it makes at most two queries."""
    if project.archived or not user.may_design:
        return {}
    if project.status == Status.DRAFT:
        return {"label": "Sign as designer", "returned": Returned.objects.filter(project=project).exists()}
    if project.status == Status.APPROVED:
        return {"revise": rules.last_approved(project), "number": rules.next_number(project)}
    action, label, waiting = {
        Status.DESIGNED: (Action.CHECK, "Check and sign", "Waiting to be checked"),
        Status.CHECKED: (Action.APPROVE, "Review and approve", "Waiting for approval"),
    }[Status(project.status)]
    return {"waiting": waiting} if rules.objection(action, project, user) else {"label": label}


@register.simple_tag
def why_unsound(project: Project) -> str:
    """Why a signed project's figures may not be the ones that were signed. A page's `Worked` has this too."""
    try:
        current_calculation(project)
    except Unsound as error:
        return str(error)
    return ""


@register.simple_tag
def still_in_force(project: Project) -> Revision | None:
    """The approved revision of a project that is being revised."""
    return None if project.status == Status.APPROVED else rules.last_approved(project)


@register.simple_tag
def justifications(project: Project) -> dict[str, str]:
    revision = rules.current_revision(project)
    return revision.justifications if revision else {}


@register.filter
def of(by_key: dict[str, str] | str, finding: Finding) -> str:
    """A template gives "" for a dictionary that its page does not have."""
    return by_key.get(finding.key, "") if isinstance(by_key, dict) else ""


@register.filter
def day(moment: datetime, zone: tzinfo | None = None) -> str:
    local = moment.astimezone(zone or timezone.get_current_timezone())
    return f"{local:%b} {local.day}, {local.year}"


@register.filter
def day_and_time(moment: datetime) -> str:
    return dateformat.format(timezone.localtime(moment), "M j, Y, g:i A T")
