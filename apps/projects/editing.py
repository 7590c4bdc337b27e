"""The one way to change a project: in a transaction, while it is a draft, leaving a valid design."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import F
from django.utils import timezone

from apps.accounts.models import User
from apps.common import database
from apps.common.errors import BadInput
from apps.projects import filling, notices, undoing
from apps.projects.loading import Worked, work_out
from apps.projects.models import Project, Status, Undo


class Closed(BadInput):
    """The project is signed or archived."""


class Stale(BadInput):
    """Someone changed it after the page was drawn."""


class Edit:
    """The result of an edit, once its `with` block ends: the solved project, and its undo record."""

    worked: Worked
    undo: Undo | None = None  # None if nothing changed


@contextmanager
def locked(project: Project, by: User) -> Iterator[None]:
    """A transaction that gives the project its next version. Refused, it leaves `project` as it is stored."""
    try:
        with database.writing():
            # Writing first takes the row's lock, so edits and signatures queue behind one another.
            Project.objects.filter(pk=project.pk).update(
                version=F("version") + 1, updated_at=timezone.now(), updated_by=by
            )
            project.refresh_from_db()
            yield
    except BadInput:
        project.refresh_from_db()
        raise


@contextmanager
def editing(
    project: Project, by: User, undo: str = "", seen_version: int | None = None, batch: str = ""
) -> Iterator[Edit]:
    """Change a project's rows inside this block. If the design is then invalid, nothing is saved.

    Bump the `version` of each row that you change. Every edit joins the project's recent changes,
    and can be taken back. `undo` words it, such as "Deleted “Main”.", and has the page announce it.
    One person's edits with the same `batch` are one change. Raises Closed, Stale or DesignError,
    which are all BadInput.
    """
    edit = Edit()
    with locked(project, by):
        if not project.is_open:
            raise Closed(why_closed(project))
        if seen_version is not None and seen_version != project.version - 1:
            raise Stale("Someone changed this project after your page was drawn. Look at it again first.")
        before = undoing.snapshot(project)
        stored_seen, project.reference_seen = project.reference_seen, notices.seen_before_edit(project)
        yield edit
        filling.rename_followers(project, before)
        edit.worked = work_out(project)
        edit.undo = undoing.record_edit(project, before, undo, batch)
        seen = notices.seen_after_edit(project.reference_seen, edit.worked.calculation)
        if seen != stored_seen:
            Project.objects.filter(pk=project.pk).update(reference_seen=seen)
        project.reference_seen = seen


def set_archived(project: Project, by: User, archived: bool) -> None:
    """Nothing else changes an archived project, so its `updated_by` and `updated_at` are the archiving's."""
    if project.archived == archived:
        return
    with locked(project, by):
        if project.status in (Status.DESIGNED, Status.CHECKED):
            raise BadInput("This design is waiting for a signature. Withdraw or return it before archiving.")
        project.archived = archived
        project.save(update_fields=["archived"])


def why_closed(project: Project) -> str:
    if project.archived:
        return "This project is archived. Restore it to change it."
    if project.status == Status.APPROVED:
        return "This design is approved. Start a new revision to change it."
    return "This design is signed. It must be withdrawn or returned before it can be changed."
