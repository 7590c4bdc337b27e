"""What every kind of spreadsheet is read into."""

from dataclasses import dataclass
from typing import NamedTuple

from apps.common.errors import BadInput
from apps.common.quantities import as_typed

MAX_ROWS = 100_000
MAX_CELLS = 2_000_000
DAMAGED = "The workbook is damaged. Open it in a spreadsheet and save it again."

# Trimmed text, "" when blank. Only a workbook holds floats, which need no reading.
Cell = str | float


class Ambiguous(BadInput):
    """A doubt that only the user can settle, by giving the option `key` one of the keys of `choices`."""

    def __init__(self, question: str, key: str, choices: dict[str, str]) -> None:
        super().__init__(question)
        self.key = key
        self.choices = choices


def cell_text(cell: Cell) -> str:
    """
    >>> cell_text(1120.0), cell_text(2.067), cell_text("PVC")
    ('1120', '2.067', 'PVC')
    """
    return cell if isinstance(cell, str) else as_typed(cell)


class Row(NamedTuple):
    line: int  # as the user's editor or spreadsheet numbers it
    cells: tuple[Cell, ...]  # without the blanks at its end

    def cell(self, column: int | None) -> Cell:
        """Blank for a column that the table lacks or the row stops short of."""
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def text(self, column: int | None) -> str:
        return cell_text(self.cell(column))


@dataclass(frozen=True)
class Sheet:
    rows: list[Row]  # none is blank
    name: str = ""  # of a workbook's sheet
    delimiter: str = ""  # of a text file
    hidden: frozenset[int] = frozenset()  # the lines that a workbook hides or filters out


def trimmed(line: int, cells: list[Cell]) -> Row:
    while cells and cells[-1] == "":
        cells.pop()
    return Row(line, tuple(cells))


def check_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise BadInput(f"The file has more rows than the limit of {MAX_ROWS:,}.")
    if cells > MAX_CELLS:
        raise BadInput(f"The file has more cells than the limit of {MAX_CELLS:,}. Delete the unused columns.")
