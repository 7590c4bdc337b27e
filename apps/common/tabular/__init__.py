"""Spreadsheets as people save them: CSV, TSV, XLSX, XLS, ODS or pasted cells, told apart by content.

`read_sheets` gives rows of cells, `find_table` finds the headings among them, and `Numbers` reads
the figures. Each raises BadInput, or its subclass Ambiguous when only the user can settle a doubt.
"""

from apps.common.tabular.headings import OVERFLOWS, Heading, Table, find_table
from apps.common.tabular.numbers import Numbers
from apps.common.tabular.reading import read_sheets
from apps.common.tabular.sheets import Ambiguous, Cell, Row, Sheet, cell_text

__all__ = [
    "OVERFLOWS",
    "Ambiguous",
    "Cell",
    "Heading",
    "Numbers",
    "Row",
    "Sheet",
    "Table",
    "cell_text",
    "find_table",
    "read_sheets",
]
