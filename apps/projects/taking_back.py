"""Taking back a listed change, as an edit of its own that can be taken back in turn."""

from django.db.models import Sum
from django.db.models.functions import Length

from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.projects import attachments, undoing
from apps.projects.designfile.errors import DesignError
from apps.projects.editing import Edit, editing
from apps.projects.models import Project, Undo


class AlreadyTakenBack(BadInput):
    """The request came twice, or a colleague was first. `undo` is that taking back, if it is still listed."""

    def __init__(self, undo: Undo | None) -> None:
        super().__init__("That has been undone already.")
        self.undo = undo


def take_back(project: Project, change_id: int, by: User, confirm: str = "", overwrite: bool = False) -> Edit:
    """Undo one change. To redo it, take back the result's `undo`.

    Raises `undoing.Overwrites` to ask about later work, AlreadyTakenBack, or another BadInput.
    """
    try:
        with editing(project, by) as edit:
            if not (change := project.undos.filter(pk=change_id).first()):
                raise BadInput("That change is too long ago to undo.")
            if change.taken_back_in:
                raise AlreadyTakenBack(project.undos.filter(version=change.taken_back_in).first())
            undoing.revert(change, confirm, overwrite)
            _check_attachments(project, change)
    except DesignError as error:
        raise BadInput(
            f"That cannot be undone, because it no longer fits the rest of the design. {error.problems[0]}."
        ) from None
    return edit


def _check_attachments(project: Project, change: Undo) -> None:
    for key, row in change.before.items():
        if key.startswith("Attachment:") and key not in change.after:
            if twin := project.attachments.filter(file=row["file_id"]).exclude(pk=row["id"]).first():
                raise BadInput(f"That file has been attached again, as “{twin.name}”.")
            total_bytes = project.attachments.aggregate(total=Sum(Length("file__content")))["total"]
            attachments.check_size(row["name"], total_bytes)
