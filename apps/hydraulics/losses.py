"""Flows and losses along a pipeline."""

from apps.hydraulics import formulas
from apps.hydraulics.design import Loss, Pipeline
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.results import SegmentResult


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
