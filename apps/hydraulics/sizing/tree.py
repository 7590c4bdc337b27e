"""The sizing problem with the engineering taken out: a tree, and a few options for each segment."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf

from apps.hydraulics.design import Segment

# Costs are whole numbers of this many parts of a dollar or an inch-foot.
COST_PARTS = 10_000


def exact(head_ft: float) -> float:
    """A head as a multiple of 2^-32 ft. Sums of these have no rounding error, so ties stay ties."""
    return round(head_ft * 2**32) / 2**32


@dataclass(frozen=True, slots=True, eq=False)
class Option:
    """One size for one segment. Heads are elevations of a grade line, past the segment's valve."""

    segment: Segment
    drop_ft: float  # of the flowing line, from inlet to end
    need_ft: float  # the flowing line that its own points and outlets need at its inlet
    ceiling_ft: float  # the highest static line at the source that it can stand
    cost: int = 0


Options = Sequence[Sequence[Option]]  # by segment
Picks = Sequence[Option]


@dataclass(frozen=True)
class Tree:
    order: list[int]  # each segment after the one that feeds it
    fed: dict[int | None, list[int]]  # by the feeding segment; None is the source
    caps_ft: list[float]  # where a reducing valve holds the grade line; infinite with no valve

    def need_ft(self, picks: Picks) -> float:
        """The flowing line that these picks need at the source. Infinite if a valve starves them."""
        needs = [0.0] * len(picks)
        for index in reversed(self.order):
            pick = picks[index]
            need_ft = max([pick.need_ft, *(needs[each] + pick.drop_ft for each in self.fed[index])])
            if need_ft > self.caps_ft[index]:
                return inf
            needs[index] = need_ft
        return max(needs[each] for each in self.fed[None])


def cost_of(picks: Picks) -> int:
    return sum(pick.cost for pick in picks)


def freest(options: Options) -> list[Option]:
    """The picks that lose least. If they cannot deliver, none can."""
    return [min(each, key=lambda option: (option.drop_ft, option.cost)) for each in options]
