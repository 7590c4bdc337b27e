"""Two ways to lay a table out, each with its rows' notes gathered as footnotes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from string import ascii_lowercase
from typing import Any

from django.utils.text import capfirst

from apps.hydraulics.text import UNKNOWN, size
from apps.reference.models import TableRow
from apps.reference.models.fields import Number


@dataclass(frozen=True)
class Note:
    index: int
    text: str

    @property
    def mark(self) -> str:
        """Letters, as a lettered list counts them: a raised digit beside a figure reads as a power."""
        rounds, letter = divmod(self.index, 26)
        return (Note(rounds - 1, "").mark if rounds else "") + ascii_lowercase[letter]


@dataclass(frozen=True)
class Cell:
    text: str
    numeric: bool = False
    note: Note | None = None


@dataclass
class Grid:
    title: str
    headings: list[Cell]
    rows: list[list[Cell]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)
    admin_url_name: str = ""

    def cite(self, row: TableRow) -> Note | None:
        """Record the row's source and note, and give its footnote."""
        self.admin_url_name = f"admin:reference_{row._meta.model_name}_changelist"
        self.sources += [each for each in row.source.split("; ") if each not in self.sources]
        note = row.note
        if row.edited or row.shipped is None:
            note = f"{note} {'Edited' if row.edited else 'Added'} by an admin.".strip()
        if not note:
            return None
        if note not in self.notes:
            self.notes.append(note)
        return Note(self.notes.index(note), note)


@dataclass(frozen=True)
class Computed:
    heading: str
    text: Callable[[Any], str]
    numeric: bool = True


def _stored(model: type[TableRow], name: str) -> Computed:
    stored = model.field(name)
    return Computed(capfirst(stored.verbose_name), lambda row: row.shown(name), isinstance(stored, Number))


def listing(title: str, model: type[TableRow], rows: Iterable[TableRow], *columns: str | Computed) -> Grid:
    """A line for each row. A column is a field's name, or is computed."""
    shown = [_stored(model, each) if isinstance(each, str) else each for each in columns]
    grid = Grid(title, [Cell(each.heading, each.numeric) for each in shown])
    for row in rows:
        cells = [Cell(each.text(row) or (UNKNOWN if each.numeric else ""), each.numeric) for each in shown]
        grid.rows.append([Cell(cells[0].text, cells[0].numeric, grid.cite(row)), *cells[1:]])
    return grid


def crosstab(
    title: str,
    rows: Sequence[TableRow],
    down: str,
    across: str,
    value: str | Callable[[Any], str],
    unit: str = "",
) -> Grid:
    """A cell for each row, under headings that are figures in `unit`, or else nominal sizes."""
    if not rows:
        return Grid(title, [])
    keys = sorted({getattr(row, across) for row in rows})
    headings = [Cell(f"{key:g} {unit}" if unit else f'{size(key)}"', True) for key in keys]
    side = rows[0].field(down)
    grid = Grid(title, [Cell(capfirst(side.verbose_name)), *headings])
    lines: dict[str, dict[float, Cell]] = {}
    for row in sorted(rows, key=lambda row: getattr(row, down)) if isinstance(side, Number) else rows:
        text = row.shown(value) if isinstance(value, str) else value(row)
        lines.setdefault(row.shown(down), {})[getattr(row, across)] = Cell(text, True, grid.cite(row))
    for name, cells in lines.items():
        grid.rows.append(
            [Cell(name[:1].upper() + name[1:]), *(cells.get(key, Cell("", True)) for key in keys)]
        )
    return grid
