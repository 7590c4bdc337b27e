"""Station tables and point files."""

from dataclasses import replace
from statistics import multimode

from apps.common.errors import BadInput
from apps.common.tabular import Row, Sheet
from apps.exchange.choices import LeftOut
from apps.exchange.surveys import lines
from apps.exchange.surveys.columns import Layout, SurveyChoices, find_layout, is_numeric
from apps.exchange.surveys.measures import Measure, metric_hint, pick_measure, pick_unit
from apps.exchange.surveys.shapes import DEGREES, GRID, STATIONS, Found, Shot
from apps.hydraulics.text import counted

_KINDS = {
    "station": ("Station and elevation table", STATIONS, "stations"),
    "easting": ("Point file", GRID, "coordinates"),
    "longitude": ("Table of latitudes and longitudes", DEGREES, ""),
}
HIDDEN_ROWS = {"read": "Read them", "skip": "Leave them out"}
_NO_DATA = (-9999, -99999, -32768, -999)


def read_table(sheets: list[Sheet], choices: SurveyChoices) -> Found:
    layout = find_layout(sheets, choices)
    hidden = _drop_hidden(layout, choices)
    table = layout.table
    roles = (*layout.position, "elevation")
    numbers = choices.numbers(table.sheet, table.rows, [n for role in roles for n in layout.roles[role]])
    *position, elevation = (
        pick_measure(table, [Measure.of(table, n, role, numbers) for n in layout.roles[role]], choices)
        for role in roles
    )
    choices.show_used([each.column for each in (*position, elevation)])
    kind, how, what = _KINDS[roles[0]]
    found = Found(kind, how, {}, left_out=hidden)
    found.warnings += [
        f"The heading of the {each.name} says “{each.remark[:40]}”, which was not taken into account."
        for each in (*position, elevation)
        if each.remark
    ]
    shots = _shots(layout, position, elevation, found.left_out)
    if how == GRID and shots and _is_web_mercator(shots[0]):
        raise BadInput(
            "The coordinates look like a web map's (Web Mercator), which stretches distances. "
            "Export them as latitude and longitude, UTM or state plane."
        )

    hint = metric_hint(layout, position, elevation, shots)
    if not hint and choices.answers.get("vertical_unit") == "m":
        hint = "the elevations are in meters"
    if how == DEGREES:
        found.horizontal_unit = "m"
    else:
        found.horizontal_unit = pick_unit(choices, "horizontal_unit", what, position, hint)
    if not hint and found.horizontal_unit == "m":
        hint = f"the {what} are in meters"
    found.vertical_unit = pick_unit(choices, "vertical_unit", "elevations", [elevation], hint)
    if shots:
        lines.find_lines(found, shots, layout)
    return found


def _drop_hidden(layout: Layout, choices: SurveyChoices) -> list[LeftOut]:
    """A row may be hidden to shorten a printout, or filtered out because it is wrong."""
    table = layout.table
    if not (hidden := [row.line for row in table.rows if row.line in table.sheet.hidden]):
        return []
    question = f"The sheet hides {counted(len(hidden), 'row')}, from line {hidden[0]}. Read hidden rows?"
    answer = choices.choose("hidden_rows", "Hidden rows", HIDDEN_ROWS, "", question)
    choices.settle()
    if answer == "read":
        return []
    layout.table = replace(table, rows=[row for row in table.rows if row.line not in table.sheet.hidden])
    return [LeftOut(line, "It is hidden.") for line in hidden]


def _is_web_mercator(shot: Shot) -> bool:
    """Between the Aleutians and the Virgin Islands. No other grid there has such eastings."""
    return any(
        -20_100_000 < x < -7_000_000 and 1_900_000 < y < 12_000_000
        for x, y in ((shot.x, shot.y), (shot.y, shot.x))
    )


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
        if z in _NO_DATA:
            left_out.append(LeftOut(row.line, f"Its elevation, {z:g}, stands for no data."))
            z = None
        shots.append(Shot(row.line, x, y, z, row.text(description)))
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
