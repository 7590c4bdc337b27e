"""The units of a table's columns. Feet are taken only where nothing in the file suggests metres."""

import re
from dataclasses import dataclass, replace

from apps.common.errors import BadInput
from apps.common.tabular import Cell, Numbers, Table
from apps.exchange.choices import Choices, Unsettled
from apps.exchange.surveys.columns import Layout
from apps.exchange.surveys.shapes import Shot
from apps.exchange.units import FEET_IN, NAMES, unit_options

_METRIC_TITLE = re.compile(r"\b(?:meters|metres?|metric|units?\W+m(?:eter)?)\b|\(m\)", re.I)
_KILOMETRE_STATION = re.compile(r"(-?)(\d{1,4})\+(\d{3}(?:\.\d+)?)(?: ?m)?")
_STATE_PLANE_EASTINGS_FT = (
    2_900_000  # West Virginia's lie under this, and UTM northings north of Miami over it.
)
_STATION_PREFIX = re.compile(r"(?:sta|stn|station)\.?\s*", re.I)


@dataclass(frozen=True)
class Measure:
    """A numeric column."""

    column: int
    name: str  # as a message calls it
    unit: str  # as the file states it, or ""
    numbers: Numbers

    @classmethod
    def of(cls, table: Table, column: int, role: str, numbers: Numbers) -> "Measure":
        heading = table.headings[column]
        if role in ("latitude", "longitude"):
            return cls(column, role, "°", numbers)
        unit = heading.unit
        if unit and unit not in FEET_IN:
            raise BadInput(f"The column “{heading.text[:60]}” is in {unit}, which is not a length.")
        suffixes = (re.search(r"\d ?(ft|m|km)$", row.text(column)) for row in table.rows[:200])
        return cls(column, role, unit or next((each[1] for each in suffixes if each), ""), numbers)

    def read(self, cell: Cell) -> float:
        """Raises BadInput with a whole sentence."""
        if cell == "":
            raise BadInput(f"It has no {self.name}.")
        try:
            if self.name == "station" and isinstance(cell, str) and "+" in cell:
                cell = self.numbers.with_point(_STATION_PREFIX.sub("", cell, 1))
                if found := _KILOMETRE_STATION.fullmatch(cell):
                    return float("".join(found.groups()))
                return Numbers().read(cell, "ft")
            return self.numbers.read(cell, self.unit or "ft")
        except BadInput as error:
            raise BadInput(f"Its {self.name} {error}") from None


def pick_measure(table: Table, measures: list[Measure], choices: Choices) -> Measure:
    """One of several columns with the same role. Those that say the same in two units need no question."""
    if len(measures) == 1:
        return measures[0]
    best = min(measures, key=lambda each: (each.unit != "ft", not each.unit))
    if all(_same_figures(table, best, each) for each in measures):
        in_feet = (
            replace(each, unit="ft") for each in measures if not each.unit and best.unit not in ("", "ft")
        )
        return next((each for each in in_feet if _same_figures(table, best, each)), best)
    before = choices.answers.pop("columns", "").split(",")
    options = {}
    for each in measures:
        roles = before + [""] * (each.column + 1 - len(before))
        roles[each.column] = best.name
        options[",".join(roles)] = table.headings[each.column].text
    choices.choose("columns", "Columns", options, "", f"{len(measures)} columns could be the {best.name}.")
    raise Unsettled(choices.made[-1:])


def _same_figures(table: Table, one: Measure, other: Measure) -> bool:
    pairs = []
    for row in table.rows[:: len(table.rows) // 500 + 1]:
        try:
            pairs.append((one.read(row.cell(one.column)), other.read(row.cell(other.column))))
        except BadInput:
            continue
    scale = FEET_IN.get(one.unit, 1.0)
    return bool(pairs) and any(
        all(abs(a * scale - b * FEET_IN.get(unit, 1.0)) <= 0.2 * (unit != one.unit) + 0.01 for a, b in pairs)
        for unit in ([other.unit] if other.unit else ["ft", "m"] if one.unit else [""])
    )


def metric_hint(layout: Layout, position: list[Measure], elevation: Measure, shots: list[Shot]) -> str:
    """Why a column with no unit may not be in feet, or ""."""
    table = layout.table
    for heading in table.headings:
        if heading.unit in ("m", "km", "cm") and heading.readings[-1]:
            return f"“{heading.text[:40]}” is in {NAMES[heading.unit].lower()}"
    if any(each.unit in ("m", "km") for each in (*position, elevation)):
        return "other figures are in metres"
    for row in table.titles:
        if any(_METRIC_TITLE.search(row.text(n)[:500]) for n in range(len(row.cells))):
            return f"line {row.line} speaks of metres"
    first = position[0]
    if first.name == "station":
        cells = (first.numbers.with_point(row.text(first.column)) for row in table.rows[:200])
        if found := next(filter(_KILOMETRE_STATION.fullmatch, cells), ""):
            return f"{found} is written as a metric station"
    elif first.name == "longitude":
        return "GPS receivers give metres"
    elif not first.unit and shots:
        x, y = shots[0].x, shots[0].y
        # With no headings the easting may come first, but state plane feet look like that too.
        if _is_utm(x, y) or (not layout.has_headings and x > _STATE_PLANE_EASTINGS_FT and _is_utm(y, x)):
            return "the northings and eastings look like UTM, which is in metres"
    return ""


def _is_utm(easting: float, northing: float) -> bool:
    """Within a zone's width, and between the latitudes of Guam and northern Alaska."""
    return 160_000 < easting < 840_000 and 1_400_000 < northing < 8_000_000


def pick_unit(choices: Choices, key: str, what: str, stated: str, hint: str) -> str:
    if stated:
        found, reason = stated, "the file says so"
    elif hint:
        found, reason = "", f"The {what} have no unit, and {hint}. Are they in feet or metres?"
    else:
        found, reason = "ft", "the file names no unit"
    options = unit_options(stated, choices.answers.get(key, ""))
    return choices.choose(key, key.replace("_", " ").capitalize(), options, found, reason)
