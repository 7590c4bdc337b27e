"""Rows of the reference tables that a design depends on.

Their fields are the keys of a design file's `reference`, so a new field needs a default.
`key` tells a row from the others in its table; `group` is what a look-up asks for.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from apps.hydraulics import text
from apps.hydraulics.vocabulary import JOB_CLASSES, fitting_name

Key = tuple[str | float | None, ...]
# In the order that they are read, for pipe that is not copper tube size.
FITTING_TABLES = ("workbook", "spears", "cpvc", "cts", "crane")


@dataclass(frozen=True, kw_only=True)
class Row:
    table: ClassVar[str]
    group_fields: ClassVar[tuple[str, ...]]
    key_fields: ClassVar[tuple[str, ...]]

    source: str = ""

    @property
    def group(self) -> Key:
        return tuple(getattr(self, name) for name in self.group_fields)

    @property
    def key(self) -> Key:
        return tuple(getattr(self, name) for name in self.key_fields)

    @property
    def tag(self) -> str:
        """One string that names this row among all tables: `pipes|PVC Sch 40|2|1120`."""
        parts = (f"{part:g}" if isinstance(part, int | float) else part or "" for part in self.key)
        return "|".join((self.table, *parts))

    @property
    def label(self) -> str:
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class PipeRow(Row):
    table = "pipes"
    group_fields = ("series",)
    key_fields = ("series", "nominal_in", "material_code")

    series: str
    nominal_in: float
    material: str
    material_code: str = ""
    standard: str = ""
    sizing: str = "IPS"
    inside_diameter_in: float
    outside_diameter_in: float | None = None
    od_to_wall_ratio: float | None = None
    rating_psi: float | None = None
    status: str = "current"  # or "legacy", or "retired"
    was_current: bool = False  # before it was retired

    @property
    def label(self) -> str:
        return f'{text.size(self.nominal_in)}" {self.series} {self.material_code}'.strip()


@dataclass(frozen=True, kw_only=True)
class MaterialRow(Row):
    table = "materials"
    group_fields = ("material",)
    key_fields = ("material", "material_code")

    material: str
    material_code: str = ""
    design_c: float
    plastic: bool
    elastic_modulus_psi: float | None = None

    @property
    def label(self) -> str:
        return f"Material {self.material} {self.material_code}".strip()


@dataclass(frozen=True, kw_only=True)
class SizeRuleRow(Row):
    """A cap on C by nominal size. `family` is "plastic" or "hose"."""

    table = "size_rules"
    group_fields = ("family",)
    key_fields = ("family", "nominal_over_in")

    family: str
    nominal_over_in: float | None = None
    nominal_up_to_in: float | None = None
    design_c: float

    @property
    def label(self) -> str:
        over = f" over {text.size(self.nominal_over_in)} in" if self.nominal_over_in else ""
        up_to = f" up to {text.size(self.nominal_up_to_in)} in" if self.nominal_up_to_in else ""
        return f"C for {self.family}{over}{up_to}"


@dataclass(frozen=True, kw_only=True)
class FittingLengthRow(Row):
    table = "fitting_lengths"
    group_fields = ("fitting", "nominal_in")
    key_fields = ("fitting", "nominal_in", "publication")

    fitting: str
    nominal_in: float
    publication: str = "workbook"  # one of FITTING_TABLES
    equivalent_length_ft: float

    @property
    def label(self) -> str:
        return f"{text.size(self.nominal_in)} in {fitting_name(self.fitting)}"


@dataclass(frozen=True, kw_only=True)
class SoilRow(Row):
    table = "soil_bearing"
    group_fields = ("soil",)
    key_fields = ("soil", "depth_to_block_center_ft")

    soil: str
    depth_to_block_center_ft: float
    allowable_bearing_psf: float

    @property
    def label(self) -> str:
        return f"{self.soil} at {self.depth_to_block_center_ft:g} ft"


@dataclass(frozen=True, kw_only=True)
class TemperatureRow(Row):
    table = "temperature_factors"
    group_fields = ("material",)
    key_fields = ("material", "temperature_f")

    material: str
    temperature_f: float
    derating_factor: float

    @property
    def label(self) -> str:
        return f"{self.material} at {self.temperature_f:g} °F"


class Criterion(NamedTuple):
    field: str  # of `design.Criteria`; empty for one that only the review reads, when it needs it
    unit: str  # a design file states it, so its wording is fixed
    low: float
    high: float


CRITERIA = {
    "working_pressure_limit": Criterion("working_pressure_pct", "% of rating", 1, 100),
    "velocity_limit": Criterion("velocity_fps", "ft/s", 0.1, 100),
    "thrust_block_threshold": Criterion("block_threshold_psi", "psi", 0, 10_000),
    "thrust_block_minimum_area": Criterion("block_minimum_ft2", "sq ft", 0, 100),
    "well_yield_available": Criterion("well_yield_pct", "% of tested yield", 1, 100),
    "grade_line_clearance": Criterion("clearance_ft", "ft", 0, 1_000),
    "air_vent_spacing": Criterion("vent_spacing_ft", "ft", 10, 1_000_000),
    "air_vent_grade_break": Criterion("vent_break_deg", "degrees", 0, 90),
    "air_vent_summit_height": Criterion("vent_summit_ft", "ft", 0, 1_000),
    "pump_minimum_run": Criterion("pump_run_min", "minutes", 0, 1_440),
    "emitter_pressure_limit": Criterion("", "psi", 1, 10_000),
    "trough_pressure_limit": Criterion("", "psi", 1, 10_000),
    "air_lock_clearance": Criterion("", "ft", 0, 1_000),
    "thrust_block_height": Criterion("", "% of depth to center", 1, 200),
    "solar_storage_days": Criterion("", "days", 0, 365),
    "npsh_margin": Criterion("", "ft", 0, 100),
    "suction_lift_limit": Criterion("", "ft", 0, 100),
    "emitter_flow_variation": Criterion("", "%", 1, 100),
}


@dataclass(frozen=True, kw_only=True)
class CriterionRow(Row):
    table = "criteria"
    group_fields = key_fields = ("criterion",)

    criterion: str
    value: float
    unit: str = ""

    @property
    def label(self) -> str:
        return self.criterion.replace("_", " ").capitalize()


@dataclass(frozen=True, kw_only=True)
class PriceRow(Row):
    """`item` is "pipe" (per ft), "concrete" (per cu yd), or, each: a kind of fitting or
    "reducing_valve" with its size, "air_vent" or "drain"."""

    table = "prices"
    group_fields = key_fields = ("item", "series", "nominal_in", "material_code")

    item: str
    series: str = ""
    nominal_in: float | None = None
    material_code: str = ""
    price_usd: float

    @property
    def label(self) -> str:
        size = f"{text.size(self.nominal_in)} in " if self.nominal_in else ""
        return f"Price of {size}{self.series or fitting_name(self.item)} {self.material_code}".strip()


@dataclass(frozen=True, kw_only=True)
class HoseRow(Row):
    table = "traveler_hose"
    group_fields = ("hose_diameter_in",)
    key_fields = ("hose_diameter_in", "flow_gpm")

    hose_diameter_in: float
    flow_gpm: float
    friction_psi_per_100_ft: float

    @property
    def label(self) -> str:
        return f"{text.size(self.hose_diameter_in)} in hose at {text.plain(self.flow_gpm)} gpm"


@dataclass(frozen=True, kw_only=True)
class JobClassRow(Row):
    """The most that a job of one class may have. None is no limit."""

    table = "job_class_limits"
    group_fields = ("practice",)
    key_fields = ("practice", "job_class")

    practice: str
    job_class: int
    length_ft: float | None = None
    nominal_in: float | None = None
    static_psi: float | None = None

    @property
    def label(self) -> str:
        return f"Practice {self.practice}, job class {JOB_CLASSES[self.job_class]}"


ROW_TYPES: tuple[type[Row], ...] = (
    PipeRow,
    MaterialRow,
    SizeRuleRow,
    FittingLengthRow,
    SoilRow,
    TemperatureRow,
    CriterionRow,
    PriceRow,
    HoseRow,
    JobClassRow,
)
