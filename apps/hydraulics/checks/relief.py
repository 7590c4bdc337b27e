"""Checks on a pump's relief valve: its setting, its place, and whether one is needed."""

from collections.abc import Iterator
from math import inf

from apps.hydraulics import grade_lines, pump
from apps.hydraulics.checks.rules import Review, rule
from apps.hydraulics.design import PressureSource, PumpSource
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.results import WARN, Check, PipelineResult, SegmentResult
from apps.hydraulics.text import at_least, at_most, beside, counted, fixed, plain


def _flowing_psi(result: PipelineResult, elevation_ft: float) -> float:
    """The pressure that the design needs at a relief valve at this elevation, on or past the drop pipe."""
    head_ft = result.source_head_ft - result.suction_loss_ft
    for row in result.segments:
        is_below = row.start_elevation_ft < row.segment.end_elevation_ft <= elevation_ft + TOLERANCE
        if is_below and pump.is_drop_pipe(result.pipeline, row.index) and row.flow_gpm >= result.flow_gpm:
            head_ft = min(head_ft, row.end_head_ft)
    return (head_ft - elevation_ft) / FT_PER_PSI


@rule
def relief_valve(review: Review) -> Iterator[Check]:
    source = review.pipeline.pump
    if source is None or source.high_psi is None:
        return
    if source.high_psi < (needed_psi := _flowing_psi(review.result, source.relief_at_ft)) - TOLERANCE:
        message = (
            f"The relief valve opens at {plain(source.high_psi)} psi, so it spills before the water arrives. "
            f"Set it over {at_least(needed_psi)}."
        )
        yield Check("relief_setting", WARN, 0, message)
    if source.well and source.relief_elevation_ft is None:
        ground_ft = source.well.ground_elevation_ft
        message = (
            "The relief valve is taken to be down at the pumping level. If it is at the well head, "
            "every static "
            f"pressure is {fixed((ground_ft - source.elevation_ft) / FT_PER_PSI)} psi more than shown. "
            f"Type its elevation: the well head is at {plain(ground_ft)} ft."
        )
        yield Check("relief_place", WARN, 0, message)


def _behind_the_switch(review: Review) -> Iterator[tuple[PipelineResult, SegmentResult, float]]:
    """Each segment that the pump can press, with the highest line that reducing valves let reach it."""
    reached = [(review.result, inf)]
    for result, start_ft in reached:
        caps_ft: dict[int | None, float] = {None: start_ft}
        for index in result.pipeline.downstream_order():
            row = result.segments[index]
            valve_ft = grade_lines.valve_line_ft(row)
            caps_ft[index] = min(caps_ft[row.segment.parent], inf if valve_ft is None else valve_ft)
            yield result, row, caps_ft[index]
        for other in review.pipelines:
            source = other.pipeline.source
            tank = source.tank if isinstance(source, PressureSource) else None
            if tank and review.pipelines[tank.pipeline] is result:
                reached.append((other, caps_ft[tank.segment]))


@rule
def relief_needed(review: Review) -> Iterator[Check]:
    """A pressure switch that sticks lets the pump run on against closed outlets."""
    source = review.pipeline.pump
    if source is None or not any(row.segment.outlet and row.segment.outlet.tank for row in review.rows):
        return
    shutoff_ft = source.standing_level_ft + pump.peak(source.curve)[1] if source.curve else inf
    line_ft = min(shutoff_ft, inf if source.relief_line_ft is None else source.relief_line_ft)
    if line_ft == inf:
        return
    burst, safe_line_ft = [], inf
    for result, row, cap_ft in _behind_the_switch(review):
        if (rating_psi := row.derated_rating_psi) is None or row.allowable_psi is None:
            continue
        stuck_psi = (min(line_ft, cap_ft) - row.lowest.elevation_ft) / FT_PER_PSI
        if stuck_psi > rating_psi + TOLERANCE:
            burst.append((stuck_psi / rating_psi, stuck_psi, rating_psi, result, row))
        # A relief valve's setting becomes the static line of the pump's own pipeline.
        limit_psi = row.allowable_psi if result is review.result else rating_psi
        if cap_ft > (limit_ft := row.lowest.elevation_ft + limit_psi * FT_PER_PSI):
            safe_line_ft = min(safe_line_ft, limit_ft)
    if not burst:
        return
    _, stuck_psi, rating_psi, result, row = max(burst, key=lambda each: each[0])
    place = row.segment.name + ("" if result is review.result else f", in {result.pipeline.name},")
    more = f" {counted(len(burst) - 1, 'other row passes its', 'other rows pass their')} rating too."
    message = (
        f"If the pressure switch sticks, {place} sees {beside(stuck_psi, rating_psi)} psi, over its "
        f"{plain(rating_psi, 1)} psi rating.{more if len(burst) > 1 else ''} "
        f"{_way_out(review.result, source, safe_line_ft)}"
    )
    yield Check("relief_needed", WARN, 0, message)


def _way_out(result: PipelineResult, source: PumpSource, safe_line_ft: float) -> str:
    elevation_ft, where = source.relief_at_ft, "at the pump"
    if source.well and source.relief_elevation_ft is None:
        elevation_ft, where = source.well.ground_elevation_ft, "at the well head"
    least_psi, most_psi = _flowing_psi(result, elevation_ft), (safe_line_ft - elevation_ft) / FT_PER_PSI
    if most_psi < least_psi + 1:
        return "Use heavier pipe, or a pump with less head."
    valve = f"Fit a relief valve {where}, set" if source.high_psi is None else "Set the relief valve"
    return (
        f"{valve} between {at_least(max(least_psi, 0), 0)} and {at_most(most_psi, 0)} psi, or use "
        "heavier pipe."
    )
