"""Solving one pipeline: its grade lines, and the pressures that they give."""

from apps.hydraulics import formulas, losses, needs, pump
from apps.hydraulics.design import Criteria, GravitySource, Pipeline, Point, PressureSource
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.results import PipelineResult, SegmentResult, Spot
from apps.hydraulics.system_curve import SystemCurve


def solve_pressures(pipeline: Pipeline, criteria: Criteria) -> PipelineResult:
    """Everything but the checks."""
    order = pipeline.downstream_order()
    rows = losses.walk(pipeline, order)
    result = PipelineResult(pipeline, rows)
    result.flow_gpm = sum((row.flow_gpm for row in rows if row.segment.parent is None), 0.0)
    result.required_head_ft, result.governing = needs.required_head(pipeline, rows, criteria.clearance_ft)
    _start_grade_lines(result, criteria)
    has_valve = any(segment.reducing_valve_psi is not None for segment in pipeline.segments)
    rated: dict[tuple[int, int], SegmentResult] = {}  # rows share their pipes, so each is rated once
    for index in order:
        row = rows[index]
        segment = row.segment
        _carry_grade_lines(result, row)
        _add_pressures(row)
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
    return result


def _start_grade_lines(result: PipelineResult, criteria: Criteria) -> None:
    pipeline, source = result.pipeline, result.pipeline.source
    if isinstance(source, PressureSource):
        result.source_head_ft = source.elevation_ft + source.low_psi * FT_PER_PSI
        result.static_head_ft = source.elevation_ft + source.high_psi * FT_PER_PSI
    elif isinstance(source, GravitySource):
        result.source_head_ft = result.static_head_ft = source.elevation_ft
        scale = SystemCurve(pipeline, result.segments, criteria.clearance_ft).scale_at_zero_head()
        result.capacity_gpm = None if scale is None or not result.flow_gpm else scale * result.flow_gpm
    else:
        head_ft = result.required_head_ft = max(result.required_head_ft, 0.0)
        result.source_head_ft = source.elevation_ft + head_ft
        result.static_head_ft, result.static_basis = pump.static_line(pipeline, source, head_ft)
        result.brake_hp = formulas.brake_hp(head_ft, result.flow_gpm, source.efficiency_pct)
        if source.curve:
            system = SystemCurve(pipeline, result.segments, criteria.clearance_ft)
            result.curve_head_ft = pump.curve_head_ft(source.curve, result.flow_gpm)
            result.operating_point = pump.operating_point(source.curve, system, result.flow_gpm)


def _carry_grade_lines(result: PipelineResult, row: SegmentResult) -> None:
    segment = row.segment
    if segment.parent is None:
        head_ft, static_ft = result.source_head_ft, result.static_head_ft
    else:
        above = result.segments[segment.parent]
        head_ft, static_ft, row.throttled_by = above.end_head_ft, above.static_head_ft, above.throttled_by
    row.inlet_head_ft, row.inlet_static_head_ft = head_ft, static_ft
    if segment.reducing_valve_psi is not None:
        cap_ft = row.start_elevation_ft + segment.reducing_valve_psi * FT_PER_PSI
        static_ft = min(static_ft, cap_ft)
        if cap_ft < head_ft:
            head_ft, row.throttled_by = cap_ft, row.index
    row.start_head_ft, row.static_head_ft = head_ft - row.start_loss_ft, static_ft


def _add_pressures(row: SegmentResult) -> None:
    segment = row.segment
    length_ft, start_head_ft, spread_ft = segment.length_ft, row.start_head_ft, row.spread_loss_ft
    weakest: Point = (0.0, row.start_elevation_ft)
    lowest, end = weakest, Spot(length_ft, segment.end_elevation_ft)
    least_ft = start_head_ft - row.start_elevation_ft
    for point in (*segment.profile, end):
        pressure_ft = start_head_ft - spread_ft * (point[0] / length_ft if length_ft else 1) - point[1]
        if pressure_ft < least_ft:
            least_ft, weakest = pressure_ft, point
        if point[1] < lowest[1]:
            lowest = point
    row.weakest = end if weakest is end else Spot._make(weakest)
    row.lowest = end if lowest is end else Spot._make(lowest)
    row.end_psi = pressure_ft / FT_PER_PSI
    row.min_psi = least_ft / FT_PER_PSI
    row.max_psi = (row.static_head_ft - lowest[1]) / FT_PER_PSI
    if segment.outlet:
        row.outlet_psi, row.weakest_outlet = row.end_psi, end
        if segment.lateral_outlets > 1:
            outlet_ft, row.weakest_outlet = min(
                (row.head_at_ft(x) - z, Spot(x, z)) for x, z in needs.outlet_points(row)
            )
            row.outlet_psi = outlet_ft / FT_PER_PSI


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
