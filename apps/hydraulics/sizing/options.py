"""The sizes that each segment could have, and the check that rules each of the others out."""

from dataclasses import dataclass, replace
from functools import partial
from math import inf

from apps.hydraulics import losses
from apps.hydraulics.design import Design, Pipe, Point, PumpSource, Segment, SurgeCheck, ThrustBlock
from apps.hydraulics.formulas import FT_PER_PSI, SMALLEST_SIZE_IN, TOLERANCE
from apps.hydraulics.needs import can_govern
from apps.hydraulics.pipeline import add_ratings
from apps.hydraulics.results import FAIL, PipelineResult, SegmentResult
from apps.hydraulics.sizing.search import Joint
from apps.hydraulics.sizing.tree import Option, Tree, exact
from apps.hydraulics.surge import solve_surge
from apps.hydraulics.tables import Lookup, NotInTables
from apps.hydraulics.thrust import center_depth_ft

# Half the checks' own tolerance: a design exactly on a limit passes here, and what passes here passes there.
SLACK_FT = TOLERANCE / 2
# The rules that can refuse a size, in the order that they are tried.
RULES = ("fitting_length", "thrust_block", "velocity", "working_pressure", "surge")


@dataclass(frozen=True)
class Candidate:
    """A size, worked out. `row` has its losses and ratings, and none of its pressures."""

    row: SegmentResult
    option: Option
    ruled_out: str  # one of RULES, whatever the static line; or ""
    cause: str  # the fitting or thrust block that rules it out
    pressure_ceiling_ft: float  # the highest static line on the segment that its rating allows
    surge: SurgeCheck | None  # the row of the surge worksheet that allows least

    @property
    def pipe(self) -> Pipe:
        return self.row.segment.pipe


class Candidates:
    """Every size of every segment of one pipeline, smallest first."""

    def __init__(self, design: Design, number: int, result: PipelineResult, lookup: Lookup) -> None:
        self.result, self.criteria, self.lookup = result, design.criteria, lookup
        self.pumped = isinstance(result.pipeline.source, PumpSource)
        self._blocks: dict[int, list[ThrustBlock]] = {}
        self._surges: dict[int, list[SurgeCheck]] = {}
        segments = result.pipeline.segments
        joints = []
        for block in design.thrust_blocks:
            if block.follows and block.follows.pipeline == number and block.bearing_source:
                index = block.follows.segment
                if block.kind == "reducer" and (parent := segments[index].parent) is not None:
                    joints.append(Joint(parent, index, partial(self._holds_reducer, block)))
                else:
                    self._blocks.setdefault(index, []).append(block)
        for check in design.surge_checks:
            if check.follows and check.follows.pipeline == number:
                self._surges.setdefault(check.follows.segment, []).append(check)
        self.joints = tuple(joints)

        order = result.pipeline.downstream_order()
        fed: dict[int | None, list[int]] = {index: [] for index in (None, *order)}
        caps_ft = [inf] * len(segments)
        self._static_caps_ft: dict[int | None, float] = {None: inf}
        for index in order:
            row = result.segments[index]
            fed[row.segment.parent].append(index)
            if row.segment.reducing_valve_psi is not None:
                caps_ft[index] = exact(row.start_elevation_ft + row.segment.reducing_valve_psi * FT_PER_PSI)
            self._static_caps_ft[index] = min(caps_ft[index], self._static_caps_ft[row.segment.parent])
        self.tree = Tree(order, fed, caps_ft)
        self.held = [self._why_held(segment) for segment in segments]
        suction = losses.suction_row(result.pipeline, result.greatest_flow_gpm)
        self._suction_ft = suction.start_loss_ft + suction.spread_loss_ft if suction else 0.0
        self.all = [self._sizes(replace(row.at_greatest_flow, closed=False)) for row in result.segments]

    def static_psi(self, index: int, static_ft: float) -> float:
        """The most static pressure on a segment, with the source's static line at `static_ft`."""
        line_ft = min(static_ft, self._static_caps_ft[index])
        return (line_ft - self.result.segments[index].lowest.elevation_ft) / FT_PER_PSI

    def refusal(self, candidate: Candidate, static_ft: float) -> str:
        """The first of RULES that a size breaks, or ""."""
        if candidate.ruled_out not in ("", "surge"):
            return candidate.ruled_out
        if min(static_ft, self._static_caps_ft[candidate.row.index]) > candidate.pressure_ceiling_ft:
            return "working_pressure"
        return "surge" if static_ft > candidate.option.ceiling_ft else candidate.ruled_out

    def standing(self, static_ft: float) -> list[list[Option]]:
        return [[one.option for one in each if not self.refusal(one, static_ft)] for each in self.all]

    def _why_held(self, segment: Segment) -> str:
        if segment.pipe.typed:
            return "typed"
        if segment.locked:
            return "locked"
        return (
            ""
            if any(row.nominal_in >= SMALLEST_SIZE_IN for row in self.lookup.sizes(segment.pipe))
            else "unsold"
        )

    def _sizes(self, row: SegmentResult) -> list[Candidate]:
        pipes = [row.segment.pipe]
        if not self.held[row.index]:
            pipes = [
                self.lookup.pipe(one)
                for one in self.lookup.sizes(pipes[0])
                if one.nominal_in >= SMALLEST_SIZE_IN
            ]
        places = self._places(row)
        return [self._candidate(row, pipe, places) for pipe in pipes if row.segment.c_typed or pipe.design_c]

    def _places(self, row: SegmentResult) -> list[Point]:
        """`can_govern`, with the segment's start, which a reducing valve there must keep under pressure."""
        clearance_ft = self.result.pipeline.clearance_ft(self.criteria)
        start_ft = row.start_elevation_ft + (clearance_ft if row.start_station_ft else min(clearance_ft, 0.0))
        return [(0.0, start_ft), *can_govern(row, clearance_ft)]

    def _candidate(self, now: SegmentResult, pipe: Pipe, places: list[Point]) -> Candidate:
        segment, missing = self._with_pipe(now.segment, pipe)
        row = SegmentResult(segment, now.index, now.start_station_ft, now.start_elevation_ft, now.flow_gpm)
        row.outlet_factor = now.outlet_factor
        losses.add_losses(row)
        add_ratings(row, self.criteria)
        spread_ft = row.spread_loss_ft
        start_ft = row.start_loss_ft + (self._suction_ft if segment.parent is None else 0.0)
        need_ft = start_ft + max(head_ft + spread_ft * share for share, head_ft in places)

        def line_ft(limit_psi: float) -> float:
            return now.lowest.elevation_ft + limit_psi * FT_PER_PSI + SLACK_FT

        pressure_ceiling_ft = inf if row.allowable_psi is None else line_ft(row.allowable_psi)
        room_psi, surge = self._surge_room_psi(row)
        ceiling_ft = min(pressure_ceiling_ft, line_ft(room_psi))
        if self._static_caps_ft[row.index] <= ceiling_ft or ceiling_ft == inf:
            ceiling_ft = inf
        elif ceiling_ft > -inf:
            ceiling_ft = exact(ceiling_ft)
        block = next((each for each in self._blocks.get(row.index, ()) if not self._holds(each, pipe)), None)
        broken = (
            missing,
            block,
            row.velocity_fps > self.criteria.velocity_fps + TOLERANCE,
            segment.derating.service_limit_f is not None,
            room_psi == -inf,
        )
        ruled_out = next((rule for rule, found in zip(RULES, broken, strict=True) if found), "")
        option = Option(segment, exact(start_ft + spread_ft), exact(need_ft - SLACK_FT), ceiling_ft)
        cause = missing or (block.name if block else "")
        return Candidate(row, option, ruled_out, cause, pressure_ceiling_ft, surge)

    def _with_pipe(self, segment: Segment, pipe: Pipe) -> tuple[Segment, str]:
        """The segment in another size, and a fitting that has no length in that size. Typed values stay."""
        if pipe == segment.pipe:
            return segment, ""
        fittings, missing = [], ""
        for fitting in segment.fittings:
            if not fitting.source:
                fittings.append(fitting)
            elif row := self.lookup.fitting_length(fitting.type, pipe.nominal_in, pipe.sizing):
                fittings.append(replace(fitting, length_ft=row.equivalent_length_ft))
            else:
                missing = fitting.type
        c_factor = segment.c_factor if segment.c_typed else pipe.design_c
        assert c_factor is not None
        derating = self.lookup.derating(pipe.material, self.result.pipeline.temperature_f)
        return replace(
            segment, pipe=pipe, c_factor=c_factor, fittings=tuple(fittings), derating=derating
        ), missing

    def _surge_room_psi(self, row: SegmentResult) -> tuple[float, SurgeCheck | None]:
        """The most static pressure at which the surge rows that follow a segment still pass."""
        room_psi, tightest = inf, None
        for check in self._surges.get(row.index, ()):
            # The row has no pressures yet, so this is the check at 0 psi static.
            surge = solve_surge(replace(check, pipe=row.segment.pipe), self.criteria, row)
            if surge.status == FAIL:
                return -inf, surge.check
            rating_psi, surge_psi = surge.derated_rating_psi, surge.surge_psi
            if check.working_psi is not None or rating_psi is None or surge_psi is None:
                continue
            if rating_psi - surge_psi < room_psi:
                room_psi, tightest = rating_psi - surge_psi, surge.check
        return room_psi, tightest

    def _holds(self, block: ThrustBlock, pipe: Pipe) -> bool:
        """Whether the soil table reaches up to the block's center on this pipe."""
        assert block.cover_ft is not None
        try:
            self.lookup.soil_bearing(block.soil, center_depth_ft(block.cover_ft, pipe))
        except NotInTables:
            return False
        return True

    def _holds_reducer(self, block: ThrustBlock, above: Option, below: Option) -> bool:
        pipes = above.segment.pipe, below.segment.pipe
        return self._holds(block, max(pipes, key=lambda pipe: pipe.inside_diameter_in))
