"""A plot's scales, grid and tick labels."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from math import ceil, floor, log10

from apps.hydraulics.design import Point
from apps.hydraulics.text import plain
from apps.presentation.charts.canvas import GRID, MUTED, RULE, Canvas, Pixel, stroke, text_width

LEFT_PX = 64
TICKS_PX = 20  # the line of tick labels under a plot
STRIP_PX = 38


def ticks(low: float, high: float, most: float) -> list[float]:
    """Round values from low to high, 1, 2 or 5 times a power of ten apart."""
    rough = (high - low) / max(most, 1)
    power = 10.0 ** floor(log10(rough))
    step = next(power * each for each in (1, 2, 5, 10, 20) if power * each >= rough)
    return [step * number for number in range(ceil(low / step - 1e-9), floor(high / step + 1e-9) + 1)]


def tick_text(value: float) -> str:
    """Short enough for the margin, even for a line that is hopelessly small."""
    return plain(value) if abs(value) < 1e5 else f"{value:.3g}".replace("e+0", "e").replace("e+", "e")


class Plot:
    """Linear scales. Values over `y_range`, up to `strip_to`, are squeezed into a strip above a break."""

    def __init__(
        self,
        canvas: Canvas,
        top: float,
        height: float,
        x_range: Point,
        y_range: Point,
        *,
        inset_px: float = 0,
        strip_to: float | None = None,
    ) -> None:
        self.canvas, self.x_range, self.y_range, self.strip_to = canvas, x_range, y_range, strip_to
        self.left, self.right, self.top, self.bottom = LEFT_PX, canvas.width - 8, top, top + height
        self.frame = self.left, self.top, self.right, self.bottom
        self.break_y = top if strip_to is None else top + STRIP_PX
        self.x_scale = (self.right - self.left - 2 * inset_px) / (x_range[1] - x_range[0])
        self._x_origin = self.left + inset_px - x_range[0] * self.x_scale
        self._y_scale = (self.bottom - self.break_y) / (y_range[1] - y_range[0])
        self._strip_scale = 0.0 if strip_to is None else (STRIP_PX - 9) / (strip_to - y_range[1])

    def x(self, value: float) -> float:
        return self._x_origin + value * self.x_scale

    def y(self, value: float) -> float:
        over = value - self.y_range[1]
        return self.break_y - over * (self._strip_scale if over > 0 else self._y_scale)

    def pixels(self, points: Sequence[Point]) -> list[Pixel]:
        """A line whose values are all in range."""
        x0, sx, y0, sy, high = self._x_origin, self.x_scale, self.break_y, self._y_scale, self.y_range[1]
        return [(x0 + x * sx, y0 + (high - y) * sy) for x, y in points]

    def lines(self, points: Sequence[Point]) -> list[list[Pixel]]:
        """The parts of a line that are in the frame."""
        low, high = self.y_range
        if all(low <= y <= high for _, y in points):
            return [self.pixels(points)]
        ceiling = high if self.strip_to is None else self.strip_to
        parts: list[list[Pixel]] = [[]]
        for x, y in _with_crossings(_with_crossings(points, low), high):
            if low <= y <= ceiling:
                parts[-1].append((self.x(x), self.y(y)))
            elif parts[-1]:
                parts.append([])
        return [part for part in parts if len(part) > 1]

    def draw_axes(self, x_text: Callable[[float], str], x_title: str, y_title: str) -> None:
        """The title of x stands in the margin, as on a plan and profile sheet."""
        canvas, grid = self.canvas, []
        for value in ticks(*self.y_range, (self.bottom - self.break_y) / 28):
            y = self.y(value)
            grid.append(f"M{self.left} {y:.1f}H{self.right}")
            if self.break_y + 8 * (self.strip_to is not None) <= y <= self.bottom - 3:
                canvas.text(self.left - 5, y, tick_text(value), "end", MUTED)
        room_px = max(text_width(x_text(self.x_range[1])) + 24, 64)
        for value in ticks(*self.x_range, (self.right - self.left) / room_px):
            x, label = self.x(value), x_text(value)
            grid.append(f"M{x:.1f} {self.top}V{self.bottom + 3}")
            half = text_width(label) / 2
            if self.left - 8 <= x - half and x + half < canvas.width:
                canvas.text(x, self.bottom + 11, label, "middle", MUTED)
        canvas.path("".join(grid), stroke(GRID))
        canvas.path(f"M{self.left} {self.top}H{self.right}V{self.bottom}H{self.left}Z", stroke(RULE))
        canvas.text(self.left - 12, self.bottom + 11, x_title, "end", MUTED)
        canvas.upright_text(7, (self.top + self.bottom) / 2, y_title)
        if self.strip_to is not None:
            self._draw_break(self.strip_to)

    def _draw_break(self, strip_to: float) -> None:
        canvas, y = self.canvas, self.break_y
        canvas.text(self.left - 5, self.y(strip_to), tick_text(round(strip_to)), "end", MUTED)
        canvas.path(f"M{self.left} {y}H{self.right}", stroke(RULE, 0.7))
        for x in (self.left, self.right):
            canvas.path(f"M{x - 5} {y + 1}l10-5v4l-10 5Z", 'fill="#fff"')
            canvas.path(f"M{x - 5} {y + 1}l10-5m0 4l-10 5", stroke(MUTED))


def _with_crossings(points: Sequence[Point], level: float) -> list[Point]:
    found = list(points[:1])
    for (x0, y0), (x1, y1) in pairwise(points):
        if y0 < level < y1 or y1 < level < y0:
            found.append((x0 + (x1 - x0) * (level - y0) / (y1 - y0), level))
        found.append((x1, y1))
    return found
