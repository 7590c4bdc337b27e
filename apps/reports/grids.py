"""A worksheet's ruled grid: its headings, its rows, and columns as wide as their figures need."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import Any, NamedTuple

from django.utils.html import escape, format_html
from django.utils.safestring import SafeString

from apps.presentation.figures.shapes import Column
from apps.reports.room import CELL_EDGES_PT, PAGE_HEIGHT_PT, PAGE_WIDTH_PT, Block, text_pt

STATUS_WORDS = {"pass": "OK", "warn": "Warning", "fail": "FAILS"}
# For the type sizes of .grid in package.css.
_DIGIT_PT, _LETTER_PT, _PADDING_PT = 4.0, 3.3, 5.0
_TYPE_PT, _SMALL_PT, _HEADING_TYPE_PT, _LETTER_LINE_PT = 7, 6.2, 6.3, 9
_CELL_SIDES_PT, _JUSTIFICATION_MARGINS_PT = 4.5, 2.5
_MOST_FIGURES_PT = 570
_MOST_UNDIVIDED_PT = PAGE_HEIGHT_PT / 4

Cell = str | tuple[str, str]  # text, or text with a smaller second line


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
    cells: Sequence[Cell]
    remarks: Sequence[Remark] = ()
    title: str = ""  # Begins a group of rows, which stays on one page.


class RuledRow(NamedTuple):
    """A row as the template needs it. One that would take a good part of a page may be divided."""

    row: Row
    html: SafeString  # A template loop over thousands of cells would be slow.
    cells_may_split: bool
    remarks_may_split: bool


@dataclass(frozen=True)
class Grid:
    headings: Sequence[Heading]
    rows: Sequence[Row]
    least_digits: float = 5  # that a column of figures has room for
    is_two_up: bool = False  # Its right half continues its left.

    @property
    def groups(self) -> list[tuple[str, int]]:
        """The headings above the headings, each with the number of columns that it spans."""
        spans = [(name, len(list(run))) for name, run in groupby(each.group for each in self.headings)]
        return spans if len(spans) > 1 else []

    @cached_property
    def is_lettered(self) -> bool:
        return any(each.letter for each in self.headings)

    @cached_property
    def widths_pt(self) -> list[float]:
        figures = [0 if each.share else self._needs_pt(index) for index, each in enumerate(self.headings)]
        squeeze = min(1, _MOST_FIGURES_PT / (sum(figures) or 1))
        share_pt = (PAGE_WIDTH_PT - sum(figures) * squeeze) / sum(each.share for each in self.headings)
        pairs = zip(self.headings, figures, strict=True)
        return [round(each.share * share_pt or width_pt * squeeze, 1) for each, width_pt in pairs]

    def _needs_pt(self, index: int) -> float:
        heading = self.headings[index]
        word = max(map(len, f"{heading.label} {heading.unit}".split(" ")))
        cells = {_lines(row.cells[index])[0] for row in self.rows}
        figure = max((len(cell) + cell.isupper() for cell in cells), default=0)  # Capitals are wider.
        return max(word * _LETTER_PT, max(figure, self.least_digits) * _DIGIT_PT) + _PADDING_PT

    @property
    def body(self) -> Iterator[RuledRow]:
        classes = ["" if each.share else "num" if each.typed else "num worked" for each in self.headings]
        if self.is_two_up:
            classes[len(classes) // 2] += " second-half"
        tags = [f'<td class="{each}">' if each else "<td>" for each in classes]
        for row, heights_pt in zip(self.rows, self._heights_pt, strict=True):
            html = SafeString("".join(_cells(tags, row)))
            yield RuledRow(row, html, *(each > _MOST_UNDIVIDED_PT for each in heights_pt))

    @cached_property
    def _heights_pt(self) -> list[tuple[float, float]]:
        """Of each row's cells, and of its remarks."""
        inner_pt = [each - _CELL_SIDES_PT for each in self.widths_pt]
        words = [index for index, each in enumerate(self.headings) if each.share]
        found = []
        for row in self.rows:
            cells_pt = max(_cell_pt(row.cells[index], inner_pt[index]) for index in words)
            texts = [f"{each.lead} {each.text}" for each in row.remarks]
            texts += [f"Justification: {each.justification}" for each in row.remarks if each.justification]
            remarks_pt = sum(
                text_pt(each, PAGE_WIDTH_PT - self.widths_pt[0] - _CELL_SIDES_PT, _TYPE_PT) for each in texts
            )
            remarks_pt += _JUSTIFICATION_MARGINS_PT * (len(texts) - len(row.remarks))
            found.append((cells_pt + CELL_EDGES_PT, remarks_pt and remarks_pt + CELL_EDGES_PT))
        return found

    def blocks(self, above_pt: float = 0, below_pt: float = 0) -> list[Block]:
        """The parts between which a page may break. What stands above and below stays with its ends."""
        head_pt = _LETTER_LINE_PT * self.is_lettered + CELL_EDGES_PT + 1
        head_pt += max(
            text_pt(f"{each.label}\n{each.unit}".strip(), width_pt, _HEADING_TYPE_PT)
            for each, width_pt in zip(self.headings, self.widths_pt, strict=True)
        )
        parts_pt: list[float] = []
        for row, heights_pt in zip(self.rows, self._heights_pt, strict=True):
            if row.title:
                parts_pt.append(text_pt(row.title, size_pt=_TYPE_PT) + CELL_EDGES_PT)
            elif not self.rows[0].title:
                parts_pt.append(0)
            parts_pt[-1] += sum(heights_pt)
        if parts_pt:
            parts_pt[-1] += below_pt
        return [
            Block(each, head_pt) if number else Block(above_pt + head_pt + each)
            for number, each in enumerate(parts_pt)
        ]


def _lines(cell: Cell) -> tuple[str, str]:
    return cell if isinstance(cell, tuple) else (cell, "")


def _cell_pt(cell: Cell, width_pt: float) -> float:
    first, second = _lines(cell)
    return text_pt(first or " " * (not second), width_pt, _TYPE_PT) + text_pt(second, width_pt, _SMALL_PT)


def _cells(tags: list[str], row: Row) -> Iterable[str]:
    for tag, cell in zip(tags, row.cells, strict=True):
        if isinstance(cell, tuple):
            yield tag + format_html("{}<small>{}</small></td>", *cell)
        elif cell == STATUS_WORDS["fail"] and tag != "<td>":
            yield f'{tag}<b class="fail">{cell}</b></td>'
        else:
            yield f"{tag}{escape(cell)}</td>"


def blank_grid(headings: Sequence[Heading], rows: int) -> Grid:
    """Handwriting needs wider columns than type, so figures get up to 72% of the page."""
    figures = sum(not each.share for each in headings)
    digits = min((0.72 * PAGE_WIDTH_PT / figures - _PADDING_PT) / _DIGIT_PT, 9)
    return Grid(headings, [Row([""] * len(headings))] * rows, digits)
