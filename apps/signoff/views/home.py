"""The home page. It reads a fixed number of rows by index, and never counts."""

from typing import Any

from django.db.models import Exists, OuterRef, Q, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from apps.accounts.access import Request, signed_in
from apps.accounts.models import Office, User
from apps.hydraulics.vocabulary import JOB_CLASSES
from apps.projects.models import Project, ProjectQuerySet, Status
from apps.signoff import rules, search
from apps.signoff.models import Returned, Signature, Step

PAGE_SIZE = 25
QUEUE_SIZE = 8
MOST_RETURNED = 50
ARCHIVED = "archived"
FILTERS = [("", "All"), *Status.choices, (ARCHIVED, "Archived")]
_COLUMNS = (
    "id",
    "name",
    "operator",
    "farm",
    "county",
    "office",
    "practice",
    "job_class",
    "status",
    "updated_at",
)
_UNREAD = ("notes", "signed_reference", "pinned_reference", "reference_seen")


@signed_in
def home(request: Request) -> HttpResponse:
    if not request.user.may_see_projects:
        return redirect("reference:index")
    offices = list(request.user.offices.all())
    if offices:
        timezone.activate(offices[0].zone)
    typed = request.GET.get("q", "")[:200].strip()
    status = request.GET.get("status", "")
    status = status if status in dict(FILTERS) else ""
    office = next((each for each in offices if str(each.pk) == request.GET.get("office")), None)
    number = request.GET.get("page", "")[:6]
    page = max(int(number), 1) if number.isdecimal() else 1

    projects = _of([office] if office else offices, archived=status == ARCHIVED)
    if status == Status.APPROVED:  # A design that is being revised is still approved.
        approvals = Signature.objects.filter(revision__project=OuterRef("pk"), step=Step.APPROVED)
        projects = projects.filter(Q(status=status) | Exists(approvals))
    elif status in Status.values:
        projects = projects.filter(status=status)
    projects = search.matching(projects, typed).order_by("-updated_at", "-id")
    rows = _rows(projects[(page - 1) * PAGE_SIZE : page * PAGE_SIZE + 1], offices)
    plain = not (typed or status or office or page > 1)
    context = {
        "offices": offices,
        "office": office,
        "typed": typed,
        "status": status,
        "filters": FILTERS,
        "projects": rows[:PAGE_SIZE],
        "page": page,
        "has_next": len(rows) > PAGE_SIZE,
        "is_empty": plain and not rows and not _of(offices, archived=True).exists(),
    }
    if plain and request.user.may_design:
        context |= _waiting_for(request.user, offices)
    return render(request, "signoff/home.html", context)


def _rows(projects: ProjectQuerySet, offices: list[Office]) -> list[dict[str, Any]]:
    """Plain values, which cost a fraction of what models do to make and to show."""
    named = {each.pk: {"office": each.name, "zone": each.zone} for each in offices}
    return [
        row | named[row["office"]] | {"job_class": JOB_CLASSES.get(row["job_class"] or 0, "")}
        for row in map(dict, projects.values(*_COLUMNS))
    ]


def _of(offices: list[Office], archived: bool = False) -> ProjectQuerySet:
    """The same projects as `visible_to`, without the join that would hide the offices from the planner."""
    # Django writes archived=False as NOT archived, which SQLite cannot look up in an index.
    return Project.objects.filter(office__in=offices, archived__in=[archived])


def _waiting_for(user: User, offices: list[Office]) -> dict[str, Any]:
    """The longest wait comes first."""
    projects = _of(offices).defer(*_UNREAD).order_by("updated_at", "id")
    to_check = (
        projects.filter(status=Status.DESIGNED)
        .alias(designer=Subquery(rules.designer_of(OuterRef("pk"))))
        .filter(~Q(designer=user.pk) | Q(office__in=[each for each in offices if each.allows_self_check]))
    )
    within_authority = Q(pk__in=[])
    for authority in user.authorities.all():
        within_authority |= Q(practice=authority.practice, job_class__lte=authority.job_class)
    to_approve = projects.filter(within_authority, status=Status.CHECKED)
    queues = []
    for verb, status, found in (
        ("Check", Status.DESIGNED, to_check),
        ("Approve", Status.CHECKED, to_approve),
    ):
        if rows := list(found[: QUEUE_SIZE + 1]):
            queues.append(
                {
                    "verb": verb,
                    "status": status,
                    "projects": rows[:QUEUE_SIZE],
                    "more": len(rows) > QUEUE_SIZE,
                }
            )
    returned = (
        Returned.objects.filter(designer=user, project__office__in=offices, project__archived=False)
        .select_related("project", "event")
        .defer(*(f"project__{name}" for name in _UNREAD))
        .order_by("event")
    )
    return {"queues": queues, "returned": list(returned[:MOST_RETURNED])}
