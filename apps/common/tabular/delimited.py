"""Text whose cells are parted by commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator
from io import StringIO

from apps.common.errors import BadInput
from apps.common.spreadsheets import restore_text
from apps.common.tabular.sheets import MAX_CELLS, Cell, Row, Sheet, check_size, trimmed

_DELIMITERS = "\t;|, "  # a tie goes to the earlier
_NUMBER = re.compile(r"[-+]?\d[\d.,+]*")
_PARTED_OTHERWISE = re.compile(r"\t|\d[;|]\s*[-\d]")


def read_delimited(text: str) -> Sheet:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if declared := re.match(r'"?sep=([^\n"])"?[,;\t]*(?=\n)', text, re.I):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        sample = [line[:2000] for line in text[:200_000].split("\n") if line.strip(" \t,;")][:200]
        scores = {each: sum(_score(line, each) for line in sample) for each in _DELIMITERS}
        delimiter = max(scores, key=scores.__getitem__) if any(scores.values()) else ","
    if delimiter != " ":
        check_size(0, text.count(delimiter) - MAX_CELLS)  # Spreadsheets pad rows with blank cells.
    rows: list[Row] = []
    count = 0
    for line, parts in _split(text, delimiter):
        cells: list[Cell] = [each.strip() for each in parts]
        if "'" in "".join(parts):
            cells = [restore_text(each.strip()) for each in parts]
        row = trimmed(line, cells)
        if row.cells:
            rows.append(row)
            count += len(row.cells)
            check_size(len(rows), count)
    return Sheet(rows, delimiter=delimiter)


def _score(line: str, delimiter: str) -> int:
    """The right delimiter is the one that leaves whole numbers in the cells."""
    cells = line.split() if delimiter == " " else next(csv.reader([line], delimiter=delimiter))
    numbers = sum(bool(_NUMBER.fullmatch(cell.strip().removesuffix(","))) for cell in cells)
    if len(cells) < 2 or any(_PARTED_OTHERWISE.search(cell) for cell in cells):
        return 0
    if delimiter == " " and (numbers < 2 or re.search(r"[\t;|]|,(?!\d)|\D,", line)):
        return 0
    return 1 + numbers


def _split(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        for number, line in enumerate(StringIO(text), 1):
            # A unit in brackets stays with its heading, and "Ground Elev" with its second word.
            yield number, re.split(r"(?<![Gg]round)(?<!GROUND)\s+(?![\s(\[])", line[:10_000].strip())
        return
    # A lone quote, such as a ditto mark, would otherwise swallow the rows after it.
    swallowed = re.compile(
        rf"\n[^\n{re.escape(delimiter)}]*{re.escape(delimiter)} *-?\d[\d.,+]*(?:[\t;|,\n]|$)"
    )
    reader = csv.reader(StringIO(text + "\n"), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and any(swallowed.search(cell) for cell in cells):
                raise csv.Error
            if cells:
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise BadInput(
            f'Line {number} opens a quotation mark (") that is not closed, or holds a cell that is too long.'
        ) from None
