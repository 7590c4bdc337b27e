"""The tables as they ship in fixtures/, with no database."""

import csv
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

from django.conf import settings
from django.db import models

from apps.hydraulics.tables import Tables
from apps.reference.models import TABLES, TableRow, Values


def _path(model: type[TableRow]) -> Path:
    return settings.FIXTURES_DIR / f"{model.fixture}.csv"


def _value(field: Any, cell: str) -> Any:
    if isinstance(field, models.FloatField):
        return float(cell) if cell else None
    return cell == "yes" if isinstance(field, models.BooleanField) else cell


def shipped_values(model: type[TableRow]) -> list[Values]:
    if not model.fixture:
        return []
    with _path(model).open(encoding="utf-8", newline="") as file:
        return [
            {each.attname: _value(each, cells.get(each.name, "")) for each in model.value_fields()}
            for cells in csv.DictReader(file)
        ]


def fixtures_sha256() -> str:
    return sha256(b"".join(_path(model).read_bytes() for model in TABLES if model.fixture)).hexdigest()


@cache
def shipped_tables() -> Tables:
    return Tables(
        model(**values).as_row() for model in TABLES if model.row_type for values in shipped_values(model)
    )
