"""Flows and losses along a pipeline, and the head that its source must supply."""

from bisect import bisect_left
from collections.abc import Sequence

from apps.hydraulics import formulas
from apps.hydraulics.design import Loss, Pipeline, Point, Segment
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.results import Governing, SegmentResult, Spot


def walk(pipeline: Pipeline, order: list[int]) -> list[SegmentResult]:
    """Each segment's place, flow and losses, in row order."""
    segments = pipeline.segments
    fed_gpm = [0.0] * len(segments)
    rows = [SegmentResult(segment, index, 0.0, 0.0, 0.0) for index, segment in enumerate(segments)]
    for index in reversed(order):
        segment = segments[index]
        flow_gpm = segment.typed_flow_gpm
        if flow_gpm is None:
            flow_gpm = fed_gpm[index] + (segment.outlet.flow_gpm if segment.outlet else 0.0)
        rows[index].flow_gpm = flow_gpm
        if segment.parent is not None:
            fed_gpm[segment.parent] += flow_gpm
    for index in order:
        row, segment = rows[index], segments[index]
        if segment.parent is None:
            row.start_elevation_ft = pipeline.source.elevation_ft
        else:
            above = rows[segment.parent]
            row.start_station_ft = above.end_station_ft
            row.start_elevation_ft = above.segment.end_elevation_ft
            row.upstream_loss_ft = above.upstream_loss_ft + above.start_loss_ft + above.spread_loss_ft
        if segment.lateral_outlets > 1:
            through_share = min(fed_gpm[index] / row.flow_gpm, 1.0) if row.flow_gpm else 0.0
            row.outlet_factor = formulas.outlet_factor(segment.lateral_outlets, through_share)
        add_losses(row)
    return rows


def add_losses(row: SegmentResult) -> None:
    """Fill in a row's velocity and losses from its segment, flow and outlet factor."""
    segment, flow_gpm = row.segment, row.flow_gpm
    bore_in = segment.pipe.inside_diameter_in
    row.velocity_fps = formulas.velocity_fps(flow_gpm, bore_in)
    row.friction_ft_per_100ft = formulas.friction_ft(flow_gpm, bore_in, segment.c_factor, 100)
    for fitting in segment.fittings:
        row.fitting_length_ft += fitting.count * fitting.length_ft
    total_length_ft = segment.length_ft + row.fitting_length_ft
    row.friction_ft = row.outlet_factor * row.friction_ft_per_100ft * total_length_ft / 100
    for loss in segment.losses:
        if loss.k is None:
            row.start_loss_ft += loss_ft(loss, row)
        else:
            row.coefficient_loss_ft += loss_ft(loss, row)


def loss_ft(loss: Loss, row: SegmentResult) -> float:
    if loss.k is not None:
        return formulas.coefficient_loss_ft(loss.k, row.velocity_fps)
    if loss.cv is not None:
        return formulas.valve_loss_psi(row.flow_gpm, loss.cv) * FT_PER_PSI
    assert loss.psi is not None
    return loss.psi * FT_PER_PSI


def share(segment: Segment, distance_ft: float) -> float:
    """How much of a segment's spread losses lie upstream of a point on it."""
    return distance_ft / segment.length_ft if segment.length_ft else 1.0


def outlet_spots(row: SegmentResult) -> list[Spot]:
    """The outlets that can be a segment's weakest: its last, and on a lateral its first and those
    on either side of a survey point. Between these, pressure runs in straight lines."""
    segment = row.segment
    length_ft, count = segment.length_ft, segment.lateral_outlets
    spots = [Spot(length_ft, segment.end_elevation_ft)]
    if count > 1 and length_ft:
        ground = row.ground
        before = {int(distance_ft / length_ft * count) for distance_ft, _ in segment.profile}
        for number in sorted({1} | before | {each + 1 for each in before}):
            if 0 < number < count:
                distance_ft = length_ft * number / count
                spots.append(Spot(distance_ft, elevation_at_ft(ground, distance_ft)))
    return spots


def outlet_points(row: SegmentResult) -> Sequence[Point]:
    """`outlet_spots`, with a short cut for the usual single outlet."""
    segment = row.segment
    return (
        outlet_spots(row) if segment.lateral_outlets > 1 else ((segment.length_ft, segment.end_elevation_ft),)
    )


def elevation_at_ft(ground: tuple[Point, ...], distance_ft: float) -> float:
    after = min(max(bisect_left(ground, (distance_ft,)), 1), len(ground) - 1)
    (x0, z0), (x1, z1) = ground[after - 1], ground[after]
    return z1 if x1 == x0 else z0 + (z1 - z0) * (distance_ft - x0) / (x1 - x0)


def points_past_source(row: SegmentResult, start_loss_ft: float, spread_loss_ft: float) -> Sequence[Point]:
    """A segment's survey points and end, less any that is the source's own point.

    That one is not held to the clearance, or no spring would have head to spare.
    """
    segment = row.segment
    points = (*segment.profile, (segment.length_ft, segment.end_elevation_ft))
    if (
        row.start_station_ft
        or row.upstream_loss_ft
        or start_loss_ft
        or (spread_loss_ft and not segment.length_ft)
    ):
        return points
    return [point for point in points if point != (0, row.start_elevation_ft)]


def greatest_need(
    row: SegmentResult, start_loss_ft: float, spread_loss_ft: float, clearance_ft: float
) -> tuple[float, Governing] | None:
    """The grade line that a segment needs at its inlet, and the place on it that needs it.

    None for a segment that lies wholly at the source and asks for nothing.
    """
    best = _greatest_need(row, start_loss_ft, spread_loss_ft, clearance_ft)
    return best and (best[0] + start_loss_ft, Governing(row.index, Spot(*best[1]), *best[2:]))


def _greatest_need(
    row: SegmentResult, start_loss_ft: float, spread_loss_ft: float, clearance_ft: float
) -> tuple[float, Point, float, float, bool] | None:
    """The grade line needed after the start losses, then the rest of a `Governing`."""
    segment = row.segment
    length_ft = segment.length_ft
    best: tuple[float, Point, float, float, bool] | None = None
    if segment.outlet:
        need_ft = segment.outlet.required_psi * FT_PER_PSI
        for spot in outlet_points(row):
            part = spot[0] / length_ft if length_ft else 1.0
            head_ft = spot[1] + need_ft + spread_loss_ft * part
            if best is None or head_ft > best[0]:
                best = head_ft, spot, part, need_ft, True
    if start_loss_ft:
        head_ft = row.start_elevation_ft + clearance_ft
        if best is None or head_ft > best[0]:
            best = head_ft, (0.0, row.start_elevation_ft), 0.0, clearance_ft, False
    for point in points_past_source(row, start_loss_ft, spread_loss_ft):
        part = point[0] / length_ft if length_ft else 1.0
        head_ft = point[1] + clearance_ft + spread_loss_ft * part
        if best is None or head_ft > best[0]:
            best = head_ft, point, part, clearance_ft, False
    return best


def required_head(
    pipeline: Pipeline, rows: list[SegmentResult], clearance_ft: float
) -> tuple[float, Governing | None]:
    """The least head above the source that serves every outlet and keeps every point under pressure.

    Reducing valves are taken as wide open. Negative is head to spare.
    """
    head_ft, neediest = pipeline.source.elevation_ft, None
    for row in rows:
        if need := _greatest_need(row, row.start_loss_ft, row.spread_loss_ft, clearance_ft):
            at_source_ft = need[0] + row.start_loss_ft + row.upstream_loss_ft
            if neediest is None or at_source_ft > head_ft:
                head_ft, neediest = at_source_ft, row
    found = neediest and greatest_need(
        neediest, neediest.start_loss_ft, neediest.spread_loss_ft, clearance_ft
    )
    return head_ft - pipeline.source.elevation_ft, found[1] if found else None
