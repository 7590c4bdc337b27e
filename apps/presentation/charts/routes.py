"""The runs of a pipeline, from its source to each end, and the ground along them."""

from bisect import bisect_right
from collections.abc import Sequence
from operator import itemgetter

from apps.hydraulics.design import Point
from apps.hydraulics.results import FAIL, PASS, Check, PipelineResult, SegmentResult
from apps.hydraulics.trench import elevation_at_ft
from apps.hydraulics.vocabulary import SOURCE_CHECKS

_DISTANCE, _ELEVATION = itemgetter(0), itemgetter(1)


def runs(result: PipelineResult) -> list[int]:
    """The index of the last segment of each run, in row order."""
    feeding = {row.segment.parent for row in result.segments}
    return [row.index for row in result.segments if row.index not in feeding]


def default_run(result: PipelineResult) -> int | None:
    """The run with most failures, then most warnings, then the place that governs, then the longest."""
    governing = result.governing.row if result.governing else None
    tally: dict[int | None, tuple[int, int, bool]] = {None: (0, 0, False)}
    for index in result.pipeline.downstream_order():
        row = result.segments[index]
        failures, checks, governs = tally[row.segment.parent]
        failures += sum(check.status == FAIL for check in row.checks)
        tally[index] = failures, checks + len(row.checks), governs or index == governing
    return max(runs(result), key=lambda end: (tally[end], result.segments[end].end_station_ft), default=None)


def rows_to(result: PipelineResult, end_index: int | None) -> list[SegmentResult]:
    """The segments from the source to this one. With none named, those of the default run."""
    if end_index is None or not 0 <= end_index < len(result.segments):
        end_index = default_run(result)
    return [] if end_index is None else [result.segments[each] for each in result.pipeline.path_to(end_index)]


def hangs_in_well(row: SegmentResult) -> bool:
    """Whether a segment is drawn upright. Its length still counts as stations."""
    is_steep = row.rise_ft > (0 if row.segment.parent is None else row.segment.length_ft / 2)
    return row.segment.role == "well" and is_steep and not row.segment.profile


def source_checks(result: PipelineResult) -> list[Check]:
    return [check for row in result.segments[:1] for check in row.checks if check.code in SOURCE_CHECKS]


def own_checks(row: SegmentResult) -> list[Check]:
    return [check for check in row.checks if check.code not in SOURCE_CHECKS and check.status != PASS]


def check_spot(row: SegmentResult, check: Check) -> Point | None:
    """Where a check was broken. The elevation counts too, since a riser has several at one station."""
    if check.distance_ft is None:
        return None
    if check.code in ("outlet_pressure", "tank_pressure"):
        return row.ground[-1]
    spot = {"delivery": row.weakest_outlet, "negative_pressure": row.weakest}.get(check.code, row.lowest)
    if spot.distance_ft == check.distance_ft:
        return spot
    between = check.distance_ft, elevation_at_ft(row.ground, check.distance_ft)
    return max((point for point in row.ground if point[0] == check.distance_ft), default=between)


def thin(points: Sequence[Point], step_ft: float) -> list[Point]:
    """Both ends, and the highest and lowest point of every `step_ft`: no summit or dip is lost."""
    if len(points) <= 2 + 2 * (points[-1][0] - points[0][0]) / step_ft:
        return list(points)
    kept, start, last = [points[0]], 1, len(points) - 1
    while start < last:
        stop = bisect_right(points, points[start][0] + step_ft, start, last, key=_DISTANCE)
        part = points[start:stop]
        kept += sorted({min(part, key=_ELEVATION), max(part, key=_ELEVATION)})
        start = stop
    return [*kept, points[last]]


def thinned_ground(row: SegmentResult, step_ft: float) -> list[Point]:
    """A segment's ground, thinned, with the point of least pressure kept."""
    points = thin(row.ground, step_ft)
    if row.weakest not in points:
        points.insert(bisect_right(points, row.weakest[0], 1, len(points) - 1, key=_DISTANCE), row.weakest)
    return points
