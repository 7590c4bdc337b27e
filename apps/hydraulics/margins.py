"""The least margin of each kind in a design, with its place."""

from collections.abc import Iterator
from typing import NamedTuple

from apps.hydraulics.cases import with_open
from apps.hydraulics.checks.pressure import greatest_surge_psi
from apps.hydraulics.design import Criteria, GravitySource
from apps.hydraulics.formulas import TOLERANCE, velocity_fps
from apps.hydraulics.pump import curve_head_ft
from apps.hydraulics.results import PipelineResult, Results, SegmentResult
from apps.hydraulics.text import fixed, plain

KINDS = ("Delivery", "Pump head", "Working pressure", "Velocity", "Surge", "Supply")


class Margin(NamedTuple):
    kind: str
    spare: str  # "4.2 psi to spare", or "1.0 ft/s over"
    figures: str
    place: str
    is_met: bool


class _Room(NamedTuple):
    """One figure against its limit. The words are made only for the one with least room."""

    kind: str
    value: float
    limit: float
    unit: str
    wording: str  # with {value} and {limit}
    result: PipelineResult
    row: SegmentResult | None = None
    is_floor: bool = False

    @property
    def spare(self) -> float:
        return self.value - self.limit if self.is_floor else self.limit - self.value

    @property
    def rank(self) -> float:
        """Supplies come in different units, so they are compared as shares."""
        if self.kind == "Delivery" and self.result.pipeline.pump and self.spare >= -TOLERANCE:
            return 1e6 + self.spare  # A pump is taken to give just enough, so its outlets tell least.
        return self.spare / (self.limit or 1) if self.kind == "Supply" else self.spare


def least_margins(results: Results) -> Iterator[Margin]:
    least: dict[str, _Room] = {}
    for result in results.pipelines:
        for room in (
            *_on_rows(result, results.design.criteria),
            *_at_source(result, results.design.criteria),
        ):
            if room.kind not in least or room.rank < least[room.kind].rank - TOLERANCE:
                least[room.kind] = room
    for room in (least[kind] for kind in KINDS if kind in least):
        is_met, places = room.spare >= -TOLERANCE, 0 if room.unit == "gal" else 1
        verdict = "to spare" if is_met else "short" if room.is_floor else "over"
        figures = room.wording.format(value=fixed(room.value, places), limit=plain(room.limit, places))
        place = room.result.pipeline.name
        if room.row:
            place += (
                f", {room.row.segment.name}{with_open(room.row.case if room.row.worst is None else None)}"
            )
        yield Margin(
            room.kind, f"{fixed(abs(room.spare), places)} {room.unit} {verdict}", figures, place, is_met
        )


def _on_rows(result: PipelineResult, criteria: Criteria) -> Iterator[_Room]:
    for row in result.segments:
        segment, weakest = row.segment, row.at_least_delivery
        if segment.outlet and weakest.outlet_psi is not None:
            needed_psi, wording = segment.outlet.required_psi, "gets {value} psi, needs {limit}"
            yield _Room("Delivery", weakest.outlet_psi, needed_psi, "psi", wording, result, weakest, True)
        if row.allowable_psi is not None:
            wording = "{value} psi, {limit} allowed"
            yield _Room("Working pressure", row.most_psi, row.allowable_psi, "psi", wording, result, row)
        if flow_gpm := row.most_flow_gpm:
            at_runout = flow_gpm > row.greatest_flow_gpm + TOLERANCE
            when, fastest = (" at run-out", row) if at_runout else ("", row.at_greatest_flow)
            speed_fps = velocity_fps(flow_gpm, segment.pipe.inside_diameter_in)
            wording = "{value} ft/s" + when + ", {limit} allowed"
            yield _Room("Velocity", speed_fps, criteria.velocity_fps, "ft/s", wording, result, fastest)
            surge_psi, rating_psi = greatest_surge_psi(row), row.derated_rating_psi
            if surge_psi is not None and rating_psi is not None and not segment.is_drip_tape:
                wording = "{value} psi with an instant stop" + when + ", rated {limit}"
                yield _Room("Surge", row.max_psi + surge_psi, rating_psi, "psi", wording, result, fastest)


def _at_source(result: PipelineResult, criteria: Criteria) -> Iterator[_Room]:
    source, pump, flow_gpm = result.pipeline.source, result.pipeline.pump, result.greatest_flow_gpm
    duty = result.hardest_duty
    if pump and pump.curve and duty and (gives_ft := curve_head_ft(pump.curve, duty.flow_gpm)) is not None:
        wording = "gives {value} ft, must give {limit}"
        yield _Room("Pump head", gives_ft, duty.head_ft, "ft", wording, result, is_floor=True)
    if pump and pump.well and pump.well.yield_gpm is not None:
        most_gpm = max(flow_gpm, result.runout_gpm or 0.0)
        wording = "draws {value} gpm" + (" at run-out" if most_gpm > flow_gpm else "") + ", {limit} available"
        yield _Room("Supply", most_gpm, criteria.available_gpm(pump.well.yield_gpm), "gpm", wording, result)
    if isinstance(source, GravitySource) and source.yield_gpm is not None:
        yield _Room(
            "Supply", flow_gpm, source.yield_gpm, "gpm", "draws {value} gpm, spring gives {limit}", result
        )
    if (daily := result.daily) and daily.demand_gal:
        wording = "gives {value} gal a day, {limit} needed"
        yield _Room("Supply", daily.supply_gal, daily.demand_gal, "gal", wording, result, is_floor=True)
