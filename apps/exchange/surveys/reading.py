"""One line of a survey file, in feet. The format is found from the content."""

import re

from apps.common.errors import BadInput
from apps.common.limits import check_upload_size
from apps.common.tabular import containers, read_sheets
from apps.exchange.choices import LeftOut
from apps.exchange.surveys import distances
from apps.exchange.surveys.columns import SurveyChoices
from apps.exchange.surveys.doubts import doubts
from apps.exchange.surveys.gps import read_gps
from apps.exchange.surveys.shapes import STATIONS, Found, Line, Survey
from apps.exchange.surveys.tables import read_table
from apps.exchange.units import FEET_IN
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
    direction = choices.choose(
        "direction", "Direction", DIRECTIONS, "forward", "water enters at the first point"
    )
    choices.settle()
    left_out = _left_out(found, line)
    points = _points(found, line, left_out)
    descriptions = [shot.code for shot in line.shots if shot.z is not None]
    if direction == "reverse":
        descriptions.reverse()
        points = [(round(points[-1][0] - x, 4), z) for x, z in reversed(points)]
    warnings = list(dict.fromkeys([*found.warnings, *doubts(found.position, line, points)]))
    return Survey(found.kind, points, descriptions, sorted(left_out), warnings)


def _read(content: bytes, choices: SurveyChoices) -> Found:
    check_upload_size(content)
    if containers.is_archive(content):
        archive = containers.open_archive(content)
        names = [n for n in archive.namelist() if re.search(r"\.(kml|gpx)$", n, re.I) and "__MACOSX" not in n]
        if names:
            # A KMZ's main document is doc.kml, or else the first at its top level.
            main = min(names, key=lambda name: (name.lower() != "doc.kml", "/" in name))
            return read_gps(containers.decode(containers.unpack(archive, main)), choices)
    elif re.match(r"\s*<[?!a-zA-Z]", text := containers.decode(content)):
        return read_gps(text, choices)
    return read_table(read_sheets(content), choices)


def _pick_line(found: Found, choices: SurveyChoices) -> Line:
    first = next(iter(found.lines))
    if len(found.lines) == 1 and choices.answers.get("line", "") in ("", "all"):
        return found.lines[first]
    options = {
        key: f"{line.name[:60] or f'Line {key}'}: {len(line.shots):,} points from line {line.shots[0].line}"
        for number, (key, line) in enumerate(found.lines.items())
        if number < MOST_LINES or key == "all"
    }
    reason = found.question or "they seldom lie on the line"
    return found.lines[
        choices.choose("line", "Line", options, "" if found.question else first, reason) or first
    ]


def _left_out(found: Found, line: Line) -> list[LeftOut]:
    """Faults in the file's other lines do not concern this one."""
    own = {shot.line for shot in line.shots}
    others = {shot.line for each in found.lines.values() for shot in each.shots} - own
    unpicked = [LeftOut(*each) for each in found.unpicked.items() if each[0] not in own]
    return [each for each in found.left_out if each.line not in others] + unpicked


def _points(found: Found, line: Line, left_out: list[LeftOut]) -> list[Point]:
    across, up = FEET_IN[found.horizontal_unit], FEET_IN[found.vertical_unit]
    points = []
    for shot, along in zip(line.shots, distances.stations(line.shots, found.position), strict=True):
        if shot.z is None:
            continue
        if not LOWEST_FT <= shot.z * up <= HIGHEST_FT:
            raise BadInput(
                f"Line {shot.line}: an elevation of {shot.z * up:,.6g} ft is outside the limits of "
                f"{LOWEST_FT:,} and {HIGHEST_FT:,} ft. Check the figure, its column and its unit."
            )
        points.append((along * across, shot.z * up))
    if len(points) < 2:
        raise _too_few(left_out)
    if len(points) > MAX_SURVEY_POINTS:
        raise BadInput(f"The survey has {len(points):,} points; a project's limit is {MAX_SURVEY_POINTS:,}.")
    length_ft = points[-1][0] - points[0][0]
    if not length_ft <= LONGEST_FT:
        raise BadInput(f"The survey is longer than the limit of {LONGEST_FT:,} ft. Look for a stray point.")
    if length_ft < 0.01:
        raise BadInput("The survey has no length: all its points stand at one place.")
    start_ft = 0.0 if found.position == STATIONS else points[0][0]
    return [(round(x - start_ft, 4) + 0.0, round(z, 4) + 0.0) for x, z in points]


def _too_few(left_out: list[LeftOut]) -> BadInput:
    reasons = [f"Line {line}: {reason}" for line, reason in left_out[:10]]
    return BadInput("\n".join(["A survey needs at least two points with an elevation.", *reasons]))
