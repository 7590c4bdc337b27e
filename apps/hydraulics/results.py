"""What the solver finds. Numbers are unrounded, and unknown values are None."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from apps.hydraulics.design import Design, Outlet, Pipeline, Place, Point, Segment, SurgeCheck, ThrustBlock
from apps.hydraulics.formulas import FT_PER_PSI

PASS, WARN, FAIL = "pass", "warn", "fail"
CaseNames = tuple[str, ...]  # the groups of outlets that are open


def worst(statuses: Iterable[str]) -> str:
    found = set(statuses)
    return FAIL if FAIL in found else WARN if WARN in found else PASS


@dataclass(slots=True)
class Check:
    code: str
    status: str
    index: int | None  # of its segment; None for the pipeline, or the design, as a whole
    message: str
    distance_ft: float | None = None  # where on the segment, for checks that have a place
    case: CaseNames | None = None  # its worst case, where outlets take turns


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

    closed: bool = False  # its outlet is shut in this case
    idle: bool = False  # it carries nothing in this case, so its fixed losses do not apply
    after_suction: bool = False  # it starts at a pump on the bank
    # On a lateral: the share of its spread losses upstream of its start, and of each outlet.
    reach_shares: Sequence[float] = ()
    case: CaseNames | None = None
    # Where outlets take turns: the same segment in the cases that are worst for it.
    worst: "WorstCases | None" = None
    outlet_static_psi: float | None = None  # at the lowest of its outlets
    flow_variation_pct: float | None = None
    runout_gpm: float | None = None  # its flow when the pump gives all that it can
    steady_runout_gpm: float | None = None  # the same, counting only flows that last
    running_psi: float | None = None  # the most on it just before a switch stops the pump, if over static
    running_outlet_psi: float | None = None

    @property
    def open_outlet(self) -> Outlet | None:
        return None if self.closed else self.segment.outlet

    @property
    def at_greatest_flow(self) -> "SegmentResult":
        return self.worst.flow if self.worst else self

    @property
    def at_least_pressure(self) -> "SegmentResult":
        return self.worst.ground if self.worst else self

    @property
    def at_least_delivery(self) -> "SegmentResult":
        return self.worst.outlet if self.worst else self

    @property
    def greatest_flow_gpm(self) -> float:
        return self.at_greatest_flow.flow_gpm

    @property
    def most_flow_gpm(self) -> float:
        """In any case, or at the pump's run-out."""
        return max(self.greatest_flow_gpm, self.runout_gpm or 0.0)

    @property
    def most_psi(self) -> float:
        """Static, or just before a switch stops the pump."""
        return self.max_psi if self.running_psi is None else self.running_psi

    @property
    def least_psi(self) -> float:
        """Flowing, anywhere on it, in any case."""
        return self.at_least_pressure.min_psi

    @property
    def least_outlet_psi(self) -> float | None:
        """In the cases where its outlet is open."""
        return self.at_least_delivery.outlet_psi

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
        return self.start_head_ft - self.spread_loss_ft * self.share(distance_ft)

    def share(self, distance_ft: float) -> float:
        """How much of its friction and K losses lie upstream of a point on it."""
        along = self.segment.share(distance_ft)
        if not (shares := self.reach_shares):
            return along
        reaches = along * (len(shares) - 1)
        reach = min(int(reaches), len(shares) - 2)
        return shares[reach] + (shares[reach + 1] - shares[reach]) * (reaches - reach)


class WorstCases(NamedTuple):
    """One segment, solved in the case with its greatest flow, least pressure and least delivery."""

    flow: SegmentResult
    ground: SegmentResult
    outlet: SegmentResult
    inlet_need_ft: float  # the grade line that it and all that it feeds need at its inlet, in any case


class Duty(NamedTuple):
    """What one case asks of the source."""

    flow_gpm: float
    head_ft: float
    case: CaseNames | None = None


class RunOut(NamedTuple):
    """A flow that a pump will really give."""

    flow_gpm: float
    # "free": into one outlet that does not hold the flow back. "cut_in" and "cut_out": into one
    # pressure tank at that pressure. "together": through all open outlets.
    basis: str
    outlet: int | None  # the segment of that one outlet
    case: CaseNames | None
    off_curve: bool  # the pump would give more than the last flow of its curve
    limited: bool  # the flow-control valve holds it


@dataclass(frozen=True, slots=True)
class DailyWater:
    """A day's supply against a day's demand, for a pipeline that has a well, spring or main."""

    supply_gpm: float
    hours: float
    demand_gal: float | None
    storage_gal: float
    pump_w: float | None = None  # for a solar pump
    array_w: float | None = None

    @property
    def supply_gal(self) -> float:
        return self.supply_gpm * 60 * self.hours

    @property
    def storage_days(self) -> float | None:
        return self.storage_gal / self.demand_gal if self.demand_gal else None

    @property
    def needed_gpm(self) -> float | None:
        """The flow that meets the demand in the hours that the source runs."""
        return None if self.demand_gal is None else self.demand_gal / (60 * self.hours)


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

    case: CaseNames | None = None  # the one that its segments show; None unless outlets take turns
    governing_case: CaseNames = ()
    case_count: int = 1
    is_bound: bool = False  # there are too many cases, so each segment has the most that it can carry
    greatest_flow_gpm: float = 0.0
    greatest_flow_case: CaseNames | None = None
    hardest_duty: Duty | None = None  # the case that a pump's curve has least head to spare for
    # Each pressure tank on a pump's line, by its segment: its most flowing psi, and the case that gives it.
    tank_psi: dict[int, tuple[float, CaseNames | None]] = field(default_factory=dict)
    runout: RunOut | None = None
    steady_runout: RunOut | None = None  # the greatest that lasts
    suction: SegmentResult | None = None  # the suction line, in the case shown
    npsh_available_ft: float | None = None  # at the greatest flow
    daily: DailyWater | None = None

    @property
    def runout_gpm(self) -> float | None:
        return self.runout.flow_gpm if self.runout else None

    @property
    def suction_loss_ft(self) -> float:
        return self.suction.start_loss_ft + self.suction.spread_loss_ft if self.suction else 0.0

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
    # Its face as it is to be built. None for an anchor, and in revisions signed before faces were shaped.
    height_in: int | None = None
    width_in: int | None = None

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
    milder: bool = False  # a typed figure is milder than that of the segment that it follows

    @property
    def code(self) -> str:
        """Of its check, if it does not pass."""
        return "surge" if self.status == FAIL else "surge_row" if self.milder else "not_evaluated"


@dataclass(frozen=True, slots=True)
class Results:
    design: Design
    pipelines: tuple[PipelineResult, ...]
    thrust_blocks: tuple[ThrustResult, ...]
    surge_checks: tuple[SurgeResult, ...]
    # Of the design as a whole. Where it has a pipeline, they are among the first one's instead.
    checks: tuple[Check, ...] = ()

    def row(self, place: Place | None) -> SegmentResult | None:
        return self.pipelines[place.pipeline].segments[place.segment] if place else None

    @property
    def concrete_ft3(self) -> float:
        return sum(each.concrete_ft3 for each in self.thrust_blocks if each.required)

    @property
    def status(self) -> str:
        parts = self.pipelines, self.thrust_blocks, self.surge_checks, self.checks
        return worst(each.status for part in parts for each in part)
