"""The shapes that the screen, the PDF and the spreadsheet all draw: columns, and lines of working."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

from apps.hydraulics.text import fixed

T = TypeVar("T")


@dataclass(frozen=True)
class Column(Generic[T]):
    """A computed column of a worksheet."""

    key: str
    heading: str
    unit: str
    places: int
    value: Callable[[T], float | None]
    letter: str = ""  # on the paper form

    def text(self, row: T) -> str:
        value = self.value(row)
        # A checker cannot redo a line from 0.04, so small figures keep a second digit.
        small = value is not None and self.places == 2 and 0 < abs(value) < 0.0995
        return fixed(value, 3 if small else self.places)


@dataclass(frozen=True)
class Step:
    """One line of working: what it finds, the formula, the formula with numbers in, and the answer."""

    label: str
    formula: str = ""
    numbers: str = ""
    answer: str = ""
    source: str = ""
    status: str = ""  # for a line that is a test


@dataclass(frozen=True)
class Section:
    title: str
    steps: list[Step]


def tested(passes: bool | None) -> str:
    return "warn" if passes is None else "pass" if passes else "fail"
