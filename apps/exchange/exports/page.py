"""One sheet of a workbook, written from the top down and set up to print."""

from collections.abc import Iterable, Sequence
from textwrap import wrap
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter

from apps.common.spreadsheets import Value, add_sheet, put

_RULE = Side("thin", color="999999")
_BOX = Border(_RULE, _RULE, _RULE, _RULE)
_LINE_PT = 13


def _lines(value: Value, width: float) -> int:
    """How many lines a cell wraps to, in a width given in digits."""
    if not isinstance(value, str):
        return 1
    return sum(len(wrap(each, max(int(width), 1))) or 1 for each in value.split("\n"))


class Col(NamedTuple):
    heading: str
    width: float = 9
    places: int | None = None  # shown; the cell keeps them all
    computed: bool = False


class Page:
    def __init__(self, workbook: Workbook, tab: str, columns: Sequence[Col], footer: str) -> None:
        self.workbook, self.columns, self.row = workbook, columns, 1
        self.sheet = sheet = add_sheet(workbook, tab)
        for number, column in enumerate(columns, 1):
            sheet.column_dimensions[get_column_letter(number)].width = column.width
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.paperSize = 1  # US Letter
        sheet.page_setup.orientation = "landscape" if self._width(1, len(columns)) > 100 else "portrait"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.4
        sheet.page_margins.bottom, sheet.page_margins.footer = 0.6, 0.3
        assert sheet.oddFooter is not None
        sheet.oddFooter.left.text = footer.replace("&", "&&")  # & starts a code in a footer.
        sheet.oddFooter.right.text = "Page &P of &N"

    def _width(self, first: int, last: int) -> float:
        return sum(column.width for column in self.columns[first - 1 : last])

    def _style(self, kind: str, places: int | None = None) -> str:
        """Named styles are set far more quickly than fonts and borders are."""
        name = kind if places is None else f"{kind} {places}"
        if name not in self.workbook.named_styles:
            is_heading = kind == "Column heading"
            style = NamedStyle(name, Font(name="Calibri", size=12 if kind == "Sheet title" else 10))
            style.font.b = kind in ("Sheet title", "Section", "Column heading")
            style.alignment = Alignment(
                "center" if is_heading else None, "bottom" if is_heading else "top", wrap_text=True
            )
            if kind in ("Column heading", "Typed", "Computed"):
                style.border = _BOX
            if shade := {"Column heading": "E4E8EB", "Computed": "EDF5EC"}.get(kind):
                style.fill = PatternFill("solid", start_color=shade)
            if places is not None:
                style.number_format = (
                    f"#,##0.{'0' * places}".rstrip(".") + "_ "
                )  # a space's gap from the next cell
            self.workbook.add_named_style(style)
        return name

    def _put(self, column: int, value: Value, style: str) -> None:
        self.sheet.cell(self.row, column).style = style  # First, since it resets what `put` sets.
        put(self.sheet, self.row, column, value)

    def spans(self, parts: Iterable[tuple[int, Value, int | None]], kind: str = "Plain") -> None:
        """One row of (last column, value, places)."""
        first, lines = 1, 1
        for last, value, places in parts:
            self._put(first, value, self._style(kind, places))
            if last > first:
                self.sheet.merge_cells(None, self.row, first, self.row, last)
            lines = max(
                lines, _lines(value, self._width(first, last) * (0.8 if kind == "Sheet title" else 1))
            )
            first = last + 1
        self._end_row(lines, 18 if kind == "Sheet title" else _LINE_PT)

    def _end_row(self, lines: int, line_pt: int = _LINE_PT) -> None:
        """Spreadsheet programs cannot be relied on to fit a row to its wrapped text."""
        self.sheet.row_dimensions[self.row].height = min(lines * line_pt + 2, 409)
        self.row += 1

    def line(self, text: str, kind: str = "Plain") -> None:
        self.spans([(len(self.columns), text, None)], kind)

    def section(self, title: str) -> None:
        self.row += 1
        self.line(title, "Section")

    def headings(self) -> None:
        self.row += 1
        for number, column in enumerate(self.columns, 1):
            self._put(number, column.heading, self._style("Column heading"))
        self.sheet.print_title_rows = f"{self.row}:{self.row}"
        self._end_row(max(_lines(each.heading, each.width - 0.5) for each in self.columns))
        self.sheet.freeze_panes = f"A{self.row}"

    def rows(self, rows: Iterable[Sequence[Value]]) -> None:
        styles = [self._style("Computed" if each.computed else "Typed", each.places) for each in self.columns]
        widths = [each.width for each in self.columns]
        for values in rows:
            for number, (value, style) in enumerate(zip(values, styles, strict=True), 1):
                self._put(number, None if value == "" else value, style)
                if isinstance(value, int | float):
                    self._make_room(number, value)
            self._end_row(max(map(_lines, values, widths)))

    def _make_room(self, column: int, value: float) -> None:
        """A number that is wider than its column shows as ###."""
        width = len(f"{value:,.{self.columns[column - 1].places or 0}f}") + 0.5
        if width > self.columns[column - 1].width:
            dimension = self.sheet.column_dimensions[get_column_letter(column)]
            dimension.width = max(dimension.width, width)

    def plain_rows(self, rows: Iterable[Sequence[Value]]) -> None:
        """With no ruling, for a long survey."""
        for values in rows:
            for number, value in enumerate(values, 1):
                put(self.sheet, self.row, number, value)
            self.row += 1
