"""The units of a table's columns. Feet are taken only where nothing in the file suggests meters."""

import re
from dataclasses import dataclass, replace

from apps.common.errors import BadInput
from apps.common.tabular import Cell, Numbers, Table
from apps.common.tabular.units import is_unit, unit_in, words
from apps.exchange.choices import Choices, Unsettled
from apps.exchange.surveys.angles import read_degrees
from apps.exchange.surveys.columns import Layout
from apps.exchange.surveys.shapes import Shot
from apps.exchange.units import FEET_IN

_SUFFIXED = re.compile(r"[-+−]?\d[\d.,+]* ?([a-z]*)\.?", re.I)
_KILOMETER_STATION = re.compile(r"(-?)(\d{1,4})\+(\d{3}(?:\.\d+)?)(?: ?m)?")
# West Virginia's lie under this, and UTM northings north of Miami over it.
_STATE_PLANE_EASTINGS_FT = 2_900_000
_STATION_PREFIX = re.compile(r"(?:sta|stn|station)\.?\s*", re.I)
_STATIONING = re.compile(
    r"(?:\b(?:sta|stn|station)\.? ?)?(?<![\d.+])(-?\d+ ?\+ ?\d+(?:[.,]\d+)?(?: ?(?:ft\b|m\b|'))?)", re.I
)
_LABELED_DISTANCE = re.compile(r"(-?\d[\d.,]*(?: ?(?:ft\b|m\b|'))?)(?: [-–] | ?(?=\()| )(\(?[^\W\d].*)", re.I)
_NOT_LABELS = re.compile(r"(?:paces?|steps?|chains?|ch|rods?|links?|joints?|to|or|and|x|e)\b", re.I)
_PACKED_DEGREES = re.compile(r"-?\d+(?:\.\d+)?")


def split_station(cell: Cell) -> tuple[Cell, str]:
    """A station cell's figure, and the label that a field book puts beside it.

    >>> split_station("2+00 TP1"), split_station("TP1 (2+00)"), split_station("510 trough")
    (('2+00', 'TP1'), ('2+00', 'TP1'), ('510', 'trough'))
    """
    if not isinstance(cell, str) or len(cell) > 200 or not any(map(str.isalpha, cell)):
        return cell, ""
    if (
        "+" in cell
        and len(found := list(_STATIONING.finditer(cell))) == 1
        and not re.search(r"\de\+", cell, re.I)
    ):
        figure, label = found[0][1], f"{cell[: found[0].start()]} {cell[found[0].end() :]}"
    elif "+" not in cell and (labeled := _LABELED_DISTANCE.fullmatch(cell)):
        figure, label = labeled[1], labeled[2]
    else:
        return cell, ""
    label = " ".join(label.split()).strip(" -–:,;()@=/.")
    is_measure = unit_in(label.partition(" ")[0]) or is_unit(label) or _NOT_LABELS.match(label)
    return (cell, "") if is_measure else (figure, label)


@dataclass(frozen=True)
class Measure:
    """A numeric column."""

    column: int
    name: str  # as a message calls it
    unit: str  # as the file states it, or ""
    numbers: Numbers
    doubt: str = ""  # why its unit must be asked
    remark: str = ""  # what its heading says besides its unit, and is not understood

    @classmethod
    def of(cls, table: Table, column: int, role: str, numbers: Numbers) -> "Measure":
        heading = table.headings[column]
        shown = f"“{heading.text[:60]}”"
        if role in ("latitude", "longitude"):
            # 38.5430 may stand for 38° 54' 30".
            is_packed = any(_PACKED_DEGREES.fullmatch(row.text(column)) for row in table.rows[:200])
            if is_packed and re.search(r"\b(?:dms|ddm|dd? ?mm|min|rad)", words(heading.text)):
                raise BadInput(
                    f"The column {shown} must be in decimal degrees, or have its degrees, minutes and "
                    "seconds set apart, as in 38 54 30."
                )
            return cls(column, role, "°", numbers)
        if heading.unit:
            if heading.unit not in FEET_IN:
                raise BadInput(f"The column {shown} is in {heading.unit}, which is not a length.")
            return cls(column, role, heading.unit, numbers, remark=heading.remark)
        cells = (row.text(column)[:60] for row in table.rows[:200])
        suffixes = [unit_in(found[1]) for cell in cells if (found := _SUFFIXED.fullmatch(cell))]
        unit = next((each for each in suffixes if each in FEET_IN), "")
        if unit not in ("", "ft") and len(set(suffixes)) > 1:
            return cls(column, role, unit, numbers, f"only some are marked “{unit}”")
        return cls(
            column, role, unit, numbers, f"{shown} is not understood" if heading.remark and not unit else ""
        )

    def read(self, cell: Cell) -> float:
        """Raises BadInput with a whole sentence."""
        if cell == "":
            raise BadInput(f"It has no {self.name}.")
        try:
            if self.unit == "°" and isinstance(cell, str) and not _PACKED_DEGREES.fullmatch(cell):
                return read_degrees(cell, self.name)
            if self.unit == "°":
                return float(cell)
            if self.name == "station":
                cell, _ = split_station(cell)
            if self.name == "station" and isinstance(cell, str) and "+" in cell:
                return self._station(self.numbers.with_point(_STATION_PREFIX.sub("", cell, 1)))
            return self.numbers.read(cell, self.unit or "ft")
        except BadInput as error:
            raise BadInput(f"Its {self.name} {error}") from None

    def _station(self, cell: str) -> float:
        if found := _KILOMETER_STATION.fullmatch(cell):
            return float("".join(found.groups())) / (1000 if self.unit == "km" else 1)
        if self.unit not in ("", "ft", "m"):
            raise BadInput(f"“{cell[:40]}” is not in {self.unit}.")
        return Numbers().read(cell, "ft")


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
    if why := table.why_not_feet([layout.first("description"), layout.first("point"), layout.first("line")]):
        return why
    if any(each.unit in ("m", "km") for each in (*position, elevation)):
        return "other figures are in meters"
    first = position[0]
    if first.name == "station":
        cells = (
            first.numbers.with_point(str(split_station(row.text(first.column))[0]))
            for row in table.rows[:200]
        )
        if found := next(filter(_KILOMETER_STATION.fullmatch, cells), ""):
            return f"{found} is written as a metric station"
    elif first.name == "longitude":
        return "GPS receivers give meters"
    elif not first.unit and shots:
        x, y = shots[0].x, shots[0].y
        # With no headings the easting may come first, but state plane feet look like that too.
        if is_utm(x, y) or (not layout.has_headings and x > _STATE_PLANE_EASTINGS_FT and is_utm(y, x)):
            return "the northings and eastings look like UTM, which is in meters"
    return ""


def is_utm(easting: float, northing: float) -> bool:
    """Within a zone's width, and between the latitudes of Guam and northern Alaska."""
    return 160_000 < easting < 840_000 and 1_400_000 < northing < 8_000_000


def pick_unit(choices: Choices, key: str, what: str, measures: list[Measure], hint: str) -> str:
    stated = {each.unit for each in measures if each.unit}
    if len(stated) > 1:
        raise BadInput("The northings and the eastings are in different units.")
    doubt = next((each.doubt for each in measures if each.doubt), "")
    return choices.length_unit(key, what, "" if doubt else min(stated, default=""), doubt or hint)
