"""When no sizes pass: which check cannot be met, where, and what would meet it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf

from apps.hydraulics import text
from apps.hydraulics.cases import with_open
from apps.hydraulics.checks import too_hot
from apps.hydraulics.design import GravitySource, PressureSource, PumpSource
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE, bore_for_in
from apps.hydraulics.pipeline import solve_pressures
from apps.hydraulics.pump import is_drop_pipe
from apps.hydraulics.remedies import Remedies
from apps.hydraulics.results import FAIL, Check, PipelineResult, SegmentResult
from apps.hydraulics.sizing.options import RULES, Candidate, Candidates
from apps.hydraulics.sizing.tree import Picks
from apps.hydraulics.surge import solve_surge
from apps.hydraulics.text import at_least, beside, fixed, plain
from apps.hydraulics.vocabulary import CHECKS, fitting_name

TITLES = CHECKS | {"fitting_length": "Fitting length"}


@dataclass(frozen=True, slots=True)
class Obstacle:
    code: str  # a check's code, or "fitting_length"
    index: int  # of its segment
    message: str

    @property
    def title(self) -> str:
        return TITLES[self.code]


def _inches(candidate: Candidate) -> str:
    return f"{text.size(candidate.pipe.nominal_in)} in"


def at_the_source(result: PipelineResult) -> Iterator[Obstacle]:
    """Failures that no size can change."""
    pump, flow_gpm = result.pipeline.pump, result.greatest_flow_gpm
    codes = ["well_yield", "spring_yield", "daily_supply", "submergence", "suction"]
    if pump is None:
        codes += ["outlet_pressure", "tank_pressure"]
    elif flow_gpm - TOLERANCE > min(pump.curve[-1][0] if pump.curve else inf, pump.flow_limit_gpm or inf):
        codes.append("pump_curve")
    for check in result.checks:
        if check.status == FAIL and check.code in codes:
            yield Obstacle(check.code, check.index or 0, check.message)


def with_the_largest(
    failures: Sequence[Check], result: PipelineResult, highest_ft: float
) -> Iterator[Obstacle]:
    """What the review says of the sizes that lose least."""
    for check in failures:
        yield Obstacle(check.code, check.index or 0, f"Even with the largest pipe allowed: {check.message}")
    if not failures:
        place, index = f"the line{with_open(result.case)}", result.governing.row if result.governing else 0
        yield Obstacle(
            "pump_curve", index, _more_from_source(result, place, result.source_head_ft, highest_ft)
        )


def on_a_row(candidates: Candidates, index: int, static_ft: float) -> Obstacle:
    """For a segment whose every size is refused: the rule that stops those that get furthest."""
    refusals = [(candidates.refusal(each, static_ft), each) for each in candidates.all[index]]
    rule = max((rule for rule, _ in refusals), key=RULES.index)
    stopped = [each for refusal, each in refusals if refusal == rule]
    held, largest, criteria = candidates.held[index], stopped[-1], candidates.criteria
    series, static_psi = largest.pipe.series, candidates.static_psi(index, static_ft)
    if rule == "fitting_length":
        message = f"No size of {series} has a length for its {fitting_name(largest.cause)}. Type the length."
    elif rule == "thrust_block":
        message = too_shallow(f"“{largest.cause}”")
    elif rule == "velocity":
        speed_fps, limit_fps = largest.row.velocity_fps, criteria.velocity_fps
        bore_in = bore_for_in(largest.pipe.inside_diameter_in, speed_fps, limit_fps)
        size = f"Its {_inches(largest)} pipe" if held else f"The largest usable {series}, {_inches(largest)},"
        message = (
            f"{size} carries {plain(largest.row.flow_gpm, 2)} gpm at {beside(speed_fps, limit_fps)} ft/s, "
            f"over {plain(limit_fps)}. It needs a bore of {at_least(bore_in, 2)} in, or less flow."
        )
    elif rule == "surge":
        nearest = max(reversed(stopped), key=lambda each: each.option.ceiling_ft)
        assert nearest.surge is not None
        surge = solve_surge(nearest.surge, criteria, replace(nearest.row, max_psi=static_psi))
        size = "" if held else f" in every size. At best, in {_inches(nearest)}"
        message = f"Surge row “{nearest.surge.name}” fails{size}: {surge.message}"
    elif largest.row.segment.derating.service_limit_f is not None:
        message = too_hot(
            largest.pipe, largest.row.segment.derating, candidates.result.pipeline.temperature_f
        )
    else:
        best = max(stopped, key=lambda each: each.pressure_ceiling_ft)
        assert best.row.allowable_psi is not None
        size = f"its {_inches(best)} pipe"
        if not held:
            size = f"the strongest {series} that carries the flow, {_inches(best)},"
        now = candidates.result.segments[index]
        remedies = Remedies(candidates.result, criteria, candidates.lookup)
        message = (
            f"Static pressure is {'at least ' if candidates.pumped else ''}"
            f"{beside(static_psi, best.row.allowable_psi)} psi at station "
            f"{text.station(now.start_station_ft + now.lowest.distance_ft)}, and {size} allows "
            f"{plain(best.row.allowable_psi, 1)}. "
            f"{remedies.heavier_class(best.row, static_psi)}"
        )
        in_well = is_drop_pipe(candidates.result.pipeline, index)
        message += "." if in_well else "; or lower the pressure with a reducing valve."
    if rule in ("velocity", "surge"):
        message += _what_holds_it(candidates, index, largest, static_ft)
    return Obstacle(rule, index, message)


def too_shallow(block: str) -> str:
    return (
        f"On every size that would pass, thrust block {block} lies too shallow for the soil table. "
        "Give it more cover, or type its bearing pressure."
    )


def _what_holds_it(candidates: Candidates, index: int, largest: Candidate, static_ft: float) -> str:
    """A sentence on why a segment cannot be larger, when the user can change that."""
    sizes = candidates.all[index]
    if candidates.held[index] == "locked":
        return " Unlock the row to let its size change."
    if candidates.held[index] == "typed":
        return " Its pipe is typed, so its size is left alone."
    larger = next((each for each in sizes if each.pipe.nominal_in > largest.pipe.nominal_in), None)
    refusal = larger and candidates.refusal(larger, static_ft)
    if larger and refusal == "fitting_length":
        return f" To let it be {_inches(larger)}, type a length for its {fitting_name(larger.cause)}."
    if larger and refusal == "working_pressure":
        return f" To let it be {_inches(larger)}, use a heavier class."
    return ""


def short_of_head(
    candidates: Candidates, freest: Picks, head_ft: float, static_ft: float
) -> Iterator[Obstacle]:
    """With the picks that lose least: the worst place under the source, and under each reducing valve."""
    pipeline = replace(candidates.result.pipeline, segments=tuple(pick.segment for pick in freest))
    result, tree = solve_pressures(pipeline, candidates.criteria), candidates.tree
    # What each segment and all that it feeds need at its inlet, and the segment that needs it.
    needs: dict[int, tuple[float, int]] = {}
    for index in reversed(tree.order):
        fed = [(needs[each][0] + freest[index].drop_ft, needs[each][1]) for each in tree.fed[index]]
        needs[index] = max([(freest[index].need_ft, index), *fed])

    def obstacle(code: str, last: int, first: int | None, message: str) -> Obstacle:
        path = pipeline.path_to(last)
        for index in sorted(
            path[path.index(first) if first is not None else 0 :], key=lambda i: -freest[i].drop_ft
        ):
            size = next(each for each in candidates.all[index] if each.option is freest[index])
            hint = _what_holds_it(candidates, index, size, static_ft)
            if hint and size.row.spread_loss_ft >= 0.5:
                message += f" {size.row.segment.name} loses {fixed(size.row.spread_loss_ft)} ft.{hint}"
                break
        return Obstacle(code, last, message)

    need_ft, last = max(needs[each] for each in tree.fed[None])
    if need_ft > head_ft:
        code, place = _weak_place(result.segments[last], pipeline.clearance_ft(candidates.criteria))
        source = pipeline.source
        code = "pump_curve" if isinstance(source, PumpSource) else code
        yield obstacle(code, last, None, _more_from_source(result, place, need_ft, head_ft))
    for index, (need_ft, last) in sorted(needs.items()):
        if need_ft > tree.caps_ft[index]:
            code, place = _weak_place(result.segments[last], pipeline.clearance_ft(candidates.criteria))
            valve = result.segments[index]
            setting_psi = (need_ft - valve.start_elevation_ft) / FT_PER_PSI
            message = (
                f"Even with the largest pipe allowed, {place} needs the reducing valve on "
                f"{valve.segment.name} set to at least {at_least(setting_psi)} psi. "
                f"It is set to {plain(valve.segment.reducing_valve_psi)}."
            )
            yield obstacle(code, last, index, message)


def _weak_place(row: SegmentResult, clearance_ft: float) -> tuple[str, str]:
    outlet, served, lowest = row.segment.outlet, row.at_least_delivery, row.at_least_pressure
    if outlet and served.outlet_psi is not None:
        spare_psi = lowest.min_psi - clearance_ft / FT_PER_PSI
        if served.outlet_psi - outlet.required_psi <= spare_psi + TOLERANCE:
            return (
                "delivery",
                f"{plain(outlet.required_psi, 1)} psi at {row.segment.name}{with_open(served.case)}",
            )
    station = text.station(row.start_station_ft + lowest.weakest.distance_ft)
    return "negative_pressure", f"keeping pressure at station {station}{with_open(lowest.case)}"


def _more_from_source(result: PipelineResult, place: str, need_ft: float, head_ft: float) -> str:
    source = result.pipeline.source
    above_ft = need_ft - source.elevation_ft
    start = f"Even with the largest pipe allowed, {place} needs"
    if isinstance(source, PressureSource):
        way_out = "Raise the tank's setting" if source.low_psi < source.high_psi else "Raise the pressure"
        return (
            f"{start} at least {at_least(above_ft / FT_PER_PSI)} psi at the source, which gives "
            f"{plain(source.low_psi, 1)}. {way_out}, add a booster pump, or take a lower route."
        )
    if isinstance(source, GravitySource):
        return (
            f"{start} the source at least {at_least(above_ft)} ft higher. Take a lower route, or add a pump."
        )
    return (
        f"{start} at least {at_least(above_ft)} ft from the pump at {plain(result.flow_gpm, 2)} gpm, "
        f"and its limit is {fixed(head_ft - source.elevation_ft)} ft. Choose a pump with more head."
    )
