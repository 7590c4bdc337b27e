"""One line of a survey file, in feet. The format is found from the content."""

import re

from apps.common.errors import BadInput
from apps.common.limits import check_upload_size
from apps.common.tabular import containers, read_sheets
from apps.exchange.choices import LeftOut
from apps.exchange.surveys import distances, formats
from apps.exchange.surveys.columns import SurveyChoices
from apps.exchange.surveys.geojson import read_geojson
from apps.exchange.surveys.gps import read_gps
from apps.exchange.surveys.order import in_order
from apps.exchange.surveys.shapes import DEGREES, GRID, STATIONS, Coordinates, Found, Line, Shot, Survey
from apps.exchange.surveys.tables import read_table
from apps.exchange.surveys.warnings import find_warnings
from apps.exchange.units import ALONG_FEET_IN, FEET_IN
from apps.hydraulics.design import Point
from apps.projects.designfile.limits import HIGHEST_FT, LONGEST_FT, LOWEST_FT, MAX_SURVEY_POINTS

MOST_LINES = 500
DIRECTIONS = {"forward": "As surveyed", "reverse": "From the far end"}


def read_survey(content: bytes, choices: SurveyChoices) -> Survey:
    """Raises Unsettled with its questions, or BadInput. Either way `choices` holds what was settled."""
    found = _read(content, choices)
    if not found.lines:
        raise _too_few(found.left_out)
    line = _pick_line(found, choices)
    choices.settle()
    left_out = _left_out(found, line)
    warnings = line.warnings
    _check_count(line)
    if found.position != STATIONS:
        line = in_order(found, line, choices, left_out)
    direction = choices.choose(
        "direction", "Direction", DIRECTIONS, "forward", "water enters at the first point"
    )
    choices.settle()
    points = _points(found, line, left_out)
    shots = [shot for shot in line.shots if shot.z is not None]
    if direction == "reverse":
        shots.reverse()
        points = [(round(points[-1][0] - x, 4), z) for x, z in reversed(points)]
    warnings = list(dict.fromkeys([*found.warnings, *find_warnings(found.position, line, points), *warnings]))
    descriptions, coordinates = [shot.code for shot in shots], _coordinates(found, shots)
    return Survey(found.kind, points, descriptions, sorted(left_out), warnings, coordinates, found.numbering)


def _coordinates(found: Found, shots: list[Shot]) -> Coordinates | None:
    grid = [(shot.x, shot.y) if found.position == GRID else shot.grid for shot in shots]
    degrees = [(shot.x, shot.y) if found.position == DEGREES else shot.degrees for shot in shots]
    if not any(grid) and not any(degrees):
        return None
    unit = found.horizontal_unit if found.position == GRID else found.grid_unit
    return Coordinates(grid, degrees, unit if any(grid) else "", found.coordinate_system)


def _read(content: bytes, choices: SurveyChoices) -> Found:
    check_upload_size(content)
    formats.refuse_binary(content)
    if containers.is_archive(content):
        archive = containers.open_archive(content)
        names = [n for n in archive.namelist() if re.search(r"\.(kml|gpx)$", n, re.I) and "__MACOSX" not in n]
        if names:
            # A KMZ's main document is doc.kml, or else the first at its top level.
            main = min(names, key=lambda name: (name.lower() != "doc.kml", "/" in name))
            return read_gps(containers.decode(containers.unpack(archive, main)), choices)
        formats.refuse_archive(archive)
    elif not containers.is_old_workbook(content):
        text = containers.decode(content)
        formats.refuse_text(text)
        if re.match(r"\s*<[?!a-zA-Z]", text):
            return read_gps(text, choices)
        if re.match(r'\s*(?:\[\s*)?\{\s*["}]', text):
            return read_geojson(text, choices)
        del text  # A large file need not be held twice.
    return read_table(read_sheets(content), choices)


def _pick_line(found: Found, choices: SurveyChoices) -> Line:
    first = next(iter(found.lines))
    if len(found.lines) == 1 and choices.answers.get("line", "") in ("", "all") and not found.question:
        return found.lines[first]
    options = {
        key: f"{line.name[:60] or f'Line {key}'}: {_extent(found, line)}"
        for number, (key, line) in enumerate(found.lines.items())
        if number < MOST_LINES or not key.isdigit()
    }
    reason = found.question or found.reason
    return found.lines[
        choices.choose("line", "Line", options, "" if found.question else first, reason) or first
    ]


def _extent(found: Found, line: Line) -> str:
    length = ""
    if found.horizontal_unit:
        along = distances.stations(line.shots, found.position)
        length = f", {(along[-1] - along[0]) * ALONG_FEET_IN[found.horizontal_unit]:,.0f} ft"
    return f"{len(line.shots):,} points from {found.numbering} {line.shots[0].line}{length}"


def _check_count(line: Line) -> None:
    if (count := sum(shot.z is not None for shot in line.shots)) > MAX_SURVEY_POINTS:
        raise BadInput(f"The survey has {count:,} points; a project's limit is {MAX_SURVEY_POINTS:,}.")


def _left_out(found: Found, line: Line) -> list[LeftOut]:
    """Faults in the file's other lines do not concern this one."""
    own = {shot.line for shot in line.shots}
    others = {shot.line for each in found.lines.values() for shot in each.shots} - own
    unpicked = [LeftOut(*each) for each in found.unpicked.items() if each[0] not in own]
    return [each for each in found.left_out if each.line not in others] + unpicked + line.left_out


def _points(found: Found, line: Line, left_out: list[LeftOut]) -> list[Point]:
    across, up = ALONG_FEET_IN[found.horizontal_unit], FEET_IN[found.vertical_unit]
    points = []
    for shot, along in zip(line.shots, distances.stations(line.shots, found.position), strict=True):
        if shot.z is None:
            continue
        if not LOWEST_FT <= shot.z * up <= HIGHEST_FT:
            raise BadInput(
                f"{found.numbering.title()} {shot.line}: an elevation of {shot.z * up:,.6g} ft is outside "
                "the limits of "
                f"{LOWEST_FT:,} and {HIGHEST_FT:,} ft. Check the figure, its column and its unit."
            )
        points.append((along * across, shot.z * up))
    if len(points) < 2:
        raise _too_few(left_out)
    length_ft = points[-1][0] - points[0][0]
    if not length_ft <= LONGEST_FT:
        along_line = distances.stations(line.shots, found.position)
        jump = max(range(1, len(along_line)), key=lambda n: along_line[n] - along_line[n - 1])
        raise BadInput(
            f"The survey is longer than the limit of {LONGEST_FT:,} ft. Look for a stray point: the longest "
            f"step is from {found.numbering} {line.shots[jump - 1].line} to {line.shots[jump].line}."
        )
    if length_ft < 0.01:
        raise BadInput("The survey has no length: all its points stand at one place.")
    start_ft = 0.0 if found.position == STATIONS else points[0][0]
    return [(round(x - start_ft, 4) + 0.0, round(z, 4) + 0.0) for x, z in points]


def _too_few(left_out: list[LeftOut]) -> BadInput:
    reasons = [f"Line {line}: {reason}" for line, reason in left_out[:10]]
    return BadInput("\n".join(["A survey needs at least two points with an elevation.", *reasons]))
