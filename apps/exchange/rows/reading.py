"""From a table's rows to segments as the design file holds them."""

import re
from dataclasses import dataclass, field
from typing import Any

from apps.common.errors import BadInput
from apps.common.tabular import OVERFLOWS, Row, Table
from apps.common.tabular.units import words
from apps.exchange.choices import Choices, LeftOut
from apps.exchange.rows.columns import FIGURES, PIPE_PARTS, columns_used
from apps.exchange.units import FEET_IN
from apps.hydraulics.results import PipelineResult
from apps.hydraulics.rows import PipeRow
from apps.hydraulics.tables import Lookup
from apps.hydraulics.text import station
from apps.hydraulics.vocabulary import ROLES
from apps.projects import parsing
from apps.projects.designfile.limits import MAX_SEGMENTS
from apps.projects.designfile.schema import SOURCE
from apps.projects.names import free_name

_SAME = ("", '"', "''", "same", "ditto", "do")
_NONE = ("", "-", "–", "—", "none", "n/a", "na")
_SOURCES = ("source", "tank", "pump", "well", "spring", "pressure tank")
_ROLE_WORDS = {
    "mainline": "main",
    "sub": "submain",
    "manifold": "header",
    "lat": "lateral",
    "droppipe": "well",
}
_PLAIN_KEYS = {
    "flow": "flow_gpm",
    "c": "c_factor",
    "reducing_valve": "reducing_valve_psi",
    "lateral_outlets": "lateral_outlets",
}


@dataclass
class Entry:
    line: int
    part: dict[str, Any]  # whole only if there are no problems
    pipe_label: str = ""
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # how a doubt was settled
    sheet_figures: dict[str, float] = field(default_factory=dict)  # what an old form worked out

    @property
    def fittings_text(self) -> str:
        return parsing.fittings_text(self.part.get("fittings", []))


@dataclass
class Batch:
    entries: list[Entry]
    left_out: list[LeftOut]
    used: list[str]  # headings
    ignored: list[str]
    # An old form says more than its rows do.
    source: dict[str, Any] | None = None  # to replace the pipeline's
    details: dict[str, str] = field(default_factory=dict)  # of the project
    notices: list[str] = field(default_factory=list)


def read_rows(table: Table, pipeline: PipelineResult, lookup: Lookup, choices: Choices) -> Batch:
    """Rows to go under the pipeline's own. A row's faults are listed on it; the table's raise BadInput."""
    reader = Reader(table, pipeline, lookup, choices)
    rows: list[Row] = []
    left_out, below_total = [], False
    for row in table.rows:
        has_pipe = any(reader.text(row, key) for key in PIPE_PARTS)
        said = [] if has_pipe else [words(row.text(n)) for n in range(len(row.cells))]
        below_total = below_total or any(re.match("(grand )?total", each) for each in said)
        if below_total or any(re.match("sub ?total|sum$", each) for each in said):
            left_out.append(LeftOut(row.line, "It is a total, or stands under one."))
        elif not any(reader.text(row, key) for key in (*PIPE_PARTS, *FIGURES, "fittings")):
            left_out.append(LeftOut(row.line, "It has no pipe and no figures."))
        else:
            rows.append(row)
    check_count(len(rows), table)
    return batch_of(table, [reader.entry(row) for row in rows], left_out, set(reader.columns.values()))


def check_count(count: int, table: Table) -> None:
    if count > MAX_SEGMENTS:
        raise BadInput(f"The table has more rows than a project's limit of {MAX_SEGMENTS:,} segments.")
    if not count:
        raise BadInput(f"There are no segments under the headings on line {table.header.line}.")


def batch_of(table: Table, entries: list[Entry], left_out: list[LeftOut], used: set[int]) -> Batch:
    headings = [each for each in table.headings if each.text]
    return Batch(
        entries,
        left_out,
        [each.text for each in headings if each.column in used],
        [each.text for each in headings if each.column not in used],
    )


class Reader:
    def __init__(
        self,
        table: Table,
        pipeline: PipelineResult,
        lookup: Lookup,
        choices: Choices,
        columns: dict[str, int] | None = None,
    ) -> None:
        self.table, self.lookup = table, lookup
        self.columns = columns or columns_used(table)
        self.units = {key: self._unit(key, choices) for key in FIGURES if key in self.columns}
        choices.settle()
        self.figures = [self.columns[key] for key in self.units]
        self.numbers = choices.numbers(table.sheet, table.rows, self.figures)
        # Each known segment's end: (station_ft, elevation_ft).
        self.ends = {SOURCE: (0.0, pipeline.pipeline.source.elevation_ft)} | {
            row.segment.name: (row.end_station_ft, row.segment.end_elevation_ft) for row in pipeline.segments
        }
        self.above = list(self.ends)[-1]
        self.names = {*self.ends, *(self.text(row, "name") for row in table.rows)} - {""}
        self.pipes: dict[str, PipeRow | BadInput] = {}
        self.wording_above: dict[str, str] = {}
        self.role = "main"

    def _unit(self, key: str, choices: Choices) -> str:
        heading, wanted = self.table.headings[self.columns[key]], FIGURES[key][1]
        if heading.remark:
            raise BadInput(
                f"The heading “{heading.text[:60]}” says “{heading.remark[:40]}”, which is not understood. "
                f"Give that column in {wanted or 'plain numbers'}, headed {FIGURES[key][0]}."
            )
        if (
            wanted == "ft"
            and not heading.unit
            and (doubt := self.table.why_not_feet([self.columns.get("name")]))
        ):
            way, what = (
                ("horizontal", "lengths") if key in ("length", "station") else ("vertical", "elevations")
            )
            return choices.length_unit(f"{way}_unit", what, "", doubt)
        if not heading.unit or heading.unit == wanted or (wanted == "ft" and heading.unit in FEET_IN):
            return heading.unit or wanted
        raise BadInput(
            f"The column “{heading.text[:60]}” is in {heading.unit}; it must be in {wanted or 'no unit'}."
        )

    def text(self, row: Row, key: str) -> str:
        text = row.text(self.columns.get(key))
        return text if key == "fittings" else " ".join(text.split())  # A line break parts fittings.

    def _name(self, row: Row) -> str:
        if not (name := self.text(row, "name")):
            name = free_name("Segment", self.names, first=len(self.ends))
            self.names.add(name)
        return name

    def entry(self, row: Row) -> Entry:
        name = self._name(row)
        entry = Entry(row.line, {"name": name})
        if name in self.ends:
            entry.problems.append(f"Another segment is already named “{name[:60]}”.")
        if self.table.overflows(row, self.figures):
            entry.problems.append(OVERFLOWS)
        for step in (self._from, self._role, self._pipe, self._fittings, self._place, self._others):
            try:
                step(row, entry)
            except BadInput as error:
                entry.problems.append(str(error))
        self.ends.setdefault(name, self.ends[self.above])
        self.above = name
        return entry

    def _figure(self, row: Row, key: str) -> float | None:
        if self.text(row, key).lower() in _NONE:
            return None
        unit = self.units[key]
        try:
            value = self.numbers.read(row.cell(self.columns[key]), unit)
        except BadInput as error:
            raise BadInput(f"{FIGURES[key][0]}: {error}") from None
        return round(value * FEET_IN[unit], 2) if unit in FEET_IN and unit != "ft" else value

    def _from(self, row: Row, entry: Entry) -> None:
        typed = self.text(row, "from")
        if typed not in self.names and typed:
            alike = [name for name in self.names if name.casefold() == typed.casefold()]
            typed = alike[0] if len(alike) == 1 else SOURCE if typed.lower() in _SOURCES else typed
        entry.part["from"] = typed or self.above
        if entry.part["from"] not in self.names:
            raise BadInput(f"From: there is no segment “{typed[:60]}”. Name one, or write Source.")

    def _role(self, row: Row, entry: Entry) -> None:
        typed = self.text(row, "role")
        word = words(typed).replace(" ", "")
        role = _ROLE_WORDS.get(word) or word.removesuffix("line") or self.role
        if role in ROLES:
            entry.part["role"] = self.role = role
        elif "pipe" in self.columns:
            raise BadInput(f"Type: “{typed[:40]}” is not one of {', '.join(ROLES.values())}.")

    def _pipe(self, row: Row, entry: Entry) -> None:
        """A blank repeats the row above, as it does on paper."""
        cells = {key: self.text(row, key) for key in PIPE_PARTS}
        if "pipe" not in self.columns and "role" not in entry.part:
            cells["pipe"] = self.text(row, "role")  # Beside a size alone, Type is the kind of pipe.
        given = {key: text for key, text in cells.items() if text.lower() not in _SAME}
        self.wording_above = (
            {"size": self.wording_above.get("size", "")} | given
            if "pipe" in given
            else self.wording_above | given
        )
        parts = self.wording_above
        if re.fullmatch(r"\d{4}-\d\d-\d\d|\d+-[A-Z][a-z]{2}", parts.get("size", "")):
            raise BadInput("The spreadsheet has turned the size into a date. Write it as 0.75 or 1.25.")
        typed = " ".join(
            f"{key} {text}" if key in ("schedule", "sdr", "class") and re.fullmatch(r"[\d.]+", text) else text
            for key in PIPE_PARTS
            if (text := self.numbers.with_point(parts.get(key, "")))
        )
        if not typed:
            raise BadInput("It has no pipe.")
        pipe = self._match_pipe(typed, row, entry)
        entry.part["pipe"], entry.pipe_label = parsing.pipe_part(pipe), pipe.label

    def _match_pipe(self, typed: str, row: Row, entry: Entry) -> PipeRow:
        if typed not in self.pipes:
            try:
                self.pipes[typed] = parsing.match_pipe(typed, self.lookup)
            except BadInput as error:
                self.pipes[typed] = error
        if isinstance(pipe := self.pipes[typed], BadInput):
            raise pipe.with_traceback(None)
        return pipe

    def _fittings(self, row: Row, entry: Entry) -> None:
        if (typed := self.text(row, "fittings")).lower() not in (*_NONE, "0"):
            entry.part["fittings"] = parsing.parse_fittings(typed, self.lookup)

    def _place(self, row: Row, entry: Entry) -> None:
        along, up = (
            ("length" if "length" in self.units else "station"),
            ("rise" if "rise" in self.units else "elevation"),
        )
        length_ft, elevation_ft = self._figure(row, along), self._figure(row, up)
        if length_ft is None or elevation_ft is None:
            raise BadInput(f"It has no {FIGURES[along if length_ft is None else up][0].lower()}.")
        if entry.part["from"] not in self.ends and (along == "station" or up == "rise"):
            raise BadInput("It must stand under the row that feeds it, since it is measured from that row.")
        start_ft, start_elevation_ft = self.ends.get(entry.part["from"], (0.0, 0.0))
        if along == "station":
            if length_ft < start_ft:
                raise BadInput(
                    f"Its station, {station(length_ft)}, is before its start, {station(start_ft)}."
                )
            length_ft = round(length_ft - start_ft, 6)
        if up == "rise":
            elevation_ft = round(start_elevation_ft + elevation_ft, 6)
        entry.part |= {"length_ft": length_ft, "end_elevation_ft": elevation_ft}
        self.ends.setdefault(entry.part["name"], (start_ft + length_ft, elevation_ft))

    def _others(self, row: Row, entry: Entry) -> None:
        for key, part_key in _PLAIN_KEYS.items():
            value = self._figure(row, key)
            # A zero in a valve's column means that there is none, not that it shuts the line.
            if value or (value == 0 and key == "flow"):
                entry.part[part_key] = value
        if (pipe := entry.part.get("pipe")) and "c_factor" in entry.part:
            tabled = self.lookup.pipe(self.lookup.pipe_row(**pipe)).design_c
            if tabled == entry.part["c_factor"]:
                del entry.part["c_factor"]  # It would print as an override.
        if loss_psi := self._figure(row, "loss"):
            entry.part["losses"] = [{"name": "Other loss", "psi": loss_psi}]
        entry.part |= {key: text for key in ("field", "notes") if (text := self.text(row, key))}
        tank = parsing.tank_range(self.text(row, "outlet_psi"))
        flow_gpm, psi = self._figure(row, "outlet_flow"), None if tank else self._figure(row, "outlet_psi")
        if flow_gpm or psi or tank:
            if flow_gpm is None or (psi is None and not tank):
                raise BadInput("An outlet needs both an Outlet flow and an Outlet pressure.")
            entry.part["outlet"] = {"flow_gpm": flow_gpm} | (
                {"tank": tank} if tank else {"required_psi": psi}
            )
