"""Station tables and point files."""

import re
from contextlib import suppress
from statistics import multimode

from apps.common.errors import BadInput
from apps.common.tabular import Numbers, Row, Sheet
from apps.common.tabular.workbook import UNSAVED_FORMULA
from apps.exchange.choices import LeftOut
from apps.exchange.surveys import distances, lines, strays
from apps.exchange.surveys.agreement import DISTANCES, Agreement, compare
from apps.exchange.surveys.columns import Layout, SurveyChoices, find_layout, is_numeric
from apps.exchange.surveys.headings import POSITIONS
from apps.exchange.surveys.measures import Measure, pick_measure, split_station
from apps.exchange.surveys.quality import with_quality
from apps.exchange.surveys.shapes import DEGREES, GRID, STATIONS, Found, Line, Pair, Shot
from apps.exchange.surveys.table_units import Figures, settle_units
from apps.exchange.units import FEET_IN
from apps.hydraulics.text import counted

_KINDS = {
    "station": ("Station and elevation table", STATIONS),
    "easting": ("Point file", GRID),
    "longitude": ("Table of latitudes and longitudes", DEGREES),
}
_TO_ONE_SIDE = re.compile(r"\b(\d+(?:\.\d+)?) ?(?:'|ft|m)? ?(?:[lr]t?|left|right)\b", re.I)
_ELLIPSOIDAL = (
    "The elevations are heights above the ellipsoid, which in the lower 48 states are about 100 ft less than "
    "those above sea level. Their differences hold, but do not mix them with a map's elevations."
)


def read_table(sheets: list[Sheet], choices: SurveyChoices) -> Found:
    layout = find_layout(sheets, choices)
    layout.table, hidden = choices.visible(layout.table)
    found, figures = _read_figures(layout, choices)
    agreement = _hold_against_coordinates(found, figures) if found.position == STATIONS else None
    if agreement:
        reason = agreement.question or "they were checked against the coordinates"
        taken = "" if agreement.question else "stations"
        source = choices.choose("distances", "Distances", DISTANCES, taken, reason)
        choices.settle()
        if source == "coordinates":
            layout.roles["station"], agreement = [], None
            choices.made = [each for each in choices.made if each.key not in ("decimal", "side_shots")]
            found, figures = _read_figures(layout, choices)
        elif agreement.question:
            found.warnings.append("The stations do not agree with the coordinates beside them.")
            agreement = None
        elif agreement.warning:
            found.warnings.append(agreement.warning)
    choices.show_used([each.column for each in (*figures.position, figures.elevation)])
    found.left_out += hidden
    if figures.shots:
        lines.find_lines(found, figures.shots, layout)
    settle_units(found, figures, agreement, choices)
    if agreement:
        found.grid_unit = found.grid_unit or agreement.coordinate_unit or found.horizontal_unit
    return found


def _read_figures(layout: Layout, choices: SurveyChoices) -> tuple[Found, Figures]:
    table = layout.table
    roles = (*layout.position, "elevation")
    # Degrees have no thousands, so they need no decimal mark settled.
    columns = [n for role in roles if role not in POSITIONS[2] for n in layout.roles[role]]
    numbers = choices.numbers(table.sheet, table.rows, columns)
    *position, elevation = (
        pick_measure(table, [Measure.of(table, n, role, numbers) for n in layout.roles[role]], choices)
        for role in roles
    )
    _refuse_unsaved_formulas(layout, [*position, elevation])
    found = Found(*_KINDS[roles[0]], {})
    found.warnings += [
        f"The heading of the {each.name} says “{each.remark[:40]}”, which was not taken into account."
        for each in (*position, elevation)
        if each.remark
    ]
    if elevation.column in layout.roles.get("ellipsoidal", []):
        found.warnings.append(_ELLIPSOIDAL)
    if table.rows:
        found.coordinate_system = table.rows[0].text(layout.first("coordinate_system"))[:200]
    shots = _shots(layout, position, elevation, found.left_out)
    shots = strays.without_placeholders(shots, found.position, found.left_out)
    shots = with_quality(strays.without_no_data(shots, found.left_out), layout)
    if found.position == GRID:
        distances.refuse_web_mercator(shots)
    shots = _with_coordinates(shots, found, layout, numbers)
    if found.position == STATIONS or layout.roles.get("offset"):
        aside = strays.side_shots(shots, _offsets_ft(layout, position[0], numbers), choices)
        found.left_out += aside
        gone = {each.line for each in aside}
        shots = [shot for shot in shots if shot.line not in gone]
    return found, Figures(layout, position, elevation, shots)


def _refuse_unsaved_formulas(layout: Layout, measures: list[Measure]) -> None:
    """Leaving those rows out would cut the line short."""
    if layout.table.sheet.delimiter:
        return
    for row in layout.table.rows:
        cells = [row.cell(each.column) for each in measures]
        if UNSAVED_FORMULA in cells and all(is_numeric(each) or each == UNSAVED_FORMULA for each in cells):
            raise BadInput(
                f"Line {row.line}: the {measures[cells.index(UNSAVED_FORMULA)].name} is {UNSAVED_FORMULA}. "
                "Open the workbook in a spreadsheet, let it calculate, and save it again."
            )


def _with_coordinates(shots: list[Shot], found: Found, layout: Layout, numbers: Numbers) -> list[Shot]:
    """The shots with their grid coordinates and degrees, whichever columns the distances come from."""
    roles = layout.roles | layout.set_aside
    pairs: dict[str, list[Measure]] = {}
    for kind, names in ((GRID, POSITIONS[1]), (DEGREES, POSITIONS[2])):
        if kind != found.position and all(roles.get(name) for name in names):
            with suppress(BadInput):
                pairs[kind] = [Measure.of(layout.table, roles[name][0], name, numbers) for name in names]
    if not pairs:
        return shots
    found.grid_unit = pairs[GRID][0].unit if GRID in pairs else ""
    rows = {row.line: row for row in layout.table.rows}

    def pair(shot: Shot, kind: str) -> Pair | None:
        if kind == found.position:
            return shot.x, shot.y
        if kind not in pairs:
            return None
        try:
            x, y = (each.read(rows[shot.line].cell(each.column)) for each in pairs[kind])
        except BadInput:
            return None
        most_x, most_y = (180, 90) if kind == DEGREES else (1e9, 1e9)
        is_real = (x or y) and abs(x) <= most_x and abs(y) <= most_y
        return (x, y) if is_real and not (strays.is_no_data(x) or strays.is_no_data(y)) else None

    return [shot._replace(grid=pair(shot, GRID), degrees=pair(shot, DEGREES)) for shot in shots]


def _hold_against_coordinates(found: Found, figures: Figures) -> Agreement | None:
    layout, shots = figures.layout, figures.shots
    grid = next((shot.grid for shot in shots if shot.grid), None)
    if layout.set_aside or not (grid or any(shot.degrees for shot in shots)):
        return None  # The user has named the station column, or it stands alone.
    if grid and distances.is_web_mercator(*grid):
        found.warnings.append(
            "The coordinates look like a web map's (Web Mercator). If the stations were measured "
            "on that map, "
            "they are about a quarter too long."
        )
        return None
    named = lines.named_lines(shots, layout, STATIONS) or [Line("", shots)]
    return compare(named, figures.position[0].unit, found.grid_unit)


def _offsets_ft(layout: Layout, position: Measure, numbers: Numbers) -> dict[int, float]:
    """By line, from an Offset column, or from stations such as 2+00 25' RT."""
    column = layout.first("offset")
    unit = "" if column is None else layout.table.headings[column].unit
    scale = FEET_IN.get(unit or position.unit, 1.0)
    offsets = {}
    for row in layout.table.rows:
        if column is not None:
            offsets[row.line] = (strays.read_offset(numbers.with_point(row.text(column))) or 0) * scale
        elif side := _TO_ONE_SIDE.search(split_station(row.cell(position.column))[1]):
            offsets[row.line] = float(side[1]) * scale
    return offsets


def _shots(
    layout: Layout, position: list[Measure], elevation: Measure, left_out: list[LeftOut]
) -> list[Shot]:
    shots = []
    description = layout.first("description")
    numeric = [each.column for each in (*position, elevation)]
    width = len(layout.table.headings)
    if not layout.has_headings:
        width = min(multimode(len(row.cells) for row in layout.table.rows))
        # With no headings, a title cannot be told from a first point that is damaged.
        left_out += [LeftOut(row.line, "It was taken for a title.") for row in layout.table.titles]
    for row in layout.table.rows:
        try:
            if layout.table.sheet.delimiter == ",":
                _check_commas(layout, row, width, numeric)
            elif layout.table.sheet.delimiter == " " and layout.has_headings:
                _check_spaces(row, width, description, max(numeric))
            x = position[0].read(row.cell(numeric[0]))
            y = position[1].read(row.cell(numeric[1])) if len(position) > 1 else 0.0
            if position[0].name == "longitude" and (abs(x) > 180 or abs(y) > 90):
                raise BadInput("Its latitude or longitude is not on the globe.")
        except BadInput as error:
            left_out.append(LeftOut(row.line, str(error)))
            continue
        z = None
        try:
            z = elevation.read(row.cell(elevation.column))
        except BadInput as error:
            left_out.append(LeftOut(row.line, str(error)))
        label = split_station(row.cell(numeric[0]))[1] if len(position) == 1 else ""
        shots.append(Shot(row.line, x, y, z, row.text(description) or label))
    return shots


def _check_commas(layout: Layout, row: Row, width: int, numeric: list[int]) -> None:
    """An unquoted 1,250 moves the cells after it, and puts a number where the table has none."""
    if len(row.cells) > width and is_numeric(row.cell(max(numeric) + 1)):
        raise BadInput("It has more cells than the table has columns. Is there a comma in a number?")
    if layout.table.spills(row, numeric):
        raise BadInput("It has a number for a description. Is there a comma in a number?")


def _check_spaces(row: Row, width: int, description: int | None, last_numeric: int) -> None:
    """Where spaces part the cells, an empty one or one of two words moves those after it."""
    count = len(row.cells)
    if description == width - 1:
        fits = count >= width - 1
    else:
        after_words = description is not None and description < last_numeric
        fits = count == width or (count > width and not after_words and not is_numeric(row.cell(width)))
    if not fits:
        raise BadInput(
            f"It has {counted(count, 'cell')} under {width} headings, and spaces do not show which is which."
        )
