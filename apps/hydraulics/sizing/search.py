"""The cheapest picks under the two rules that tie one segment's size to another's.

A pump's static line rises with the head that the picks need, and every pipe must stand it. A thrust
block at a reducer must lie deep enough for the soil table, which depends on the larger of two pipes.
Each case is solved without these rules; if its answer breaks one, it is split in two that exclude it.
"""

from collections.abc import Callable
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from math import inf

from apps.hydraulics.sizing.bounds import Bounds
from apps.hydraulics.sizing.fronts import Effort, ever_cheaper, usable
from apps.hydraulics.sizing.tree import Option, Options, Picks, Tree, cost_of, freest

Case = tuple[Options, float]  # with the head at the source


@dataclass(frozen=True)
class Joint:
    above: int
    below: int
    allows: Callable[[Option, Option], bool]


@dataclass(frozen=True)
class Problem:
    """The options have already been held to the lowest static line that the source can leave."""

    tree: Tree
    head_ft: float
    static_follows_need: bool
    joints: tuple[Joint, ...] = ()

    def passes(self, picks: Picks) -> bool:
        return self.tree.need_ft(picks) <= min(
            self.head_ft, self._ceiling_ft(picks)
        ) and not self.broken_joint(picks)

    def solve(self, options: Options, known: Picks | None = None) -> tuple[Picks | None, bool]:
        """The cheapest picks, and whether that is proven. `known` is kept unless something is cheaper."""
        best = known if known and self.passes(known) else None
        effort, numbers = Effort(), count()
        cases: list[tuple[float, int, Case]] = [
            (0.0, next(numbers), self._tightened((options, self.head_ft)))
        ]
        while cases and not effort.spent:
            least, _, (narrowed, head_ft) = heappop(cases)
            under = cost_of(best) if best else inf
            if least >= under:
                return best, effort.proven
            for picks in ever_cheaper(self.tree, narrowed, head_ft, under, effort):
                if self.passes(picks):
                    best = picks
                    continue
                best = best or self._safe(narrowed, picks, effort)
                for case in map(self._tightened, self._split(narrowed, head_ft, picks)):
                    if kept := usable(self.tree, *case):
                        heappush(cases, (Bounds(self.tree, kept, case[1]).least, next(numbers), case))
                break
        if best is None and cases and self.passes(freest(options)):
            best = freest(options)
        return best, effort.proven and not cases

    def _safe(self, options: Options, picks: Picks, effort: Effort) -> Picks | None:
        """A fair design to beat, near picks that over-press their pipe: every size stands one fixed head."""
        for head_ft in (self.tree.need_ft(picks), min(self._ceiling_ft(picks), self.head_ft)):
            strong = [[option for option in each if option.ceiling_ft >= head_ft] for each in options]
            found = next(ever_cheaper(self.tree, strong, head_ft, inf, effort), None)
            if found and self.passes(found):
                return found
        return None

    def _tightened(self, case: Case) -> Case:
        """A pump can go no higher than the weakest segment stands in its strongest size."""
        options, head_ft = case
        if self.static_follows_need:
            head_ft = min(head_ft, *(max((one.ceiling_ft for one in each), default=inf) for each in options))
        return options, head_ft

    def _ceiling_ft(self, picks: Picks) -> float:
        return min(pick.ceiling_ft for pick in picks) if self.static_follows_need else inf

    def broken_joint(self, picks: Picks) -> Joint | None:
        return next((j for j in self.joints if not j.allows(picks[j.above], picks[j.below])), None)

    def _split(self, options: Options, head_ft: float, picks: Picks) -> tuple[Case, Case]:
        if joint := self.broken_joint(picks):
            aboves, belows = options[joint.above], options[joint.below]
            small_above = [each for each in aboves if not joint.allows(each, picks[joint.below])]
            small_below = [each for each in belows if not any(joint.allows(one, each) for one in small_above)]
            larger_above, larger_below = list(options), list(options)
            larger_above[joint.above] = [each for each in aboves if each not in small_above]
            larger_below[joint.above] = small_above
            larger_below[joint.below] = [each for each in belows if each not in small_below]
            return (larger_above, head_ft), (larger_below, head_ft)
        # Either the pump stays under some ceiling, or it goes over and no pipe with that ceiling is used.
        lowest_ft, need_ft = self._ceiling_ft(picks), self.tree.need_ft(picks)
        between = sorted(
            {o.ceiling_ft for each in options for o in each if lowest_ft <= o.ceiling_ft < need_ft}
        )
        middle_ft = between[len(between) // 2]
        stronger = [[option for option in each if option.ceiling_ft > middle_ft] for each in options]
        return (options, middle_ft), (stronger, head_ft)
