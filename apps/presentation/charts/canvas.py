"""SVG built as strings, with presentation attributes only.

The content security policy forbids inline styles, and page CSS does not reach SVG in the PDF.
Nothing has an id, so that any number of charts can share a page.
"""

from collections.abc import Iterable
from functools import lru_cache
from html import escape

from django.utils.safestring import SafeString

from apps.presentation.charts.lettering import most_ems

SCREEN_WIDTH = 1290
FONT_PX = 11
INK, MUTED, RULE, GRID = "#1c252c", "#55616b", "#8b969e", "#d9dee2"
ACCENT, FAILING, WARNING, EARTH = "#1b5e8c", "#ab1f1f", "#7a5200", "#f1ece2"

Pixel = tuple[float, float]


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    return most_ems(text) * FONT_PX


def shorten(text: str, room_px: float) -> str:
    """The text, cut with an ellipsis to fit; empty when too little of it would be left to read.

    A number at its end is kept, since that is often all that tells one name from the next.
    """
    if text_width(text) <= room_px:
        return text
    start, _, last = text.rpartition(" ")
    numbered = bool(start) and len(last) <= 4 and last[-1].isdigit()
    start, end = (start, f"…{last}") if numbered else (text, "…")
    room_px -= text_width(end)
    count = 0
    while count < len(start) and (room_px := room_px - text_width(start[count])) >= 0:
        count += 1
    return start[:count].rstrip() + end if count >= (1 if numbered else 5) else ""


def stroke(colour: str, width: float = 1, dashes: str = "") -> str:
    pattern = f' stroke-dasharray="{dashes}"' if dashes else ""
    return f'fill="none" stroke="{colour}" stroke-width="{width}"{pattern}'


def trace(points: Iterable[Pixel]) -> str:
    """Path data for one line."""
    return "M" + " ".join([f"{x:.1f} {y:.1f}" for x, y in points])


def height_px(svg: str) -> int:
    """Of a chart that `Canvas.svg` made."""
    return int(svg.partition(' height="')[2].partition('"')[0])


class Canvas:
    def __init__(self, width: int) -> None:
        self.width = width
        self._shapes: list[str] = []
        self._texts: list[str] = []  # drawn last, over every shape

    def path(self, data: str, paint: str) -> None:
        if data:
            self._shapes.append(f'<path d="{data}" {paint}/>')

    def shape(self, markup: str, x: float, y: float) -> None:
        self._shapes.append(f'<g transform="translate({x:.1f} {y:.1f})">{markup}</g>')

    def text(self, x: float, y: float, text: str, anchor: str = "start", colour: str = INK) -> None:
        """`y` is the middle of the line of text."""
        if text:
            more = "" if anchor == "start" else f' text-anchor="{anchor}"'
            more += "" if colour == INK else f' fill="{colour}"'
            self._texts.append(f'<text x="{x:.0f}" y="{y + 4:.0f}"{more}>{escape(text)}</text>')

    def upright_text(self, x: float, y: float, text: str) -> None:
        self._texts.append(
            f'<text transform="translate({x + 4:.0f} {y:.0f}) rotate(-90)" text-anchor="middle" '
            f'fill="{MUTED}">{escape(text)}</text>'
        )

    def svg(self, height: float, name: str) -> SafeString:
        return SafeString(
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{escape(name)}" '
            f'width="{self.width}" height="{height:.0f}" viewBox="0 0 {self.width} {height:.0f}" '
            f'font-family="Arial, Liberation Sans, Helvetica, sans-serif" font-size="{FONT_PX}" '
            f'fill="{INK}" stroke-linejoin="round">{"".join(self._shapes)}{"".join(self._texts)}</svg>'
        )
