"""Flows and losses along a pipeline."""

from collections.abc import Collection, Sequence

from apps.hydraulics import formulas, laterals
from apps.hydraulics.design import Loss, Pipeline
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.results import SegmentResult


def walk(
    pipeline: Pipeline,
    order: list[int],
    closed: Collection[int] = (),
    flows_gpm: Sequence[float] | None = None,
) -> list[SegmentResult]:
    """Each segment's place, flow and losses, in row order.

    `closed` are the segments whose outlets are shut. `flows_gpm` replaces the flows that the outlets give.
    """
    segments = pipeline.segments
    fed_gpm = [0.0] * len(segments)
    rows = [SegmentResult(segment, index, 0.0, 0.0, 0.0) for index, segment in enumerate(segments)]
    shut_off = _shut_off(pipeline, order, closed) if closed else ()
    for index in reversed(order):
        row, segment = rows[index], segments[index]
        row.closed = index in closed
        if flows_gpm is not None:
            row.flow_gpm = flows_gpm[index]
        elif segment.typed_flow_gpm is None:
            row.flow_gpm = fed_gpm[index] + (outlet.flow_gpm if (outlet := row.open_outlet) else 0.0)
        elif index not in shut_off:
            row.flow_gpm = segment.typed_flow_gpm
        row.idle = index in shut_off and not row.flow_gpm
        if segment.parent is not None:
            fed_gpm[segment.parent] += row.flow_gpm
    suction = suction_row(pipeline, source_flow_gpm(pipeline, rows))
    for index in order:
        row, segment = rows[index], segments[index]
        if segment.parent is None:
            row.start_elevation_ft = pipeline.start_elevation_ft
            if suction:
                row.after_suction = True
                row.upstream_loss_ft = suction.start_loss_ft + suction.spread_loss_ft
        else:
            above = rows[segment.parent]
            row.start_station_ft = above.end_station_ft
            row.start_elevation_ft = above.segment.end_elevation_ft
            row.upstream_loss_ft = above.upstream_loss_ft + above.start_loss_ft + above.spread_loss_ft
        if segment.lateral_outlets > 1:
            shape_lateral(row, fed_gpm[index], pipeline.method)
        add_losses(row)
    return rows


def _shut_off(pipeline: Pipeline, order: list[int], closed: Collection[int]) -> set[int]:
    """The segments that have an outlet at or beyond them, and none that is open."""
    with_outlet: set[int | None] = set()
    with_open: set[int | None] = set()
    for index in reversed(order):
        segment = pipeline.segments[index]
        if segment.outlet or index in with_outlet:
            with_outlet |= {index, segment.parent}
        if (segment.outlet and index not in closed) or index in with_open:
            with_open |= {index, segment.parent}
    return {index for index in with_outlet - with_open if index is not None}


def source_flow_gpm(pipeline: Pipeline, rows: Sequence[SegmentResult]) -> float:
    return sum((rows[index].flow_gpm for index in pipeline.fed.get(None, ())), 0.0)


def suction_row(pipeline: Pipeline, flow_gpm: float) -> SegmentResult | None:
    """The suction line's velocity and losses at a flow, if the pump stands on a bank."""
    if (suction := pipeline.suction) is None:
        return None
    row = SegmentResult(suction.segment, -1, 0.0, pipeline.source.elevation_ft, flow_gpm)
    add_losses(row)
    return row


def shape_lateral(row: SegmentResult, fed_gpm: float, method: int) -> None:
    """Fill in a lateral's outlet factor, and where its loss lies. `fed_gpm` goes on past its end."""
    through_share = min(fed_gpm / row.flow_gpm, 1.0) if row.flow_gpm else 0.0
    if row.closed and row.flow_gpm:
        through_share = 1.0
    row.outlet_factor = formulas.outlet_factor(row.segment.lateral_outlets, through_share)
    if method > 1 and row.segment.length_ft:
        row.reach_shares = laterals.reach_shares(row.segment.lateral_outlets, through_share)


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
    return 0.0 if row.idle else loss.psi * FT_PER_PSI


def start_losses_ft(row: SegmentResult) -> tuple[float, float]:
    """The losses at a segment's start: those that are fixed, and those that go as the square of the flow."""
    devices = row.segment.losses
    return (
        sum(loss_ft(loss, row) for loss in devices if loss.psi is not None),
        sum(loss_ft(loss, row) for loss in devices if loss.cv is not None),
    )
