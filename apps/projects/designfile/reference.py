"""A design file's `reference`: table rows that override the live tables."""

from collections.abc import Iterable
from dataclasses import asdict
from math import isfinite
from typing import Any, Self

from pydantic import TypeAdapter, ValidationError, model_validator

from apps.hydraulics import rows
from apps.hydraulics.tables import Tables
from apps.projects.designfile import values as v
from apps.projects.designfile.errors import Fault

# Wide enough for any real value, and narrow enough that no formula can divide by zero or overflow.
_BOUNDS = {
    "nominal_in": (0.05, 120),
    "inside_diameter_in": (0.05, 120),
    "outside_diameter_in": (0.05, 120),
    "od_to_wall_ratio": (2, 500),
    "rating_psi": (1, 10_000),
    "design_c": (20, 200),
    "elastic_modulus_psi": (1_000, 50_000_000),
    "allowable_bearing_psf": (1, 100_000),
    "derating_factor": (0.01, 1),
}
_CRITERION_BOUNDS = {
    "working_pressure_limit": (1, 100),
    "well_yield_available": (1, 100),
    "velocity_limit": (0.1, 100),
    "air_vent_spacing": (10, 1_000_000),
}
_TEXT: TypeAdapter[str] = TypeAdapter(v.Notes)


class Reference(v.Part):
    pipes: list[rows.PipeRow] = []
    materials: list[rows.MaterialRow] = []
    size_rules: list[rows.SizeRuleRow] = []
    fitting_lengths: list[rows.FittingLengthRow] = []
    soil_bearing: list[rows.SoilRow] = []
    temperature_factors: list[rows.TemperatureRow] = []
    criteria: list[rows.CriterionRow] = []
    prices: list[rows.PriceRow] = []

    @classmethod
    def of(cls, found: Iterable[rows.Row]) -> "Reference":
        tables: dict[str, Any] = {kind.table: [] for kind in rows.ROW_TYPES}
        for row in sorted(found, key=lambda row: row.tag):
            tables[row.table].append(row)
        return cls.model_construct(**tables)

    def tables(self) -> Tables:
        return Tables(row for kind in rows.ROW_TYPES for row in getattr(self, kind.table))

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        seen = set()
        for row in self.tables():
            if row.tag in seen:
                raise Fault(row.table, f"lists {row.label} twice")
            seen.add(row.tag)
            if problem := _impossible(row):
                raise Fault(row.table, f"{row.label}: {problem}")
        return self


def _impossible(row: rows.Row) -> str:
    for key, value in asdict(row).items():
        if isinstance(value, str):
            try:
                _TEXT.validate_python(value)
            except ValidationError:
                return f"{key} is not printable text"
        elif isinstance(value, float):
            low, high = _BOUNDS.get(key, (0, 1_000_000))
            if isinstance(row, rows.CriterionRow):
                low, high = _CRITERION_BOUNDS.get(row.criterion, (low, high))
            if not (isfinite(value) and low <= value <= high):
                return f"{key} must be from {low:,} to {high:,}"
    if isinstance(row, rows.PipeRow) and row.inside_diameter_in >= (row.outside_diameter_in or 1e9):
        return "the bore must be less than the outside diameter"
    if isinstance(row, rows.FittingLengthRow) and row.publication not in rows.FITTING_TABLES:
        return f"publication must be one of {', '.join(rows.FITTING_TABLES)}"
    return ""
