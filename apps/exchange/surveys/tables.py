"""Station tables and point files."""

from statistics import multimode

from apps.common.errors import BadInput
from apps.common.tabular import Row, Sheet
from apps.exchange.choices import LeftOut
from apps.exchange.surveys import lines
from apps.exchange.surveys.columns import Layout, SurveyChoices, find_layout, is_numeric
from apps.exchange.surveys.measures import Measure, metric_hint, pick_measure, pick_unit
from apps.exchange.surveys.shapes import DEGREES, GRID, STATIONS, Found, Shot

_KINDS = {
    "station": ("Station and elevation table", STATIONS, "stations"),
    "easting": ("Point file", GRID, "coordinates"),
    "longitude": ("Table of latitudes and longitudes", DEGREES, ""),
}
_NO_DATA = (-9999, -99999, -32768, -999)


def read_table(sheets: list[Sheet], choices: SurveyChoices) -> Found:
    layout = find_layout(sheets, choices)
    table = layout.table
    roles = (*layout.position, "elevation")
    numbers = choices.numbers(table.sheet, table.rows, [n for role in roles for n in layout.roles[role]])
    *position, elevation = (
        pick_measure(table, [Measure.of(table, n, role, numbers) for n in layout.roles[role]], choices)
        for role in roles
    )
    choices.show_used([each.column for each in (*position, elevation)])
    kind, how, what = _KINDS[roles[0]]
    found = Found(kind, how, {})
    shots = _shots(layout, position, elevation, found.left_out)

    hint = metric_hint(layout, position, elevation, shots)
    if not hint and choices.answers.get("vertical_unit") == "m":
        hint = "the elevations are in metres"
    if how == DEGREES:
        found.horizontal_unit = "m"
    else:
        stated = {each.unit for each in position if each.unit}
        if len(stated) > 1:
            raise BadInput("The northings and the eastings are in different units.")
        found.horizontal_unit = pick_unit(choices, "horizontal_unit", what, min(stated, default=""), hint)
    if not hint and found.horizontal_unit == "m":
        hint = f"the {what} are in metres"
    found.vertical_unit = pick_unit(choices, "vertical_unit", "elevations", elevation.unit, hint)
    if shots:
        lines.find_lines(found, shots, layout)
    return found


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
                _check_cells(row, width, max(numeric))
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
        if z in _NO_DATA:
            left_out.append(LeftOut(row.line, f"Its elevation, {z:g}, stands for no data."))
            z = None
        shots.append(Shot(row.line, x, y, z, row.text(description)))
    return shots


def _check_cells(row: Row, width: int, last_numeric: int) -> None:
    """An unquoted 1,250 moves the cells after it, and puts a number where the table has none."""
    if len(row.cells) > width and is_numeric(row.cell(last_numeric + 1)):
        raise BadInput("It has more cells than the table has columns. Is there a comma in a number?")
