"""A worksheet's Ctrl+Z, Ctrl+Y and "Put it back", through the project's list of recent changes."""

from collections.abc import Collection
from uuid import UUID

from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.presentation.links import ChangePages
from apps.projects import undoing
from apps.projects.editing import Edit, editing
from apps.projects.models import Project
from apps.worksheets.sheets.saving import AlreadySaved

ACTIONS = ("undo", "redo", "restore")


class NothingToTakeBack(BadInput):
    pass


def newest(project: Project, by: User, action: str, path: str, skip: Collection[int]) -> list[int]:
    """The id of what Ctrl+Z or Ctrl+Y takes back next on the page at `path`, in a list of one."""
    pages, (undos, redos) = ChangePages(project), undoing.undo_and_redo(project, by)
    for change in undos if action == "undo" else redos:
        if change.pk not in skip and pages.includes(change, path):
            return [change.pk]
    raise NothingToTakeBack(f"Nothing to {action}")


def deletion(project: Project, row_id: UUID) -> list[int]:
    """The id of the change that deleted a row, in a list of one."""
    if change := undoing.deletion_of(project, row_id):
        return [change.pk]
    raise BadInput("Its deletion is no longer among the recent changes.")


def take_back(project: Project, change_ids: list[int], by: User, confirmed: Collection[str]) -> Edit:
    """Take back all of these changes, or none. One step is several if a colleague built on part of it.

    Raises Overwrites for the first whose token is not in `confirmed`.
    """
    with editing(project, by) as edit:
        changes = list(undoing.listed(project).filter(pk__in=change_ids))
        if not changes:
            raise BadInput("That is no longer among the recent changes.")
        standing = [change for change in changes if not change.taken_back_in]
        if not standing:
            raise AlreadySaved("That has already been taken back.")
        for change in standing:
            try:
                undoing.revert(change)
            except undoing.Overwrites as error:
                if error.token not in confirmed:
                    raise
                undoing.revert(change, error.token)
    return edit
