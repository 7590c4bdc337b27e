"""One sheet of a workbook, written from the top down and set up to print."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.utils.indexed_list import IndexedList

from apps.common.spreadsheets import Value, add_sheet, new_workbook, put
from apps.presentation.charts.lettering import arial_ems, line_count

_RULE = Side("thin", color="999999")
_BOX = Border(_RULE, _RULE, _RULE, _RULE)
_FONT, _SIZE_PT = "Arial", 9
_SIZES_PT = {"Sheet title": 12, "Column heading": 8}
_SHADES = {"Column heading": "E4E8EB", "Group": "E4E8EB", "Computed": "EDF5EC", "Total": "EDF5EC"}
_BOLD = ("Sheet title", "Section", "Group", "Total")
_DIGIT_PT = 5  # Widths are counted in digits of the workbook's own font.
_PADDING_DIGITS, _PORTRAIT_DIGITS = 0.8, 108


def printed_workbook() -> Workbook:
    """In a small font that every computer has, so that wide sheets print at nearly their full size."""
    workbook, font = new_workbook(), Font(name=_FONT, size=_SIZE_PT)
    # openpyxl has no public way to set the font that column widths are measured in.
    workbook._fonts = IndexedList([font])  # type: ignore[attr-defined]
    workbook._named_styles["Normal"].font = font  # type: ignore[attr-defined]
    return workbook


def _width(text: str, size_pt: float = _SIZE_PT) -> float:
    """Of a column that holds this text on one line."""
    return round(arial_ems(text) * size_pt / _DIGIT_PT + _PADDING_DIGITS + 0.05, 1)


def _height_pt(value: Value, width: float, kind: str = "Plain") -> float:
    """Spreadsheet programs cannot be relied on to fit a row to its wrapped text."""
    size_pt = _SIZES_PT.get(kind, _SIZE_PT)
    room_ems = (width - _PADDING_DIGITS) * _DIGIT_PT / size_pt / (1.08 if kind in _BOLD else 1)
    return (line_count(value, room_ems) if isinstance(value, str) else 1) * size_pt * 1.25 + 2


class Col(NamedTuple):
    heading: str
    width: float = 0  # in digits; it is widened for its heading's words and its numbers
    places: int | None = None  # shown; the cell keeps them all
    computed: bool = False


class Page:
    def __init__(self, workbook: Workbook, tab: str, columns: Sequence[Col], footer: str) -> None:
        self.workbook, self.columns, self.row = workbook, columns, 1
        self.sheet = sheet = add_sheet(workbook, tab)
        self._widths = [0.0] * len(columns)
        for number, column in enumerate(columns, 1):
            words = (_width(word, _SIZES_PT["Column heading"]) for word in column.heading.split(" "))
            self._widen(number, max(column.width, *words))
        sheet.sheet_format.defaultRowHeight, sheet.sheet_format.customHeight = 12, True
        sheet.sheet_view.showGridLines = False
        sheet.page_setup.paperSize = 1  # US Letter
        sheet.page_setup.orientation = "landscape" if sum(self._widths) > _PORTRAIT_DIGITS else "portrait"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True  # type: ignore[union-attr]
        sheet.page_setup.fitToHeight = 0
        sheet.page_margins.left = sheet.page_margins.right = 0.3
        sheet.page_margins.top, sheet.page_margins.bottom, sheet.page_margins.footer = 0.5, 0.6, 0.3
        assert sheet.oddFooter is not None
        sheet.oddFooter.left.text = footer.replace("&", "&&")  # & starts a code in a footer.
        sheet.oddFooter.right.text = "&A, page &P of &N"

    def _widen(self, column: int, width: float) -> None:
        if width > self._widths[column - 1]:
            self._widths[column - 1] = self.sheet.column_dimensions[get_column_letter(column)].width = width

    def _style(self, kind: str, places: int | None = None) -> str:
        """Named styles are set far more quickly than fonts and borders are."""
        name = kind if places is None else f"{kind} {places}"
        if name not in self.workbook.named_styles:
            is_heading = kind == "Column heading"
            style = NamedStyle(name, Font(name=_FONT, size=_SIZES_PT.get(kind, _SIZE_PT), b=kind in _BOLD))
            style.alignment = Alignment(
                "center" if is_heading else None, "bottom" if is_heading else "top", wrap_text=True
            )
            if kind == "Typed" or kind in _SHADES:
                style.border = _BOX
            if kind in _SHADES:
                style.fill = PatternFill("solid", start_color=_SHADES[kind])
            shown = "General" if places is None else f"#,##0.{'0' * places}".rstrip(".")
            style.number_format = f"{shown}_."  # with a small gap from the next cell
            self.workbook.add_named_style(style)
        return name

    def _put(self, column: int, value: Value, style: str) -> None:
        self.sheet.cell(self.row, column).style = style  # First, since it resets what `put` sets.
        put(self.sheet, self.row, column, None if value == "" else value)

    def _end_row(self, heights_pt: Iterable[float]) -> None:
        self.sheet.row_dimensions[self.row].height = min(max(heights_pt), 409)
        self.row += 1

    def spans(
        self, parts: Iterable[tuple[int, Value, int | None]], kind: str = "Plain", first: int = 1
    ) -> None:
        """One row of (last column, value, places). It may stand beside what the row has already."""
        heights_pt = [self.sheet.row_dimensions[self.row].height or 0]
        for last, value, places in parts:
            self._put(first, value, self._style(kind, places))
            if last > first:
                self.sheet.merge_cells(None, self.row, first, self.row, last)
            heights_pt.append(_height_pt(value, sum(self._widths[first - 1 : last]), kind))
            first = last + 1
        self._end_row(heights_pt)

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
        pairs = zip(self.columns, self._widths, strict=True)
        self._end_row(_height_pt(each.heading, width, "Column heading") for each, width in pairs)
        self.sheet.freeze_panes = f"A{self.row}"

    def rows(self, rows: Iterable[Sequence[Value]]) -> None:
        styles = [self._style("Computed" if each.computed else "Typed", each.places) for each in self.columns]
        for values in rows:
            for number, (value, style) in enumerate(zip(values, styles, strict=True), 1):
                self._put(number, value, style)
                if isinstance(value, int | float):  # One that is wider than its column shows as ###.
                    shown = f"{value:,.{self.columns[number - 1].places or 0}f}"
                    self._widen(number, _width(f"{shown}."))
            self._end_row(map(_height_pt, values, self._widths))

    def plain_rows(self, rows: Iterable[Sequence[Value]]) -> None:
        """With no ruling, for a long survey."""
        formats = [None if each.places is None else f"0.{'0' * each.places}_." for each in self.columns]
        for values in rows:
            for number, (value, shown) in enumerate(zip(values, formats, strict=True), 1):
                if value is not None:
                    cell = put(self.sheet, self.row, number, value)
                    if shown:
                        cell.number_format = shown
            self.row += 1
