"""Numbers in a table, whose decimal mark may be a point or a comma."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from apps.common.errors import BadInput
from apps.common.quantities import parse_quantity
from apps.common.tabular.sheets import Ambiguous, Cell, Row, Sheet

_PLAIN = re.compile(r"-?\d{1,15}(?:\.\d{1,20})?", re.ASCII)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1,250 and 1.250
_SHAPES = {
    ".": re.compile(r"(?:[1-9]\d{0,2}(?:,\d{3})+|\d*)(?:\.\d*)?"),
    ",": re.compile(r"(?:[1-9]\d{0,2}(?:\.\d{3})+|\d*)(?:,\d*)?"),
}
_PARTS = re.compile(r"([-+−–]? ?(?:\d+ ?\+ ?)?)([\d.,]*\d[.,]?)([^\d]*|[eE][-+]?\d+)", re.ASCII)
_SPACED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:[ \u00a0\u202f'’]\d{3})+(?![\d/])")


def _parts(cell: str) -> tuple[str, str, str] | None:
    """What stands before the digits (a sign or a station), the digits, and what follows."""
    found = _PARTS.fullmatch(_SPACED.sub(lambda digits: re.sub(r"\D", "", digits[0]), cell[:80]))
    return (found[1].replace(" ", ""), found[2], found[3]) if found else None


@dataclass(frozen=True)
class Numbers:
    """Most cells show their own decimal mark. `decimal` settles those, like 1,250, that do not."""

    decimal: str = "."

    @classmethod
    def of(
        cls, sheet: Sheet, rows: Iterable[Row], columns: Iterable[int | None], decimal: str = ""
    ) -> "Numbers":
        """From the cells of the numeric columns, unless `decimal` is "point" or "comma".

        Raises Ambiguous, with the key "decimal".
        """
        if decimal:
            return cls("," if decimal == "comma" else ".")
        columns = list(columns)
        shown: set[str] = set()
        doubts: dict[str, tuple[int, str]] = {}
        for row in rows:
            for column in columns:
                cell = row.cell(column)
                if not isinstance(cell, str) or not ("," in cell or ("." in cell and "." not in shown)):
                    continue
                if not (parts := _parts(cell)):
                    continue
                if _EITHER.fullmatch(parts[1]) and not parts[0][:-1].isdigit():
                    doubts.setdefault(parts[1][-4], (row.line, parts[1]))
                else:
                    shown.update(mark for mark, shape in _SHAPES.items() if shape.fullmatch(parts[1]))
        if len(shown) == 1:
            return cls(shown.pop())
        for mark, (line, digits) in doubts.items():
            if shown or len(doubts) > 1 or not _is_american(mark, digits, sheet.delimiter):
                small, large = digits.replace(",", "."), digits.replace(mark, "")
                point, comma = (small, large) if mark == "." else (large, small)
                raise Ambiguous(
                    f"Line {line}: is “{digits}” {large} or {small}?",
                    "decimal",
                    {"point": f"{point}: the decimal mark is a point", "comma": f"{comma}: it is a comma"},
                )
        return cls()

    def with_point(self, cell: str) -> str:
        """The cell with a decimal point and no thousands marks, if it holds a number.

        >>> Numbers(",").with_point("1.250 m"), Numbers().with_point("12+75,5")
        ('1250 m', '12+75.5')
        """
        if not (parts := _parts(cell)):
            return cell
        before, digits, after = parts
        for mark in (self.decimal, *_SHAPES):
            if _SHAPES[mark].fullmatch(digits):
                return before + digits.replace("," if mark == "." else ".", "").replace(",", ".") + after
        return cell

    def read(self, cell: Cell, unit: str = "") -> float:
        """The number in a cell, which may carry `unit` but no other. Raises BadInput."""
        if not isinstance(cell, str):
            return cell
        if self.decimal == "." and _PLAIN.fullmatch(cell):
            return float(cell)
        if not cell:
            raise BadInput("It is blank.")
        return parse_quantity(self.with_point(cell), unit)


def _is_american(mark: str, digits: str, delimiter: str) -> bool:
    """Whether nothing suggests another reading. Semicolons come from places that write decimal commas."""
    thousands_are_likely = len(digits) < 7
    if mark == ".":
        return delimiter != ";" or not thousands_are_likely
    return delimiter == "," and thousands_are_likely
