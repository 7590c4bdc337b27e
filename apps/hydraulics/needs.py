"""The places on a pipeline that need head, and the head that its source must therefore supply."""

from collections.abc import Iterable, Sequence
from math import inf

from apps.hydraulics import laterals
from apps.hydraulics.design import Pipeline, Point
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.results import Governing, SegmentResult, Spot
from apps.hydraulics.trench import elevation_at_ft

# A `Governing` without its row. A plain tuple, since a named one would slow the solver.
Need = tuple[Point, float, float, bool]
# A system curve reads at most this many of a lateral's outlets, which errs by under 0.005% of its loss.
MOST_OUTLETS_READ = 128


def outlet_points(row: SegmentResult, numbers: Iterable[int] | None = None) -> list[Point]:
    """The outlets that can be a segment's weakest or strongest, at its flow.

    They are its last, and on a lateral its first, those on either side of a survey point, and those
    where pressure turns. `numbers`, counted from 1, takes the place of the last of these.
    """
    segment = row.segment
    length_ft, count = segment.length_ft, segment.lateral_outlets
    points = [(length_ft, segment.end_elevation_ft)]
    if count > 1 and length_ft:
        ground = row.ground
        before = {int(distance_ft / length_ft * count) for distance_ft, _ in segment.profile}
        if numbers is None:
            numbers = laterals.turning_outlets(row, row.spread_loss_ft) if row.reach_shares else ()
        for number in sorted({1, *numbers} | before | {each + 1 for each in before}):
            if 0 < number < count:
                distance_ft = length_ft * number / count
                points.append((distance_ft, elevation_at_ft(ground, distance_ft)))
    return points


def points_past_source(row: SegmentResult) -> Sequence[Point]:
    """A segment's survey points and end, less any that is the source's own point.

    That one is not held to the clearance, or no spring would have head to spare.
    """
    segment = row.segment
    points = (*segment.profile, (segment.length_ft, segment.end_elevation_ft))
    if row.reach_shares:
        points = tuple(sorted((*points, *outlet_points(row)[1:]), key=lambda point: point[0]))
    if (
        row.start_station_ft
        or row.after_suction
        or row.upstream_loss_ft
        or row.start_loss_ft
        or (not segment.length_ft and row.spread_loss_ft)
    ):
        return points
    return [point for point in points if point != (0, row.start_elevation_ft)]


def _needs(row: SegmentResult, clearance_ft: float, spread_ft: float | None = None) -> list[Need]:
    """The places that can need most, outlets first so that one of them governs in a tie.

    Given the spread losses, one survey point is enough; otherwise any on their upper hull may be it.
    """
    segment, outlet = row.segment, row.open_outlet
    need_ft = outlet.required_psi * FT_PER_PSI if outlet else -inf
    if row.start_station_ft and not (segment.profile or row.start_loss_ft or segment.lateral_outlets > 1):
        # Most segments are this simple, and only their end counts.
        end = segment.length_ft, segment.end_elevation_ft
        return [(end, 1.0, need_ft, True) if need_ft >= clearance_ft else (end, 1.0, clearance_ft, False)]
    found: list[Need] = []
    if outlet:
        found += ((point, row.share(point[0]), need_ft, True) for point in outlet_points(row))
    if row.start_loss_ft or row.after_suction:
        found.append(((0.0, row.start_elevation_ft), 0.0, clearance_ft, False))
    points = points_past_source(row)
    if spread_ft is None:
        points = _upper_hull(points)
    elif points:
        points = [max(points, key=lambda point: point[1] + spread_ft * row.share(point[0]))]
    return found + [(point, row.share(point[0]), clearance_ft, False) for point in points]


def _upper_hull(points: Sequence[Point]) -> list[Point]:
    """The only survey points that a straight grade line can touch first."""
    hull: list[Point] = []
    for x, z in points:
        while len(hull) > 1:
            (x0, z0), (x1, z1) = hull[-2], hull[-1]
            if x1 == x or (x1 - x0) * (z - z0) < (z1 - z0) * (x - x0) or (x1 == x0 and z1 > z0):
                break
            hull.pop()
        hull.append((x, z))
    return hull


def greatest_need(row: SegmentResult, clearance_ft: float) -> tuple[float, Need] | None:
    """The grade line that a segment needs at its inlet, and the place on it that needs it.

    None for a segment that lies wholly at the source and asks for nothing.
    """
    spread_ft, most_ft, most = row.spread_loss_ft, 0.0, None
    for need in _needs(row, clearance_ft, spread_ft):
        head_ft = need[0][1] + need[2] + spread_ft * need[1]
        if most is None or head_ft > most_ft:
            most_ft, most = head_ft, need
    return most and (most_ft + row.start_loss_ft, most)


def can_govern(row: SegmentResult, clearance_ft: float) -> list[Point]:
    """(share of the losses upstream, grade line needed) for each place that some flow makes the worst."""
    if not row.reach_shares:
        return [(share, point[1] + need_ft) for point, share, need_ft, _ in _needs(row, clearance_ft)]
    outlet = row.open_outlet
    need_ft = max(outlet.required_psi * FT_PER_PSI, clearance_ft) if outlet else clearance_ft
    places = [(row.share(x), z + need_ft) for x, z in spaced_outlets(row)]
    return highest_places(places + [(share, z + clearance_ft) for share, z in ground_places(row)])


def spaced_outlets(row: SegmentResult) -> list[Point]:
    """The outlets that stand for a lateral's at any flow: all of them, or an even sample."""
    count = row.segment.lateral_outlets
    return outlet_points(row, range(0, count, -(-count // MOST_OUTLETS_READ)))


def ground_places(row: SegmentResult) -> list[Point]:
    """(share of the spread losses upstream, elevation) of each point that is held to the clearance."""
    places = [(row.share(x), z) for x, z in points_past_source(row)]
    if row.start_station_ft or row.start_loss_ft or row.after_suction:
        places.append((0.0, row.start_elevation_ft))
    return places


def highest_places(places: Iterable[Point]) -> list[Point]:
    """Of (share, head) pairs, those whose head + loss x share is greatest for some loss, in that order."""
    hull = _upper_hull(list(dict(sorted(places)).items()))
    top = max(range(len(hull)), key=lambda number: (hull[number][1], number), default=0)
    return hull[top:]


def required_head(
    pipeline: Pipeline, rows: list[SegmentResult], clearance_ft: float
) -> tuple[float, Governing | None]:
    """The least head above the source that serves every outlet and keeps every point under pressure.

    Reducing valves are taken as wide open. Negative is head to spare.
    """
    head_ft, neediest = 0.0, None
    for row in rows:
        if found := greatest_need(row, clearance_ft):
            at_source_ft = found[0] + row.upstream_loss_ft
            if neediest is None or at_source_ft > head_ft:
                head_ft, neediest = at_source_ft, (row.index, found[1])
    if neediest is None:
        return 0.0, None
    index, (point, share, need_ft, is_outlet) = neediest
    return head_ft - pipeline.source.elevation_ft, Governing(index, Spot(*point), share, need_ft, is_outlet)
