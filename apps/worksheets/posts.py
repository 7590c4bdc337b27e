"""The two kinds of request that a worksheet's script posts: a change to a row, and a taking back."""

from typing import Any
from uuid import UUID

from django.http import QueryDict

from apps.accounts.access import Request
from apps.projects import undoing
from apps.projects.editing import Edit
from apps.worksheets import pages
from apps.worksheets.sheets import saving, taking_back


def optional_id(post: QueryDict, key: str) -> UUID | None:
    return UUID(post.get(key, "")) if post.get(key) else None


class RowChange:
    """A posted save, copy, move or delete. Raises KeyError or ValueError if it is not whole."""

    def __init__(self, request: Request, page: pages.Page) -> None:
        post = request.POST
        self.by, self.sheet, self.action = (
            request.user,
            page.sheets[post.get("sheet", "")],
            post.get("action"),
        )
        self.change = saving.Change(
            UUID(post.get("id", "")),
            int(post.get("version", "")),
            {key[5:]: post.get(key, "") for key in post if key.startswith("cell.")},
            optional_id(post, "after"),
            optional_id(post, "copy"),
            int(post.get("index", "")) if post.get("index") else None,
            below_id=optional_id(post, "below"),
            at_foot=post.get("below") == "",
            past_id=optional_id(post, "past"),
            batch=str(optional_id(post, "batch") or ""),
        )
        is_edit = self.change.version and not self.action
        if (self.action and self.action not in saving.ACTIONS) or not (self.sheet.is_grid or is_edit):
            raise ValueError(self.action)

    def carry_out(self) -> Edit:
        if self.action:
            return saving.act(self.sheet, self.action, self.change, self.by)
        return saving.save(self.sheet, self.change, self.by)

    def about(self) -> dict[str, Any]:
        """What a refusal adds: the change that deleted the row, if it is gone."""
        is_gone = self.change.version and not self.sheet.rows().filter(pk=self.change.row_id).exists()
        change = undoing.deletion_of(self.sheet.project, self.change.row_id) if is_gone else None
        return {"deletion": {"by": str(change.by or ""), "label": change.label}} if change else {}


class TakeBack:
    """A posted undo, redo or restore. An undo or redo that names no `changes` means the user's newest."""

    def __init__(self, request: Request, page: pages.Page) -> None:
        post = request.POST
        self.by, self.page, self.path = request.user, page, request.path.removesuffix("save/")
        self.action, self.confirmed = post.get("action", ""), post.get("confirm", "").split()
        self.change_ids, self.skip = (
            [int(each[:18]) for each in post.get(key, "").split()[-undoing.KEPT_PER_PROJECT :]]
            for key in ("changes", "skip")
        )
        self.row_id = UUID(post.get("id", "")) if self.action == "restore" else None

    def carry_out(self) -> Edit:
        project = self.page.project
        if self.row_id:
            if any(sheet.rows().filter(pk=self.row_id).exists() for sheet in self.page.sheets.values()):
                raise saving.AlreadySaved
            self.change_ids = taking_back.deletion(project, self.row_id)
        elif not self.change_ids:
            self.change_ids = taking_back.newest(project, self.by, self.action, self.path, self.skip)
        return taking_back.take_back(project, self.change_ids, self.by, self.confirmed)

    def about(self) -> dict[str, Any]:
        """What a refusal adds: the changes that were not taken back."""
        return {"changes": self.change_ids}
