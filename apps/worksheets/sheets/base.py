"""What every sheet of typed rows has in common."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar
from uuid import UUID

from django.db.models import QuerySet

from apps.common.errors import BadInput
from apps.common.quantities import parse_quantity
from apps.hydraulics.results import Check
from apps.hydraulics.tables import Lookup
from apps.presentation.figures.shapes import Column
from apps.projects.designfile.errors import Path
from apps.projects.loading import Worked, table_lookup
from apps.projects.models import Project, WorksheetRow
from apps.projects.names import check_name, free_name

M = TypeVar("M", bound=WorksheetRow)
Typed = dict[str, str]


@dataclass(frozen=True)
class Cell:
    key: str
    heading: str
    unit: str = ""
    control: str = "number"  # or "name", "from", "text", "choice", "pipe", "fittings" or "lines"
    letter: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    required: bool = False
    inherits: str = ""  # the cell of the row above that a new row starts from
    kinds: tuple[str, ...] = ()  # it applies only while the row's "kind" cell is one of these
    help: str = ""
    start: str = ""  # in the first row

    @property
    def label(self) -> str:
        return f"{self.heading} ({self.unit})" if self.unit else self.heading


@dataclass
class Line:
    """A row as the page shows it."""

    id: UUID | str
    version: int
    typed: Typed
    hints: Typed = field(default_factory=dict)  # what a blank cell stands for
    fixed: tuple[str, ...] = ()  # cells that come from elsewhere
    figures: list[str] = field(default_factory=list)
    outcome: list[str] = field(default_factory=list)  # safe HTML
    notes: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)
    origin: str = ""  # where the fixed cells come from
    parent_id: UUID | None = None  # the segment that feeds it
    first: Typed = field(default_factory=dict)  # of the blank row: its text while no row is above it


class CellErrors(BadInput):
    """By cell key; the key "" is the row as a whole. `missing` cells are merely not typed yet."""

    def __init__(self, errors: Typed, missing: list[str] | None = None) -> None:
        super().__init__(" ".join(errors.values()))
        self.errors, self.missing = errors, missing or []


class Reading:
    """One row's changed cells being read. It gathers every fault before any is reported."""

    def __init__(self, cells: list[Cell], changes: Typed) -> None:
        self.cells = {cell.key: cell for cell in cells}
        self.changes = {key: text.strip() for key, text in changes.items() if key in self.cells}
        self.errors: Typed = {}
        self.missing: list[str] = []

    @contextmanager
    def cell(self, key: str) -> Iterator[None]:
        try:
            yield
        except BadInput as error:
            self.errors[key] = str(error)

    def value(self, key: str, stored: Any = None, read: Callable[[str], Any] | None = None) -> Any:
        """What a cell now holds: its change, or else `stored`. Blank is None."""
        cell, value = self.cells[key], stored
        if key in self.changes:
            text, value = self.changes[key], None
            with self.cell(key):
                if "\0" in text:  # PostgreSQL would refuse it before the design is checked.
                    raise BadInput("This holds a control character that cannot be printed.")
                if cell.control == "choice" and text not in cell.choices:
                    raise BadInput(f"“{text[:40]}” is not one of the choices.")
                if text and read:
                    value = read(text)
                elif text:
                    value = parse_quantity(text, cell.unit) if cell.control == "number" else text
        if value is None and cell.required:
            self.need(key)
        return value

    def into(self, row: object, *keys: str) -> None:
        for key in keys:
            setattr(row, key, self.value(key, getattr(row, key)))

    def need(self, key: str) -> None:
        if key not in self.errors and key not in self.missing:
            self.missing.append(key)

    def finish(self) -> None:
        if self.errors or self.missing:
            raise CellErrors(self.errors, self.missing)


class Sheet(Generic[M]):
    name: ClassVar[str]
    noun: ClassVar[str]  # what a row is called until it is named
    columns: ClassVar[list[Column[Any]]] = []
    outcome_headings: ClassVar[tuple[str, ...]] = ()
    is_grid: ClassVar[bool] = True  # rows can be added, moved and deleted
    # Keys of the design file that a cell of another name answers for.
    cell_for_key: ClassVar[dict[str, str]] = {}

    def __init__(self, project: Project) -> None:
        self.project = project

    @cached_property
    def lookup(self) -> Lookup:
        return table_lookup(self.project)

    @property
    def cells(self) -> list[Cell]:
        raise NotImplementedError

    def rows(self) -> QuerySet[M]:
        raise NotImplementedError

    def new_row(self, above: M | None) -> M:
        raise NotImplementedError

    def read(self, row: M, reading: Reading) -> None:
        """Set the row's fields from the changed cells."""
        raise NotImplementedError

    def lines(self, worked: Worked) -> list[Line]:
        raise NotImplementedError

    def path(self) -> Path:
        """Where its rows stand in the design file."""
        raise NotImplementedError

    def cell_at(self, steps: list[str], changed: list[str]) -> str:
        """The cell that answers for these keys of a row in the design file, or "".

        `changed` were just typed.
        """
        names = [".".join(steps[:2]), *steps[::-1]] if steps else []
        keys = {cell.key for cell in self.cells}
        return next((key for name in names if (key := self.cell_for_key.get(name, name)) in keys), "")

    def first_row(self, worked: Worked) -> Typed:
        """What a grid's first row starts with, where that is known."""
        return {}

    def inserted(self, row: M, above: M) -> None:
        """A new row has been put below `above`."""

    def delete(self, row: M) -> None:
        row.delete()

    def read_name(self, row: M, reading: Reading) -> None:
        if "name" in reading.changes or not row.name:
            taken = list(self.rows().exclude(pk=row.pk).values_list("name", flat=True))
            row.name = " ".join(reading.changes.get("name", "").split())
            row.name = row.name or free_name(self.noun, taken, first=len(taken) + 1)
            with reading.cell("name"):
                check_name(row.name, taken)
