"""The values in an XLSX workbook, read as its XML is parsed.

openpyxl takes several times as long over a large survey, and cannot be stopped at a limit.
"""

import posixpath
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cache
from math import isfinite
from xml.parsers import expat
from zipfile import ZipFile

from apps.common.errors import BadInput
from apps.common.tabular.containers import refuse_doctype, unpack
from apps.common.tabular.sheets import DAMAGED, MAX_CELLS, Cell, Row, Sheet, check_size, trimmed
from apps.common.tabular.units import unit_in

Attributes = dict[str, str]
_DATE_FORMATS = {str(number) for number in (*range(14, 23), 45, 46, 47)}
# A program may write a formula without working it out. Read as blank, it would empty a table's value.
UNSAVED_FORMULA = "a formula with no saved value"
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
USUAL_UNITS = ("ft", "in", "psi", "gpm")
_KILOMETER_STATIONS = re.compile(r"[0#]\W{0,2}\+\W?000(?!0)")
_TRUE = ("1", "true")
MOST_TAGS = 4 * MAX_CELLS


def is_workbook(archive: ZipFile) -> bool:
    return "xl/workbook.xml" in archive.namelist()


def read_workbook(archive: ZipFile) -> list[Sheet]:
    """The visible sheets. A formula gives the value that was saved with it."""
    try:
        return _Workbook(archive).sheets()
    except (expat.ExpatError, LookupError, ValueError, OverflowError):
        raise BadInput(DAMAGED) from None


def _column(letters: str) -> int:
    """
    >>> _column("A"), _column("AB")
    (0, 27)
    """
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def unusual_unit(format_code: str) -> str:
    """A format alone may say that a figure is metric: 0.00" m", or stationing by the kilometer."""
    shown = format_code.partition(";")[0]
    if unit := unit_in(re.sub(r'\[[^\]]*\]|[_*].|General|["\\\d#?]', "", shown)):
        return "" if unit in USUAL_UNITS else unit
    return "m" if _KILOMETER_STATIONS.search(shown) else ""


def _unescaped(text: str) -> str:
    """Excel writes a carriage return as _x000D_, and the underscore that starts such text as _x005F_."""
    return _ESCAPED.sub(
        lambda code: each if (each := chr(int(code[1], 16))).isprintable() else "", text
    ).strip()


def _unsaved(row: Row, columns: set[int]) -> Row:
    """XlsxWriter and its like save 0 as the result of every formula."""
    return Row(row.line, tuple(UNSAVED_FORMULA if n in columns else cell for n, cell in enumerate(row.cells)))


class _Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.text: list[str] = []
        self.strings: list[str] = []
        self.date_styles: set[str] = set()
        self.unit_styles: dict[str, str] = {}  # the unit that each shows
        self.day_zero = datetime(1899, 12, 30)
        self.is_uncalculated = False  # The program that wrote it left its formulas to be worked out.
        self.tag_count = self.row_count = self.cell_count = 0

    def _parse(
        self, name: str, start: Callable[[str, Attributes], None], end: Callable[[str], None] | None = None
    ) -> None:
        part = unpack(self.archive, name)
        # Counting takes a moment, where parsing too much would take minutes.
        self.tag_count += part.count(b"<")
        check_size(part.count(b"</v></c></row>"), self.tag_count * MAX_CELLS // MOST_TAGS)
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler = self.text.append
        parser.Parse(part, True)

    def _elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if (tag := tag.rpartition(":")[2]) in tags:
                found.append((tag, {key.rpartition(":")[2]: value for key, value in attributes.items()}))
                check_size(len(found), 0)

        self._parse(name, start)
        return found

    def sheets(self) -> list[Sheet]:
        parts: dict[str, str] = {}
        for _, link in self._elements("xl/_rels/workbook.xml.rels", "Relationship"):
            path = posixpath.normpath(posixpath.join("xl", link["Target"])).lstrip("/")
            parts.setdefault(link["Type"].rpartition("/")[2], path)
            parts[f"#{link['Id']}"] = path
        if "sharedStrings" in parts:
            self._read_values(parts["sharedStrings"])
        if "styles" in parts:
            self._read_styles(parts["styles"])
        sheets = []
        elements = self._elements("xl/workbook.xml", "workbookPr", "sheet", "calcPr")
        self.is_uncalculated = any(each.get("fullCalcOnLoad") in _TRUE for _, each in elements)
        for tag, attributes in elements:
            if attributes.get("date1904") in _TRUE:
                self.day_zero = datetime(1904, 1, 1)
            elif tag == "sheet" and attributes.get("state", "visible") == "visible":
                rows, hidden = self._read_values(parts[f"#{attributes['id']}"])
                sheets.append(Sheet(rows, attributes["name"], hidden=frozenset(hidden)))
        return sheets

    def _read_styles(self, name: str) -> None:
        """A size typed as 1/2 becomes a date, whose serial number must not be taken for a figure."""
        dates, number = set(_DATE_FORMATS), None
        units: dict[str, str] = {}
        for tag, attributes in self._elements(name, "numFmt", "cellXfs", "xf"):
            if tag == "numFmt":
                code = re.sub(r'"[^"]*"|\[[^\]]*\]|[\\_*].', "", attributes["formatCode"][:255])
                if re.search("[dmy]", code, re.I) and not re.search("[0#]", re.sub(r"s\.0+", "", code)):
                    dates.add(attributes["numFmtId"])
                elif unit := unusual_unit(attributes["formatCode"][:255]):
                    units[attributes["numFmtId"]] = unit
            elif tag == "cellXfs":
                number = 0
            elif number is not None:
                if attributes.get("numFmtId") in dates:
                    self.date_styles.add(str(number))
                elif unit := units.get(attributes.get("numFmtId", ""), ""):
                    self.unit_styles[str(number)] = unit
                number += 1

    def _read_values(self, name: str) -> tuple[list[Row], set[int]]:
        """A sheet's rows and hidden lines. Shared strings have the same tags, and are kept on the way."""
        rows: list[Row] = []
        hidden: set[int] = set()
        cells: list[Cell] = []
        pieces: list[str] = []
        column_of = cache(_column)
        text, cell, line, column, is_phonetic = self.text, {"": ""}, 0, -1, False
        is_formula = False
        zeros: dict[int, list[int]] = {}  # by line, the columns whose formulas were saved as 0
        calculated: set[int] = set()  # the columns in which one was saved as anything else

        def start(tag: str, attributes: Attributes) -> None:
            nonlocal cell, line, column, is_phonetic
            text.clear()
            if tag == "v":
                return
            if ":" in tag:
                tag = tag.rpartition(":")[2]
            if tag == "c":
                cell = attributes
                if not (letters := attributes.get("r", "").rstrip("0123456789")):
                    column += 1
                else:
                    column = column_of(letters)
            elif tag == "row":
                line, column = int(attributes.get("r", line + 1)), -1
                if not 0 < line <= 2**20:
                    raise ValueError(line)
                if attributes.get("hidden") in _TRUE:
                    hidden.add(line)
            elif tag == "rPh":
                is_phonetic = True

        def end(tag: str) -> None:
            nonlocal is_phonetic, is_formula
            if ":" in tag:
                tag = tag.rpartition(":")[2]
            if tag == "v" or (tag == "t" and not is_phonetic):
                pieces.extend(text)
            elif tag == "c":
                # Only a formula that gives text can give nothing.
                if pieces or (is_formula and cell.get("t") != "str"):
                    if column > len(cells):
                        cells.extend([""] * (column - len(cells)))
                    cells.append(self._value("".join(pieces), cell) if pieces else UNSAVED_FORMULA)
                    if is_formula and self.is_uncalculated and pieces:
                        if pieces == ["0"]:
                            zeros.setdefault(line, []).append(len(cells) - 1)
                        else:
                            calculated.add(len(cells) - 1)
                    pieces.clear()
                is_formula = False
            elif tag == "f":
                is_formula = True
            elif tag == "row" and cells:
                self.row_count, self.cell_count = self.row_count + 1, self.cell_count + len(cells)
                check_size(self.row_count, self.cell_count)
                if (row := trimmed(line, cells)).cells:
                    rows.append(row)
                cells.clear()
            elif tag == "si":
                self.strings.append(_unescaped("".join(pieces)))
                pieces.clear()
            elif tag == "rPh":
                is_phonetic = False

        self._parse(name, start, end)
        return [
            _unsaved(row, set(zeros[row.line]) - calculated) if row.line in zeros else row for row in rows
        ], hidden

    def _value(self, text: str, cell: Attributes) -> Cell:
        kind = cell.get("t", "n")
        if kind == "s":
            return self.strings[int(text)]
        if kind == "b":
            return "True" if text == "1" else "False"
        if kind != "n" or not isfinite(number := float(text)):
            return _unescaped(text)
        if cell.get("s") in self.date_styles and 0 <= number < 2_000_000:
            return (self.day_zero + timedelta(number)).isoformat(timespec="seconds").removesuffix("T00:00:00")
        if unit := self.unit_styles.get(cell.get("s", "")):
            return f"{number:.6f} {unit}"
        # Excel shows 15 digits, and 0.1 + 0.2 must not be past 0.3.
        return float(f"{number:.15g}") if len(text) > 16 else number
