"""What a form says above and under its table: whose job it is, the well, and the pressures needed."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

from apps.common.errors import BadInput
from apps.common.tabular import Numbers, Row, Table
from apps.common.tabular.units import words

_DETAILS = {
    "operator": "operator|land ?owner",
    "farm": "farm( name)?",
    "county": "county",
    "field_office": "field office|service center",
}
_LABEL = re.compile(
    "|".join((*_DETAILS.values(), "name|date|(design|check|approv)(ed)? by( date)?")), re.IGNORECASE
)
# The lines under a table, by their first words.
_FOOTERS = {
    "emitter": r"irrigation emitter pressure|pressure required (at|for) emitter",
    "trough": r"trough valve",
    "tank": r"water pressure tank|pressure head for (water|pressure) tank",
    "cycle_stop": r"cycle stop valve",
    "filter": r"filter loss|misc\w* filter",
    "other": r"other( psi)?$",
    "water_depth": r"static water depth",
    "lift": r"elevation head from",
    "efficiency": r"est\w* approx\w* brake horsepower",
    "total": r"other losses|total|friction head sum|maximum elevation and|is the working|verify pressure",
}


@dataclass(frozen=True)
class Footer:
    line: int
    figures: list[float]


@dataclass
class Margins:
    rows: list[Row]  # the table's own, down to its first footer
    footers: dict[str, Footer] = field(default_factory=dict)

    def figure(self, key: str) -> float:
        """The first figure on that line, or 0."""
        return next(iter(self.footers[key].figures), 0.0) if key in self.footers else 0.0


def _figures(row: Row, start: int = 0) -> list[float]:
    found = []
    for column in range(start, min(len(row.cells), 100)):
        if re.fullmatch(r"-?[\d.,]+ ?(psi|ft|%|gpm)?", text := row.text(column), re.IGNORECASE):
            try:
                found.append(Numbers().read(re.sub(r"[^-\d.,]", "", text)))
            except BadInput:
                continue
    return found


def _footer(row: Row) -> tuple[str, int] | None:
    """Its kind, and the column of its label."""
    for column, cell in enumerate(row.cells[:100]):
        if isinstance(cell, str) and (said := re.sub(r"^\d[ab]?\b ?", "", words(cell))):
            kind = next((key for key, label in _FOOTERS.items() if re.match(label, said)), "")
            return (kind, column) if kind else None
    return None


def split(table: Table) -> Margins:
    margins = Margins([])
    own = [table.column(key) for key in ("flow", "size", "pipe")]
    for row in table.rows:
        is_segment = not margins.footers and all(row.text(column) for column in own)
        if not is_segment and (footer := _footer(row)):
            margins.footers.setdefault(footer[0], Footer(row.line, _figures(row, footer[1] + 1)))
        elif not margins.footers:
            margins.rows.append(row)
    return margins


def details(table: Table) -> dict[str, str]:
    """The project's details in the title block. Each stands after its label."""
    found: dict[str, str] = {}
    for row in table.titles:
        cells = [
            (n, " ".join(text.split())) for n in range(min(len(row.cells), 100)) if (text := row.text(n))
        ]
        for (column, text), (next_column, following) in zip(cells, [*cells[1:], (0, "")], strict=True):
            label, _, value = text.partition(":")
            value = value.strip() or (following if next_column - column <= 3 else "")
            key = next((key for key, name in _DETAILS.items() if re.fullmatch(name, words(label))), "")
            if key and 0 < len(value) <= 100 and value.isprintable() and not _LABEL.fullmatch(words(value)):
                found.setdefault(key, value)
    return found


def under_label(table: Table, label: str) -> float | None:
    """A figure of the title block that stands under its label, as WVENG-93's tank pressures do."""
    for row, below in pairwise(table.titles):
        for column in range(min(len(row.cells), 100)):
            if re.fullmatch(label, words(row.text(column))):
                return next(iter(_figures(Row(below.line, (below.cell(column),)))), None)
    return None


def well(table: Table) -> tuple[dict[str, Any], float] | None:
    """430 C's well as the design file holds it, and its tank's elevation, if the levels add up."""
    titles = table.titles
    for row in titles:
        if len(figures := _figures(row)) >= 5:
            ground_ft, depth_ft, drawdown_ft, water_ft, tank_ft = figures[:5]
            if abs(ground_ft - abs(depth_ft) - abs(drawdown_ft) - water_ft) < 0.6:
                found = {
                    "ground_elevation_ft": ground_ft,
                    "depth_to_water_ft": abs(depth_ft),
                    "drawdown_ft": abs(drawdown_ft),
                }
                return found | _well_yield(titles), tank_ft
    return None


def _well_yield(titles: list[Row]) -> dict[str, float]:
    for row, below in pairwise(titles):
        if any("pump can deliver" in words(row.text(n)) for n in range(min(len(row.cells), 100))):
            yield_gpm = next(iter(_figures(row) or _figures(below)), 0)
            return {"yield_gpm": yield_gpm} if yield_gpm > 0 else {}
    return {}
