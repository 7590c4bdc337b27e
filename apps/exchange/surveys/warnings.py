"""What is worth a second look in a survey that could be read."""

from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from apps.exchange.surveys import distances
from apps.exchange.surveys.shapes import DEGREES, STATIONS, Line
from apps.hydraulics.design import Point
from apps.hydraulics.text import counted, listed, plain, station

GPS_WARNING = (
    "Elevations from a handheld GPS, a phone or a map can be out by 30 ft or more, which is 13 psi. "
    "Check the high and low points with a level or survey-grade GPS before you rely on them."
)
_CLIFF_FT = 15
_FAR_ABOVE_ZERO_FT = 50
_SPIKE_FT, _SPIKE_SLOPE = 30, 0.4
_GAP_FT = 500


def find_warnings(position: str, line: Line, points: list[Point]) -> Iterator[str]:
    """`points` are the line's, in feet."""
    if position == DEGREES:
        yield GPS_WARNING
    yield from _poor_fixes(line)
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
    yield from _gaps(points)
    if slope := impossible_slope(points):
        yield f"{slope} Check the columns and their units."
    else:
        yield from _jumps(points)


def impossible_slope(points: list[Point]) -> str:
    """A sentence, if the line as a whole is steeper than any ground that pipe is laid in; else ""."""
    steps = [(b[0] - a[0], abs(b[1] - a[1])) for a, b in pairwise(points) if b[0] > a[0]]
    if not steps:
        return ""
    run_ft, rise_ft = sum(run for run, _ in steps), sum(rise for _, rise in steps)
    relief_ft = max(z for _, z in points) - min(z for _, z in points)
    is_steep = rise_ft > run_ft and relief_ft > _CLIFF_FT and median(rise / run for run, rise in steps) > 1
    is_sheer = relief_ft > max(10 * run_ft, 2) and run_ft < 10
    if not (is_steep or is_sheer):
        return ""
    return (
        f"The ground would rise or fall {plain(rise_ft, 1)} ft in {plain(run_ft, 3)} ft, which is too "
        "steep to be real."
    )


def _jumps(points: list[Point]) -> Iterator[str]:
    steps = ((abs(b[1] - a[1]), b[0] - a[0], a[0]) for a, b in pairwise(points))
    if cliffs := [each for each in steps if each[0] > max(each[1], _CLIFF_FT)]:
        rise_ft, run_ft, at_ft = max(cliffs)
        more = f", one of {len(cliffs):,} such jumps" if len(cliffs) > 1 else ""
        yield (
            f"The ground jumps {plain(rise_ft, 1)} ft in {plain(run_ft, 1)} ft at station {station(at_ft)}"
            f"{more}. Look for a bad point."
        )
    elif len(points) > 4:
        slopes = [(b[1] - a[1]) / max(b[0] - a[0], 0.01) for a, b in pairwise(points)]
        steep = max(_SPIKE_SLOPE, 5 * sorted(map(abs, slopes))[(len(slopes) - 1) // 2])
        for n, (before, after) in enumerate(pairwise(slopes), 1):
            if before * after < 0 and min(abs(before), abs(after)) > steep:
                height_ft = min(abs(points[n][1] - points[side][1]) for side in (n - 1, n + 1))
                if height_ft > _SPIKE_FT:
                    yield (
                        f"The point at station {station(points[n][0])} is {plain(height_ft, 1)} ft "
                        f"{'above' if before > 0 else 'below'} those on both sides. Check its elevation."
                    )
                    return


def _gaps(points: list[Point]) -> Iterator[str]:
    steps = sorted((b[0] - a[0], a[0]) for a, b in pairwise(points) if b[0] > a[0])
    if len(steps) < 3:
        return
    (gap_ft, at_ft), usual_ft = steps[-1], steps[(len(steps) - 2) * 3 // 4][0]
    if gap_ft > max(_GAP_FT, 10 * usual_ft):
        yield (
            f"There is a gap of {plain(gap_ft, 0)} ft after station {station(at_ft)}, where most points are "
            f"within {plain(usual_ft, 1)} ft of the next. Look for a stray point, or for ground "
            "that was missed."
        )


def _poor_fixes(line: Line) -> Iterator[str]:
    if poor := [shot for shot in line.shots if shot.fault and shot.z is not None]:
        places = [f"line {shot.line} ({shot.fault})" for shot in poor[:5]]
        places += [f"{len(poor) - 5:,} more"] if len(poor) > 5 else []
        yield (
            f"The receiver had no good fix at {counted(len(poor), 'point')}: {listed(places)}. "
            "Such elevations can be out by many feet. Shoot them again, or delete their rows."
        )


def _odd_stations(line: Line) -> Iterator[str]:
    shots = [shot for shot in line.shots if shot.z is not None]
    if repeats := [b.line for a, b in pairwise(shots) if a.x == b.x and a.z != b.z]:
        yield (
            f"The station stays the same on {counted(len(repeats), 'row')}, from line {repeats[0]}. "
            "Check that stations are measured from the start, and that no shot lies off to one side."
        )
    first = line.shots[0].x
    if 2 < len(shots) < 200 and first >= 1 and all(shot.x == first + n for n, shot in enumerate(line.shots)):
        yield (
            f"The stations run {first:g}, {first + 1:g}, {first + 2:g} and so on. "
            "Check that they are distances, and not point numbers."
        )
