"""Writing CSV and XLSX in which numbers are numbers, and text is never taken for a formula."""

import csv
import re
from collections.abc import Iterable, Sequence
from io import BytesIO, StringIO
from typing import TYPE_CHECKING

from apps.common.quantities import as_typed

if TYPE_CHECKING:
    from openpyxl import Workbook
    from openpyxl.cell import Cell
    from openpyxl.worksheet.worksheet import Worksheet

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

Value = str | int | float | None
# Apostrophes already in front count too, so that taking one off always gives the text back.
_LIKE_A_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def defuse_text(text: str) -> str:
    """
    >>> defuse_text("=1+1"), defuse_text("Main")
    ("'=1+1", 'Main')
    """
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def restore_text(cell: str) -> str:
    """Undo `defuse_text`."""
    return cell[1:] if cell.startswith("'") and _LIKE_A_FORMULA.match(cell, 1) else cell


def write_csv(rows: Iterable[Sequence[Value]], for_excel: bool = True) -> bytes:
    """Excel needs a byte-order mark to read UTF-8, so one is added where the text is not ASCII."""
    out = StringIO()
    csv.writer(out, lineterminator="\r\n" if for_excel else "\n").writerows(
        [_csv_cell(value) for value in row] for row in rows
    )
    text = out.getvalue()
    return text.encode("utf-8-sig" if for_excel and not text.isascii() else "utf-8")


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return defuse_text(value)
    return as_typed(value)


def put(sheet: "Worksheet", row: int, column: int, value: Value) -> "Cell":
    """Set one cell, counting from 1."""
    cell: Cell = sheet.cell(row, column)  # type: ignore[assignment]
    if isinstance(value, str):
        cell.value = _NOT_IN_XML.sub("", value)
        cell.data_type = "s"
        if _LIKE_A_FORMULA.match(value):
            cell.quotePrefix = True  # It then stays text when someone edits the cell.
    else:
        cell.value = value
    return cell


def add_sheet(workbook: "Workbook", title: str) -> "Worksheet":
    """Excel allows a title of 31 characters, without some marks, that differs from the others."""
    base = " ".join(re.sub(r"[\\/*?:\[\]]", " ", _NOT_IN_XML.sub("", title)).split())[:31].strip("' ")
    taken = {name.casefold() for name in workbook.sheetnames} | {"history"}
    name, number = base or "Sheet", 1
    while name.casefold() in taken:
        number += 1
        name = f"{base[:26]} ({number})"
    return workbook.create_sheet(name)


def new_workbook() -> "Workbook":
    """A workbook with no sheet yet."""
    from openpyxl import Workbook  # Slow to import, and most requests never need it.

    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Gradeline"
    return workbook


def workbook_bytes(workbook: "Workbook") -> bytes:
    out = BytesIO()
    workbook.save(out)
    return out.getvalue()


def write_xlsx(rows: Iterable[Sequence[Value]], title: str) -> bytes:
    """One plain table, whose first row holds its headings."""
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    workbook = new_workbook()
    sheet = add_sheet(workbook, title)
    widths: dict[int, int] = {}
    for row, values in enumerate(rows, 1):
        for column, value in enumerate(values, 1):
            cell = put(sheet, row, column, value)
            if row == 1:
                cell.font = Font(bold=True)
            widths[column] = max(widths.get(column, 8), len(_csv_cell(value)))
    for column, width in widths.items():
        sheet.column_dimensions[get_column_letter(column)].width = min(width + 2, 50)
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    return workbook_bytes(workbook)
