"""Which column of a table holds what."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import pairwise

from apps.common.errors import BadInput
from apps.common.tabular import Cell, Heading, Numbers, Row, Sheet, Table, cell_text, find_table
from apps.common.tabular.units import without_units
from apps.exchange.choices import Choices
from apps.exchange.surveys.headings import ALIASES, FIGURES, POSITIONS, ROLES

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
    set_aside: dict[str, list[int]] = field(default_factory=dict)  # positions that an answer passed over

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
    return bool(keys & {"elevation", "ellipsoidal"}) and (
        any(keys >= set(each) for each in POSITIONS) or "easting" in keys
    )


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
    doubt, suggested = _set_doubtful_aside(layout)
    found = {column: role for role, columns in layout.roles.items() for column in columns if role in ROLES}
    answers = _apply_answer(layout, choices.answers.get("columns", ""))
    sample = layout.table.rows[0] if layout.table.rows else Row(0, ())
    choices.columns = tuple(
        Column(each.text, sample.text(n), found.get(n, "skip"), answers.get(n, ""))
        for n, each in enumerate(layout.table.headings[:MOST_COLUMNS])
    )
    if not layout.is_whole:
        shown = ", ".join(cell_text(cell)[:20] for cell in layout.table.header.cells[:8] or sample.cells[:8])
        question = doubt or f"The columns ({shown}) are not clear."
        choices.answers.pop("columns", None)
        options = suggested or _completions(layout) or _likely_layouts(layout.table)
        choices.choose("columns", "Columns", options, "", f"{question} What does each column hold?")
        choices.settle()
    return layout


def _set_doubtful_aside(layout: Layout) -> tuple[str, dict[str, str]]:
    """Take roles from columns whose figures belie their headings. Gives the doubt, and answers to offer."""
    if not layout.is_whole:
        return "", {}
    if _holds_degrees(layout):
        suggested = _as_degrees(layout, "northing", "easting")
        layout.roles |= {"northing": [], "easting": []}
        if not layout.position:
            return "The coordinates look like degrees.", suggested
    if layout.position == POSITIONS[2] and _are_swapped(layout):
        suggested = _as_degrees(layout, "longitude", "latitude")
        layout.roles |= {"latitude": [], "longitude": []}
        return "The latitudes and longitudes look swapped.", suggested
    if instrument := [n for n in layout.roles["elevation"] if _may_be_instrument(layout, n)]:
        layout.roles["elevation"] = [n for n in layout.roles["elevation"] if n not in instrument]
        heading = layout.table.headings[instrument[0]].text[:40]
        return f"“{heading}” may be the height of the instrument or the rod, and not the ground.", {}
    return "", {}


def _are_swapped(layout: Layout) -> bool:
    """As headed, the points would be in Antarctica or off the globe."""
    latitudes, longitudes = (
        _values(layout.table.rows, layout.first(role)) for role in ("latitude", "longitude")
    )
    return bool(latitudes and longitudes) and -180 < max(latitudes) < -60 and 0 < min(longitudes) < 72


def _may_be_instrument(layout: Layout, column: int) -> bool:
    """Whether a column is a level's line of sight, which stays the same from shot to shot."""
    rows = layout.table.rows[:_SAMPLE]
    placed = {n for role in (*FIGURES, "point") for n in layout.roles.get(role, [])}
    others = [n for n in _numeric_columns(rows) if n not in placed]
    if without_units(layout.table.headings[column].text) in ("ht", "height", "h"):
        if layout.roles.get("rod") and not layout.roles.get("instrument"):
            return True
        heights = _values(rows, column)
        repeats = len(rows) - len(heights) + sum(a == b for a, b in pairwise(heights))
        if (others or len(layout.roles["elevation"]) > 1) and repeats >= max(len(rows) / 3, 2):
            return True
    # Less a rod reading, it gives another column.
    return any(_is_difference(rows, column, rod, n) for rod in layout.roles.get("rod", []) for n in others)


def _is_difference(rows: list[Row], height: int, rod: int, ground: int) -> bool:
    triples = [[v for n in (height, rod, ground) for v in _values([row], n)] for row in rows[:20]]
    fits = [abs(each[0] - each[1] - each[2]) < 0.06 for each in triples if len(each) == 3 and each[1]]
    return ground != rod and sum(fits) >= max(len(fits) / 2, 2)


def _drop_empty_columns(layout: Layout) -> None:
    """A receiver heads its grid columns even when it has no grid, and a station may be only a name."""
    rows = layout.table.rows
    figure = re.compile(r"[-+−–(]?\s?\.?\d|.*\d ?\+ ?\d|[NSEW] ?\d")
    filled = {
        role: [n for n in layout.roles[role] if any(figure.match(row.text(n)[:60]) for row in rows)]
        for role in (FIGURES | {"ellipsoidal"}) & layout.roles.keys()
    }
    if not filled.get("elevation") and filled.get("ellipsoidal"):
        filled["elevation"] = filled["ellipsoidal"][:1]
    if replace(layout, roles=filled).is_whole:
        layout.roles |= filled


def _roles(table: Table) -> dict[str, list[int]]:
    return {key: [heading.column for heading in headings] for key, headings in table.matches.items()}


def _by_headings(sheet: Sheet) -> Layout | None:
    if not (table := find_table(sheet, ALIASES, _is_survey, FIGURES)):
        return None
    layout = Layout(table, _roles(table), True)
    # X and Z alone are a distance and a height.
    if not layout.position and re.match(r"x(?![a-z])", table.matches["easting"][0].text, re.I):
        layout.roles["station"] = layout.roles.pop("easting")
    _drop_empty_columns(layout)
    # Of Code, Description and Name, the first that is filled in describes the points.
    worded = [*layout.roles.get("description", []), *layout.roles.get("comment", [])[:1]]
    if filled := [n for n in worded if any(row.text(n) for row in table.rows)] or worded:
        layout.roles["description"] = filled[:1]
        layout.roles["label"] = [*layout.roles.get("label", []), *filled[1:]]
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
        # Only its known headings count: "Station, Rod" must not be read as a station and an elevation.
        known = find_table(replace(sheet, rows=[header]), ALIASES, bool)
        return Layout(table, _roles(known) if known else {}, True)
    if len(numeric) == 2 and _rises(rows, numeric[0]):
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
    return all(map(_look_like_degrees, both))


def _look_like_degrees(values: list[float]) -> bool:
    return bool(values) and max(map(abs, values)) <= 180 and max(values) - min(values) < 0.5


def _as_degrees(layout: Layout, likely_latitude: str, likely_longitude: str) -> dict[str, str]:
    north, east = layout.roles[likely_latitude][0], layout.roles[likely_longitude][0]
    options: dict[str, str] = {}
    for latitude, longitude in ((north, east), (east, north)):
        if max(map(abs, _values(layout.table.rows, latitude))) <= 90:
            roles = {latitude: "latitude", longitude: "longitude", layout.roles["elevation"][0]: "elevation"}
            options |= _option(roles, layout.table)
    return options


def _option(roles: dict[int, str], table: Table) -> dict[str, str]:
    def named(column: int) -> str:
        heading = table.headings[column].text if column < len(table.headings) else ""
        return f"“{heading[:24]}”" if heading else f"column {column + 1}"

    answer = ",".join(roles.get(column, "skip") for column in range(max(roles) + 1))
    return {
        answer: ", ".join(f"{named(n)} is the {role}" for n, role in sorted(roles.items()) if role != "skip")
    }


def _completions(layout: Layout) -> dict[str, str]:
    """Answers that keep the position or the elevation, where the headings give one of them."""
    rows = layout.table.rows
    known = {
        layout.roles[role][0]: role for role in (*layout.position, "elevation") if layout.roles.get(role)
    }
    free = [n for n in _numeric_columns(rows) if n not in known]
    guesses: list[dict[int, str]] = []
    if layout.position:
        guesses = [{n: "elevation"} for n in free]
    elif known:
        guesses = [{n: "station"} for n in free]
        for pair in pairwise(free):
            first, second = (_values(rows, n) for n in pair)
            roles = ("northing", "easting")
            if all(_look_like_degrees(each) for each in (first, second)):
                roles = ("longitude", "latitude") if first[0] < 0 < second[0] else ("latitude", "longitude")
            guesses.append(dict(zip(pair, roles, strict=True)))
    return {
        answer: text for guess in guesses for answer, text in _option(known | guess, layout.table).items()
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
            options |= _option(dict(zip(numeric, roles, strict=False)), table)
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
        layout.set_aside = {role: roles.get(role, []) for each in POSITIONS if each != named for role in each}
        roles |= {role: [] for role in layout.set_aside}
    layout.roles = roles | {role: [column] for column, role in given.items()}
    return given
