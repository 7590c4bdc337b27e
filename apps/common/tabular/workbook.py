"""XLSX workbooks."""

import re
import warnings
from datetime import date, time
from io import BytesIO
from math import isfinite
from typing import Any
from zipfile import ZipFile

from apps.common.errors import BadInput
from apps.common.tabular.containers import ENTITIES, unpack
from apps.common.tabular.sheets import MAX_CELLS, Cell, Sheet, check_size, trimmed

_LAST_ROW = 1_048_576
_DOCTYPES = [("<!DOCTYPE").encode(each) for each in ("utf-8", "utf-16-le", "utf-16-be")]


def is_workbook(archive: ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def read_workbook(content: bytes, archive: ZipFile) -> list[Sheet]:
    """The visible sheets. A formula gives the value that was saved with it."""
    from openpyxl import load_workbook  # Slow to import, and most requests never need it.

    _check_parts(archive)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They are about styles and extensions, which are not read.
            return _read(load_workbook(BytesIO(content), read_only=True, data_only=True, keep_links=False))
    except BadInput:
        raise
    except Exception:  # openpyxl lets a dozen kinds of error out of a damaged file.
        raise BadInput("The workbook is damaged. Open it in a spreadsheet and save it again.") from None


def _check_parts(archive: ZipFile) -> None:
    """Counting tags takes a moment; parsing too many of them would take minutes."""
    rows = tags = 0
    for name in archive.namelist():
        part = unpack(archive, name)
        if part[:100].lstrip(b"\xef\xbb\xbf\xff\xfe\x00 \t\r\n").startswith(b"<") and "/media/" not in name:
            if any(doctype in part for doctype in _DOCTYPES):
                raise BadInput(ENTITIES)
            rows += len(re.findall(rb"</v></c></row>|</is></c></row>", part))
            tags += part.count(b"<")
            check_size(rows, tags // 4)


def _read(workbook: Any) -> list[Sheet]:
    sheets = []
    row_count = cell_count = padded_count = 0
    for sheet in workbook.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()  # Some programs state a wrong size.
        rows = []
        for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
            padded_count += len(values) or 1
            if line > _LAST_ROW or padded_count > 3 * MAX_CELLS:
                check_size(0, MAX_CELLS + 1)
            if values and (row := trimmed(line, [_cell(value) for value in values])).cells:
                rows.append(row)
                row_count, cell_count = row_count + 1, cell_count + len(row.cells)
                check_size(row_count, cell_count)
        sheets.append(Sheet(rows, sheet.title))
    return sheets


def _cell(value: object) -> Cell:
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool) and isfinite(value):
        return float(value)
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value).strip()
