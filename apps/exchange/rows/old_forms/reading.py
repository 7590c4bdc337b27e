"""From a form's rows to segments. Only what was typed into it is taken; the rest is worked out again."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

from apps.common.errors import BadInput
from apps.common.tabular import Row, Table
from apps.common.tabular.units import words
from apps.exchange.choices import Choices, LeftOut
from apps.exchange.rows.old_forms import margins
from apps.exchange.rows.old_forms.comparing import COMPARED
from apps.exchange.rows.old_forms.layout import MARKS
from apps.exchange.rows.old_forms.needs import add_needs
from apps.exchange.rows.reading import Batch, Entry, Reader, batch_of, check_count
from apps.hydraulics.results import PipelineResult
from apps.hydraulics.rows import PipeRow
from apps.hydraulics.tables import Lookup
from apps.hydraulics.text import plain
from apps.hydraulics.vocabulary import ROLES
from apps.projects import parsing
from apps.projects.designfile.schema import SOURCE
from apps.projects.names import FreeNames

_UNFILLED = ("", "none", "type of fitting", "fitting type", "n a", "0")  # what a blank row's lists show
_ABSURD = 1e9
_USUAL_EFFICIENCY_PCT = 65  # as 430 C is printed


def read_form(
    table: Table, pipeline: PipelineResult, source: dict[str, Any] | None, lookup: Lookup, choices: Choices
) -> Batch:
    """Like `read_rows`. `source` is the pipeline's, unless another pipeline's tank feeds it."""
    around = margins.split(table)
    reader = _FormReader(replace(table, rows=around.rows), pipeline, lookup, choices)
    rows = [row for row in around.rows if reader.is_filled(row)]
    check_count(len(rows), table)
    new_source = reader.place_sheet(rows[0], around, None if pipeline.segments else source, choices)
    entries = [reader.entry(row) for row in rows]
    filled = {row.line for row in rows}
    blank = [
        LeftOut(row.line, "It is a blank row of the form.") for row in around.rows if row.line not in filled
    ]
    batch = batch_of(table, entries, blank, set(reader.columns.values()))
    batch.source, batch.details = new_source, margins.details(table)
    add_needs(batch, table, around)
    return batch


class _FormReader(Reader):
    def __init__(self, table: Table, pipeline: PipelineResult, lookup: Lookup, choices: Choices) -> None:
        super().__init__(table, pipeline, lookup, choices, {h.key: h.column for h in table.headings if h.key})
        self.free_names = FreeNames(self.ends)
        self.shift_ft = 0.0  # from the sheet's elevations to the pipeline's
        self.sheet_ends: dict[str, float] = {}  # each row's end elevation, as the sheet has it
        self.well_levels: tuple[float, float] | None = None  # the ground at the well, and the tank

    def shown(self, row: Row, key: str) -> float | None:
        """A figure that the sheet worked out. One that cannot be read, such as #DIV/0!, is passed over."""
        with suppress(BadInput):
            figure = self.numbers.read(row.cell(self.columns.get(key)))
            return figure if abs(figure) < _ABSURD else None
        return None

    def _has_fitting(self, row: Row) -> bool:
        return words(self.text(row, "fitting")) not in _UNFILLED and self.shown(row, "fitting_count") != 0

    def is_filled(self, row: Row) -> bool:
        start_ft, end_ft = self.shown(row, "start"), self.shown(row, "elevation")
        rises = end_ft != start_ft if end_ft and start_ft is not None else self.shown(row, "rise")
        has_pipe = any(words(self.text(row, key)) not in _UNFILLED for key in ("pipe", "flow"))
        has_length = self.text(row, "length") and self.shown(row, "length") != 0
        return bool(
            (has_length and (has_pipe or self.shown(row, "length")))
            or (has_pipe and (rises or self._has_fitting(row) or self.shown(row, "fitting_length_ft")))
        )

    def place_sheet(
        self, first: Row, around: margins.Margins, source: dict[str, Any] | None, choices: Choices
    ) -> dict[str, Any] | None:
        """Joins the sheet's elevations to the pipeline's, so that every rise stays as the sheet has it.

        Gives the pipeline's new source, if it has no rows yet and takes the sheet's.
        """
        here_ft = self.ends[self.above][1]
        start_ft, new_source, taken = self.shown(first, "start"), None, ""
        if start_ft is not None and source and source.get("elevation_ft") is not None:
            new_source, taken = (
                source | {"elevation_ft": start_ft},
                f"Move the source to {plain(start_ft)} ft",
            )
        elif not self.columns.keys() & {"elevation", "rise"}:
            if not (found := margins.well(self.table)):
                if not (lift_ft := around.figure("lift")):
                    raise BadInput("The sheet gives no elevations. Add a column headed End Elevation.")
                self.well_levels = (here_ft + lift_ft, here_ft + lift_ft)
                return None
            well, tank_ft = found
            start_ft = well["ground_elevation_ft"] - well["depth_to_water_ft"] - well["drawdown_ft"]
            self.well_levels = (well["ground_elevation_ft"], tank_ft)
            if source:
                new_source, taken = _pump(source, well, around), "Make the source the sheet's well"
        new_source = None if new_source == source else new_source
        if start_ft is None or (start_ft == here_ft and not new_source):
            return None
        options = {"sheet": f"{taken}, as the sheet has it"} if new_source else {}
        options["rises"] = f"Start at {plain(here_ft)} ft, and keep the sheet's rises"
        reason = f"the sheet starts at {plain(start_ft)} ft, and the pipeline is at {plain(here_ft)} ft"
        answer = choices.choose("elevations", "Elevations", options, next(iter(options)), reason)
        choices.settle()
        if answer == "rises":
            self.shift_ft = here_ft - start_ft
            return None
        self.ends[SOURCE] = (0.0, start_ft)
        return new_source

    def _name(self, row: Row) -> str:
        """A word in a type's column names the row, as "Liner" does. A mark such as 1 or A does not."""
        for key in MARKS:
            if len(text := self.text(row, key)) > 3 and text.isprintable():
                return self.free_names.take(text.capitalize() if text.isupper() else text)
        typed = self.text(row, "role")
        role = self._role_of(row)
        return self.free_names.take(typed if typed.isprintable() and len(typed) > 3 else ROLES[role])

    def _role_of(self, row: Row) -> str:
        said = (
            words(self.text(row, "role")).replace("sub main", "submain").replace("mainline", "main").split()
        )
        marked = [key for key in MARKS if self.text(row, key) not in ("", "0")]
        if "well" in marked and "tank" in words(self.text(row, "well")):
            return "main"
        return next(iter([each for each in said if each in ROLES] or marked[-1:]), self.role)

    def _role(self, row: Row, entry: Entry) -> None:
        entry.part["role"] = self.role = self._role_of(row)

    def _from(self, row: Row, entry: Entry) -> None:
        """The row above, unless this one starts where an earlier row ends."""
        entry.part["from"], start_ft = self.above, self.shown(row, "start")
        above_ft = self.sheet_ends.get(self.above)
        if start_ft is None or above_ft in (None, start_ft):
            return
        if feeder := next((name for name, ft in reversed(self.sheet_ends.items()) if ft == start_ft), None):
            entry.part["from"] = feeder
            entry.remarks.append(
                f"It starts at {plain(start_ft)} ft, so it is taken to branch from “{feeder}”."
            )
        else:
            entry.remarks.append(
                f"The sheet starts it at {plain(start_ft)} ft, but the row above ends at "
                f"{plain(above_ft)} ft."
            )

    def _pipe(self, row: Row, entry: Entry) -> None:
        if words(self.text(row, "pipe")) == "none":
            raise BadInput("It has no pipe.")
        super()._pipe(row, entry)

    def _match_pipe(self, typed: str, row: Row, entry: Entry) -> PipeRow:
        try:
            return super()._match_pipe(re.sub(r"(?i)\bblue line\b", "blue stripe", typed), row, entry)
        except parsing.SeveralPipes as several:
            return self._likeliest(several, row, entry)

    def _likeliest(self, several: parsing.SeveralPipes, row: Row, entry: Entry) -> PipeRow:
        """The forms name no compound. Of pipes that have the sheet's bore and rating, the weakest."""
        rows, bore_in, working_psi = several.rows, self.shown(row, "bore_in"), self.shown(row, "working_psi")
        if bore_in:
            rows = [each for each in rows if abs(each.inside_diameter_in / bore_in - 1) < 0.01] or rows
        if working_psi:
            rated = (working_psi, working_psi / 0.72)  # Some offices typed the rating there.
            rows = [
                e for e in rows if any(abs((e.rating_psi or 0) / psi - 1) < 0.015 for psi in rated)
            ] or rows
        if len({each.series for each in rows}) > 1:
            raise parsing.SeveralPipes(several.shown, rows)
        weakest = min(rows, key=lambda each: each.rating_psi or float("inf"))
        if len(rows) > 1:
            entry.remarks.append(f"The sheet names no compound, so the weakest is taken: {weakest.label}.")
        return weakest

    def _fittings(self, row: Row, entry: Entry) -> None:
        sheet_ft, count = self.shown(row, "fitting_length_ft"), self.shown(row, "fitting_count")
        has_counts = "fitting_count" in self.columns
        if not self._has_fitting(row) and (has_counts or not sheet_ft):
            return
        if self.text(row, "fitting_count") and (count is None or count % 1 or count < 0):
            raise BadInput(
                f"No. of fittings: “{self.text(row, 'fitting_count')[:40]}” is not a whole number."
            )
        name = self.text(row, "fitting") if self._has_fitting(row) else "Fittings"
        try:
            fittings = parsing.parse_fittings(name.replace(" ; ", " "), self.lookup)
        except BadInput:
            if not sheet_ft:
                raise
            fittings = [{"type": name[:100], "count": 1, "length_ft": sheet_ft}]
            entry.remarks.append(f"“{name[:60]}” is not in the tables, so it keeps the sheet's length.")
        if len(fittings) == 1 and count:
            fittings[0]["count"] = int(count)
        elif len(fittings) == 1 and sheet_ft and not has_counts:
            self._count_from_length(fittings[0], sheet_ft, entry)
        entry.part["fittings"] = fittings

    def _count_from_length(self, fitting: dict[str, Any], sheet_ft: float, entry: Entry) -> None:
        """WVENG-93 gives only the length of all of a row's fittings."""
        if not (part := entry.part.get("pipe")) or fitting["count"] > 1 or "length_ft" in fitting:
            return
        pipe = self.lookup.pipe_row(**part)
        tabled = self.lookup.fitting_length(fitting["type"], pipe.nominal_in, pipe.sizing)
        share = sheet_ft / tabled.equivalent_length_ft if tabled and tabled.equivalent_length_ft else 0
        if share and abs(share / max(round(share), 1) - 1) < 0.1:
            fitting["count"] = max(round(share), 1)
            if fitting["count"] > 1:
                entry.remarks.append(
                    f"The sheet's {plain(sheet_ft)} ft is taken as {fitting['count']} fittings."
                )
        elif not 0 < share < 1:
            fitting["length_ft"] = sheet_ft
            entry.remarks.append(
                f"The sheet gives no count of fittings, so its {plain(sheet_ft)} ft is kept."
            )

    def _place(self, row: Row, entry: Entry) -> None:
        """A blank length or rise is none, as it is to the form."""
        start_ft, start_elevation_ft = self.ends[entry.part["from"]]
        if self.well_levels:
            is_drop_pipe = entry.part["role"] == "well"
            end_ft = (
                self.well_levels[0 if is_drop_pipe and row is not self._last_filled else 1] + self.shift_ft
            )
        elif "elevation" in self.columns and (sheet_ft := self._figure(row, "elevation")) is not None:
            if sheet_ft == 0 == self.shown(row, "start") and self.sheet_ends:
                sheet_ft = start_elevation_ft - self.shift_ft  # The form shows zeros where nothing is typed.
            self.sheet_ends[entry.part["name"]] = sheet_ft
            end_ft = sheet_ft + self.shift_ft
        else:
            end_ft = start_elevation_ft + ((self._figure(row, "rise") or 0) if "rise" in self.columns else 0)
        length_ft = self._figure(row, "length") or 0
        entry.part |= {"length_ft": length_ft, "end_elevation_ft": round(end_ft, 6)}
        self.ends[entry.part["name"]] = (start_ft + length_ft, round(end_ft, 6))

    @cached_property
    def _last_filled(self) -> Row:
        return next(filter(self.is_filled, reversed(self.table.rows)))

    def _others(self, row: Row, entry: Entry) -> None:
        super()._others(row, entry)
        for key in COMPARED:
            if (figure := self.shown(row, key)) is not None:
                entry.sheet_figures[key] = figure
        if count := self.shown(row, "fitting_count"):  # These forms give the length of one.
            entry.sheet_figures["fitting_length_ft"] = entry.sheet_figures.get("fitting_length_ft", 0) * count
        elif count == 0:
            entry.sheet_figures.pop("fitting_length_ft", None)


def _pump(source: dict[str, Any], well: dict[str, Any], around: margins.Margins) -> dict[str, Any]:
    """What was typed of a pump stays."""
    pump = source if source["kind"] == "pump" else {"kind": "pump", "efficiency_pct": _USUAL_EFFICIENCY_PCT}
    kept = {key: value for key, value in pump.items() if key not in ("elevation_ft", "suction")}
    efficiency_pct = around.figure("efficiency")
    return kept | {"well": well} | ({"efficiency_pct": efficiency_pct} if 1 < efficiency_pct <= 100 else {})
