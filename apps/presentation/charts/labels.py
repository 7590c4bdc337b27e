"""Finding room for markers and labels, so that none covers another or leaves the frame."""

from collections.abc import Sequence
from itertools import pairwise

from apps.presentation.charts.canvas import INK, RULE, Canvas, Pixel, stroke, text_width
from apps.presentation.charts.symbols import RADIUS_PX, Symbol

LINE_PX = 13
_COLUMN_PX = 6
_STACK_PX = 2 * RADIUS_PX + 2
_NEAR_PX = 11  # a label further from its marker takes a leader
# Where to try a label, nearest first: the gap below (or, if negative, above) and the shift sideways.
# A shift of 0 centres it; with any other, its nearer edge is that far to the right or left.
_CLOSE = [(gap, shift) for shift in (0, 0.1, -0.1) for gap in (_NEAR_PX, -_NEAR_PX)]
_BESIDE = [(gap, shift) for gap in (0, 4, -4, _NEAR_PX, -_NEAR_PX) for shift in (13, -13)]
_LED = [(gap, shift) for gap in (26, -26, 44, -44, 66, -66, 90, -90) for shift in (0, 0.1, -0.1)]

Box = tuple[float, float, float, float]  # left, top, right, bottom


class Layout:
    """What is taken in a frame. Each column is an integer with a bit for every pixel down it."""

    def __init__(self, canvas: Canvas, frame: Box) -> None:
        self.canvas, self.frame = canvas, frame
        columns = canvas.width // _COLUMN_PX + 2
        self._solid = [0] * columns  # markers, labels and their leaders
        self._inked = [0] * columns  # those, and the lines

    def avoid(self, line: Sequence[Pixel]) -> None:
        """Keep labels off a line that runs from left to right."""
        inked = self._inked
        for (x0, y0), (x1, y1) in pairwise(line):
            first, last = int(x0 / _COLUMN_PX), int(x1 / _COLUMN_PX)
            if first == last or abs(y1 - y0) < 3:
                bits = _bits(y0, y1) if y0 < y1 else _bits(y1, y0)
                inked[first : last + 1] = [each | bits for each in inked[first : last + 1]]
                continue
            slope, y = (y1 - y0) / (x1 - x0), y0
            for column in range(first, last + 1):
                leaves = y1 if column == last else y0 + slope * ((column + 1) * _COLUMN_PX - x0)
                inked[column] |= _bits(y, leaves) if y < leaves else _bits(leaves, y)
                y = leaves

    def _is_free(self, box: Box, taken: list[int]) -> bool:
        left, top, right, bottom = box
        frame = self.frame
        if left < frame[0] or top < frame[1] or right > frame[2] or bottom > frame[3]:
            return False
        bits = _bits(top, bottom)
        return not any(map(bits.__and__, taken[int(left / _COLUMN_PX) : int(right / _COLUMN_PX) + 1]))

    def take(self, box: Box) -> None:
        bits = _bits(box[1], box[3])
        for column in range(int(box[0] / _COLUMN_PX), int(box[2] / _COLUMN_PX) + 1):
            self._solid[column] |= bits
            self._inked[column] |= bits

    def marker(
        self, symbol: Symbol, x: float, y: float, steps: Sequence[float] = (0, 1, -1, 2)
    ) -> Pixel | None:
        """Draws it at the first free step below (or, if negative, above) its place, and says where."""
        for step in steps:
            at = y + step * _STACK_PX
            box = x - RADIUS_PX + 2, at - RADIUS_PX + 1, x + RADIUS_PX - 2, at + RADIUS_PX - 1
            if self._is_free(box, self._solid):
                self.take(box)
                self.canvas.shape(symbol.markup, x, at)
                return x, at
        return None

    def label(
        self,
        lines: Sequence[str],
        x: float,
        upper_y: float,
        lower_y: float,
        colour: str = INK,
        *,
        insist: bool = False,
        near: bool = False,
    ) -> bool:
        """Writes it above or below a stack of markers, if there is room.

        One that insists may hide a line, but never another label. One kept near takes no leader.
        """
        width, height = max(map(text_width, lines)) + 4, LINE_PX * len(lines)
        for taken in (self._inked, self._solid) if insist else (self._inked,):
            for gap, shift in _CLOSE if near else _CLOSE + _BESIDE + _LED:
                side = (shift > 0) - (shift < 0)
                left = x + shift - width / 2 + side * (width / 2 - 2)
                top = lower_y + gap if gap > 0 else upper_y + gap - (height if gap else LINE_PX / 2)
                box = left, top, left + width, top + height
                if not self._is_free(box, taken):
                    continue
                if abs(gap) > _NEAR_PX and not self._lead(x, lower_y if gap > 0 else upper_y, gap):
                    continue
                self.take(box)
                if taken is self._solid:
                    backing = f"M{left:.0f} {top:.0f}h{width:.0f}v{height}h{-width:.0f}Z"
                    self.canvas.path(backing, 'fill="#fff" fill-opacity="0.9"')
                anchor, at = (("middle", x), ("start", left + 2), ("end", left + width - 2))[side]
                for number, line in enumerate(lines):
                    self.canvas.text(at, top + LINE_PX * (number + 0.5), line, anchor, colour)
                return True
        return False

    def _lead(self, x: float, y: float, gap: float) -> bool:
        """Draws a leader from a marker to its label, unless something is in the way."""
        top, bottom = sorted((y + gap, y + (RADIUS_PX + 2) * (1 if gap > 0 else -1)))
        if not self._is_free((x, top, x, bottom), self._solid):
            return False
        self.take((x, top, x, bottom))
        self.canvas.path(f"M{x:.1f} {top:.0f}V{bottom:.0f}", stroke(RULE, 0.8))
        return True


def _bits(top: float, bottom: float) -> int:
    return (2 << int(bottom)) - (1 << int(top))
