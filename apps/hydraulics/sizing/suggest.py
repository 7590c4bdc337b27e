"""Suggested sizes for one pipeline, with what they cost and why they are not smaller."""

from dataclasses import dataclass, replace
from math import inf

from apps.hydraulics import pump
from apps.hydraulics.design import Pipe, PumpSource, Segment
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.materials import pipe_price_usd
from apps.hydraulics.results import PipelineResult, Results
from apps.hydraulics.sizing import obstacles
from apps.hydraulics.sizing.obstacles import Obstacle
from apps.hydraulics.sizing.options import Candidates
from apps.hydraulics.sizing.reviewed import Reviewed, one_flow_is_exact
from apps.hydraulics.sizing.search import Problem
from apps.hydraulics.sizing.suggestion import Choice, Suggestion
from apps.hydraulics.sizing.tree import COST_PARTS, Option, Options, Picks, exact, freest
from apps.hydraulics.tables import Lookup
from apps.hydraulics.text import beside, plain

HELD = {"locked": "Locked", "typed": "Typed pipe", "unsold": "No other size is listed"}
SET_BY = {
    "fitting_length": "Fitting lengths",
    "thrust_block": "Thrust block depth",
    "velocity": "Velocity",
    "working_pressure": "Working pressure",
    "surge": "Surge worksheet",
}


class NoHeadLimit(ValueError):
    """A pump that may give any head makes the smallest pipe the cheapest, which is no design."""


def head_limit(result: PipelineResult) -> tuple[float, str] | None:
    """The most head that a pump may be asked for, and where that figure comes from."""
    source = result.pipeline.source
    assert isinstance(source, PumpSource)
    known = (result.curve_head_ft, "its curve"), (source.head_limit_ft, "the typed limit")
    if limits := [(head_ft, basis) for head_ft, basis in known if head_ft is not None]:
        return min(limits)
    return (
        None
        if source.high_psi is None
        else (source.relief_at_ft - source.elevation_ft + source.high_psi * FT_PER_PSI, "its relief valve")
    )


def suggest(results: Results, number: int, lookup: Lookup) -> Suggestion:
    """For the pipeline at this index. Raises NoHeadLimit. The tables read are recorded in `lookup`."""
    result = results.pipelines[number]
    source = result.pipeline.source
    if not result.segments:
        return Suggestion()
    if found := tuple(obstacles.at_the_source(result)):
        return Suggestion(obstacles=found)
    candidates = Candidates(results.design, number, result, lookup)
    head_ft, static_ft = result.source_head_ft, result.static_head_ft
    if isinstance(source, PumpSource):
        limit = head_limit(result)
        if limit is None and not all(candidates.held):
            raise NoHeadLimit
        head_ft = source.elevation_ft + (limit[0] if limit else result.required_head_ft)
        static_ft, _ = pump.static_line(result.pipeline, source, 0.0)
    problem = Problem(candidates.tree, exact(head_ft), candidates.pumped, candidates.joints)
    if isinstance(source, PumpSource) and source.curve and not one_flow_is_exact(result):
        # Each case is held to the curve at its own flow.
        head_ft = source.elevation_ft + min(pump.peak(source.curve)[1], source.head_limit_ft or inf)
    reviewed = Reviewed(candidates, problem, head_ft)

    # A pump's least head raises its static line, which may refuse the very sizes that gave that head.
    while all(options := candidates.standing(static_ft)):
        if not reviewed.is_exact:
            return _cheapest(reviewed, options, static_ft)
        need_ft = problem.tree.need_ft(freest(options))
        if need_ft > problem.head_ft:
            found = tuple(obstacles.short_of_head(candidates, freest(options), problem.head_ft, static_ft))
            return Suggestion(obstacles=found)
        if not candidates.pumped or need_ft <= static_ft:
            return _cheapest(reviewed, options, static_ft)
        static_ft = need_ft
    refused = [index for index, each in enumerate(options) if not each]
    return Suggestion(obstacles=tuple(obstacles.on_a_row(candidates, each, static_ft) for each in refused))


@dataclass(frozen=True)
class _Costs:
    """In dollars if `priced`, else in inch-feet. A row that is left alone costs nothing."""

    candidates: Candidates
    priced: bool

    def of(self, index: int, pipe: Pipe) -> float | None:
        length_ft = self.candidates.result.pipeline.segments[index].length_ft
        if self.candidates.held[index] or not length_ft:
            return 0.0
        rate = pipe_price_usd(pipe, self.candidates.lookup) if self.priced else pipe.nominal_in
        return None if rate is None else rate * length_ft

    def added_to(self, options: Options) -> Options:
        """Leaves out the sizes that have no price."""
        return [
            [
                replace(option, cost=round(cost * COST_PARTS))
                for option in each
                if (cost := self.of(index, option.segment.pipe)) is not None
            ]
            for index, each in enumerate(options)
        ]


def _cheapest(problem: Reviewed, options: Options, static_ft: float) -> Suggestion:
    """In dollars if every size that is cheapest by inch-feet has a price; the two are never mixed."""
    candidates = problem.candidates
    segments = candidates.result.pipeline.segments
    dollars, inch_feet = _Costs(candidates, True), _Costs(candidates, False)
    with_prices = dollars.added_to(options)
    any_price = any(option.cost for each in with_prices for option in each)
    every_price = any_price and sum(map(len, with_prices)) == sum(map(len, options))
    costs = dollars if every_price else inch_feet
    picks, proven = _solve(problem, costs.added_to(options), segments)
    if picks is None:
        return Suggestion(obstacles=_why_none(problem, freest(options)))
    unpriced = []
    if any_price and not every_price:
        unpriced = [
            p.segment.pipe for index, p in enumerate(picks) if dollars.of(index, p.segment.pipe) is None
        ]
        if not unpriced:
            by_price, proven = _solve(problem, with_prices, segments)
            picks, costs = by_price or picks, dollars
    choices = tuple(_choice(costs, index, pick.segment.pipe, static_ft) for index, pick in enumerate(picks))
    return Suggestion(
        choices, (), costs.priced, tuple(dict.fromkeys(unpriced)), proven, _runout_note(problem, picks)
    )


def _why_none(problem: Reviewed, largest: Picks) -> tuple[Obstacle, ...]:
    result, joints = problem.solved(largest), problem.problem.joints
    failures = problem.failures(result)
    if joints and not failures and result.source_head_ft <= problem.highest_ft + TOLERANCE:
        joint = problem.problem.broken_joint(largest) or joints[0]
        return (Obstacle("thrust_block", joint.below, obstacles.too_shallow("at its reducer")),)
    highest_ft = min(problem.highest_ft, *(pick.ceiling_ft for pick in largest))
    return tuple(obstacles.with_the_largest(failures, result, highest_ft))


def _runout_note(problem: Reviewed, picks: Picks) -> str:
    """The pump's run-out against the well's yield. Sizes are never chosen to hold it back."""
    source = problem.candidates.result.pipeline.pump
    if not (source and source.curve and source.well and source.well.yield_gpm is not None):
        return ""
    runout_gpm, available_gpm = (
        problem.solved(picks).runout_gpm,
        problem.candidates.criteria.available_gpm(source.well.yield_gpm),
    )
    if runout_gpm is None or runout_gpm <= available_gpm + TOLERANCE:
        return ""
    return (
        f"With these sizes the pump's run-out is {beside(runout_gpm, available_gpm)} gpm, over the "
        f"{plain(available_gpm, 2)} available from the well. Small pipe is no cure for that: "
        "choose a smaller "
        "pump, or give it a flow limit."
    )


def _solve(problem: Reviewed, options: Options, segments: tuple[Segment, ...]) -> tuple[Picks | None, bool]:
    """The present sizes stay unless something is cheaper."""
    now = [o for each, s in zip(options, segments, strict=True) for o in each if o.segment.pipe == s.pipe]
    picks, proven = problem.solve(options, now if len(now) == len(segments) else None)
    if picks and picks is not now:
        picks = _match_neighbors(problem, options, picks)
    return picks, proven


def _choice(costs: _Costs, index: int, pipe: Pipe, static_ft: float) -> Choice:
    candidates = costs.candidates
    segment, cost = candidates.result.pipeline.segments[index], costs.of(index, pipe)
    if held := candidates.held[index]:
        return Choice(segment, pipe, None, None, HELD[held])
    smaller = [each for each in candidates.all[index] if each.pipe.nominal_in < pipe.nominal_in]
    if not segment.length_ft:
        set_by = "No length"
    elif not smaller:
        set_by = "Smallest size"
    elif refusal := candidates.refusal(smaller[-1], static_ft):
        set_by = SET_BY[refusal]
    else:
        set_by = "Head" if (costs.of(index, smaller[-1].pipe) or inf) < (cost or 0.0) else "Price"
    return Choice(segment, pipe, costs.of(index, segment.pipe), cost, set_by)


def _match_neighbors(problem: Reviewed, options: Options, found: Picks) -> Picks:
    """A row with no length costs the same in any size, so it takes the nearest to its neighbor's."""
    picks, tree = list(found), problem.problem.tree
    for index in tree.order:
        pick = picks[index]
        neighbor = pick.segment.parent
        if neighbor is None:
            neighbor = index
            while not picks[neighbor].segment.length_ft and tree.fed[neighbor]:
                neighbor = tree.fed[neighbor][0]
        near = picks[neighbor].segment
        wanted_in = near.pipe.nominal_in if near.length_ft or pick.segment.parent is not None else 0.0
        alike: list[Option] = [option for option in options[index] if option.cost == pick.cost]
        for option in sorted(alike, key=lambda option: abs(option.segment.pipe.nominal_in - wanted_in)):
            picks[index] = option
            if option is pick or problem.passes(picks):
                break
    return picks
