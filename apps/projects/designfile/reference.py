"""A design file's `reference`: table rows that override the live tables."""

from collections.abc import Iterable
from dataclasses import MISSING, fields
from functools import cache
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from apps.hydraulics import rows
from apps.hydraulics.tables import Tables
from apps.hydraulics.text import plain
from apps.projects.designfile import values as v
from apps.projects.designfile.errors import Fault

_ROW_TYPES = {kind.table: kind for kind in rows.ROW_TYPES}
_AMOUNT = Annotated[float, Field(strict=True, ge=0, le=1_000_000)]
# What each key of a row may hold, in whichever table.
_VALUES: dict[str, Any] = {
    **dict.fromkeys(("source", "series", "material", "standard", "fitting", "soil", "item", "unit"), v.Notes),
    **dict.fromkeys(("nominal_in", "nominal_over_in", "nominal_up_to_in"), v.DiameterIn),
    **dict.fromkeys(("inside_diameter_in", "outside_diameter_in", "hose_diameter_in"), v.DiameterIn),
    **dict.fromkeys(("plastic", "was_current"), v.Flag),
    **dict.fromkeys(("value", "price_usd", "friction_psi_per_100_ft", "static_psi"), _AMOUNT),
    "material_code": Annotated[v.Notes, BeforeValidator(v.digits_as_text)],
    "sizing": Literal["IPS", "PIP", "CTS", "ID-controlled"],
    "status": Literal["current", "legacy", "retired"],
    "family": Literal["plastic", "hose"],
    "publication": Literal[rows.FITTING_TABLES],
    "criterion": Literal[tuple(rows.CRITERIA)],
    "od_to_wall_ratio": v.WallRatio,
    "rating_psi": v.RatingPsi,
    "design_c": v.CFactor,
    "elastic_modulus_psi": v.ModulusPsi,
    "equivalent_length_ft": v.LengthFt,
    "depth_to_block_center_ft": v.CoverFt,
    "allowable_bearing_psf": v.BearingPsf,
    "temperature_f": v.TemperatureF,
    "derating_factor": Annotated[float, Field(strict=True, ge=0.01, le=1)],
    "flow_gpm": Annotated[float, Field(strict=True, ge=1, le=100_000)],
    "practice": Annotated[Literal["430", "516"], BeforeValidator(v.digits_as_text)],
    "job_class": v.JobClass,
    "length_ft": Annotated[float, Field(strict=True, ge=0, le=100_000_000)],
}


class Reference(v.Part):
    pipes: list[rows.PipeRow] = []
    materials: list[rows.MaterialRow] = []
    size_rules: list[rows.SizeRuleRow] = []
    fitting_lengths: list[rows.FittingLengthRow] = []
    soil_bearing: list[rows.SoilRow] = []
    temperature_factors: list[rows.TemperatureRow] = []
    criteria: list[rows.CriterionRow] = []
    prices: list[rows.PriceRow] = []
    traveler_hose: list[rows.HoseRow] = []
    job_class_limits: list[rows.JobClassRow] = []

    @classmethod
    def of(cls, found: Iterable[rows.Row]) -> "Reference":
        tables: dict[str, Any] = {table: [] for table in _ROW_TYPES}
        for row in sorted(found, key=lambda row: row.tag):
            tables[row.table].append(row)
        return cls.model_construct(**tables)

    def tables(self) -> Tables:
        return Tables(row for table in _ROW_TYPES for row in getattr(self, table))

    @field_validator("*", mode="before")
    @classmethod
    def _read_rows(cls, value: Any, info: ValidationInfo) -> list[rows.Row]:
        """The rows know nothing of pydantic, which would read `true` or "3" as a number in them."""
        return [] if value is None else _reader(str(info.field_name)).validate_python(value)

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        seen = set()
        for row in self.tables():
            if row.tag in seen:
                raise Fault(row.table, f"lists {row.label} twice")
            seen.add(row.tag)
        for family in sorted({rule.family for rule in self.size_rules}):
            _check_bands(family, [rule for rule in self.size_rules if rule.family == family])
        return self


@cache
def _reader(table: str) -> TypeAdapter[Any]:
    kind = _ROW_TYPES[table]
    keys: dict[str, Any] = {
        each.name: (_VALUES[each.name], ...) if each.default is MISSING else (_VALUES[each.name] | None, None)
        for each in fields(kind)
    }

    def as_row(part: v.Part) -> rows.Row:
        row = kind(**{key: value for key, value in part if value is not None})
        _check_row(row)
        return row

    model: Any = create_model(kind.__name__, __base__=v.Part, **keys)
    return TypeAdapter(list[Annotated[model, AfterValidator(as_row)]])


def _check_row(row: rows.Row) -> None:
    if isinstance(row, rows.PipeRow):
        v.check_bore(row.nominal_in, row.inside_diameter_in, row.outside_diameter_in)
    elif isinstance(row, rows.CriterionRow):
        _, unit, low, high = rows.CRITERIA[row.criterion]
        if row.unit not in ("", unit):
            raise Fault("unit", f"must be “{unit}”, since the value is never converted")
        if not low <= row.value <= high:
            raise Fault("value", f"must be from {plain(low)} to {plain(high)} {unit}")
    elif isinstance(row, rows.PriceRow):
        if row.item != "pipe" and row.series:
            raise Fault("item", "must be “pipe” in a price that has a series")
        if row.item == "pipe" and not (row.series and row.nominal_in):
            raise Fault("nominal_in" if row.series else "series", "is missing; a price of pipe needs it")


def _check_bands(family: str, rules: list[rows.SizeRuleRow]) -> None:
    """These replace all of their family's, so a gap would lift the cap on C from the sizes in it."""
    rules = sorted(rules, key=lambda rule: rule.nominal_over_in or 0)
    joined = all(a.nominal_up_to_in == b.nominal_over_in for a, b in pairwise(rules))
    # The hose table stops at the largest hose that is made.
    if rules[0].nominal_over_in or not joined or (family == "plastic" and rules[-1].nominal_up_to_in):
        raise Fault("size_rules", f"must cover every size of {family}, with no gap or overlap")
