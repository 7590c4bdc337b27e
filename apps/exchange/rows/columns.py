"""The columns that a table of segments may have."""

import csv
from io import StringIO

from apps.common.errors import BadInput
from apps.common.spreadsheets import defuse_text
from apps.common.tabular import Sheet, Table, cell_text, find_table
from apps.exchange.choices import Choices
from apps.exchange.rows.old_forms.layout import find_parts, part_name

ALIASES = {
    "name": ["segment", "segment name", "reach", "section", "id", "row", "label"],
    "from": ["fed by", "starts at", "upstream", "parent"],
    "role": ["type", "line type", "type of line", "main submain or lateral"],
    "pipe": ["pipe type", "type of pipe", "material", "pipe material", "size and type", "pipe size and type"],
    "size": ["pipe size", "nominal", "nominal size", "diameter", "dia", "pipe diameter", "nominal diameter"],
    "class": ["pipe class", "series", "pipe series"],
    "schedule": ["sch"],
    "sdr": [],
    "code": ["material code", "compound"],
    "length": ["len", "pipe length", "length of pipe", "segment length", "a length", "a"],
    "station": ["sta", "end station", "to station", "end sta", "to sta"],
    "elevation": ["elev", "end elevation", "end elev", "ending elevation", "elevation at end", "z"],
    "rise": ["elevation change", "elev change", "elevation difference", "elev diff", "change elev", "g rise"],
    "flow": ["gpm", "q", "design flow", "flow rate"],
    "c": ["c factor", "hazen williams c", "roughness"],
    "fittings": ["fitting", "fittings and valves", "type of fitting"],
    "outlet_flow": ["outlet", "outlet gpm", "demand"],
    "outlet_psi": ["outlet pressure", "required psi", "required pressure", "needs", "needs psi"],
    "reducing_valve": ["prv", "pressure reducing valve", "prv setting"],
    "loss": ["other loss", "other losses", "device loss"],
    "lateral_outlets": ["outlets", "number of outlets"],
    "field": ["field no", "field number"],
    "notes": ["note", "remarks", "comments"],
}
# The numeric columns: what a message calls each, and its unit.
FIGURES = {
    "length": ("Length", "ft"),
    "station": ("Station", "ft"),
    "elevation": ("End elevation", "ft"),
    "rise": ("Rise", "ft"),
    "flow": ("Flow", "gpm"),
    "c": ("C", ""),
    "outlet_flow": ("Outlet flow", "gpm"),
    "outlet_psi": ("Outlet pressure", "psi"),
    "reducing_valve": ("Reducing valve", "psi"),
    "loss": ("Other loss", "psi"),
    "lateral_outlets": ("Outlets", ""),
}
PIPE_PARTS = ("size", "pipe", "class", "schedule", "sdr", "code")


def _holds_segments(keys: set[str]) -> bool:
    return bool(keys & {"length", "station"} and keys & {"pipe", "size"})


def _tables(sheet: Sheet) -> list[Table]:
    if parts := find_parts(sheet):
        return parts
    return [table] if (table := find_table(sheet, ALIASES, _holds_segments, FIGURES)) else []


def find_sheet(sheets: list[Sheet], choices: Choices) -> list[Table]:
    """The tables on the sheet that is picked. Only an old form has more than one."""
    found = [tables for sheet in sheets if (tables := _tables(sheet))]
    if not found:
        raise BadInput(
            "No row of headings was found. The table needs Pipe, Length and End elevation; copy the "
            "headings along with the rows."
        )
    return found[choices.sheet([tables[0].sheet for tables in found])]


def find_segments(sheets: list[Sheet], choices: Choices) -> Table:
    tables = find_sheet(sheets, choices)
    if len(tables) == 1:
        return tables[0]
    names = {
        str(n): f"{part_name(table)}, from line {table.header.line}" for n, table in enumerate(tables, 1)
    }
    question = (
        f"The form has {len(tables)} parts, and each is a pipeline of its own. Which goes into this one?"
    )
    picked = choices.choose("part", "Part", names, "", question)
    choices.settle()
    return tables[int(picked) - 1]


def is_old_form(table: Table) -> bool:
    return "fitting" in table.matches


def columns_used(table: Table) -> dict[str, int]:
    """By key. Where the table gives a thing twice, as a length and a station, the plainer is used."""
    # A worksheet has the fittings in words, and then their length, and its other losses in feet.
    columns = {key: table.column(key) for key in ALIASES if key not in ("fittings", "loss")} | {
        "fittings": table.column("fittings", lambda each: not each.unit),
        "loss": table.column("loss", lambda each: each.unit != "ft"),
    }
    used = {key: column for key, column in columns.items() if column is not None}
    for plain, other in (("length", "station"), ("elevation", "rise")):
        if plain in used:
            used.pop(other, None)
    if not used.keys() & {"elevation", "rise"}:
        raise BadInput(f"Line {table.header.line} has no column headed End elevation or Rise. Add one.")
    for key, column in used.items():
        heading = table.headings[column]
        if key in ("size", "pipe") and heading.unit not in ("", "in"):
            raise BadInput(f"The column “{heading.text[:60]}” is in {heading.unit}; sizes must be in inches.")
    return used


def as_text(sheet: Sheet) -> str:
    """A workbook's sheet as if it had been pasted, on the same lines, so that it can be corrected."""
    out = StringIO()
    writer, line = csv.writer(out, delimiter="\t", lineterminator="\n"), 1
    for row in sheet.rows:
        out.write("\n" * (row.line - line))
        writer.writerow(
            defuse_text(" ; ".join(cell.splitlines())) if isinstance(cell, str) else cell_text(cell)
            for cell in row.cells
        )
        line = row.line + 1
    return out.getvalue()
