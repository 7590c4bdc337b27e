"""A pump's curve, and the static line that a pump leaves behind."""

from itertools import pairwise

from apps.hydraulics.design import Pipeline, Point, PumpSource
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.system_curve import SystemCurve


def curve_head_ft(curve: tuple[Point, ...], flow_gpm: float) -> float | None:
    """The head on straight lines between the typed points; None past the last of them.

    Below the first point the pump gives at least that point's head.

    >>> curve_head_ft(((0, 300), (10, 260), (20, 140)), 15)
    200.0
    """
    if flow_gpm <= curve[0][0]:
        return curve[0][1]
    for (q0, h0), (q1, h1) in pairwise(curve):
        if flow_gpm <= q1 + TOLERANCE:
            return h0 + (h1 - h0) * (flow_gpm - q0) / (q1 - q0)
    return None


def operating_point(curve: tuple[Point, ...], system: SystemCurve, design_gpm: float) -> Point | None:
    """(flow_gpm, head_ft) where the two curves cross, if they do within the typed points."""

    def spare_ft(flow_gpm: float) -> float:
        return (curve_head_ft(curve, flow_gpm) or 0.0) - system.head_ft(flow_gpm / design_gpm)

    low_gpm, high_gpm = curve[0][0], curve[-1][0]
    if design_gpm <= 0 or spare_ft(low_gpm) < 0 or spare_ft(high_gpm) > 0:
        return None
    for _ in range(40):
        middle_gpm = (low_gpm + high_gpm) / 2
        if spare_ft(middle_gpm) >= 0:
            low_gpm = middle_gpm
        else:
            high_gpm = middle_gpm
    return low_gpm, curve_head_ft(curve, low_gpm) or 0.0


def static_line(pipeline: Pipeline, pump: PumpSource, required_head_ft: float) -> tuple[float, str]:
    """The static line's elevation, and what stops the pump there."""
    flowing_ft = pump.elevation_ft + required_head_ft
    if pump.high_psi is not None:
        return max(flowing_ft, pump.elevation_ft + pump.high_psi * FT_PER_PSI), "relief"
    has_tank = any(segment.outlet and segment.outlet.tank for segment in pipeline.segments)
    has_cycle_stop = any(loss.kind == "cycle_stop" for each in pipeline.segments for loss in each.losses)
    if has_tank and not has_cycle_stop:
        return flowing_ft, "switch"
    if not pump.curve:
        return flowing_ft, "unknown"
    standing_ft = pump.well.standing_level_ft if pump.well else pump.elevation_ft
    first_gpm, first_head_ft = pump.curve[0]
    # A curve that starts above 0 gpm only gives a floor for the shut-off head.
    return max(flowing_ft, standing_ft + first_head_ft), "unknown" if first_gpm else "shutoff"
