"""The one way to change a reference table: checked, recorded, and all or nothing."""

import json
from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from hashlib import sha256
from uuid import UUID, uuid4

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import capfirst

from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.hydraulics.rows import PipeRow
from apps.hydraulics.tables import Tables
from apps.reference import usage
from apps.reference.live import live_tables
from apps.reference.models import Change, TableRow, Values
from apps.reference.models.design import Price
from apps.reference.models.pipes import Pipe


@dataclass(frozen=True)
class Difference:
    field: str
    before: str
    after: str
    is_suspect: bool = False  # so large a change that a digit or a decimal point may have slipped


def _is_suspect(before: object, after: object) -> bool:
    if not (isinstance(before, int | float) and isinstance(after, int | float)) or min(before, after) <= 0:
        return False
    return not before / 5 <= after <= before * 5


def differences(model: type[TableRow], before: Values | None, after: Values) -> list[Difference]:
    """In the words that people read. A new row lists each value that it has."""
    old, new, found = model(), model(), []
    old.take(before or {})
    new.take(after)
    for field in model.value_fields():
        value = after.get(field.attname)
        if before is None and (value or isinstance(value, float)):
            found.append(Difference(capfirst(field.verbose_name), "", new.shown(field.name)))
        elif before is not None and before.get(field.attname, value) != value:
            shown = old.shown(field.name), new.shown(field.name)
            suspect = _is_suspect(before[field.attname], value)
            found.append(Difference(capfirst(field.verbose_name), *shown, suspect))
    return found


@dataclass(frozen=True)
class Edit:
    row: TableRow  # holding the new values, not yet saved
    before: Values | None  # None when the row is new

    @classmethod
    def of(cls, stored: TableRow, values: Values) -> "Edit":
        row = copy(stored)
        row.take(values)
        return cls(row, stored.values())

    @property
    def differences(self) -> list[Difference]:
        return differences(type(self.row), self.before, self.row.values())


def fingerprint(value: object) -> str:
    """A page carries this, so that a save can tell that what was shown is no longer so."""
    return sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def faults(row: TableRow) -> dict[str, str]:
    """Why a row's values are impossible, by field."""
    try:
        row.full_clean(exclude=["key"], validate_unique=False)
    except ValidationError as error:
        return {name: " ".join(messages) for name, messages in error.message_dict.items()}
    return {}


class Spellings:
    """A row joins its series, soil or material however that was capitalised."""

    def __init__(self, rows: Iterable[TableRow]) -> None:
        self._first: dict[tuple[str, str], str] = {}
        for row in rows:
            self.apply(copy(row))

    def apply(self, row: TableRow) -> None:
        for name in (*row.key_fields, "material"):
            if isinstance(value := vars(row).get(name), str):
                spelt = self._first.setdefault((name, value.lower()), value)
                if row.pk is None or name not in row.key_fields:
                    setattr(row, name, spelt)


def drafts_touched(edits: Sequence[Edit], user: User) -> usage.Drafts:
    tags, today = set(), live_tables()
    for edit in edits:
        if edit.row.row_type and not isinstance(edit.row, Price):
            row = edit.row.as_row()
            tags.add(row.tag)
            if (edit.before is None or edit.before.get("retired")) and not isinstance(row, PipeRow):
                # A row that arrives may be read in place of its neighbours.
                tags.update(each.tag for each in today.group(type(row), *row.group))
    return usage.projects().drafts(sorted(tags), user)


def check_values(edits: Sequence[Edit]) -> None:
    """Raises BadInput if a value is impossible."""
    for edit in edits:
        for name, cause in faults(edit.row).items():
            raise BadInput(f"{edit.row}: {edit.row.field(name).verbose_name}: {cause}")


def check_projects(edits: Sequence[Edit], user: User) -> None:
    """Raises BadInput if a project would no longer open."""
    if risky := {(row := edit.row.as_row()).tag: row for edit in edits if _could_strand_a_block(edit)}:
        tables = Tables((live_tables().by_tag | risky).values())
        if cause := usage.projects().would_not_open(list(risky), tables, user):
            raise BadInput(f"{cause} Retire this pipe and add another, or have that design changed first.")


def _could_strand_a_block(edit: Edit) -> bool:
    """A thrust block needs its pipe's rating, and its depth, which the diameter sets, within the soil table.

    No other edit can take from a design a value that it must have.
    """
    pipe, before = edit.row, edit.before
    if not isinstance(pipe, Pipe) or before is None:
        return False
    was_in = before["outside_diameter_in"] or before["inside_diameter_in"]
    narrower = (pipe.outside_diameter_in or pipe.inside_diameter_in) < was_in
    return narrower or (pipe.rating_psi is None and before["rating_psi"] is not None)


def save(edits: Sequence[Edit], by: User, reason: str) -> None:
    """Make and check the edits in the same transaction as this, after `Edition.hold()`."""
    batch = uuid4()
    with transaction.atomic():
        for edit in edits:
            edit.row.save()
            record(edit.row, edit.before, by, reason, batch)


def record(row: TableRow, before: Values | None, by: User | None, reason: str, batch: UUID) -> None:
    Change.objects.create(
        table=row._meta.model_name or "",
        row_id=row.pk,
        label=str(row)[:300],
        before=before,
        after=row.values(),
        by=by,
        reason=reason,
        batch=batch,
    )


def reversal(change: Change) -> Edit:
    """Puts back only what the change altered, and retires a row that it added. Raises BadInput."""
    row = change.model.objects.get(pk=change.row_id)
    if change.before is None:
        if row.fixed_rows:
            raise BadInput(f"Designs need {row}, so it cannot be taken out.")
        return Edit.of(row, {"retired": True})
    earlier = {name: value for name, value in change.before.items() if change.after.get(name) != value}
    for name, now in row.values().items():
        if name in earlier and now not in (earlier[name], change.after[name]):
            raise BadInput(
                f"The {row.field(name).verbose_name} of {row} has been changed again since, to "
                f"{row.shown(name) or 'nothing'}. Revert that change first, or edit the row."
            )
    return Edit.of(row, earlier)
