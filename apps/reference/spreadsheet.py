"""A table as a spreadsheet, and the edits that a spreadsheet asks for."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db import models
from django.utils.text import capfirst

from apps.accounts.models import Office
from apps.common import tabular
from apps.common.errors import BadInput
from apps.common.spreadsheets import Value, restore_text
from apps.common.tabular.units import unit_in, words
from apps.hydraulics.text import listed
from apps.reference import changes
from apps.reference.changes import Edit
from apps.reference.models import TableRow, Values
from apps.reference.models.design import ALL_OFFICES, Price
from apps.reference.models.fields import Number

MOST_ROWS = 20_000
_FLAGS = dict.fromkeys(("yes", "y", "true", "1", "x"), True) | dict.fromkeys(
    ("no", "n", "false", "0", ""), False
)


def to_rows(model: type[TableRow], rows: Iterable[TableRow]) -> list[list[Value]]:
    fields = model.value_fields()
    lines = (
        [getattr(row, f.name) if isinstance(f, Number) else row.shown(f.name) for f in fields] for row in rows
    )
    return [[capfirst(each.verbose_name) for each in fields], *lines]


@dataclass
class Plan:
    """Rows and columns that the file leaves out stay as they are."""

    edits: list[Edit] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    unchanged: int = 0
    ignored_columns: list[str] = field(default_factory=list)


def plan_import(model: type[TableRow], content: bytes, decimal: str = "") -> Plan:
    """Nothing is saved. Raises BadInput or tabular.Ambiguous when the file as a whole cannot be read."""
    table = _find(model, content)
    if len(table.rows) > MOST_ROWS:
        raise BadInput(f"The file has more rows than the limit of {MOST_ROWS:,}.")
    reader, stored = _Reader(model, table, decimal), {row.key: row for row in model.objects.order_by("pk")}
    plan = Plan(ignored_columns=[heading.text for heading in table.unknown])
    first_lines: dict[str, int] = {}
    spellings = changes.Spellings(stored.values())
    for line in table.rows:
        values, errors = reader.read(line)
        key = model.key_of(values)
        if not errors and first_lines.setdefault(key, line.line) != line.line:
            errors = [f"It is the same row as line {first_lines[key]}."]
        if not errors:
            if key in stored:
                edit = Edit.of(stored[key], {n: v for n, v in values.items() if n not in model.key_fields})
            elif model is Price and values.get("price_usd") is None:
                continue  # a line of the price list that was not filled in
            else:
                edit = Edit(model(**{name: value for name, value in values.items() if value != ""}), None)
            spellings.apply(edit.row)
            if edit.before == edit.row.values():
                plan.unchanged += 1
            elif not (errors := _faults(edit)):
                plan.edits.append(edit)
        plan.errors += [f"Line {line.line}: {error}" for error in errors]
    return plan


def _faults(edit: Edit) -> list[str]:
    row = edit.row
    if edit.before is None and row.fixed_rows:
        return ["This table has no such row, and none can be added."]
    return [
        f"{capfirst(row.field(name).verbose_name)}: {cause}" for name, cause in changes.faults(row).items()
    ]


def _find(model: type[TableRow], content: bytes) -> tabular.Table:
    aliases = {f.name: (str(f.verbose_name), getattr(f, "label", f.name)) for f in model.value_fields()}
    needed = set(model.key_fields)
    tables = [
        table
        for sheet in tabular.read_sheets(content)
        if (table := tabular.find_table(sheet, aliases, lambda keys: needed < keys))
    ]
    if len(tables) > 1:
        names = listed([f"“{table.sheet.name}”" for table in tables])
        raise BadInput(f"The sheets {names} each hold this table. Keep only the one to import.")
    if not tables:
        headings = listed([capfirst(model.field(name).verbose_name) for name in model.key_fields])
        raise BadInput(
            f"No row of the file has the headings {headings} and a column to change. "
            "Export the table to see its layout."
        )
    if not tables[0].rows:
        raise BadInput("The file has headings, but no rows under them.")
    return tables[0]


class _Reader:
    def __init__(self, model: type[TableRow], table: tabular.Table, decimal: str) -> None:
        self.table = table
        self.columns = {
            each: at for each in model.value_fields() if (at := table.column(each.name)) is not None
        }
        numeric = {each: at for each, at in self.columns.items() if isinstance(each, Number)}
        for each, at in numeric.items():
            heading = table.headings[at]
            if heading.remark or heading.unit not in (
                "",
                unit_in(str(each.verbose_name)),
                unit_in(each.name),
            ):
                raise BadInput(f"The column “{heading.text}” must be in {each.unit or 'plain numbers'}.")
        self.figures = list(numeric.values())
        self.numbers = tabular.Numbers.of(table.sheet, table.rows, self.figures, decimal)
        offices = {office.name.lower(): office.pk for office in Office.objects.all()}
        self.offices: dict[str, int | None] = {**offices, "": None, ALL_OFFICES.lower(): None}

    def read(self, line: tabular.Row) -> tuple[Values, list[str]]:
        if self.table.overflows(line, self.figures):
            return {}, [tabular.OVERFLOWS]
        values, errors = {}, []
        for each, at in self.columns.items():
            try:
                values[each.attname] = self._value(each, line.cell(at))
            except BadInput as error:
                errors.append(f"{capfirst(each.verbose_name)}: {error}")
        return values, errors

    def _value(self, column: Any, cell: tabular.Cell) -> Any:
        if isinstance(column, Number):
            if isinstance(cell, str) and column.unit == "$":
                cell = cell.removeprefix("$").strip()
            return None if cell == "" else self.numbers.read(cell, column.unit)
        text = " ".join(restore_text(tabular.cell_text(cell)).split())
        # A spreadsheet may take a code for a figure, and write 1120 as 1120.0 or 1,120.
        if column.name == "material_code" and (code := re.fullmatch(r"(\d),?(\d{3})(?:[.,]0+)?", text)):
            return code[1] + code[2]
        if isinstance(column, models.BooleanField):
            return _one_of(_FLAGS, text.lower(), f"“{text[:40]}” must be yes or no.")
        if isinstance(column, models.ForeignKey):
            return _one_of(self.offices, text.lower(), f"There is no office “{text[:120]}”.")
        if column.choices and text:
            known = {words(name): key for key, label in column.choices for name in (key, label)}
            labels = listed([f"“{label}”" for _, label in column.choices], "or")
            return _one_of(known, words(text), f"“{text[:40]}” must be {labels}.")
        return column.to_python(text)


def _one_of(known: dict[str, Any], name: str, cause: str) -> Any:
    if name not in known:
        raise BadInput(cause)
    return known[name]
