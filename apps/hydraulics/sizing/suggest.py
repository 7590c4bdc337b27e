"""Suggested sizes for one pipeline, with what they cost and why they are not smaller."""

from dataclasses import dataclass, replace
from math import inf

from apps.hydraulics import pump, text
from apps.hydraulics.design import Pipe, PumpSource, Segment
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.materials import pipe_price_usd
from apps.hydraulics.results import PipelineResult, Results
from apps.hydraulics.sizing import obstacles
from apps.hydraulics.sizing.obstacles import Obstacle
from apps.hydraulics.sizing.options import Candidates
from apps.hydraulics.sizing.search import Problem
from apps.hydraulics.sizing.tree import COST_PARTS, Option, Options, Picks, exact, freest
from apps.hydraulics.tables import Lookup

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


@dataclass(frozen=True, slots=True)
class Choice:
    segment: Segment  # as it is now
    after: Pipe
    # In the suggestion's unit. None for a row that is left alone, or a size with no price.
    cost_before: float | None
    cost_after: float | None
    set_by: str  # why it is no smaller

    @property
    def changed(self) -> bool:
        return self.segment.pipe.nominal_in != self.after.nominal_in

    @property
    def has_typed_figures(self) -> bool:
        """Figures that may have been meant for the present size."""
        segment = self.segment
        typed_length = any(not fitting.source for fitting in segment.fittings)
        return typed_length or segment.c_typed or any(loss.cv is not None for loss in segment.losses)


@dataclass(frozen=True, slots=True)
class Suggestion:
    """It has a choice for every segment, or else the obstacles that no sizes get past."""

    choices: tuple[Choice, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()
    priced: bool = False  # costs are dollars; otherwise inches of size times feet
    unpriced: tuple[Pipe, ...] = ()  # sizes whose missing prices kept it from using dollars
    proven: bool = True  # False if the search stopped at its limit of work

    @property
    def changes(self) -> int:
        return sum(choice.changed for choice in self.choices)

    @property
    def cost_after(self) -> float:
        return sum(choice.cost_after or 0.0 for choice in self.choices)

    @property
    def cost_before(self) -> float | None:
        costs = [choice.cost_before for choice in self.choices if choice.cost_after is not None]
        return None if None in costs else sum(cost or 0.0 for cost in costs)

    @property
    def caveats(self) -> list[str]:
        found = []
        if self.unpriced:
            sizes = text.listed([pipe.label for pipe in self.unpriced], "or")
            found.append(f"Prices were not used, because there is none for {sizes}.")
        if typed := [
            choice.segment.name for choice in self.choices if choice.changed and choice.has_typed_figures
        ]:
            found.append(
                f"Typed fitting lengths, Cv and C were kept on {text.listed(typed)}. Check them for the new size."
            )
        if not self.proven:
            found.append(
                "These sizes pass and are the cheapest found, but the search stopped before it could prove "
                "that none are cheaper. Lock some rows to narrow it."
            )
        return found

    @property
    def places(self) -> int:
        return 2 if self.priced else 0

    @property
    def summary(self) -> str:
        if not self.changes:
            if all(choice.cost_after is None for choice in self.choices):
                return "No row is free to change."
            return f"The present sizes are the cheapest {'that pass' if self.proven else 'found'}."
        rows = f"{self.changes} {'row changes' if self.changes == 1 else 'rows change'} size"
        if self.cost_before is None or not (saving := round(self.cost_before - self.cost_after, self.places)):
            return f"{rows}."
        amount = text.fixed(abs(saving), self.places)
        amount = f"${amount}" if self.priced else f"{amount} inch-feet"
        return f"{rows}, which {'saves' if saving > 0 else 'adds'} {amount} of pipe."


def head_limit(result: PipelineResult) -> tuple[float, str] | None:
    """The most head that a pump may be asked for, and where that figure comes from."""
    source = result.pipeline.source
    assert isinstance(source, PumpSource)
    known = (result.curve_head_ft, "its curve"), (source.max_head_ft, "the typed limit")
    if limits := [(head_ft, basis) for head_ft, basis in known if head_ft is not None]:
        return min(limits)
    return None if source.high_psi is None else (source.high_psi * FT_PER_PSI, "its relief valve")


def suggest(results: Results, number: int, lookup: Lookup) -> Suggestion:
    """For the pipeline at this index. Raises NoHeadLimit. The tables read are recorded in `lookup`."""
    result = results.pipelines[number]
    source = result.pipeline.source
    if not result.segments:
        return Suggestion()
    if found := tuple(obstacles.at_the_source(result)):
        return Suggestion(obstacles=found)
    candidates = Candidates(results.design, number, result, lookup, isinstance(source, PumpSource))
    head_ft, static_ft = result.source_head_ft, result.static_head_ft
    if isinstance(source, PumpSource):
        limit = head_limit(result)
        if limit is None and not all(candidates.held):
            raise NoHeadLimit
        head_ft = source.elevation_ft + (limit[0] if limit else result.required_head_ft)
        static_ft, _ = pump.static_line(result.pipeline, source, 0.0)
    problem = Problem(candidates.tree, exact(head_ft), candidates.pumped, candidates.joints)

    # A pump's least head raises its static line, which may refuse the very sizes that gave that head.
    while all(options := candidates.standing(static_ft)):
        need_ft = problem.tree.need_ft(freest(options))
        if need_ft > problem.head_ft:
            found = tuple(obstacles.short_of_head(candidates, freest(options), problem.head_ft, static_ft))
            return Suggestion(obstacles=found)
        if not candidates.pumped or need_ft <= static_ft:
            return _cheapest(candidates, problem, options, static_ft)
        static_ft = need_ft
    refused = [index for index, each in enumerate(options) if not each]
    return Suggestion(obstacles=tuple(obstacles.on_a_row(candidates, each, static_ft) for each in refused))


def _cheapest(candidates: Candidates, problem: Problem, options: Options, static_ft: float) -> Suggestion:
    """In dollars if every size that is cheapest by inch-feet has a price; the two are never mixed."""
    segments, held = candidates.result.pipeline.segments, candidates.held

    def cost(index: int, pipe: Pipe, priced: bool) -> float | None:
        length_ft = segments[index].length_ft
        if held[index] or not length_ft:
            return 0.0
        rate = pipe_price_usd(pipe, candidates.lookup) if priced else pipe.nominal_in
        return None if rate is None else rate * length_ft

    def costed(priced: bool) -> Options:
        return [
            [
                replace(option, cost=round(amount * COST_PARTS))
                for option in each
                if (amount := cost(index, option.segment.pipe, priced)) is not None
            ]
            for index, each in enumerate(options)
        ]

    def solve(offered: Options) -> tuple[Picks | None, bool]:
        now = [o for each, s in zip(offered, segments, strict=True) for o in each if o.segment.pipe == s.pipe]
        known = now if len(now) == len(segments) else None
        picks, proven = problem.solve(offered, known)
        if picks and picks is not known:
            picks = _match_neighbours(problem, offered, picks)
        return picks, proven

    in_dollars = costed(True)
    any_price = any(option.cost for each in in_dollars for option in each)
    priced = any_price and sum(map(len, in_dollars)) == sum(map(len, options))
    picks, proven = solve(in_dollars if priced else costed(False))
    if picks is None:
        joint = problem.broken_joint(freest(options)) or problem.joints[0]
        return Suggestion(
            obstacles=(Obstacle("thrust_block", joint.below, obstacles.too_shallow("at its reducer")),)
        )
    pipes = [pick.segment.pipe for pick in picks]
    unpriced = [pipe for index, pipe in enumerate(pipes) if any_price and cost(index, pipe, True) is None]
    if any_price and not priced and not unpriced:
        in_full, proven = solve(in_dollars)
        picks, priced = in_full or picks, True
    choices = []
    for index, pick in enumerate(picks):
        before, after = segments[index].pipe, pick.segment.pipe
        if held[index]:
            choices.append(Choice(segments[index], after, None, None, HELD[held[index]]))
            continue
        costs = cost(index, before, priced), cost(index, after, priced)
        smaller = [each for each in candidates.all[index] if each.pipe.nominal_in < after.nominal_in]
        set_by = "Smallest size"
        if not segments[index].length_ft:
            set_by = "No length to pay for"
        elif smaller and (refusal := candidates.refusal(smaller[-1], static_ft)):
            set_by = SET_BY[refusal]
        elif smaller:
            saving = (costs[1] or 0.0) - (cost(index, smaller[-1].pipe, priced) or inf)
            set_by = "Head" if saving > 0 else "Price"
        choices.append(Choice(segments[index], after, *costs, set_by))
    return Suggestion(tuple(choices), (), priced, tuple(dict.fromkeys(unpriced)), proven)


def _match_neighbours(problem: Problem, options: Options, found: Picks) -> Picks:
    """A row with no length costs the same in any size, so it takes the nearest to its neighbour's."""
    picks = list(found)
    for index in problem.tree.order:
        pick = picks[index]
        neighbour = pick.segment.parent
        if neighbour is None:
            neighbour = index
            while not picks[neighbour].segment.length_ft and problem.tree.fed[neighbour]:
                neighbour = problem.tree.fed[neighbour][0]
        beside = picks[neighbour].segment
        wanted_in = beside.pipe.nominal_in if beside.length_ft or pick.segment.parent is not None else 0.0
        alike: list[Option] = [option for option in options[index] if option.cost == pick.cost]
        for option in sorted(alike, key=lambda option: abs(option.segment.pipe.nominal_in - wanted_in)):
            picks[index] = option
            if option is pick or problem.passes(picks):
                break
    return picks
