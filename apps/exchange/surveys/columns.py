"""Which column of a table holds what."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import pairwise

from apps.common.errors import BadInput
from apps.common.tabular import Cell, Heading, Numbers, Row, Sheet, Table, cell_text, find_table
from apps.exchange.choices import Choices

_GROUND = ("", "ground", "gnd", "grnd", "existing", "existing ground", "natural ground", "ng", "point", "gps")
ALIASES = {
    "station": [
        *("sta", "stn", "stat", "stations", "stationing", "chainage", "ch", "dist", "distance"),
        *("horizontal distance", "horiz dist", "hd", "cumulative distance", "cum dist", "total distance"),
        *("distance along line", "distance from start", "distance from source", "pipe station"),
    ],
    "elevation": [
        *(f"{where} {what}" for where in _GROUND for what in ("elevation", "elev", "el")),
        *("z", "ele", "elv", "elevations", "ground", "ground level", "existing ground", "natural ground"),
        *("height", "ht", "ortho height", "orthometric height", "alt", "altitude", "rl", "reduced level"),
        *("point z", "z coord", "z value", "rastervalu"),
    ],
    "northing": [
        "n",
        "north",
        "northings",
        "y",
        "point y",
        "y coord",
        "utm n",
        "utm northing",
        "grid northing",
    ],
    "easting": ["e", "east", "eastings", "x", "point x", "x coord", "utm e", "utm easting", "grid easting"],
    "latitude": ["lat"],
    "longitude": ["lon", "long", "lng"],
    "point": ["p", "pt", "pnt", "point id", "point no", "point number", "point name", "pt no", "id", "no"],
    "description": [
        "d",
        "desc",
        "descr",
        "code",
        "feature code",
        "raw description",
        "note",
        "notes",
        "remarks",
    ],
    "line": [
        "line name",
        "alignment",
        "section",
        "xs name",
        "xs",
        "cross section",
        "profile",
        "route",
        "track",
    ],
    "comment": ["comments", "name"],
}
ROLES = {
    "station": "Station",
    "elevation": "Elevation",
    "northing": "Northing",
    "easting": "Easting",
    "latitude": "Latitude",
    "longitude": "Longitude",
    "point": "Point",
    "description": "Description",
    "line": "Line name",
    "skip": "Not used",
}
POSITIONS = (("station",), ("easting", "northing"), ("longitude", "latitude"))
FIGURES = {"elevation", *(role for each in POSITIONS for role in each)}
_NUMERIC = re.compile(r"[-+−]?\s?\.?\d[\d.,+ \u00a0]*(?:e[-+]?\d+)?\s?(?:ft|m|')?", re.I)
_SAMPLE = 200
_ROD_FT = 25  # the longest level rod in common use
_MAP_GRID = 100_000  # no station or elevation is as large as a state plane or UTM coordinate
MOST_COLUMNS = 40


@dataclass(frozen=True)
class Column:
    """As the preview lists it."""

    heading: str
    sample: str
    found: str
    answer: str


@dataclass
class Layout:
    table: Table
    roles: dict[str, list[int]]  # columns by role; only elevation may use more than its first
    has_headings: bool

    def first(self, role: str) -> int | None:
        return self.roles[role][0] if self.roles.get(role) else None

    @property
    def position(self) -> tuple[str, ...]:
        return next((each for each in POSITIONS if all(self.roles.get(role) for role in each)), ())

    @property
    def is_whole(self) -> bool:
        return bool(self.position and self.roles.get("elevation"))


class SurveyChoices(Choices):
    """`columns` is answered with a role for each column, such as "skip,station,elevation"."""

    columns: tuple[Column, ...] = ()

    def show_used(self, used: list[int]) -> None:
        """A file may give a figure twice, or both stations and coordinates. Only one is read."""
        self.columns = tuple(
            replace(each, found="skip") if each.found in FIGURES and n not in used else each
            for n, each in enumerate(self.columns)
        )


def is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_NUMERIC.fullmatch(cell[:60]))


def _is_survey(keys: set[str]) -> bool:
    return "elevation" in keys and (any(keys >= set(each) for each in POSITIONS) or "easting" in keys)


def find_layout(sheets: list[Sheet], choices: SurveyChoices) -> Layout:
    """Raises Unsettled when the columns are in doubt."""
    headed = [layout for sheet in sheets if (layout := _by_headings(sheet))]
    layouts = headed or [layout for sheet in sheets if (layout := _by_shape(sheet))]
    if not layouts:
        raise BadInput(
            "No survey was found. A table needs a row for each point, with a station and an elevation, "
            "or a northing, an easting and an elevation."
        )
    layout = layouts[choices.sheet([each.table.sheet for each in layouts])]
    found = {column: role for role, columns in layout.roles.items() for column in columns if role in ROLES}
    if _holds_degrees(layout):
        found = {column: role for column, role in found.items() if role not in POSITIONS[1]}
        suggested = _as_degrees(layout)
        layout.roles |= {"northing": [], "easting": []}
    else:
        suggested = {}
    answers = _apply_answer(layout, choices.answers.get("columns", ""))
    sample = layout.table.rows[0] if layout.table.rows else Row(0, ())
    choices.columns = tuple(
        Column(each.text, sample.text(n), found.get(n, "skip"), answers.get(n, ""))
        for n, each in enumerate(layout.table.headings[:MOST_COLUMNS])
    )
    if not layout.is_whole:
        shown = ", ".join(cell_text(cell)[:20] for cell in layout.table.header.cells[:8] or sample.cells[:8])
        question = (
            "The coordinates look like degrees." if suggested else f"The columns ({shown}) are not clear."
        )
        choices.answers.pop("columns", None)
        options = suggested or _likely_layouts(layout.table)
        choices.choose("columns", "Columns", options, "", f"{question} What does each column hold?")
        choices.settle()
    return layout


def _by_headings(sheet: Sheet) -> Layout | None:
    if not (table := find_table(sheet, ALIASES, _is_survey, FIGURES)):
        return None
    layout = Layout(table, {key: [h.column for h in each] for key, each in table.matches.items()}, True)
    # X and Z alone are a distance and a height.
    if not layout.position and re.match(r"x(?![a-z])", table.matches["easting"][0].text, re.I):
        layout.roles["station"] = layout.roles.pop("easting")
    if "description" not in layout.roles and "comment" in layout.roles:
        layout.roles["description"] = layout.roles["comment"][:1]
    return layout


def _numeric_columns(rows: list[Row]) -> list[int]:
    sample = rows[:_SAMPLE]
    counts = Counter(
        n for row in sample for n, cell in enumerate(row.cells[:MOST_COLUMNS]) if is_numeric(cell)
    )
    return sorted(column for column, count in counts.items() if count > len(sample) / 2)


def _by_shape(sheet: Sheet) -> Layout | None:
    """A table with no headings, or with ones that are not known."""
    start = next(
        (n for n, row in enumerate(sheet.rows[:_SAMPLE]) if sum(map(is_numeric, row.cells)) > 1), None
    )
    if start is None:
        return None
    rows = sheet.rows[start:]
    numeric = _numeric_columns([row for row in rows[:_SAMPLE] if len(row.cells) > 1])
    if len(numeric) < 2:
        return None
    above = sheet.rows[start - 1] if start else None
    header = above if above and all(above.cell(column) != "" for column in numeric) else None
    width = max(len(row.cells) for row in [*rows[:_SAMPLE], header or rows[0]])
    headings = [Heading(n, header.text(n) if header else "") for n in range(width)]
    table = Table(sheet, header or Row(rows[0].line, ()), headings, rows)
    roles: dict[str, int] = {}
    if header:
        pass  # "Station, Rod" must not be read as a station and an elevation.
    elif len(numeric) == 2 and _rises(rows, numeric[0]):
        roles = {"station": numeric[0], "elevation": numeric[1], "description": numeric[1] + 1}
    elif _may_be_level_book(rows, numeric):
        pass  # Its stations and rod readings would pass for coordinates.
    elif numeric[:3] == [1, 2, 3] or (numeric[:4] == [0, 1, 2, 3] and _are_point_numbers(rows)):
        # Whether northing or easting comes first makes no difference to a distance.
        roles = {"point": 0, "northing": 1, "easting": 2, "elevation": 3, "description": 4}
    return Layout(table, {role: [column] for role, column in roles.items()}, bool(header))


def _values(rows: list[Row], column: int | None) -> list[float]:
    values = []
    for row in rows[:_SAMPLE]:
        try:
            values.append(Numbers().read(row.cell(column), "ft"))
        except BadInput:
            continue
    return values


def _rises(rows: list[Row], column: int) -> bool:
    """Whether a column looks more like stations than its neighbour does."""
    values, others = _values(rows, column), _values(rows, column + 1)
    return all(a <= b for a, b in pairwise(values)) and not (others[:1] == [0] and values[:1] != [0])


def _may_be_level_book(rows: list[Row], numeric: list[int]) -> bool:
    """Whether it has stationing, rod readings, or two levels at each point, such as ground and pipe."""
    if any(re.search(r"\d\+\d", row.text(n)) for row in rows[:_SAMPLE] for n in numeric):
        return True
    north, east, elevation = (_values(rows, n) for n in (1, 2, 3))
    if max(map(abs, north + east), default=0) > _MAP_GRID:
        return False
    has_rod = any(all(0 < value <= _ROD_FT for value in each) for each in (north, east, elevation))
    has_two_levels = any(
        all(abs(a - b) <= _ROD_FT for a, b in zip(each, elevation, strict=False)) for each in (north, east)
    )
    return has_rod or has_two_levels


def _are_point_numbers(rows: list[Row]) -> bool:
    """Stations can be close together too, but seldom half of them."""
    values = _values(rows, 0)
    close = [0 < abs(b - a) < 5 for a, b in pairwise(values)]
    return all(value.is_integer() for value in values) and sum(close) >= max(len(close) / 2, 1)


def _holds_degrees(layout: Layout) -> bool:
    if layout.position != POSITIONS[1]:
        return False
    both = [_values(layout.table.rows, layout.first(role)) for role in layout.position]
    return all(each and max(map(abs, each)) <= 180 and max(each) - min(each) < 0.5 for each in both)


def _as_degrees(layout: Layout) -> dict[str, str]:
    north, east = layout.roles["northing"][0], layout.roles["easting"][0]
    options: dict[str, str] = {}
    for latitude, longitude in ((north, east), (east, north)):
        if max(map(abs, _values(layout.table.rows, latitude))) <= 90:
            roles = {latitude: "latitude", longitude: "longitude", layout.roles["elevation"][0]: "elevation"}
            options |= _option(roles)
    return options


def _option(roles: dict[int, str]) -> dict[str, str]:
    answer = ",".join(roles.get(column, "skip") for column in range(max(roles) + 1))
    return {
        answer: ", ".join(
            f"column {n + 1} is the {role}" for n, role in sorted(roles.items()) if role != "skip"
        )
    }


def _likely_layouts(table: Table) -> dict[str, str]:
    numeric = _numeric_columns(table.rows)
    options: dict[str, str] = {}
    for roles in (
        ("station", "elevation"),
        ("elevation", "station"),
        ("northing", "easting", "elevation"),
        ("station", "skip", "elevation"),
        ("point", "station", "elevation"),
        ("point", "northing", "easting", "elevation"),
        ("point", "station", "skip", "elevation"),
    ):
        if len(roles) <= len(numeric):
            options |= _option(dict(zip(numeric, roles, strict=False)))
    return options


def _apply_answer(layout: Layout, answer: str) -> dict[int, str]:
    given = {n: role for n, each in enumerate(answer.lower().split(",")) if (role := each.strip())}
    for column, role in given.items():
        if role not in ROLES:
            raise BadInput(f"“{role[:40]}” is not a kind of column. Use {', '.join(ROLES)}.")
        if column >= len(layout.table.headings):
            raise BadInput(f"The table has no column {column + 1}.")
        if role != "skip" and list(given.values()).count(role) > 1:
            raise BadInput(f"Only one column can be the {role}.")
    roles = {role: [n for n in columns if n not in given] for role, columns in layout.roles.items()}
    if named := next((each for each in POSITIONS if set(each) & set(given.values())), None):
        roles |= {role: [] for each in POSITIONS if each != named for role in each}
    layout.roles = roles | {role: [column] for column, role in given.items()}
    return given
