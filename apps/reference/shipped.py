"""The tables as they ship in fixtures/, with no database."""

import csv
from dataclasses import fields
from functools import cache
from typing import Any

from django.conf import settings

from apps.hydraulics import rows
from apps.hydraulics.tables import Tables


def _read(name: str) -> list[dict[str, str]]:
    with (settings.FIXTURES_DIR / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _row(kind: type[rows.Row], cells: dict[str, Any]) -> rows.Row:
    values = {}
    for field in fields(kind):
        cell = cells[field.name]
        if field.type is str:
            values[field.name] = cell
        elif field.type is bool:
            values[field.name] = cell == "yes"
        else:
            values[field.name] = float(cell) if cell else None
    return kind(**values)


def _publication(cells: dict[str, str]) -> str:
    if cells["sizing"] == "CTS":
        return "cts"
    return {"WV": "workbook", "Sp": "spears", "Fl": "cpvc"}[cells["source"][:2]]


@cache
def shipped_tables() -> Tables:
    families = {"Plastic": "plastic", "PVC layflat hose": "hose"}
    return Tables(
        [_row(rows.PipeRow, each) for each in _read("pipes")]
        + [_row(rows.MaterialRow, each) for each in _read("materials")]
        + [
            _row(rows.SizeRuleRow, each | {"family": families[each["material"]]})
            for each in _read("c_factors")
            if each["material"] in families
        ]
        + [
            _row(rows.FittingLengthRow, each | {"publication": _publication(each)})
            for each in _read("fitting_lengths")
        ]
        + [_row(rows.SoilRow, each) for each in _read("soil_bearing")]
        + [_row(rows.TemperatureRow, each) for each in _read("temperature_derating")]
        + [_row(rows.CriterionRow, each) for each in _read("criteria")]
    )
