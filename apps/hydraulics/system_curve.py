"""The required head at other flows, for a pump's operating point and a spring's capacity."""

from apps.hydraulics import formulas
from apps.hydraulics.design import Pipeline
from apps.hydraulics.formulas import FLOW_EXPONENT
from apps.hydraulics.losses import source_flow_gpm, start_losses_ft, suction_row
from apps.hydraulics.needs import can_govern
from apps.hydraulics.results import SegmentResult

# A loss under this is none at all, and scaling it up to a capacity would overflow.
_LEAST_LOSS_FT = 1e-30


class SystemCurve:
    """The required head when all flows are scaled by one factor.

    Each place needs a + b s^1.852 + c s², so the places are gathered once and reused for every s.
    """

    def __init__(self, pipeline: Pipeline, rows: list[SegmentResult], clearance_ft: float) -> None:
        self._terms: list[tuple[float, float, float]] = []
        a, b, c = -pipeline.source.elevation_ft, 0.0, 0.0
        if suction := suction_row(pipeline, source_flow_gpm(pipeline, rows)):
            fixed_ft, cv_ft = start_losses_ft(suction)
            a, b, c = a + fixed_ft, suction.friction_ft, cv_ft + suction.coefficient_loss_ft
        at_end: dict[int | None, tuple[float, float, float]] = {None: (a, b, c)}
        for index in pipeline.downstream_order():
            row = rows[index]
            segment, friction_ft, k_ft = row.segment, row.friction_ft, row.coefficient_loss_ft
            a, b, c = at_end[segment.parent]
            if row.start_loss_ft:
                fixed_ft, cv_ft = start_losses_ft(row)
                a, c = a + fixed_ft, c + cv_ft
            at_end[index] = a, b + friction_ft, c + k_ft
            for share, head_ft in can_govern(row, clearance_ft):
                self._terms.append((a + head_ft, b + friction_ft * share, c + k_ft * share))

    def head_ft(self, scale: float) -> float:
        friction, square = scale**FLOW_EXPONENT, scale * scale
        return max([a + b * friction + c * square for a, b, c in self._terms], default=0.0)

    def scale_at_zero_head(self) -> float | None:
        """The factor at which the required head is 0. None when no loss grows with the flow."""
        least: float | None = None
        friction = square = 0.0
        for a, b, c in self._terms:
            grows = b + c > _LEAST_LOSS_FT
            if a > formulas.TOLERANCE or (a >= 0 and grows):
                return 0.0
            if grows and (least is None or a + b * friction + c * square > 0):
                least = _root(a, b, c)
                friction, square = least**FLOW_EXPONENT, least * least
        return least


def _root(a: float, b: float, c: float) -> float:
    """The s at which a + b s^1.852 + c s² is 0, for a under 0."""
    # The greater loss alone overshoots the root, and Newton's method falls to it from above.
    scale = (-a / b) ** (1 / FLOW_EXPONENT) if b > c else (-a / c) ** 0.5
    for _ in range(100):
        excess_ft = a + b * scale**FLOW_EXPONENT + c * scale**2
        if excess_ft <= -a * 1e-13:
            break
        scale -= excess_ft / (b * FLOW_EXPONENT * scale ** (FLOW_EXPONENT - 1) + 2 * c * scale)
    return scale
