"""A pump's curve, and the static line that a pump leaves behind."""

from itertools import pairwise

from apps.hydraulics.design import Pipeline, Point, PumpSource
from apps.hydraulics.formulas import TOLERANCE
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


def peak(curve: tuple[Point, ...]) -> Point:
    """The point with the greatest head. On a level top, the first.

    >>> peak(((0, 146), (50, 151), (100, 149)))
    (50, 151)
    """
    return max(curve, key=lambda point: point[1])


def rising_flows_gpm(curve: tuple[Point, ...]) -> list[float]:
    """Where to look for a crossing, greatest first: the peak, then close steps back along any rise to it."""
    first_gpm, peak_gpm = curve[0][0], peak(curve)[0]
    steps = (first_gpm + (peak_gpm - first_gpm) * step / 64 for step in range(64))
    return sorted({*steps, *(flow for flow, _ in curve if flow <= peak_gpm)}, reverse=True)


def operating_point(curve: tuple[Point, ...], system: SystemCurve, design_gpm: float) -> Point | None:
    """(flow_gpm, head_ft) where the two curves cross, if they do within the typed points.

    A curve that rises to a peak may be crossed twice, and the greater flow is the one that holds.
    """

    def spare_ft(flow_gpm: float) -> float:
        return (curve_head_ft(curve, flow_gpm) or 0.0) - system.head_ft(flow_gpm / design_gpm)

    high_gpm = curve[-1][0]
    if design_gpm <= 0 or spare_ft(high_gpm) > 0:
        return None
    for low_gpm in rising_flows_gpm(curve):
        if spare_ft(low_gpm) >= 0:
            break
        high_gpm = low_gpm
    else:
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
    if (relief_ft := pump.relief_line_ft) is not None:
        return max(flowing_ft, relief_ft), "relief"
    is_stopped = any(segment.outlet and segment.outlet.stops_the_pump for segment in pipeline.segments)
    if is_stopped and not pipeline.has_cycle_stop:
        return flowing_ft, "switch"
    if not pump.curve:
        return flowing_ft, "unknown"
    peak_gpm, peak_ft = peak(pump.curve)
    # A curve that falls from its first point, above 0 gpm, only gives a floor for the shut-off head.
    is_known = not peak_gpm or peak_gpm > pump.curve[0][0]
    return max(flowing_ft, pump.standing_level_ft + peak_ft), "shutoff" if is_known else "unknown"


def is_drop_pipe(pipeline: Pipeline, index: int) -> bool:
    """Whether a segment hangs in the well. With no row of type Well, a well's first segments do."""
    pump, segments = pipeline.pump, pipeline.segments
    if pump is None or segments[index].role == "well":
        return pump is not None
    return pump.well is not None and segments[index].parent is None
