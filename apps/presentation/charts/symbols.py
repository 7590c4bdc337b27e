"""Markers and line styles. Each differs in shape or dashes, so that none needs colour."""

from collections.abc import Sequence
from typing import NamedTuple

from apps.presentation.charts.canvas import ACCENT, FAILING, INK, MUTED, WARNING, Canvas, stroke, text_width

RADIUS_PX = 7
_LEGEND_GAP_PX = 5
_HOLLOW = f'fill="#fff" stroke="{INK}" stroke-width="1.3"'


class Symbol(NamedTuple):
    """`markup` is drawn about the origin."""

    name: str
    markup: str
    half_width_px: int = RADIUS_PX


def line_sample(name: str, paint: str) -> Symbol:
    return Symbol(name, f'<path d="M-14 0H14" {paint}/>', 14)


SOURCE = Symbol("Source", f'<path d="M-5-5H5V5H-5Z" fill="{ACCENT}" stroke="#fff"/>')
OUTLET = Symbol("Outlet", f'<circle r="5" fill="{ACCENT}" stroke="#fff"/>')
TANK = Symbol(
    "Tank",
    f'<rect x="-4.5" y="-7" width="9" height="14" rx="4" {_HOLLOW}/><path d="M-4 1H4" {_HOLLOW}/>',
)
REDUCING_VALVE = Symbol("Reducing valve", f'<path d="M-7-5V5L7-5V5Z" fill="{INK}"/>')
VALVE = Symbol("Valve on the segment", f'<path d="M-6-4V4L6-4V4Z" {_HOLLOW}/>')
BRANCH = Symbol("Branch", f'<path d="M-5 0L0-5L5 0L0 5Z" {_HOLLOW}/>')
VENT = Symbol("Air vent", f'<path d="M0 7V0M-4 0L0-7L4 0Z" {_HOLLOW}/>')
DRAIN = Symbol("Drain", f'<path d="M0-7V0M-4 0L0 7L4 0Z" {_HOLLOW}/>')
FAILURE = Symbol(
    "Fails",
    f'<circle r="7" fill="{FAILING}" stroke="#fff"/><path d="M-3-3L3 3M-3 3L3-3" {stroke("#fff", 1.8)}/>',
)
CAUTION = Symbol(
    "Warning",
    f'<path d="M-7 6L0-7L7 6Z" fill="{WARNING}" stroke="#fff"/>'
    f'<path d="M0-2V2M0 3V4.6" {stroke("#fff", 1.5)}/>',
)
DESIGN_POINT = Symbol("Design point", f'<path d="M-4.5-4.5H4.5V4.5H-4.5Z" {_HOLLOW}/>')
OPERATING_POINT = Symbol("Operating point", OUTLET.markup)

GROUND_LINE = stroke(INK, 1.4)
FLOWING_LINE = stroke(ACCENT, 2.4)
STATIC_LINE = stroke(ACCENT, 1.3, "8 4")
LIMIT_LINE = stroke(MUTED, 1.3, "10 3 2 3")
FAILING_LINE = stroke(FAILING, 4.5)


def draw_legend(canvas: Canvas, symbols: Sequence[Symbol], left: float) -> float:
    """Along the top, on as many lines as it takes. Returns the y below it."""
    widths = [2 * symbol.half_width_px + 5 + text_width(symbol.name) for symbol in symbols]
    spare_px = canvas.width - sum(widths) - _LEGEND_GAP_PX * len(widths)
    if 0 <= spare_px < left:
        left = spare_px  # It then takes one line.
    x, y = left, 10
    for symbol, width in zip(symbols, widths, strict=True):
        if x + width > canvas.width and x > left:
            x, y = left, y + 18
        canvas.shape(symbol.markup, x + symbol.half_width_px, y)
        canvas.text(x + 2 * symbol.half_width_px + 5, y, symbol.name)
        x += width + _LEGEND_GAP_PX
    return y + 14
