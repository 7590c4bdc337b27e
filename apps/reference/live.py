"""Today's tables, as the engineering reads them. Each process keeps them until the stamp changes."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from apps.hydraulics.rows import Row
from apps.hydraulics.tables import Tables
from apps.reference.models import TABLES, Edition, TableRow
from apps.reference.models.design import FittingLength, Price, SoilBearing
from apps.reference.models.pipes import Material, Pipe


@dataclass
class _Loaded:
    rows: list[Row]
    prices: dict[int | None, dict[str, Row]]  # by office, then by tag
    tables: dict[int | None, Tables] = field(default_factory=dict)


class _ChangedWhileLoading(Exception):
    pass


def live_tables(office_id: int | None = None) -> Tables:
    """`office_id` picks whose prices are included. One query, unless a table has changed."""
    while True:
        try:
            loaded = _load(Edition.current())
            break
        except _ChangedWhileLoading:
            continue
    if office_id not in loaded.prices:
        office_id = None
    if office_id not in loaded.tables:
        prices = loaded.prices[None] | loaded.prices[office_id]
        loaded.tables[office_id] = Tables([*loaded.rows, *prices.values()])
    return loaded.tables[office_id]


@lru_cache(maxsize=2)
def _load(stamp: str) -> _Loaded:
    designs_read = [model for model in TABLES if model.row_type and model is not Price]
    loaded = _Loaded([row.as_row() for model in designs_read for row in _readable(model)], {None: {}})
    for price in Price.objects.offered():
        row = price.as_row()
        loaded.prices.setdefault(price.office_id, {})[row.tag] = row
    if Edition.current() != stamp:
        raise _ChangedWhileLoading
    return loaded


def _readable(model: type[TableRow]) -> Iterator[TableRow]:
    """A retired row is left out, unless a design that uses it could find no other."""
    stored = list(model.objects.order_by("pk"))
    offered = [row for row in stored if not row.retired]
    return (row for row in stored if not row.retired or _irreplaceable(row, offered))


def _irreplaceable(row: TableRow, offered: list[Any]) -> bool:
    if isinstance(row, FittingLength):
        return not any((each.fitting, each.nominal_in) == (row.fitting, row.nominal_in) for each in offered)
    if isinstance(row, SoilBearing):
        depth_ft = row.depth_to_block_center_ft
        return not any(each.soil == row.soil and each.depth_to_block_center_ft < depth_ft for each in offered)
    if isinstance(row, Material):
        return not row.material_code
    return isinstance(row, Pipe)
