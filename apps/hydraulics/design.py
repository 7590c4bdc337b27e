"""A design with every reference value resolved: the solver's only input."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from apps.hydraulics import text
from apps.hydraulics.formulas import RATING_TEMPERATURE_F, TOLERANCE
from apps.hydraulics.vocabulary import OUTLET_KINDS

Point = tuple[float, float]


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
class Outlet:
    flow_gpm: float
    required_psi: float  # a tank needs its cut-out pressure
    kind: str = "other"
    tank: Tank | None = None
    herd: Herd | None = None

    @property
    def label(self) -> str:
        return "Tank" if self.tank else "Outlet" if self.kind == "other" else OUTLET_KINDS[self.kind]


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

    def share(self, distance_ft: float) -> float:
        """How much of its friction and K losses lie upstream of a point on it."""
        return distance_ft / self.length_ft if self.length_ft else 1.0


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


@dataclass(frozen=True, slots=True)
class GravitySource:
    elevation_ft: float


@dataclass(frozen=True, slots=True)
class PumpSource:
    elevation_ft: float  # the pumping level
    efficiency_pct: float
    high_psi: float | None = None  # a relief valve at the pump
    curve: tuple[Point, ...] = ()  # (flow_gpm, head_ft)
    well: Well | None = None
    head_limit_ft: float | None = None  # for sizing only


Source = PressureSource | GravitySource | PumpSource


@dataclass(frozen=True)
class Pipeline:
    name: str
    source: Source
    segments: tuple[Segment, ...]
    temperature_f: float = RATING_TEMPERATURE_F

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

    @property
    def is_empty(self) -> bool:
        return not (self.pipelines or self.thrust_blocks or self.surge_checks)
