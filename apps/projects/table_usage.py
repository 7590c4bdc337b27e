"""Answers for someone about to change a reference table. See apps.reference.usage."""

from collections import Counter
from collections.abc import Iterator

from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.hydraulics.tables import Tables
from apps.projects import loading, notices
from apps.projects.designfile.calculation import calculate
from apps.projects.models import Project
from apps.reference.live import live_tables
from apps.reference.usage import Draft, Drafts

MOST_NAMED = 25
# SQLite tests each tag in an expression of its own, and limits how many it will join.
_TAGS_A_QUERY = 200


def _in_batches(tags: list[str]) -> Iterator[list[str]]:
    return (tags[n : n + _TAGS_A_QUERY] for n in range(0, len(tags), _TAGS_A_QUERY))


def drafts(tags: list[str], user: User) -> Drafts:
    offices: dict[int, str] = {}
    visible: dict[int, Project] = {}
    for batch in _in_batches(tags):
        using = notices.drafts_using(batch)
        offices.update(using.values_list("pk", "office__name"))
        latest = using.visible_to(user).only("name", "updated_at").order_by("-updated_at")[:MOST_NAMED]
        visible.update((project.pk, project) for project in latest)
    shown = sorted(visible.values(), key=lambda project: project.updated_at, reverse=True)[:MOST_NAMED]
    named = [Draft(each.name, each.get_absolute_url(), offices.pop(each.pk, "")) for each in shown]
    return Drafts(named, sorted(Counter(offices.values()).items()))


def would_not_open(tags: list[str], tables: Tables, user: User) -> str:
    """Signed and archived projects count too, since either may become a draft again."""
    for batch in _in_batches(tags):
        for project in Project.objects.filter(reference_seen__has_any_keys=batch).iterator():
            project.signed_reference = None
            if (cause := _fault(project, tables)) and not _fault(project, live_tables()):
                if Project.objects.visible_to(user).filter(pk=project.pk).exists():
                    return f"“{project.name}” could no longer be worked out. {cause}"
                return (
                    f"A project of {project.office} could no longer be worked out, since a thrust block "
                    "needs this pipe's rating or its diameter."
                )
    return ""


def _fault(project: Project, tables: Tables) -> str:
    try:
        calculate(loading.design_file(project, loading.load_rows(project)), tables)
    except BadInput as error:
        return str(error)
    return ""
