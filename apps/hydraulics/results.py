"""What the solver finds. Numbers are unrounded, and unknown values are None."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from apps.hydraulics.design import Design, Pipeline, Point, Segment, SurgeCheck, ThrustBlock
from apps.hydraulics.formulas import FT_PER_PSI

PASS, WARN, FAIL = "pass", "warn", "fail"


def worst(statuses: Iterable[str]) -> str:
    found = set(statuses)
    return FAIL if FAIL in found else WARN if WARN in found else PASS


@dataclass(slots=True)
class Check:
    code: str
    status: str
    index: int | None  # of its segment; None when the pipeline has none
    message: str
    distance_ft: float | None = None  # where on the segment, for checks that have a place


class Spot(NamedTuple):
    """A place on a segment."""

    distance_ft: float
    elevation_ft: float


_UNSET = Spot(0.0, 0.0)


@dataclass(slots=True)
class SegmentResult:
    """Heads are elevations of a grade line, in ft. Each stage of the solver fills in its part."""

    segment: Segment
    index: int
    start_station_ft: float
    start_elevation_ft: float
    flow_gpm: float

    velocity_fps: float = 0.0
    friction_ft_per_100ft: float = 0.0  # at full flow
    fitting_length_ft: float = 0.0
    outlet_factor: float = 1.0
    friction_ft: float = 0.0
    start_loss_ft: float = 0.0  # fixed and Cv losses
    coefficient_loss_ft: float = 0.0  # K losses
    upstream_loss_ft: float = 0.0  # from the source to its start, reducing valves open

    inlet_head_ft: float = 0.0  # flowing, before its reducing valve and start losses
    start_head_ft: float = 0.0  # flowing, after them
    static_head_ft: float = 0.0
    inlet_static_head_ft: float = 0.0
    throttled_by: int | None = None  # the segment whose reducing valve sets its flowing head

    end_psi: float = 0.0
    min_psi: float = 0.0
    outlet_psi: float | None = None  # at the worst placed of its outlets
    max_psi: float = 0.0
    fail_open_psi: float | None = None
    weakest: Spot = _UNSET  # least flowing pressure
    weakest_outlet: Spot = _UNSET
    lowest: Spot = _UNSET  # most static pressure

    derated_rating_psi: float | None = None
    allowable_psi: float | None = None
    wave_speed_fps: float | None = None
    surge_psi: float | None = None
    drawdown_gal: float | None = None
    smallest_tank_gal: float | None = None
    checks: list[Check] = field(default_factory=list)

    @property
    def other_loss_ft(self) -> float:
        return self.start_loss_ft + self.coefficient_loss_ft

    @property
    def spread_loss_ft(self) -> float:
        return self.friction_ft + self.coefficient_loss_ft

    @property
    def rise_ft(self) -> float:
        return self.segment.end_elevation_ft - self.start_elevation_ft

    @property
    def end_station_ft(self) -> float:
        return self.start_station_ft + self.segment.length_ft

    @property
    def end_head_ft(self) -> float:
        return self.start_head_ft - self.spread_loss_ft

    @property
    def ground(self) -> tuple[Point, ...]:
        """(distance_ft, elevation_ft) of its start, its survey points and its end."""
        segment = self.segment
        return (0.0, self.start_elevation_ft), *segment.profile, (segment.length_ft, segment.end_elevation_ft)

    @property
    def status(self) -> str:
        return worst(check.status for check in self.checks) if self.checks else PASS

    def head_at_ft(self, distance_ft: float) -> float:
        """The flowing grade line at a distance from the segment's start."""
        return self.start_head_ft - self.spread_loss_ft * self.segment.share(distance_ft)


class Governing(NamedTuple):
    """The place that sets the required head."""

    row: int  # the segment's index
    spot: Spot
    share: float  # of the segment's spread losses that lie upstream of it
    need_ft: float  # the outlet's pressure, or the grade line's clearance
    is_outlet: bool


@dataclass(slots=True)
class PipelineResult:
    pipeline: Pipeline
    segments: list[SegmentResult]
    flow_gpm: float = 0.0
    required_head_ft: float = 0.0
    governing: Governing | None = None
    source_head_ft: float = 0.0
    static_head_ft: float = 0.0
    # What sets a pump's static line: "relief", "switch", "shutoff" or "unknown".
    static_basis: str = ""
    brake_hp: float | None = None
    curve_head_ft: float | None = None  # at the design flow
    operating_point: Point | None = None  # (flow_gpm, head_ft)
    capacity_gpm: float | None = None
    checks: list[Check] = field(default_factory=list)

    @property
    def required_psi(self) -> float:
        return self.required_head_ft / FT_PER_PSI

    @property
    def status(self) -> str:
        return worst(check.status for check in self.checks)


@dataclass(frozen=True, slots=True, kw_only=True)
class ThrustResult:
    block: ThrustBlock
    pressure_psi: float
    pressure_basis: str  # "typed", "allowable" or "static"
    static_psi: float | None  # for a block that follows a segment
    thrust_lb: float
    area_ft2: float  # before the minimum
    required: bool
    design_area_ft2: float | None  # None for an anchor
    side_in: int  # of the square face, or of the anchor's cube
    concrete_ft3: float
    message: str  # of its warning, if it has one

    @property
    def status(self) -> str:
        return WARN if self.message else PASS

    @property
    def head_ft(self) -> float:
        return self.pressure_psi * FT_PER_PSI

    @property
    def is_anchor(self) -> bool:
        return self.block.plane == "crest"


@dataclass(frozen=True, slots=True, kw_only=True)
class SurgeResult:
    check: SurgeCheck
    flow_gpm: float | None
    length_ft: float | None
    wave_speed_fps: float | None
    velocity_fps: float
    instant_surge_psi: float | None
    critical_time_s: float | None  # 2L/a
    surge_psi: float | None
    derated_rating_psi: float | None
    allowable_psi: float | None
    working_psi: float | None
    total_psi: float | None
    passes_paper_test: bool | None
    passes_total_test: bool | None
    status: str
    message: str


@dataclass(frozen=True, slots=True)
class Results:
    design: Design
    pipelines: tuple[PipelineResult, ...]
    thrust_blocks: tuple[ThrustResult, ...]
    surge_checks: tuple[SurgeResult, ...]

    @property
    def concrete_ft3(self) -> float:
        return sum(each.concrete_ft3 for each in self.thrust_blocks if each.required)

    @property
    def status(self) -> str:
        return worst(
            each.status for part in (self.pipelines, self.thrust_blocks, self.surge_checks) for each in part
        )
