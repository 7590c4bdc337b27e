"""What is worth a second look in a survey that could be read."""

from collections.abc import Iterator
from itertools import pairwise

from apps.exchange.surveys import distances
from apps.exchange.surveys.shapes import DEGREES, STATIONS, Line
from apps.hydraulics.design import Point
from apps.hydraulics.text import counted, plain, station

GPS_WARNING = (
    "Elevations from a handheld GPS, a phone or a map can be out by 30 ft or more, which is 13 psi. "
    "Check the high and low points with a level or survey-grade GPS before you rely on them."
)
_CLIFF_FT = 15
_FAR_ABOVE_ZERO_FT = 200


def doubts(position: str, line: Line, points: list[Point]) -> Iterator[str]:
    if position == DEGREES:
        yield GPS_WARNING
    if position == STATIONS:
        yield from _odd_stations(line)
    elif distances.wanders(line.shots, position):
        yield "The points wander back and forth. Check that they are one line, in order."
    if len(points) > 2 and len({z for _, z in points}) == 1:
        yield "Every point has the same elevation. Check that it is the ground's."
    zeros = [shot.line for shot in line.shots if shot.z == 0]
    if zeros and min((z for _, z in points if z), default=0) > _FAR_ABOVE_ZERO_FT:
        yield (
            f"Line {zeros[0]} has an elevation of 0, far below the others. "
            "If that stands for a missing figure, empty its cell."
        )
    steps = ((abs(b[1] - a[1]), b[0] - a[0], a[0]) for a, b in pairwise(points))
    if cliffs := [each for each in steps if each[0] > max(each[1], _CLIFF_FT)]:
        rise_ft, run_ft, at_ft = max(cliffs)
        more = f", one of {len(cliffs):,} such jumps" if len(cliffs) > 1 else ""
        yield (
            f"The ground jumps {plain(rise_ft, 1)} ft in {plain(run_ft, 1)} ft at station {station(at_ft)}"
            f"{more}. Look for a bad point."
        )


def _odd_stations(line: Line) -> Iterator[str]:
    shots = [shot for shot in line.shots if shot.z is not None]
    if repeats := [b.line for a, b in pairwise(shots) if a.x == b.x and a.z != b.z]:
        yield (
            f"The station stays the same on {counted(len(repeats), 'row')}, from line {repeats[0]}. "
            "Check that stations are measured from the start, and that no shot lies off to one side."
        )
    if 2 < len(shots) < 200 and all(shot.x == number for number, shot in enumerate(line.shots, 1)):
        yield "The stations run 1, 2, 3 and so on. Check that they are distances, and not point numbers."
