"""The values in an OpenDocument spreadsheet (.ods), read as its XML is parsed.

One tag can repeat a row a million times. The libraries build every copy, and do not say which are hidden.
"""

import re
from math import isfinite
from xml.parsers import expat
from zipfile import ZipFile

from apps.common.errors import BadInput
from apps.common.tabular.containers import refuse_doctype, unpack
from apps.common.tabular.sheets import DAMAGED, MAX_CELLS, Cell, Row, Sheet, check_size, trimmed
from apps.common.tabular.units import unit_in
from apps.common.tabular.workbook import MOST_TAGS, UNSAVED_FORMULA, USUAL_UNITS, Attributes

_CELLS = ("table-cell", "covered-table-cell")
_UNREAD = ("annotation", "shapes", "frame", "tracked-changes", "dde-links")  # They hold text of their own.
_SPACES = {"s": " ", "tab": " ", "line-break": "\n"}


def is_opendocument(archive: ZipFile) -> bool:
    return "content.xml" in archive.namelist()


def read_opendocument(archive: ZipFile) -> list[Sheet]:
    """The visible sheets. A formula gives the value that was saved with it."""
    content = unpack(archive, "content.xml")
    check_size(content.count(b"</table:table-row>"), content.count(b"<") * MAX_CELLS // MOST_TAGS)
    reader, parser = _Reader(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler = reader.characters
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError):
        raise BadInput(DAMAGED) from None
    if not reader.is_spreadsheet:
        raise BadInput("The file is an OpenDocument file, but not a spreadsheet.")
    return reader.sheets


def _repeats(attributes: Attributes, key: str) -> int:
    if (count := int(attributes.get(f"table:number-{key}-repeated", 1))) < 1:
        raise ValueError(count)
    return count


class _Reader:
    def __init__(self) -> None:
        self.sheets: list[Sheet] = []
        self.is_spreadsheet = False
        self.hidden_styles: set[str] = set()
        self.opened: dict[str, Attributes] = {}  # the latest tag of each name
        self.rows: list[Row] = []
        self.hidden: set[int] = set()
        self.cells: list[Cell] = []
        self.text: list[str] = []
        self.line = self.column = self.unread_depth = self.row_count = self.cell_count = 0
        self.in_paragraph = False

    def characters(self, text: str) -> None:
        if self.in_paragraph and not self.unread_depth:
            self.text.append(text)

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = tag.rpartition(":")[2]
        self.unread_depth += tag in _UNREAD
        if self.unread_depth:
            return
        if tag in _CELLS:
            self.opened["cell"], self.text = attributes, []
        elif tag == "p":
            self.in_paragraph = True
            self.text.append("\n")
        elif tag in _SPACES:
            self.text.append(_SPACES[tag])
        elif tag in ("style", "table", "table-row"):
            self.opened[tag] = attributes
        elif tag == "table-properties" and attributes.get("table:display") == "false":
            self.hidden_styles.add(self.opened["style"].get("style:name", ""))
        elif tag == "spreadsheet":
            self.is_spreadsheet = True

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self.unread_depth:
            self.unread_depth -= tag in _UNREAD
        elif tag == "p":
            self.in_paragraph = False
        elif tag in _CELLS:
            self._end_cell(self.opened["cell"])
        elif tag == "table-row":
            self._end_row(self.opened[tag])
        elif tag == "table":
            table = self.opened[tag]
            if table.get("table:style-name") not in self.hidden_styles:
                self.sheets.append(
                    Sheet(self.rows, table.get("table:name", ""), hidden=frozenset(self.hidden))
                )
            self.rows, self.hidden, self.line = [], set(), 0

    def _end_cell(self, cell: Attributes) -> None:
        count = _repeats(cell, "columns")
        if (value := _value(cell, "".join(self.text).strip())) != "":
            check_size(0, self.cell_count + self.column + count)
            self.cells += [""] * (self.column - len(self.cells)) + [value] * count
        self.column += count

    def _end_row(self, row: Attributes) -> None:
        count = _repeats(row, "rows")
        if self.cells:
            self.row_count, self.cell_count = (
                self.row_count + count,
                self.cell_count + count * len(self.cells),
            )
            check_size(self.row_count, self.cell_count)
            lines, cells = range(self.line + 1, self.line + count + 1), trimmed(0, self.cells).cells
            self.rows += [Row(line, cells) for line in lines]
            if row.get("table:visibility", "visible") != "visible":
                self.hidden.update(lines)
        self.cells, self.column, self.line = [], 0, self.line + count


def _value(cell: Attributes, shown: str) -> Cell:
    kind = cell.get("office:value-type")
    if kind == "date":
        return cell["office:date-value"].removesuffix("T00:00:00")
    if kind in ("float", "percentage", "currency") and isfinite(number := float(cell["office:value"])):
        # A format alone may say that a figure is metric.
        unit = shown[-1:].isalpha() and unit_in(re.sub(r"[\d.,]", "", shown))
        return f"{number:.6f} {unit}" if unit and unit not in USUAL_UNITS else float(f"{number:.15g}")
    if not kind and not shown and "table:formula" in cell and "calcext:value-type" not in cell:
        return UNSAVED_FORMULA
    return shown or cell.get("office:string-value", "").strip()
