"""The cheapest picks that deliver from a given head.

From the ends toward the source, each segment keeps a front: every way to size it and all that it
feeds, less those that another beats on both head and cost, and those that the bounds show cannot
beat the best design known. A narrow first pass finds a good design; a pass that never has to thin
a front proves the best one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import gcd, inf
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from apps.hydraulics.sizing.bounds import Bounds, Floats
from apps.hydraulics.sizing.tree import COST_PARTS, Option, Options, Picks, Tree, cost_of, freest

WIDTHS = (64, 1024, 16_384, 131_072)
# A design must save half a cent to count as cheaper.
LEAST_SAVING = COST_PARTS // 200
# These hold the worst case to seconds and a few hundred MB.
MOST_WORK = 300_000_000
MOST_STORED = 25_000_000
WORK_PER_SEGMENT = 30_000  # finding its bounds takes as long as this many points of a front


@dataclass
class Effort:
    """Counts work rather than time, so that the answer is the same on every machine."""

    work: int = 0
    proven: bool = True

    @property
    def spent(self) -> bool:
        return self.work > MOST_WORK


class _Front(NamedTuple):
    """Needs rise and costs fall."""

    needs_ft: Floats
    costs: Floats


def usable(tree: Tree, options: Options, head_ft: float) -> Options | None:
    """The options that no other beats on both drop and cost, freest first. None if they cannot deliver."""
    if not all(options) or tree.need_ft(freest(options)) > head_ft:
        return None
    found = []
    for each in options:
        kept: list[Option] = []
        for option in sorted(each, key=lambda option: (option.drop_ft, option.cost)):
            if option.need_ft <= head_ft and (not kept or option.cost < kept[-1].cost):
                kept.append(option)
        found.append(kept)
    return found


def ever_cheaper(tree: Tree, given: Options, head_ft: float, under: float, effort: Effort) -> Iterator[Picks]:
    """Picks that cost less than `under`, each cheaper than the one before. The last is the cheapest."""
    options = usable(tree, given, head_ft)
    for width in WIDTHS:
        if options is None:
            return
        if effort.spent:
            break
        bounds = Bounds(tree, options, head_ft)
        effort.work += WORK_PER_SEGMENT * len(options)
        if bounds.least > _limit(options, under):
            return
        picks, whole = _sweep(tree, options, head_ft, bounds, _limit(options, under), width, effort)
        if picks:
            yield picks
            under = cost_of(picks)
        if whole:
            return
        limit = _limit(options, under)
        hopeful = [
            [option for option in each if bounds.least_with(index, option) <= limit]
            for index, each in enumerate(options)
        ]
        options = usable(tree, hopeful, head_ft)
    effort.proven &= options is None
    return


def _limit(options: Options, under: float) -> float:
    """The most that a design cheaper than `under` can cost, with room for rounding in the bounds."""
    if under == inf:
        return inf
    # Totals differ only by multiples of this, which often closes the last gap to the lower bound.
    step = gcd(*(option.cost - each[0].cost for each in options for option in each)) or 1
    # Lengths typed to many places leave no such step, and the last millionth is not worth minutes.
    most = int(under) - max(LEAST_SAVING, int(under) // 10**6 if step < LEAST_SAVING else 0)
    most -= (most - sum(each[0].cost for each in options)) % step
    return most + min(0.5 + under * 1e-11, LEAST_SAVING - 1)


def _sweep(
    tree: Tree, options: Options, head_ft: float, bounds: Bounds, limit: float, width: int, effort: Effort
) -> tuple[Picks | None, bool]:
    """The best picks found with fronts of at most `width`, and whether every front was whole."""
    fronts: dict[int, _Front] = {}
    trail: dict[int, tuple[Floats, NDArray[np.int16]]] = {}
    whole, stored = True, 0
    for index in reversed(tree.order):
        below = _join([fronts.pop(each) for each in tree.fed[index]])
        parts = []
        for number, option in enumerate(options[index]):
            needs_ft = np.maximum(below.needs_ft + option.drop_ft, option.need_ft)
            costs = below.costs + option.cost
            totals = costs + bounds.rest[index].at(-needs_ft)
            kept = np.flatnonzero(totals < limit)
            parts.append((needs_ft[kept], costs[kept], totals[kept], np.full(len(kept), number, np.int16)))
        effort.work += len(below.costs) * len(parts)
        needs_ft, costs, totals, numbers = map(np.concatenate, zip(*parts, strict=True))
        if not len(costs):
            return None, whole
        kept = _unbeaten(needs_ft, costs)
        room = WIDTHS[1] if stored > MOST_STORED or effort.spent else width
        if len(kept) > room:
            kept, whole = kept[_promising(totals[kept], room)], False
        fronts[index] = _Front(needs_ft[kept], costs[kept])
        trail[index] = fronts[index].needs_ft, numbers[kept]
        stored += len(kept)

    picks: dict[int, Option] = {}
    inlets_ft = dict.fromkeys(tree.fed[None], head_ft)
    for index in tree.order:
        inlet_ft = min(inlets_ft[index], tree.caps_ft[index])
        needs_ft, numbers = trail[index]
        picks[index] = options[index][numbers[needs_ft.searchsorted(inlet_ft, "right") - 1]]
        inlets_ft |= dict.fromkeys(tree.fed[index], inlet_ft - picks[index].drop_ft)
    found = [picks[index] for index in range(len(options))]
    return found if cost_of(found) < limit else None, whole


def _join(fronts: Sequence[_Front]) -> _Front:
    """Branches from one fork need the greatest of their heads, and cost the sum."""
    if len(fronts) < 2:
        return fronts[0] if fronts else _Front(np.array([-inf]), np.zeros(1))
    needs_ft = np.sort(np.concatenate([front.needs_ft for front in fronts]), kind="stable")
    needs_ft = needs_ft[needs_ft >= max(front.needs_ft[0] for front in fronts)]
    costs = np.zeros(len(needs_ft))
    for front in fronts:
        costs += front.costs[front.needs_ft.searchsorted(needs_ft, "right") - 1]
    return _Front(needs_ft, costs)


def _unbeaten(needs_ft: Floats, costs: Floats) -> NDArray[np.intp]:
    """By rising need. Of an exact tie the first stays, which puts the larger pipe upstream."""
    order = needs_ft.argsort(kind="stable")
    least = np.minimum.accumulate(costs[order])
    order = order[np.concatenate(([True], least[1:] < least[:-1]))]
    needs_ft = needs_ft[order]
    return order[np.concatenate((needs_ft[:-1] < needs_ft[1:], [True]))]


def _promising(totals: Floats, room: int) -> NDArray[np.intp]:
    """Half for their low bounds, and half spread evenly from the one that needs least head."""
    spread = np.linspace(0, len(totals) - 1, room // 2).astype(np.intp)
    return np.union1d(np.argpartition(totals, room // 2)[: room // 2], spread)
