"""Sizes held to the review itself, in every case.

The fast search knows one flow for each segment. Where outlets take turns, or its answer fails a check that
it does not know, a mixed-integer program takes over: each answer is reviewed, and each failure becomes a
rule that shuts that answer out.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import inf

from apps.hydraulics import grade_lines, losses, needs, pump
from apps.hydraulics.cases import Cases
from apps.hydraulics.checks import add_checks
from apps.hydraulics.design import Pipeline
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.pipeline import in_case, solve_pressures
from apps.hydraulics.pump_off import from_the_tank
from apps.hydraulics.results import FAIL, CaseNames, Check, PipelineResult, SegmentResult
from apps.hydraulics.sizing.options import SLACK_FT, Candidates
from apps.hydraulics.sizing.program import Program
from apps.hydraulics.sizing.search import Problem
from apps.hydraulics.sizing.tree import Option, Options, Picks, cost_of

# The failures that sizes can cause or cure.
OF_SIZE = (
    "velocity",
    "delivery",
    "negative_pressure",
    "working_pressure",
    "outlet_pressure",
    "tank_pressure",
    "pump_curve",
    "pump_runout",
)
EXACT_ROUNDS = 40  # after these, a size that keeps failing is dropped, and the least cost is no longer proven
MOST_ROUNDS = 120
ROUGH_ROUNDS = 10
PLACES_PER_ROUND = 60
NEAR_MISSES = 20  # places that get a rule even if they pass, since the next answer may fail them
Terms = dict[int, list[float]]


def one_flow_is_exact(result: PipelineResult) -> bool:
    """Whether some case loads the whole path to each place with its segments' greatest flows.

    That is so with one case, and where single outlets of equal flow take turns.
    """
    pipeline = result.pipeline
    if result.case is None:
        return True
    groups, segments = Cases(pipeline).groups, pipeline.segments
    flows_gpm = {outlet.flow_gpm for each in segments if (outlet := each.outlet) and not outlet.always_open}
    is_plain = all(each.typed_flow_gpm is None and each.lateral_outlets == 1 for each in segments)
    return is_plain and len(flows_gpm) == 1 and all(len(group.segments) == 1 for group in groups)


class Reviewed:
    """`highest_ft` is the highest grade line that the source may be asked for, in any case."""

    def __init__(self, candidates: Candidates, problem: Problem, highest_ft: float) -> None:
        self.candidates, self.problem, self.highest_ft = candidates, problem, highest_ft
        self.is_exact = one_flow_is_exact(candidates.result)
        pipeline = candidates.result.pipeline
        # Small pipe is no cure for a pump that overdraws its well, so the yield is left out.
        if (source := pipeline.pump) and source.well:
            pipeline = replace(pipeline, source=replace(source, well=replace(source.well, yield_gpm=None)))
        self.pipeline = pipeline

    def solved(self, picks: Picks) -> PipelineResult:
        pipeline, criteria = (
            replace(self.pipeline, segments=tuple(p.segment for p in picks)),
            self.candidates.criteria,
        )
        result = solve_pressures(pipeline, criteria)
        add_checks(result, criteria, self.candidates.lookup, {}, [])
        return result

    def failures(self, result: PipelineResult) -> list[Check]:
        return [check for check in result.checks if check.status == FAIL and check.code in OF_SIZE]

    def holds(self, picks: Picks, result: PipelineResult) -> bool:
        ceiling_ft = (
            min(self.highest_ft, *(pick.ceiling_ft for pick in picks)) if self.candidates.pumped else inf
        )
        is_within = result.source_head_ft <= ceiling_ft + TOLERANCE
        return is_within and not self.problem.broken_joint(picks) and not self.failures(result)

    def passes(self, picks: Picks) -> bool:
        if self.is_exact and not self.problem.passes(picks):
            return False
        return self.holds(picks, self.solved(picks))

    def solve(self, options: Options, known: Picks | None = None) -> tuple[Picks | None, bool]:
        """The cheapest picks, and whether that is proven. `known` is kept unless something is cheaper."""
        if self.is_exact:
            picks, proven = self.problem.solve(options, known)
            if picks is None or self.passes(picks):
                return picks, proven
        picks, proven = _Search(self, options).run()
        if known and (picks is None or cost_of(known) <= cost_of(picks)) and self.passes(known):
            return known, proven
        return picks, proven


class _Search:
    def __init__(self, reviewed: Reviewed, options: Options) -> None:
        self.reviewed, self.options, self.criteria = reviewed, options, reviewed.candidates.criteria
        self.source = reviewed.pipeline.pump
        self.datum_ft = reviewed.pipeline.source.elevation_ft  # the program's heads are above this
        top_ft = reviewed.highest_ft - self.datum_ft
        self.program = Program(options, 0.0 if self.source else top_ft, top_ft)
        self.added: set[tuple[object, ...]] = set()
        for index, each in enumerate(options if self.source else ()):
            if any(one.ceiling_ft < reviewed.highest_ft for one in each):
                ceilings = [-min(one.ceiling_ft - self.datum_ft, top_ft) for one in each]
                self.program.at_most({index: ceilings}, 0.0, head=1.0)
        for joint in reviewed.problem.joints:
            for above in options[joint.above]:
                if refused := [below for below in options[joint.below] if not joint.allows(above, below)]:
                    self.program.not_all({joint.above: [above], joint.below: refused})

    def run(self) -> tuple[Picks | None, bool]:
        self._gather_rules()
        for number in range(MOST_ROUNDS):
            if (picks := self.program.solve()) is None:
                return None, self.program.proven
            result = self.reviewed.solved(picks)
            if self.reviewed.holds(picks, result):
                return picks, self.program.proven
            before = len(self.added)
            self._add_needs(result)
            self._add_tanks(result)
            if len(self.added) == before:
                self._shut_out(picks, result, exactly=number < EXACT_ROUNDS)
        return None, False

    def _gather_rules(self) -> None:
        """Most of the cases that matter show in rough answers, which saves solving exactly for each."""
        for _ in range(ROUGH_ROUNDS):
            before = len(self.added)
            if picks := self.program.roughly():
                self._add_needs(self.reviewed.solved(picks))
            if len(self.added) == before:
                return

    def _is_new(self, *key: object) -> bool:
        is_new = key not in self.added
        self.added.add(key)
        return is_new

    def _add_needs(self, result: PipelineResult) -> None:
        """The source must serve each place in the case that is worst for it."""
        places = _tightest(result)
        if result.hardest_duty and (case := result.hardest_duty.case):
            governing = in_case(result, self.criteria, case).governing
            places += [(case, governing.row)] if governing else []
        for case, last in places:
            if not self._is_new("need", case, last):
                continue
            rows = _rows_in(result, case)
            terms = self._terms(result.pipeline, rows, last)
            limit_ft = self.datum_ft - rows[result.pipeline.path_to(last)[0]].upstream_loss_ft + SLACK_FT
            self.program.at_most(terms, limit_ft, head=-1.0)
            if self.source and self.source.curve:
                flow_gpm = losses.source_flow_gpm(result.pipeline, rows) if case else result.flow_gpm
                self.program.at_most(
                    terms, limit_ft + (pump.curve_head_ft(self.source.curve, flow_gpm) or 0.0)
                )
            self._add_valves(result.pipeline, rows, last)

    def _add_valves(
        self, pipeline: Pipeline, rows: list[SegmentResult], last: int, real: Sequence[int] = ()
    ) -> None:
        for index in pipeline.path_to(last):
            if (cap_ft := grade_lines.valve_line_ft(rows[index])) is not None:
                self.program.at_most(self._terms(pipeline, rows, last, index, real), cap_ft + SLACK_FT)

    def _add_tanks(self, result: PipelineResult) -> None:
        """No place may need more than brings a tank to cut-out, or than the tank gives at cut-in."""
        pipeline = result.pipeline
        for check in self.reviewed.failures(result):
            if check.code != "tank_pressure" or check.index is None:
                continue
            governing = (in_case(result, self.criteria, check.case) if check.case else result).governing
            path, outlet = pipeline.path_to(check.index), pipeline.segments[check.index].outlet
            has_valve = any(pipeline.segments[each].reducing_valve_psi is not None for each in path)
            if (
                outlet
                and governing
                and not has_valve
                and self._is_new("tank", check.index, check.case, governing.row)
            ):
                rows = _rows_in(result, check.case)
                terms = self._terms(pipeline, rows, governing.row)
                for index in path:
                    drops = [
                        row.start_loss_ft + row.spread_loss_ft for row in self._sized(rows[index], index)
                    ]
                    terms[index] = [
                        a - b for a, b in zip(terms.get(index, [0.0] * len(drops)), drops, strict=True)
                    ]
                cut_out_ft = (
                    pipeline.segments[check.index].end_elevation_ft + outlet.required_psi * FT_PER_PSI
                )
                self.program.at_most(terms, cut_out_ft + SLACK_FT)
        if off := from_the_tank(result):
            solved = solve_pressures(off.pipeline, self.criteria)
            if solved.required_psi <= off.cut_in_psi + TOLERANCE:
                return
            for case, last in _tightest(solved):
                if solved.segments[last].greatest_flow_gpm and self._is_new("pump off", case, last):
                    terms = self._terms(off.pipeline, _rows_in(solved, case), last, None, off.indexes)
                    self.program.at_most(terms, solved.source_head_ft + SLACK_FT)

    def _terms(
        self,
        pipeline: Pipeline,
        rows: list[SegmentResult],
        last: int,
        first: int | None = None,
        real: Sequence[int] = (),
    ) -> Terms:
        """The grade line that a segment needs at the source, or at `first`: its need and the losses above.

        `real` gives the segment that each of a turned pipeline's stands for.
        """
        path, terms = pipeline.path_to(last), Terms()
        clearance_ft = pipeline.clearance_ft(self.criteria)
        for index in path[0 if first is None else path.index(first) :]:
            own = real[index] if real else index
            values = [
                _need_ft(row, clearance_ft) if index == last else row.start_loss_ft + row.spread_loss_ft
                for row in self._sized(rows[index], own)
            ]
            terms[own] = [a + b for a, b in zip(values, terms.get(own, [0.0] * len(values)), strict=True)]
        return terms

    def _sized(self, row: SegmentResult, index: int) -> Iterator[SegmentResult]:
        """A row at its own flow, in each size that its segment may have."""
        for option in self.options[index]:
            new, segment = option.segment, row.segment
            fittings = new.fittings if segment.fittings else ()
            sized = replace(
                row, segment=replace(segment, pipe=new.pipe, c_factor=new.c_factor, fittings=fittings)
            )
            sized.fitting_length_ft = sized.start_loss_ft = sized.coefficient_loss_ft = 0.0
            losses.add_losses(sized)
            yield sized

    def _shut_out(self, picks: Picks, result: PipelineResult, exactly: bool) -> None:
        """For failures that are not linear in the sizes."""
        failures, rows = self.reviewed.failures(result), result.segments
        for check in failures:
            row = rows[check.index or 0]
            outlet, pick = row.segment.outlet, {row.index: [picks[row.index]]}
            if check.code == "working_pressure" and row.max_psi > (row.allowable_psi or inf):
                self.program.not_all(pick)
            elif (
                check.code == "outlet_pressure"
                and outlet
                and (row.outlet_static_psi or 0) > (outlet.max_psi or 0)
            ):
                excess_ft = ((row.outlet_static_psi or 0) - (outlet.max_psi or 0)) * FT_PER_PSI
                self.program.at_most({}, row.static_head_ft - excess_ft - self.datum_ft, head=1.0)
            elif not exactly:
                self.program.proven = False
                self.program.not_all(pick)
            elif check.code == "pump_runout":
                # Larger pipe elsewhere only lets the pump give more.
                self.program.not_all({i: self._as_free_as(i, picks[i]) for i in range(len(picks))} | pick)
        self.program.not_all({index: [pick] for index, pick in enumerate(picks)})

    def _as_free_as(self, index: int, pick: Option) -> list[Option]:
        return [one for one in self.options[index] if one.drop_ft <= pick.drop_ft]


def _need_ft(row: SegmentResult, clearance_ft: float) -> float:
    found = needs.greatest_need(row, clearance_ft)
    return found[0] if found else row.start_elevation_ft


def _rows_in(result: PipelineResult, case: CaseNames | None) -> list[SegmentResult]:
    pipeline = result.pipeline
    if case is None or case == result.case:
        return result.segments
    return losses.walk(pipeline, pipeline.downstream_order(), Cases(pipeline).closed(case))


def _tightest(result: PipelineResult) -> list[tuple[CaseNames | None, int]]:
    """The cases and segments with the least pressure to spare."""
    spares = []
    for row in result.segments:
        ground, served = row.at_least_pressure, row.at_least_delivery
        spares.append((ground.min_psi, ground.case, row.index))
        if row.segment.outlet and served.outlet_psi is not None:
            spares.append((served.outlet_psi - row.segment.outlet.required_psi, served.case, row.index))
    spares.sort(key=lambda each: each[0])
    short = [each for number, each in enumerate(spares) if each[0] < 0 or number < NEAR_MISSES]
    governing = [(result.case, result.governing.row)] if result.governing else []
    return governing + [(case, index) for _, case, index in short[:PLACES_PER_ROUND]]
