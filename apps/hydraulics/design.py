"""A design with every reference value resolved: the solver's only input."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from apps.hydraulics import text
from apps.hydraulics.formulas import FT_PER_PSI, RATING_TEMPERATURE_F, TOLERANCE
from apps.hydraulics.vocabulary import OUTLET_KINDS, RESTRAINED_JOINTS

Point = tuple[float, float]
# The method of calculation. A signed revision keeps the one that it was signed under.
# 1: a lateral's loss is spread evenly along it. 2: it is found reach by reach.
METHOD = 2
# An outlet that needs less than this does not hold the flow back.
FREE_OUTLET_PSI = 2.0
USUAL_COVER_IN = 18.0


@dataclass(frozen=True, slots=True)
class Criteria:
    working_pressure_pct: float
    velocity_fps: float
    block_threshold_psi: float
    block_minimum_ft2: float
    well_yield_pct: float
    clearance_ft: float
    vent_spacing_ft: float
    vent_break_deg: float
    vent_summit_ft: float
    pump_run_min: float

    def available_gpm(self, yield_gpm: float) -> float:
        return yield_gpm * self.well_yield_pct / 100

    def needs_block(self, pressure_psi: float) -> bool:
        return pressure_psi >= self.block_threshold_psi - TOLERANCE

    def allowable_psi(self, rating_psi: float | None) -> float | None:
        return None if rating_psi is None else rating_psi * self.working_pressure_pct / 100


@dataclass(frozen=True, slots=True, kw_only=True)
class Pipe:
    material: str
    nominal_in: float
    inside_diameter_in: float
    outside_diameter_in: float | None = None
    rating_psi: float | None = None
    dimension_ratio: float | None = None  # outside diameter / minimum wall
    modulus_psi: float | None = None
    design_c: float | None = None
    series: str = ""  # empty for a typed pipe
    material_code: str = ""
    standard: str = ""
    sizing: str = "IPS"
    source: str = "typed"
    c_source: str = ""
    modulus_source: str = ""
    working_psi: float | None = None  # the maker's; `rating_psi` is then the rating that allows it
    plastic: bool = False

    @property
    def typed(self) -> bool:
        return not self.series

    @property
    def label(self) -> str:
        size = text.size(self.nominal_in)
        if self.typed:
            return f'{size}" {self.material} (typed)'
        # The compound sets the rating of PE, ABS and old PVC; these others come in one compound only.
        code = "" if self.material_code in ("1120", "4120", "LLDPE") else self.material_code
        return f'{size}" {self.series} {code}'.strip()


@dataclass(frozen=True, slots=True)
class Derating:
    factor: float | None
    source: str = ""
    service_limit_f: float | None = None  # set when the water is hotter than the material may carry

    def rating_psi(self, pipe: Pipe) -> float | None:
        return None if self.factor is None or pipe.rating_psi is None else pipe.rating_psi * self.factor


@dataclass(frozen=True, slots=True)
class Fitting:
    type: str
    count: int
    length_ft: float  # of one
    source: str = ""  # empty when the length was typed


@dataclass(frozen=True, slots=True)
class Loss:
    """Exactly one of `psi`, `k` and `cv` is set."""

    name: str
    kind: str = "other"
    psi: float | None = None
    k: float | None = None
    cv: float | None = None
    source: str = ""


@dataclass(frozen=True, slots=True)
class Tank:
    low_psi: float
    high_psi: float
    precharge_psi: float
    volume_gal: float | None = None


@dataclass(frozen=True, slots=True)
class Herd:
    animal: str
    head: int
    gal_per_day: float
    refill_hours: float


@dataclass(frozen=True, slots=True)
class Storage:
    """An open tank whose floor is at the end of its segment."""

    volume_gal: float
    depth_ft: float
    stop: str  # what ends the filling: "float_valve", "switch" or "overflow"
    inlet_psi: float = 0.0  # what its inlet needs, besides the depth of water


@dataclass(frozen=True, slots=True)
class Tape:
    rows: int
    row_length_ft: float
    gpm_per_100ft: float

    @property
    def length_ft(self) -> float:
        return self.rows * self.row_length_ft

    @property
    def flow_gpm(self) -> float:
        """
        >>> Tape(218, 100, 0.75).flow_gpm
        163.5
        """
        return self.length_ft / 100 * self.gpm_per_100ft


@dataclass(frozen=True, slots=True, kw_only=True)
class Traveler:
    """A traveling gun, with the row of the hose table that its loss was scaled from."""

    nozzle_psi: float
    riser_ft: float
    reel_loss_psi: float
    hose_in: float
    hose_length_ft: float
    hose_psi_per_100ft: float  # at the outlet's flow
    table_gpm: float
    table_psi_per_100ft: float
    hose_source: str = ""

    @property
    def hose_loss_psi(self) -> float:
        return self.hose_psi_per_100ft * self.hose_length_ft / 100

    @property
    def required_psi(self) -> float:
        return self.nozzle_psi + self.riser_ft / FT_PER_PSI + self.reel_loss_psi + self.hose_loss_psi


@dataclass(frozen=True, slots=True)
class Outlet:
    flow_gpm: float
    required_psi: float  # a pressure tank needs its cut-out, and a storage tank its depth too
    kind: str = "other"
    tank: Tank | None = None
    herd: Herd | None = None
    max_psi: float | None = None  # the most static pressure that it stands
    zone: str = ""
    always_open: bool = False
    storage: Storage | None = None
    tape: Tape | None = None
    exponent: float = 0.5  # an emitter's flow goes as this power of its pressure
    traveler: Traveler | None = None

    @property
    def label(self) -> str:
        if self.tank or self.storage or self.traveler:
            return "Tank" if self.tank else "Storage tank" if self.storage else "Traveling gun"
        return "Outlet" if self.kind == "other" else OUTLET_KINDS[self.kind]

    @property
    def is_trough(self) -> bool:
        return (self.kind == "trough" or self.herd is not None) and not (self.tank or self.storage)

    @property
    def free_psi(self) -> float | None:
        """The least that a free outlet needs, at any flow. None for one that holds the flow back."""
        if self.tank:
            return self.tank.low_psi
        if self.storage:
            return self.storage.inlet_psi
        return self.required_psi if self.required_psi < FREE_OUTLET_PSI else None

    @property
    def stops_the_pump(self) -> bool:
        """Whether the pump stops, or spills, once this outlet is full."""
        return bool(self.tank or (self.storage and self.storage.stop != "float_valve"))


@dataclass(frozen=True, slots=True, kw_only=True)
class Segment:
    name: str
    parent: int | None  # the index of the segment that feeds it; None for the source
    pipe: Pipe
    length_ft: float
    end_elevation_ft: float
    c_factor: float
    c_typed: bool = False
    derating: Derating = Derating(1.0)
    role: str = "main"
    typed_flow_gpm: float | None = None
    fittings: tuple[Fitting, ...] = ()
    losses: tuple[Loss, ...] = ()
    outlet: Outlet | None = None
    profile: tuple[Point, ...] = ()  # (distance_ft, elevation_ft)
    reducing_valve_psi: float | None = None
    lateral_outlets: int = 1
    locked: bool = False
    joints: str = ""
    notes: str = ""
    field: str = ""

    def share(self, distance_ft: float) -> float:
        """How much of its length lies upstream of a point on it."""
        return distance_ft / self.length_ft if self.length_ft else 1.0

    @property
    def is_drip_lateral(self) -> bool:
        emitters = self.outlet is not None and self.outlet.kind == "emitter"
        return emitters and (self.lateral_outlets > 1 or self.role == "lateral")

    @property
    def is_drip_tape(self) -> bool:
        """A lateral of emitters with a maker's working pressure. Its emitters relieve any surge."""
        return self.pipe.working_psi is not None and self.is_drip_lateral


@dataclass(frozen=True, slots=True)
class Well:
    ground_elevation_ft: float
    depth_to_water_ft: float
    drawdown_ft: float
    yield_gpm: float | None

    @property
    def standing_level_ft(self) -> float:
        return self.ground_elevation_ft - self.depth_to_water_ft

    @property
    def pumping_level_ft(self) -> float:
        return self.standing_level_ft - self.drawdown_ft


@dataclass(frozen=True, slots=True)
class Place:
    """A segment of the design, by the indexes of its pipeline and its row."""

    pipeline: int
    segment: int


@dataclass(frozen=True, slots=True)
class PressureSource:
    elevation_ft: float
    low_psi: float
    high_psi: float
    tank: Place | None = None  # the tank on another pipeline that these figures come from
    hours_per_day: float = 24.0


@dataclass(frozen=True, slots=True)
class GravitySource:
    elevation_ft: float  # the water surface, or a storage tank's floor
    yield_gpm: float | None = None
    hours_per_day: float = 24.0
    tank: Place | None = None  # the storage tank on another pipeline that it is
    depth_ft: float = 0.0  # of that tank when full


@dataclass(frozen=True, slots=True)
class Solar:
    sun_hours: float
    derate_pct: float


@dataclass(frozen=True, slots=True)
class Suction:
    """The line from the water to a pump on the bank. Its segment ends at the pump."""

    segment: Segment
    altitude_ft: float
    npsh_required_ft: float | None = None

    @property
    def pump_elevation_ft(self) -> float:
        return self.segment.end_elevation_ft


@dataclass(frozen=True, slots=True)
class PumpSource:
    elevation_ft: float  # the pumping level
    efficiency_pct: float
    high_psi: float | None = None  # a relief valve at the pump
    curve: tuple[Point, ...] = ()  # (flow_gpm, head_ft)
    well: Well | None = None
    head_limit_ft: float | None = None  # for sizing only
    flow_limit_gpm: float | None = None  # a flow-control valve at the well head or the pump
    relief_elevation_ft: float | None = None
    make: str = ""
    model: str = ""
    motor_hp: float | None = None
    pump_depth_ft: float | None = None  # below the ground
    curve_attached: bool = False
    hours_per_day: float = 24.0
    solar: Solar | None = None
    suction: Suction | None = None

    @property
    def relief_at_ft(self) -> float:
        """The elevation of its relief valve: as typed, or else the pump's own."""
        if self.relief_elevation_ft is not None:
            return self.relief_elevation_ft
        return self.suction.pump_elevation_ft if self.suction else self.elevation_ft

    @property
    def relief_line_ft(self) -> float | None:
        """The grade line at which its relief valve opens."""
        return None if self.high_psi is None else self.relief_at_ft + self.high_psi * FT_PER_PSI

    @property
    def standing_level_ft(self) -> float:
        return self.well.standing_level_ft if self.well else self.elevation_ft


Source = PressureSource | GravitySource | PumpSource


@dataclass(frozen=True, slots=True)
class Stock:
    """A herd, for the water that it drinks in a day."""

    animal: str
    head: int
    gal_per_day: float


@dataclass(frozen=True, slots=True)
class Demand:
    herds: tuple[Stock, ...] = ()
    other_gal: float = 0.0

    @property
    def total_gal(self) -> float:
        return sum(herd.head * herd.gal_per_day for herd in self.herds) + self.other_gal


@dataclass(frozen=True)
class Pipeline:
    name: str
    source: Source
    segments: tuple[Segment, ...]
    temperature_f: float = RATING_TEMPERATURE_F
    at_once: int | None = None  # how many groups of outlets are open together; None for all
    demand: Demand | None = None
    cover_in: float | None = None  # soil over the pipe
    method: int = METHOD

    @property
    def pump(self) -> PumpSource | None:
        return self.source if isinstance(self.source, PumpSource) else None

    @property
    def suction(self) -> Suction | None:
        return pump.suction if (pump := self.pump) else None

    @property
    def tank(self) -> Place | None:
        """The pressure or storage tank that it leaves, if it has no source of its own."""
        return None if isinstance(self.source, PumpSource) else self.source.tank

    @property
    def start_elevation_ft(self) -> float:
        """Where its first segments start: at the source, or at a pump on the bank."""
        return suction.pump_elevation_ft if (suction := self.suction) else self.source.elevation_ft

    @property
    def has_cycle_stop(self) -> bool:
        return any(loss.kind == "cycle_stop" for each in self.segments for loss in each.losses)

    def clearance_ft(self, criteria: Criteria) -> float:
        """The head to keep over the ground. A line from storage may run as low as its buried pipe."""
        if isinstance(self.source, GravitySource) and self.source.tank:
            return criteria.clearance_ft - (USUAL_COVER_IN if self.cover_in is None else self.cover_in) / 12
        return criteria.clearance_ft

    def downstream_order(self) -> list[int]:
        """Indexes of the segments that the source reaches, each after the one that feeds it."""
        return list(self._downstream_order)

    @cached_property
    def fed(self) -> Mapping[int | None, Sequence[int]]:
        """What each segment feeds, in row order. None is the source, and an end has no entry."""
        fed: dict[int | None, list[int]] = {}
        for index, segment in enumerate(self.segments):
            fed.setdefault(segment.parent, []).append(index)
        return fed

    @cached_property
    def _downstream_order(self) -> list[int]:
        fed = self.fed
        order = list(fed.get(None, ()))
        for index in order:
            order.extend(fed.get(index, ()))
        return order

    def path_to(self, index: int) -> list[int]:
        """Indexes of the segments from the source to this one."""
        path = [index]
        while (parent := self.segments[path[-1]].parent) is not None:
            path.append(parent)
        return path[::-1]


@dataclass(frozen=True, slots=True, kw_only=True)
class ThrustBlock:
    name: str
    kind: str
    pipe: Pipe
    bearing_psf: float
    bearing_source: str = ""  # empty when typed
    angle_deg: float | None = None
    to_pipe: Pipe | None = None
    soil: str = ""
    cover_ft: float | None = None
    center_depth_ft: float | None = None
    pressure_psi: float | None = None
    plane: str = "horizontal"
    follows: Place | None = None
    part: str = ""  # of the followed segment, as `sites.Site` has it
    number: int = 1
    at: str = "along"  # or "start" or "end": where on the followed segment it stands
    gone: bool = False  # the followed segment no longer has the fitting, valve or end
    joints: str = ""

    @property
    def is_restrained(self) -> bool:
        return self.joints in RESTRAINED_JOINTS


@dataclass(frozen=True, slots=True, kw_only=True)
class SurgeCheck:
    name: str
    pipe: Pipe
    derating: Derating = Derating(1.0)
    temperature_f: float = RATING_TEMPERATURE_F
    flow_gpm: float | None = None
    velocity_change_fps: float | None = None
    working_psi: float | None = None
    length_ft: float | None = None
    closing_time_s: float | None = None
    follows: Place | None = None


@dataclass(frozen=True, slots=True)
class Design:
    criteria: Criteria
    pipelines: tuple[Pipeline, ...] = ()
    thrust_blocks: tuple[ThrustBlock, ...] = ()
    surge_checks: tuple[SurgeCheck, ...] = ()
    practice: str = ""
    job_class: int | None = None
    method: int = METHOD

    @property
    def is_empty(self) -> bool:
        return not (self.pipelines or self.thrust_blocks or self.surge_checks)
