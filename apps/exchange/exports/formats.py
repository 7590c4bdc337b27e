"""The files that a design can be exported as, by extension."""

from collections.abc import Callable
from typing import NamedTuple

from apps.common.spreadsheets import CSV_TYPE, XLSX_TYPE
from apps.exchange.exports.epanet import write_inp
from apps.exchange.exports.materials import write_materials_csv
from apps.projects.designfile.calculation import Calculation


class Format(NamedTuple):
    write: Callable[[Calculation], bytes]
    content_type: str
    name_suffix: str = ""


def _write_xlsx(calculation: Calculation) -> bytes:
    from apps.exchange.exports.workbook import write_workbook  # openpyxl is slow to import.

    return write_workbook(calculation)


FORMATS = {
    "inp": Format(write_inp, "text/plain; charset=utf-8"),
    "xlsx": Format(_write_xlsx, XLSX_TYPE),
    "csv": Format(write_materials_csv, CSV_TYPE, " materials"),
}
