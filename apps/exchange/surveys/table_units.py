"""Settling a table's units, from what it states and from how its figures agree with one another."""

from dataclasses import dataclass
from itertools import pairwise

from apps.common.errors import BadInput
from apps.common.tabular.units import unit_in
from apps.exchange.choices import Choices
from apps.exchange.surveys import distances
from apps.exchange.surveys.agreement import Agreement, grid_unit_from_degrees
from apps.exchange.surveys.columns import Layout
from apps.exchange.surveys.measures import Measure, is_utm, metric_hint, pick_unit
from apps.exchange.surveys.shapes import DEGREES, GRID, STATIONS, Found, Shot
from apps.exchange.surveys.warnings import impossible_slope
from apps.exchange.units import ALONG_FEET_IN, DEGREES_OF_ARC, FEET_IN, NAMES, unit_options
from apps.projects.designfile.limits import HIGHEST_FT, LOWEST_FT

_DEGREES_WARNING = (
    "Distances in degrees were taken as running north and south. A line that runs east and west is about "
    "a fifth shorter. Export the profile again in feet or meters."
)


@dataclass
class Figures:
    """The columns that a survey is read from, and its rows."""

    layout: Layout
    position: list[Measure]
    elevation: Measure
    shots: list[Shot]


def settle_units(found: Found, figures: Figures, agreement: Agreement | None, choices: Choices) -> None:
    """Set the units of `found`, or leave a question in `choices` for each that is in doubt."""
    hint = metric_hint(figures.layout, figures.position, figures.elevation, figures.shots)
    if agreement and not agreement.station_unit and not hint and _follows_utm(figures):
        hint = "the stations match coordinates that look like UTM, which is in meters"
    if not hint and choices.answers.get("vertical_unit") == "m":
        hint = "the elevations are in meters"
    if found.position == DEGREES:
        found.horizontal_unit = "m"
    else:
        found.horizontal_unit = _horizontal_unit(found, figures, agreement, hint, choices)
    if not hint and found.horizontal_unit in ("m", "km"):
        hint = f"the {_what(found)} are in {NAMES[found.horizontal_unit].lower()}"
    unit, reason = _unit_of_heights(figures)
    if unit:
        options = unit_options(choices.answers.get("vertical_unit", ""))
        found.vertical_unit = choices.choose("vertical_unit", "Vertical unit", options, unit, reason)
    else:
        found.vertical_unit = pick_unit(choices, "vertical_unit", "elevations", [figures.elevation], hint)
    for key, measure in (("horizontal_unit", figures.position[0]), ("vertical_unit", figures.elevation)):
        taken = getattr(found, key)
        if taken and measure.unit in FEET_IN and taken != measure.unit and not measure.doubt:
            found.warnings.append(
                f"The file gives the {measure.name} in {NAMES[measure.unit].lower()}, but it is "
                "being read in "
                f"{NAMES[taken].lower()}."
            )
    if found.horizontal_unit == DEGREES_OF_ARC:
        found.warnings.append(_DEGREES_WARNING)


def _what(found: Found) -> str:
    return "stations" if found.position == STATIONS else "coordinates"


def _follows_utm(figures: Figures) -> bool:
    """Stationing such as 12+50 is in feet, whatever the coordinates look like."""
    station, rows = figures.position[0], figures.layout.table.rows
    if station.unit or any("+" in row.text(station.column) for row in rows[:20]):
        return False
    grid = next((shot.grid for shot in figures.shots if shot.grid), None)
    return bool(grid and (is_utm(*grid) or (grid[0] > 2_900_000 and is_utm(*grid[::-1]))))


def _horizontal_unit(
    found: Found, figures: Figures, agreement: Agreement | None, hint: str, choices: Choices
) -> str:
    what, stated = _what(found), figures.position[0].unit
    answer = choices.answers.get("horizontal_unit", "")
    if found.position == GRID:
        shown, by = grid_unit_from_degrees(figures.shots), "the latitudes and longitudes"
    else:
        shown, by = agreement.station_unit if agreement else "", "the coordinates"
    options = unit_options(stated, answer)
    if shown and not stated:
        taken, reason = shown, f"{by} beside the {what} show it"
    elif shown and shown != stated:
        taken = ""
        reason = (
            f"The {what} are marked as {NAMES[stated].lower()}, but {by} beside them show "
            f"{NAMES[shown].lower()}. Which are they in?"
        )
    elif not shown and (slope := _impossible_slope(found, figures, choices)):
        taken, options = "", unit_options("km", "mi", stated, answer)
        if found.position == STATIONS:
            options[DEGREES_OF_ARC] = NAMES[DEGREES_OF_ARC]
        reason = (
            f"{slope} The {what} may be in miles, kilometers or degrees, or may be point numbers. "
            "What unit are they in?"
        )
    else:
        return pick_unit(choices, "horizontal_unit", what, figures.position, hint)
    return choices.choose("horizontal_unit", "Horizontal unit", options, taken, reason)


def _impossible_slope(found: Found, figures: Figures, choices: Choices) -> str:
    """In the units that would be taken with no question, and only if every line has it."""
    across = ALONG_FEET_IN[figures.position[0].unit or "ft"]
    up = FEET_IN.get(choices.answers.get("vertical_unit") or figures.elevation.unit, 1.0)
    if not all(LOWEST_FT <= (shot.z or 0) * up <= HIGHEST_FT for shot in figures.shots):
        return ""  # That elevation is refused by its line, which says more.
    said = ""
    for line in [line for key, line in found.lines.items() if key != "all"] or found.lines.values():
        along = zip(distances.stations(line.shots, found.position), line.shots, strict=True)
        if not (said := impossible_slope([(x * across, s.z * up) for x, s in along if s.z is not None])):
            break
    return said


def _unit_of_heights(figures: Figures) -> tuple[str, str]:
    """The unit of an elevation that states none, where a receiver's other columns show it, and why."""
    layout, elevation = figures.layout, figures.elevation
    column, rows = layout.first("ellipsoidal"), layout.table.rows[:200]
    if elevation.unit or elevation.doubt or column is None:
        return "", ""
    if column == elevation.column:
        units = {unit_in(row.text(layout.first("height_unit"))) for row in rows}
        return (units.pop(), "the antenna's height is in that unit") if units in ({"m"}, {"ft"}) else ("", "")
    heading = layout.table.headings[column]
    try:
        pairs = [
            (elevation.read(row.cell(elevation.column)), elevation.read(row.cell(column))) for row in rows
        ]
    except BadInput:
        return "", ""
    # Over a farm, the geoid is the same distance from the ellipsoid.
    relief = sum(abs(b[0] - a[0]) for a, b in pairwise(pairs))
    drift = sum(abs((b[0] - a[0]) - (b[1] - a[1])) for a, b in pairwise(pairs))
    if heading.unit in ("ft", "m") and drift < relief / 5:
        return heading.unit, f"the elevations rise and fall with “{heading.text[:40]}”"
    return "", ""
