"""Saving, copying, moving and deleting one row of a sheet."""

from dataclasses import dataclass
from itertools import takewhile
from typing import Any
from uuid import UUID, uuid4

from django.db.models import F

from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.projects import ordering
from apps.projects.designfile.errors import DesignError, Problem
from apps.projects.editing import Edit, Stale, editing
from apps.projects.names import free_name, stem
from apps.worksheets.sheets.base import CellErrors, Reading, Sheet, Typed

ACTIONS = ("copy", "up", "down", "delete")


@dataclass(frozen=True)
class Change:
    row_id: UUID
    version: int  # the one that the page shows; 0 for a new row
    cells: Typed
    after_id: UUID | None = None  # the row above a new one
    # With these, an action that is sent twice is done once.
    copy_id: UUID | None = None
    index: int | None = None  # where the page shows the row, from 0


class AlreadySaved(BadInput):
    """The same change arrived before, and its answer was lost."""


def save(sheet: Sheet[Any], change: Change, by: User) -> Edit:
    """Raises CellErrors, Stale, Closed or AlreadySaved, with nothing saved."""
    try:
        with editing(sheet.project, by) as edit:
            row = sheet.rows().filter(pk=change.row_id).first()
            if row is not None:
                _update(sheet, row, change)
            elif change.version:
                raise Stale("Someone has deleted this row.")
            else:
                _create(sheet, change)
    except DesignError as error:
        raise _by_cell(sheet, change, error.problems) from None
    return edit


def _read(sheet: Sheet[Any], row: Any, cells: Typed) -> None:
    reading = Reading(sheet.cells, cells)
    sheet.read(row, reading)
    reading.finish()


def _stored(row: Any) -> dict[str, Any]:
    return {field.attname: getattr(row, field.attname) for field in row._meta.concrete_fields}


def _update(sheet: Sheet[Any], row: Any, change: Change) -> None:
    before = _stored(row)
    stale = row.version != change.version
    if stale and not change.version and not change.cells.get("name"):
        change.cells.pop("name", None)  # It was given one when it was made.
    try:
        _read(sheet, row, change.cells)
    except CellErrors:
        if not stale:
            raise
        before = {}
    changed = {key: value for key, value in _stored(row).items() if before.get(key, ()) != value}
    if stale:
        raise Stale("Someone changed this row after your page was drawn.") if changed else AlreadySaved
    type(row).objects.filter(pk=row.pk).update(**changed, version=row.version + 1)


def _create(sheet: Sheet[Any], change: Change) -> None:
    above = sheet.rows().filter(pk=change.after_id).first() if change.after_id else None
    above = above or sheet.rows().last()
    row = sheet.new_row(above)
    row.pk = change.row_id
    _read(sheet, row, change.cells)
    _insert(sheet, row, above.position + 1 if above else 0)
    if above:
        sheet.inserted(row, above)


def _insert(sheet: Sheet[Any], row: Any, position: int) -> None:
    if type(row).objects.filter(pk=row.pk).exists():
        raise BadInput("This row belongs to another worksheet.")
    row.position = position
    sheet.rows().filter(position__gte=row.position).update(position=F("position") + 1)
    row.save(force_insert=True)


def act(sheet: Sheet[Any], action: str, change: Change, by: User) -> Edit:
    """One of ACTIONS. Moving changes the order of the rows, never what feeds what."""
    name = sheet.rows().filter(pk=change.row_id).values_list("name", flat=True).first()
    with editing(sheet.project, by, undo=f"Deleted “{name}”." if action == "delete" else "") as edit:
        row = sheet.rows().filter(pk=change.row_id).first()
        if (row is None and action == "delete") or sheet.rows().filter(pk=change.copy_id).exists():
            raise AlreadySaved
        if row is None or row.version != change.version:
            raise Stale("Someone changed this row after your page was drawn. Look at it again first.")
        if action == "delete":
            sheet.delete(row)
        elif action == "copy":
            row.pk, row.version = change.copy_id or uuid4(), 1
            row.name = free_name(row.name, sheet.rows().values_list("name", flat=True))
            _insert(sheet, row, _after_its_copies(sheet, row))
        else:
            _move(sheet, row, change.index, -1 if action == "up" else 1)
    return edit


def _after_its_copies(sheet: Sheet[Any], row: Any) -> int:
    """So that copying Bed 1 again and again gives Bed 2, 3 and 4 in order."""

    def family(each: Any) -> object:
        return stem(each.name), getattr(each, "parent_id", None)

    below = sheet.rows().filter(position__gt=row.position)
    return [row, *takewhile(lambda each: family(each) == family(row), below)][-1].position + 1


def _move(sheet: Sheet[Any], row: Any, shown_at: int | None, step: int) -> None:
    index = list(sheet.rows().values_list("pk", flat=True)).index(row.pk)
    if shown_at == index - step:
        raise AlreadySaved
    ordering.move(sheet.rows(), row.pk, max(index + step, 0))


def _by_cell(sheet: Sheet[Any], change: Change, problems: list[Problem]) -> CellErrors:
    """Faults of this row go to its cells. Faults that it causes elsewhere keep their own place."""
    ids = list(sheet.rows().values_list("pk", flat=True))
    if change.row_id in ids:
        index = ids.index(change.row_id)
    else:
        index = ids.index(change.after_id) + 1 if change.after_id in ids else len(ids)
    prefix, keys = (*sheet.path(), index), {cell.key for cell in sheet.cells}
    errors: Typed = {}
    for problem in problems:
        steps = [str(step) for step in problem.path[len(prefix) :]]
        names = [".".join(steps[:2]), *steps[::-1]] if steps else []
        cells = (sheet.cell_for_key.get(name, name) for name in names)
        key = next((cell for cell in cells if cell in keys), "")
        if key and problem.path[: len(prefix)] == prefix:
            inside_pipe = key.endswith("pipe") and steps != [key]
            errors.setdefault(key, f"{steps[-1]} {problem.cause}." if inside_pipe else problem.sentence)
        else:
            errors.setdefault("", f"{problem}.")
    return CellErrors(errors)
