"""The line that a buried pipe takes: the survey without its scatter, and without the well."""

from bisect import bisect_left
from math import hypot, sqrt
from operator import itemgetter
from statistics import median

from apps.hydraulics.design import Point, PumpSource
from apps.hydraulics.results import PipelineResult, SegmentResult

# A trench does not follow ripples, so close survey points are read by their median over this reach.
REACH_FT = 50.0
CLOSE_POINTS = 5
# Rise over length. No trench is this steep: it is a riser or a drop pipe, typed by its true length.
UPRIGHT = 0.9
elevation = itemgetter(1)


def elevation_at_ft(ground: tuple[Point, ...], distance_ft: float) -> float:
    after = min(max(bisect_left(ground, (distance_ft,)), 1), len(ground) - 1)
    (x0, z0), (x1, z1) = ground[after - 1], ground[after]
    return z1 if x1 == x0 else z0 + (z1 - z0) * (distance_ft - x0) / (x1 - x0)


def trench(row: SegmentResult) -> list[Point]:
    """A segment's ground, with each crowded reach replaced by its middle station and median elevation."""
    points = row.segment.profile
    line = [(0.0, row.start_elevation_ft)]
    first = 0
    while first < len(points):
        last = first + CLOSE_POINTS - 1
        if last < len(points) and points[last][0] - points[first][0] < REACH_FT:
            after = bisect_left(points, (points[first][0] + REACH_FT,), last)
            reach = points[first:after]
            line.append((reach[len(reach) // 2][0], median(map(elevation, reach))))
            first = after
        else:
            line.append(points[first])
            first += 1
    line.append((row.segment.length_ft, row.segment.end_elevation_ft))
    return line


def scatter_ft(row: SegmentResult) -> float:
    """The standard error of the elevations in `trench`. It is 0 for a survey shot at its breaks."""
    points = row.segment.profile
    if len(points) < 50 or (spacing_ft := (points[-1][0] - points[0][0]) / len(points)) > REACH_FT / 2:
        return 0.0
    offsets = []
    for middle in range(1, len(points) - 1, len(points) // 200 + 1):
        (x0, z0), (x1, z1), (x2, z2) = points[middle - 1 : middle + 2]
        offsets.append(abs(z1 - z0 - (z2 - z0) * ((x1 - x0) / (x2 - x0) if x2 > x0 else 0.5)))
    # With normal errors, the median offset from the neighbours' chord is 0.83 standard deviations.
    error_ft = median(offsets) / 0.83
    in_reach = REACH_FT / spacing_ft if spacing_ft else len(points)
    return error_ft * 1.25 / sqrt(in_reach) if in_reach >= CLOSE_POINTS else error_ft


def starts_in_well(result: PipelineResult, row: SegmentResult) -> bool:
    """Whether a segment starts at the pumping level, or part way up the drop pipe."""
    source = result.pipeline.source
    if not isinstance(source, PumpSource):
        return False
    if row.segment.parent is None:
        return source.well is not None or row.segment.role == "well"
    first = result.segments[row.segment.parent]
    # Fittings at the pump take up no length, and leave the next row at the same place.
    return not row.start_station_ft and (
        source.well is not None or "well" in (first.segment.role, row.segment.role)
    )


def is_upright(start: Point, end: Point) -> bool:
    return abs(end[1] - start[1]) >= UPRIGHT * (end[0] - start[0])


def slope_length_ft(result: PipelineResult, row: SegmentResult) -> float:
    """The pipe that a segment takes, with its stations read as level distances."""
    line = trench(row)
    total_ft = 0.0
    for number in range(1, len(line)):
        start, end = line[number - 1], line[number]
        run_ft, rise_ft = end[0] - start[0], abs(end[1] - start[1])
        as_typed = is_upright(start, end) or (not start[0] and starts_in_well(result, row))
        total_ft += max(run_ft, rise_ft) if as_typed else hypot(run_ft, rise_ft)
    return total_ft
