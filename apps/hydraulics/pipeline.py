"""Solving one pipeline: its worst case, its grade lines, and what its source must give."""

from dataclasses import replace
from typing import assert_never

from apps.hydraulics import formulas, grade_lines, loads, losses, needs, pump, runout, suction
from apps.hydraulics.cases import Cases
from apps.hydraulics.design import Criteria, GravitySource, Pipeline, PressureSource, PumpSource
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.results import CaseNames, Duty, PipelineResult, SegmentResult
from apps.hydraulics.sweep import Sweep
from apps.hydraulics.system_curve import SystemCurve


def solve_pressures(pipeline: Pipeline, criteria: Criteria) -> PipelineResult:
    """Everything but the checks. Where outlets take turns, its segments show the case that governs."""
    order, cases = pipeline.downstream_order(), Cases(pipeline)
    clearance_ft = pipeline.clearance_ft(criteria)
    result = PipelineResult(pipeline, losses.walk(pipeline, order), case_count=cases.count)
    sweep = Sweep(pipeline, result.segments, cases, clearance_ft) if cases.are_listed else None
    if sweep:
        result.case = sweep.governing().case
        result.segments = losses.walk(pipeline, order, cases.closed(result.case or ()))
    result.flow_gpm = losses.source_flow_gpm(pipeline, result.segments)
    if cases.take_turns and not sweep:
        flows_gpm, result.flow_gpm = loads.greatest_flows_gpm(pipeline, cases)
        result.segments, result.is_bound = losses.walk(pipeline, order, flows_gpm=flows_gpm), True
    result.governing_case = result.case or tuple(group.name for group in cases.groups)
    result.greatest_flow_gpm = result.flow_gpm
    if sweep:
        result.greatest_flow_gpm, _, result.greatest_flow_case = sweep.greatest_flow()

    result.required_head_ft, result.governing = needs.required_head(pipeline, result.segments, clearance_ft)
    _start_grade_lines(result, clearance_ft)
    _fill_rows(result, criteria)
    if sweep:
        for row, worst in zip(
            result.segments, sweep.worst_cases(result.source_head_ft, result.segments), strict=True
        ):
            row.worst, row.flow_variation_pct = worst, worst.outlet.flow_variation_pct
    if source := pipeline.pump:
        _add_pump_duties(result, source, sweep)
        runout.add_runout(result, cases)
    return result


def in_case(result: PipelineResult, criteria: Criteria, case: CaseNames) -> PipelineResult:
    """The pipeline in another of its cases, with the same head at the source and the same checks."""
    if case == result.case:
        return result
    pipeline = result.pipeline
    rows = losses.walk(pipeline, pipeline.downstream_order(), Cases(pipeline).closed(case))
    shown = replace(result, segments=rows, case=case, flow_gpm=losses.source_flow_gpm(pipeline, rows))
    shown.required_head_ft, shown.governing = needs.required_head(
        pipeline, rows, pipeline.clearance_ft(criteria)
    )
    if source := pipeline.pump:
        shown.required_head_ft = max(shown.required_head_ft, 0.0)
        _add_curve_points(shown, source, criteria.clearance_ft)
    _fill_rows(shown, criteria)
    for row, governing in zip(rows, result.segments, strict=True):
        for name in _SAME_IN_EVERY_CASE:
            setattr(row, name, getattr(governing, name))
    return shown


_SAME_IN_EVERY_CASE = (
    "checks",
    "worst",
    "flow_variation_pct",
    "runout_gpm",
    "steady_runout_gpm",
    "running_psi",
    "running_outlet_psi",
)


def _start_grade_lines(result: PipelineResult, clearance_ft: float) -> None:
    pipeline, source = result.pipeline, result.pipeline.source
    match source:
        case PressureSource():
            result.source_head_ft = source.elevation_ft + source.low_psi * FT_PER_PSI
            result.static_head_ft = source.elevation_ft + source.high_psi * FT_PER_PSI
        case GravitySource():
            result.source_head_ft = source.elevation_ft
            result.static_head_ft = source.elevation_ft + source.depth_ft
            scale = SystemCurve(pipeline, result.segments, clearance_ft).scale_at_zero_head()
            result.capacity_gpm = None if scale is None or not result.flow_gpm else scale * result.flow_gpm
        case PumpSource():
            head_ft = result.required_head_ft = max(result.required_head_ft, 0.0)
            result.source_head_ft = source.elevation_ft + head_ft
            result.static_head_ft, result.static_basis = pump.static_line(pipeline, source, head_ft)
            result.brake_hp = formulas.brake_hp(head_ft, result.greatest_flow_gpm, source.efficiency_pct)
            result.npsh_available_ft = suction.npsh_available_ft(pipeline, result.greatest_flow_gpm)
            _add_curve_points(result, source, clearance_ft)
        case _:
            assert_never(source)


def _add_curve_points(result: PipelineResult, source: PumpSource, clearance_ft: float) -> None:
    if source.curve:
        system = SystemCurve(result.pipeline, result.segments, clearance_ft)
        result.curve_head_ft = pump.curve_head_ft(source.curve, result.flow_gpm)
        result.operating_point = pump.operating_point(source.curve, system, result.flow_gpm)


def _fill_rows(result: PipelineResult, criteria: Criteria) -> None:
    """Each segment's pressures, ratings and tank, in the case shown."""
    pipeline, rows = result.pipeline, result.segments
    result.suction = losses.suction_row(pipeline, result.flow_gpm)
    grade_lines.carry(rows, pipeline.downstream_order(), result.source_head_ft, result.static_head_ft)
    has_valve = any(segment.reducing_valve_psi is not None for segment in pipeline.segments)
    rated: dict[tuple[int, int], SegmentResult] = {}  # rows share their pipes, so each is rated once
    for row in rows:
        segment, row.case = row.segment, result.case
        like = rated.setdefault((id(segment.pipe), id(segment.derating)), row)
        if like is row:
            add_ratings(row, criteria)
        else:
            row.derated_rating_psi, row.allowable_psi = like.derated_rating_psi, like.allowable_psi
            if like.wave_speed_fps is not None:
                row.wave_speed_fps = like.wave_speed_fps
                row.surge_psi = formulas.surge_psi(like.wave_speed_fps, row.velocity_fps)
        if segment.outlet and segment.outlet.tank:
            _add_tank(row, criteria)
        if has_valve:
            row.fail_open_psi = (result.static_head_ft - row.lowest.elevation_ft) / FT_PER_PSI
    if (limit_ft := throttled_line_ft(pipeline)) is not None:
        for row in rows:
            if pump.is_drop_pipe(pipeline, row.index) and limit_ft > row.static_head_ft:
                row.max_psi = (limit_ft - row.lowest.elevation_ft) / FT_PER_PSI


def throttled_line_ft(pipeline: Pipeline) -> float | None:
    """The grade line in a drop pipe while a flow-control valve at the well head holds the pump back."""
    source = pipeline.pump
    if source is None or source.flow_limit_gpm is None or not source.curve:
        return None
    head_ft = pump.curve_head_ft(source.curve, source.flow_limit_gpm)
    return None if head_ft is None else source.elevation_ft + head_ft


def _add_pump_duties(result: PipelineResult, source: PumpSource, sweep: Sweep | None) -> None:
    """The cases that are hardest on the pump, and on each pressure tank that it fills."""
    tanks = [row for row in result.segments if row.segment.outlet and row.segment.outlet.tank]
    result.hardest_duty = Duty(result.flow_gpm, result.required_head_ft, result.case)
    result.tank_psi = {row.index: (row.end_psi, None) for row in tanks}
    if sweep and source.curve:
        result.hardest_duty = sweep.hardest_for(source.curve)
    if sweep and tanks:
        result.tank_psi = sweep.most_end_psi(list(result.tank_psi))


def add_ratings(row: SegmentResult, criteria: Criteria) -> None:
    pipe = row.segment.pipe
    row.derated_rating_psi = row.segment.derating.rating_psi(pipe)
    row.allowable_psi = criteria.allowable_psi(row.derated_rating_psi)
    if pipe.dimension_ratio is not None and pipe.modulus_psi is not None:
        row.wave_speed_fps = formulas.wave_speed_fps(pipe.dimension_ratio, pipe.modulus_psi)
        row.surge_psi = formulas.surge_psi(row.wave_speed_fps, row.velocity_fps)


def _add_tank(row: SegmentResult, criteria: Criteria) -> None:
    outlet = row.segment.outlet
    if outlet and (tank := outlet.tank):
        drawdown_share = formulas.drawdown_share(tank.precharge_psi, tank.low_psi, tank.high_psi)
        row.smallest_tank_gal = outlet.flow_gpm * criteria.pump_run_min / drawdown_share
        if tank.volume_gal is not None:
            row.drawdown_gal = tank.volume_gal * drawdown_share
