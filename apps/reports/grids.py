"""A worksheet's ruled grid: its headings, its rows, and columns as wide as their figures need."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from apps.worksheets.figures.shapes import Column

PAGE_WIDTH_PT = 733
STATUS_WORDS = {"pass": "OK", "warn": "Warning", "fail": "FAILS"}
# For the type sizes of .grid in package.css.
_DIGIT_PT, _LETTER_PT, _PADDING_PT = 4.0, 3.3, 5.0
_MOST_FIGURES_PT = 570


@dataclass(frozen=True)
class Heading:
    label: str
    unit: str = ""
    letter: str = ""  # on the paper form
    share: int = 0  # of the width that the figures leave, for a column of words
    typed: bool = False  # the workbook's clear cells; the others are worked out
    group: str = ""

    @classmethod
    def of(cls, column: Column[Any], **changes: Any) -> "Heading":
        return replace(cls(column.heading, column.unit, column.letter), **changes)


class Remark(NamedTuple):
    """A line under a row: a note, or a check with the designer's justification."""

    text: str
    lead: str = ""
    justification: str = ""


@dataclass(frozen=True)
class Row:
    """A cell is text, or text with a smaller second line."""

    cells: Sequence[str | tuple[str, str]]
    remarks: Sequence[Remark] = ()

    @property
    def may_split(self) -> bool:
        """Remarks stay on one page, unless they would take a good part of it."""
        texts = [text for each in self.remarks for text in (each.text, each.justification) if text]
        return sum(1 + len(text) // 180 + text.count("\n") for text in texts) > 10


@dataclass(frozen=True)
class Grid:
    headings: Sequence[Heading]
    rows: Sequence[Row]
    least_digits: int = 5  # that a column of figures has room for

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The headings above the headings, each with the number of columns that it spans."""
        spans = [(name, len(list(run))) for name, run in groupby(each.group for each in self.headings)]
        return spans if len(spans) > 1 else []

    @cached_property
    def is_lettered(self) -> bool:
        return any(each.letter for each in self.headings)

    @property
    def widths_pt(self) -> list[float]:
        figures = [0 if each.share else self._needs_pt(index) for index, each in enumerate(self.headings)]
        squeeze = min(1, _MOST_FIGURES_PT / (sum(figures) or 1))
        share_pt = (PAGE_WIDTH_PT - sum(figures) * squeeze) / sum(each.share for each in self.headings)
        pairs = zip(self.headings, figures, strict=True)
        return [round(each.share * share_pt or width_pt * squeeze, 1) for each, width_pt in pairs]

    def _needs_pt(self, index: int) -> float:
        heading = self.headings[index]
        word = max(map(len, f"{heading.label} {heading.unit}".split()))
        cells = {str(row.cells[index]) for row in self.rows}
        figure = max((len(cell) + cell.isupper() for cell in cells), default=0)  # Capitals are wider.
        return max(word * _LETTER_PT, max(figure, self.least_digits) * _DIGIT_PT) + _PADDING_PT

    @property
    def body(self) -> list[tuple[SafeString, Row]]:
        """Each row's cells as HTML. A template loop over thousands of cells would be slow."""
        tags = [
            "<td>" if each.share else '<td class="num">' if each.typed else '<td class="num worked">'
            for each in self.headings
        ]
        return [(SafeString("".join(_cells(tags, row))), row) for row in self.rows]


def _cells(tags: list[str], row: Row) -> Iterable[str]:
    for tag, cell in zip(tags, row.cells, strict=True):
        if isinstance(cell, tuple):
            yield tag + format_html("{}<small>{}</small></td>", *cell)
        elif cell == STATUS_WORDS["fail"] and tag != "<td>":
            yield f'{tag}<b class="fail">{cell}</b></td>'
        else:
            yield f"{tag}{escape(cell)}</td>"


def blank_grid(headings: Sequence[Heading], rows: int) -> Grid:
    """Handwriting needs wider columns than type, so figures get up to 70% of the page."""
    figures = sum(not each.share for each in headings)
    digits = min(int((0.7 * PAGE_WIDTH_PT / figures - _PADDING_PT) / _DIGIT_PT), 9)
    return Grid(headings, [Row([""] * len(headings))] * rows, digits)
