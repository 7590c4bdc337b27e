"""The values in an Excel 97-2003 workbook (.xls)."""

from collections.abc import Iterator
from io import BytesIO, StringIO
from math import isfinite
from struct import unpack_from
from typing import Any

import olefile
import xlrd

from apps.common.errors import BadInput
from apps.common.tabular.sheets import DAMAGED, Cell, Sheet, check_size, trimmed
from apps.common.tabular.workbook import unusual_unit

_CELL_RECORDS = {0x006, 0x0BD, 0x0BE, 0x0D6, 0x0FD, 0x201, 0x203, 0x204, 0x205, 0x27E}
_SHEET_START = 0x809


def read_old_workbook(content: bytes) -> list[Sheet]:
    """The visible sheets. A formula gives the value that was saved with it."""
    try:
        # xlrd's own reader of the container follows a looped chain of sectors without end.
        with olefile.OleFileIO(BytesIO(content)) as container:
            name = next(filter(container.exists, ("Workbook", "Book")), "")
            if not name or container.get_size(name) > len(content):
                raise BadInput(DAMAGED if name else "The file has a password, or is not a workbook.")
            records = container.openstream(name).read()
        _check_extent(records)
        book = xlrd.open_workbook(
            file_contents=records, logfile=StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        return list(_sheets(book))
    except BadInput:
        raise
    except Exception as error:  # Both libraries let any error out of a damaged file.
        raise BadInput(
            "The workbook has a password. Save a copy without one." if "encrypted" in str(error) else DAMAGED
        ) from None


def _check_extent(records: bytes) -> None:
    """Counts before anything is built. A row is as wide as its last cell, even if that is only shaded."""
    widths: dict[int, int] = {}
    at = rows = cells = 0
    while at + 8 <= len(records):
        kind, length, row, column = unpack_from("<4H", records, at)
        if kind == _SHEET_START:
            widths.clear()
        elif kind in _CELL_RECORDS:
            width = column + (length // 2 if kind == 0x0BE else length // 6 if kind == 0x0BD else 1)
            if (more := width - widths.get(row, 0)) > 0:
                rows, cells = rows + (row not in widths), cells + more
                widths[row] = width
                check_size(rows, cells)
        at += 4 + length


def _sheets(book: Any) -> Iterator[Sheet]:
    units = [
        unusual_unit(code.format_str[:255]) if (code := book.format_map.get(style.format_key)) else ""
        for style in book.xf_list
    ]
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        if not sheet.visibility:
            rows = (
                trimmed(number + 1, [_value(cell, book, units) for cell in sheet.row(number)])
                for number in range(sheet.nrows)
            )
            hidden = frozenset(number + 1 for number, row in sheet.rowinfo_map.items() if row.hidden)
            yield Sheet([row for row in rows if row.cells], sheet.name, hidden=hidden)
        book.unload_sheet(index)


def _value(cell: Any, book: Any, units: list[str]) -> Cell:
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 2_000_000:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return str(moment.isoformat(timespec="seconds")).removesuffix("T00:00:00")
    if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE) and isfinite(cell.value):
        unit = units[cell.xf_index]
        return f"{cell.value:.6f} {unit}" if unit else float(f"{cell.value:.15g}")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return str(bool(cell.value))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    return "".join(each for each in str(cell.value) if each.isprintable() or each.isspace()).strip()
