"""The keys of a design file. They are a public interface: add to them, and never change one."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Discriminator, Field, Tag, field_validator, model_validator

from apps.hydraulics.text import plain
from apps.projects.designfile import limits
from apps.projects.designfile import values as v
from apps.projects.designfile.errors import Fault
from apps.projects.designfile.reference import Reference
from apps.projects.designfile.values import Part

FORMAT = "gradeline-design"
VERSION = 1
SOURCE = "source"


def _exactly_one(part: Part, *keys: str) -> None:
    given = [key for key in keys if getattr(part, key) is not None]
    if not given:
        raise Fault(keys[0], f"is missing; give it, or {' or '.join(keys[1:])}")
    if len(given) > 1:
        raise Fault(given[1], f"cannot be given together with {given[0]}")


class TablePipe(Part):
    series: v.Name
    nominal_in: v.DiameterIn
    material_code: v.Code | None = None


class TypedPipe(Part):
    material: v.Name
    nominal_in: v.DiameterIn
    inside_diameter_in: v.DiameterIn
    outside_diameter_in: v.DiameterIn | None = None
    rating_psi: v.RatingPsi | None = None
    dimension_ratio: v.WallRatio | None = None
    modulus_psi: v.ModulusPsi | None = None
    working_psi: v.RatingPsi | None = None  # the maker's working pressure, which takes the rating's place

    @model_validator(mode="after")
    def _has_a_wall(self) -> Self:
        v.check_bore(self.nominal_in, self.inside_diameter_in, self.outside_diameter_in)
        return self


def _pipe_form(value: Any) -> str:
    if isinstance(value, dict):
        typed = "series" not in value and ("material" in value or "inside_diameter_in" in value)
    else:
        typed = isinstance(value, TypedPipe)
    return "<typed>" if typed else "<table>"


Pipe = Annotated[
    Annotated[TablePipe, Tag("<table>")] | Annotated[TypedPipe, Tag("<typed>")], Discriminator(_pipe_form)
]


class Fitting(Part):
    type: v.Name
    count: v.Count = 1
    length_ft: v.LengthFt | None = None


class Loss(Part):
    name: v.Name
    kind: Literal["filter", "cycle_stop", "other"] | None = None
    psi: v.Psi | None = None
    k: v.LossK | None = None
    cv: v.ValveCv | None = None
    source: v.Line | None = None

    @model_validator(mode="after")
    def _has_one_value(self) -> Self:
        _exactly_one(self, "psi", "k", "cv")
        return self


class PressureSource(Part):
    kind: Literal["pressure"]
    elevation_ft: v.ElevationFt
    low_psi: v.Psi
    high_psi: v.Psi
    hours_per_day: v.Hours | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.high_psi < self.low_psi:
            raise Fault("high_psi", f"must be at least the low pressure, {plain(self.low_psi)} psi")
        return self


class GravitySource(Part):
    kind: Literal["gravity"]
    elevation_ft: v.ElevationFt
    yield_gpm: v.FlowGpm | None = None
    hours_per_day: v.Hours | None = None


class Well(Part):
    ground_elevation_ft: v.ElevationFt
    depth_to_water_ft: v.HeadFt
    drawdown_ft: v.HeadFt
    yield_gpm: v.FlowGpm | None = None


class Solar(Part):
    sun_hours: v.Hours
    derate_pct: v.EfficiencyPct | None = None


class Suction(Part):
    pump_elevation_ft: v.ElevationFt
    pipe: Pipe
    length_ft: v.LengthFt
    c_factor: v.CFactor | None = None
    fittings: Annotated[list[Fitting], Field(max_length=50)] = []
    losses: Annotated[list[Loss], Field(max_length=50)] = []
    npsh_required_ft: v.HeadFt | None = None
    altitude_ft: v.AltitudeFt | None = None


class PumpSource(Part):
    kind: Literal["pump"]
    elevation_ft: v.ElevationFt | None = None
    well: Well | None = None
    efficiency_pct: v.EfficiencyPct
    high_psi: v.Psi | None = None
    curve: Annotated[list[tuple[v.FlowGpm, v.HeadFt]], Field(max_length=100)] = []
    head_limit_ft: v.HeadFt | None = None
    flow_limit_gpm: v.PositiveGpm | None = None
    relief_elevation_ft: v.ElevationFt | None = None
    make: v.Line | None = None
    model: v.Line | None = None
    motor_hp: v.Horsepower | None = None
    pump_depth_ft: v.HeadFt | None = None
    hours_per_day: v.Hours | None = None
    solar: Solar | None = None
    suction: Suction | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _exactly_one(self, "elevation_ft", "well")
        if self.well and self.suction:
            raise Fault("suction", "is for a pump on a bank; a well's pump stands in the water")
        if self.pump_depth_ft is not None and not self.well:
            raise Fault("pump_depth_ft", "only applies to a well")
        if self.relief_elevation_ft is not None and self.high_psi is None:
            raise Fault("relief_elevation_ft", "only applies to a relief valve; give its setting too")
        self.curve = sorted(self.curve)
        _check_curve(self.curve)
        return self


def _check_curve(curve: list[tuple[float, float]]) -> None:
    """A curve, in order of flow, may rise to one peak and must then fall."""
    if len(curve) == 1:
        raise Fault("curve", "needs at least two points, the first at 0 gpm if it is known")
    fallen = False
    for (q0, h0), (q1, h1) in pairwise(curve):
        if q1 == q0:
            raise Fault("curve", f"has two points at {plain(q0)} gpm; keep one")
        if h1 > h0 and (fallen or h1 <= curve[-1][1]):
            raise Fault(
                "curve",
                f"head must fall as flow rises, after at most one peak, but {plain(h1)} ft at "
                f"{plain(q1)} gpm follows {plain(h0)}",
            )
        fallen |= h1 < h0


class TankSource(Part):
    """The pressure or storage tank at the end of a segment of another pipeline."""

    kind: Literal["tank"]
    pipeline: v.Name
    segment: v.Name


Source = Annotated[PressureSource | GravitySource | PumpSource | TankSource, Field(discriminator="kind")]


class Tank(Part):
    low_psi: v.Psi
    high_psi: v.Psi
    volume_gal: v.Gallons | None = None
    precharge_psi: v.Psi | None = None

    @model_validator(mode="after")
    def _can_cycle(self) -> Self:
        if self.high_psi < self.low_psi + 0.01:
            raise Fault("high_psi", f"must be over the cut-in pressure, {plain(self.low_psi)} psi")
        if self.precharge_psi is not None and self.precharge_psi > self.low_psi:
            raise Fault(
                "precharge_psi",
                "must not be over the cut-in pressure, or the tank empties before the pump starts",
            )
        return self


class Herd(Part):
    animal: v.Line | None = None
    head: v.Count
    gal_per_day: v.GalPerDay
    refill_hours: v.Hours


class Storage(Part):
    volume_gal: v.Gallons
    depth_ft: v.TankDepthFt
    stop: Literal["float_valve", "switch", "overflow"]


class Tape(Part):
    rows: v.Count
    row_length_ft: v.LengthFt
    gpm_per_100ft: v.TapeGpm

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        flow_gpm = self.rows * self.row_length_ft / 100 * self.gpm_per_100ft
        if self.row_length_ft < 1 or flow_gpm > 100_000:
            raise Fault("row_length_ft", "must be at least 1 ft, and make no more than 100,000 gpm in all")
        return self


class Traveler(Part):
    nozzle_psi: v.Psi
    riser_ft: v.CoverFt
    reel_loss_psi: v.Psi
    hose_in: v.DiameterIn
    hose_length_ft: v.LengthFt


class Outlet(Part):
    kind: Literal["emitter", "trough", "hydrant", "other"] | None = None
    flow_gpm: v.FlowGpm | None = None
    herd: Herd | None = None
    required_psi: v.Psi | None = None
    tank: Tank | None = None
    max_psi: v.Psi | None = None
    zone: v.Name | None = None
    always_open: v.Flag = False
    storage: Storage | None = None
    tape: Tape | None = None
    exponent: v.Exponent | None = None
    traveler: Traveler | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _exactly_one(self, "flow_gpm", "herd", "tape")
        if self.storage:
            _exactly_one(self, "storage", "tank", "traveler")
        else:
            _exactly_one(self, "required_psi", "tank", "traveler")
        if self.zone and self.always_open:
            raise Fault("zone", "cannot be given for an outlet that is always open")
        if self.max_psi is not None and self.max_psi < (self.required_psi or 0):
            raise Fault("max_psi", f"must be at least the {plain(self.required_psi)} psi that it needs")
        return self


class Segment(Part):
    name: v.Name
    from_: v.Name | None = Field(None, alias="from")
    role: Literal["well", "main", "submain", "header", "lateral"] = "main"
    pipe: Pipe
    length_ft: v.LengthFt
    end_elevation_ft: v.ElevationFt
    flow_gpm: v.FlowGpm | None = None
    c_factor: v.CFactor | None = None
    fittings: Annotated[list[Fitting], Field(max_length=50)] = []
    losses: Annotated[list[Loss], Field(max_length=50)] = []
    outlet: Outlet | None = None
    profile: Annotated[
        list[tuple[v.LengthFt, v.ElevationFt]], Field(max_length=limits.MAX_SURVEY_POINTS, fail_fast=True)
    ] = []
    profile_descriptions: Annotated[
        list[tuple[v.LengthFt, v.Name]], Field(max_length=limits.MAX_DESCRIPTIONS, fail_fast=True)
    ] = []
    reducing_valve_psi: v.Psi | None = None
    lateral_outlets: v.Count | None = None
    locked: v.Flag = False
    joints: v.Joints | None = None
    field: v.Line | None = None
    notes: v.Line | None = None

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.name == SOURCE:
            raise Fault("name", "“source” stands for the pipeline's source; choose another name")
        before_ft = 0.0
        for number, (distance_ft, _) in enumerate(self.profile, 1):
            if distance_ft < before_ft:
                raise Fault(
                    "profile",
                    f"point {number}, at {plain(distance_ft)} ft, "
                    f"comes before point {number - 1}, at {plain(before_ft)} ft",
                )
            if distance_ft > self.length_ft:
                raise Fault(
                    "profile",
                    f"point {number}, at {plain(distance_ft)} ft, "
                    f"is past the segment's length of {plain(self.length_ft)} ft",
                )
            before_ft = distance_ft
        surveyed = dict(self.profile) if self.profile_descriptions else {}
        for distance_ft, description in self.profile_descriptions:
            if distance_ft not in surveyed:
                raise Fault(
                    "profile_descriptions",
                    f"“{description}” is at {plain(distance_ft)} ft, where the profile has no point",
                )
        return self


class Stock(Part):
    animal: v.Line | None = None
    head: v.Count
    gal_per_day: v.GalPerDay


class Demand(Part):
    herds: Annotated[list[Stock], Field(max_length=50)] = []
    other_gal: v.DailyGallons | None = None

    @model_validator(mode="after")
    def _asks_for_water(self) -> Self:
        if not self.herds and (self.other_gal or 0) < 0.01:
            raise Fault("herds", "is missing; give a herd, or the other water used in a day")
        return self


class Pipeline(Part):
    name: v.Name
    source: Source
    temperature_f: v.TemperatureF | None = None
    at_once: v.Count | None = None
    demand: Demand | None = None
    cover_in: v.CoverIn | None = None
    segments: Annotated[list[Segment], Field(max_length=limits.MAX_SEGMENTS)]

    @model_validator(mode="after")
    def _demand_is_at_the_source(self) -> Self:
        if self.demand and self.source.kind == "tank":
            raise Fault("demand", "belongs to the pipeline that has the well, spring or main")
        return self


class Follows(Part):
    pipeline: v.Name
    segment: v.Name


class FollowsPart(Follows):
    """`part` is a kind of fitting on the segment, or one of `sites.LAYOUT_PARTS`."""

    part: v.Name
    number: v.Count = 1


class ThrustBlock(Part):
    name: v.Name
    follows: FollowsPart | None = None
    pipe: Pipe | None = None
    kind: Literal["bend", "tee", "dead_end", "valve", "reducer"] | None = None
    angle_deg: v.AngleDeg | None = None
    to_pipe: Pipe | None = None
    plane: Literal["horizontal", "sag", "crest"] = "horizontal"
    soil: v.Name | None = None
    cover_ft: v.CoverFt | None = None
    bearing_psf: v.BearingPsf | None = None
    pressure_psi: v.Psi | None = None
    joints: v.Joints | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.follows and self.joints:
            raise Fault("joints", "comes from the segment that this block follows; give it there")
        _exactly_one(self, "pipe", "follows")
        _exactly_one(self, "kind", "follows")
        for key, kind in (("angle_deg", "bend"), ("to_pipe", "reducer")):
            if self.kind == kind and getattr(self, key) is None:
                raise Fault(key, f"is missing; a {kind} needs it")
            if self.kind != kind and getattr(self, key) is not None:
                raise Fault(key, f"only applies to a {kind}")
        if self.bearing_psf is None and self.soil is None:
            raise Fault("soil", "is missing; give it with cover_ft, or give bearing_psf")
        if self.bearing_psf is None and self.cover_ft is None:
            raise Fault("cover_ft", "is missing; the soil table is read by depth")
        return self


class SurgeCheck(Part):
    name: v.Name
    follows: Follows | None = None
    pipe: Pipe | None = None
    flow_gpm: v.FlowGpm | None = None
    velocity_change_fps: v.VelocityFps | None = None
    working_psi: v.Psi | None = None
    temperature_f: v.TemperatureF | None = None
    length_ft: v.LengthFt | None = None
    closing_time_s: v.Seconds | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        _exactly_one(self, "pipe", "follows")
        if not self.follows or self.flow_gpm is not None:
            _exactly_one(self, "flow_gpm", "velocity_change_fps")
        if (
            self.closing_time_s is not None
            and not self.length_ft
            and not (self.follows and self.length_ft is None)
        ):
            raise Fault("length_ft", "must be given, and over 0, with a closing time")
        return self


class Attachment(Part):
    """`data` is the file in base64. A revision leaves it out and holds the file by its `sha256`."""

    name: v.Name
    kind: Literal["plan_map", "pump_curve", "well_report", "other"] = "other"
    media_type: Literal["application/pdf", "image/png", "image/jpeg"]
    sha256: Annotated[str, Field(pattern="^[0-9a-f]{64}$")]
    data: str | None = None


class Project(Part):
    name: v.Name
    operator: v.Line = ""
    farm: v.Line = ""
    county: v.Line = ""
    field_office: v.Line = ""
    practice: Annotated[Literal["430", "516"], BeforeValidator(v.digits_as_text)] | None = None
    job_class: v.JobClass | None = None
    notes: v.Notes = ""

    @field_validator("operator", "farm", "county", "field_office", "notes", mode="before")
    @classmethod
    def _null_is_blank(cls, value: Any) -> Any:
        return "" if value is None else value


class DesignFile(Part):
    format: Literal["gradeline-design"]
    version: Annotated[Literal[1], BeforeValidator(v.not_a_flag)]
    project: Project
    pipelines: Annotated[list[Pipeline], Field(max_length=limits.MAX_PIPELINES)] = []
    thrust_blocks: Annotated[list[ThrustBlock], Field(max_length=limits.MAX_WORKSHEET_ROWS)] = []
    surge_checks: Annotated[list[SurgeCheck], Field(max_length=limits.MAX_WORKSHEET_ROWS)] = []
    attachments: Annotated[list[Attachment], Field(max_length=limits.MAX_ATTACHMENTS)] = []
    reference: Reference | None = None

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        segments = [segment for pipeline in self.pipelines for segment in pipeline.segments]
        for count, limit, what in (
            (len(segments), limits.MAX_SEGMENTS, "segments"),
            (sum(len(segment.profile) for segment in segments), limits.MAX_SURVEY_POINTS, "survey points"),
        ):
            if count > limit:
                raise Fault("pipelines", f"hold {count:,} {what}; a project's limit is {limit:,}")
        return self
