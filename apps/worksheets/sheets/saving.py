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
from apps.projects.labels import label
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
    # The saved row that the page shows under a new one. With `at_foot`, it shows none.
    below_id: UUID | None = None
    at_foot: bool = False
    past_id: UUID | None = None  # the row that a move passes
    batch: str = ""  # changes with one batch are undone together


class AlreadySaved(BadInput):
    """The same change arrived before, and its answer was lost."""


class Misplaced(BadInput):
    """The rows around a new segment are not those that the page showed, so it would be fed wrongly."""


def save(sheet: Sheet[Any], change: Change, by: User) -> Edit:
    """Raises CellErrors, Stale, Misplaced, Closed or AlreadySaved, with nothing saved."""
    try:
        with editing(sheet.project, by, batch=change.batch) as edit:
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
    is_placed = change.at_foot or change.below_id is not None
    last = sheet.rows().last()
    if above is None and (change.after_id or not is_placed):
        if is_placed and _is_fed(sheet) and not change.cells.get("from", "").strip():
            raise Misplaced("The row above has been deleted. Check this row's From, then press Enter.")
        above = last
    row = sheet.new_row(above)
    row.pk = change.row_id
    _read(sheet, row, change.cells)
    if change.at_foot:
        # Under any rows that a colleague has added, which keep their feeders.
        _insert(sheet, row, last.position + 1 if last else 0)
        return
    position = above.position + 1 if above else 0
    below_id = sheet.rows().filter(position__gte=position).values_list("pk", flat=True).first()
    if is_placed and _is_fed(sheet) and below_id not in (change.below_id, None):
        raise Misplaced("The rows around this one have changed. Check its place, then press Enter.")
    _insert(sheet, row, position)
    if above:
        sheet.inserted(row, above)


def _is_fed(sheet: Sheet[Any]) -> bool:
    return any(cell.control == "from" for cell in sheet.cells)


def _insert(sheet: Sheet[Any], row: Any, position: int) -> None:
    if type(row).objects.filter(pk=row.pk).exists():
        raise BadInput("This row belongs to another worksheet.")
    row.position = position
    sheet.rows().filter(position__gte=row.position).update(position=F("position") + 1)
    row.save(force_insert=True)


def act(sheet: Sheet[Any], action: str, change: Change, by: User) -> Edit:
    """One of ACTIONS. Moving changes the order of the rows, never what feeds what."""
    name = sheet.rows().filter(pk=change.row_id).values_list("name", flat=True).first()
    label = f"Deleted “{name}”." if action == "delete" else ""
    with editing(sheet.project, by, undo=label, batch=change.batch) as edit:
        row = sheet.rows().filter(pk=change.row_id).first()
        if (row is None and action == "delete") or sheet.rows().filter(pk=change.copy_id).exists():
            raise AlreadySaved
        if row is None:
            raise Stale("Someone has deleted this row.")
        if row.version != change.version and not (change.past_id and action in ("up", "down")):
            raise Stale("Someone changed this row after your page was drawn. Look at it again first.")
        if action == "delete":
            sheet.delete(row)
        elif action == "copy":
            row.pk, row.version = change.copy_id or uuid4(), 1
            row.name = free_name(row.name, sheet.rows().values_list("name", flat=True))
            _insert(sheet, row, _after_its_copies(sheet, row))
        else:
            _move(sheet, row, change, -1 if action == "up" else 1)
    return edit


def _after_its_copies(sheet: Sheet[Any], row: Any) -> int:
    """So that copying Bed 1 again and again gives Bed 2, 3 and 4 in order."""

    def family(each: Any) -> object:
        return stem(each.name), getattr(each, "parent_id", None)

    below = sheet.rows().filter(position__gt=row.position)
    return [row, *takewhile(lambda each: family(each) == family(row), below)][-1].position + 1


def _move(sheet: Sheet[Any], row: Any, change: Change, step: int) -> None:
    ids = list(sheet.rows().values_list("pk", flat=True))
    index = ids.index(row.pk)
    target = ids.index(change.past_id) if change.past_id in ids else index + step
    if change.index == index - step or (target - index) * step <= 0:
        raise AlreadySaved
    ordering.move(sheet.rows(), row.pk, max(target, 0))


def _by_cell(sheet: Sheet[Any], change: Change, problems: list[Problem]) -> CellErrors:
    """Faults of this row go to its cells. Faults that it causes elsewhere keep their own place."""
    ids = list(sheet.rows().values_list("pk", flat=True))
    if change.row_id in ids:
        index = ids.index(change.row_id)
    elif change.after_id in ids and not change.at_foot:
        index = ids.index(change.after_id) + 1
    else:
        index = 0 if change.below_id and not change.after_id else len(ids)
    prefix = (*sheet.path(), index)
    errors: Typed = {}
    for problem in problems:
        steps = [str(step) for step in problem.path[len(prefix) :]]
        key = sheet.cell_at(steps, list(change.cells))
        if key and problem.path[: len(prefix)] == prefix:
            inside_pipe = key.endswith("pipe") and not steps[-1].endswith("pipe")
            errors.setdefault(
                key, f"{label(steps[-1])}: {problem.sentence}" if inside_pipe else problem.sentence
            )
        else:
            errors.setdefault("", problem.in_words)
    return CellErrors(errors)
