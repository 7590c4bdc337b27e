"""Lower bounds on cost, from the easier problem in which a segment may be part one size and part another.

Cost is then a convex function of head, for what lies below any segment and for all the rest.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from apps.hydraulics.sizing.tree import Option, Options, Tree

Floats = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Curve:
    """Convex and falling: straight between its points, level after the last, impossible before the first."""

    x: Floats
    y: Floats

    @classmethod
    def free_from(cls, x: float) -> "Curve":
        return cls(np.array([x]), np.zeros(1))

    @classmethod
    def under(cls, options: Sequence[Option]) -> "Curve":
        """The lower hull of cost against drop. The options come with drop rising and cost falling."""
        hull: list[tuple[float, float]] = []
        for option in options:
            x, y = option.drop_ft, float(option.cost)
            while len(hull) > 1:
                (x0, y0), (x1, y1) = hull[-2:]
                if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                    break
                hull.pop()
            hull.append((x, y))
        return cls(*np.array(hull).T)

    def at(self, x: Floats) -> Floats:
        return np.interp(x, self.x, self.y, left=np.inf)

    def starting(self, x: float) -> "Curve":
        if x <= self.x[0]:
            return self
        points = np.concatenate(([x], self.x[self.x > x]))
        return Curve(points, self.at(points))

    def level_from(self, x: float) -> "Curve":
        if x >= self.x[-1]:
            return self
        points = np.concatenate((self.x[self.x < x], [max(x, self.x[0])]))
        return Curve(points, self.at(points))

    def plus(self, other: "Curve") -> "Curve":
        """Both are paid, out of the same head."""
        points = np.union1d(self.x, other.x)
        points = points[points >= max(self.x[0], other.x[0])]
        return Curve(points, self.at(points) + other.at(points))

    def then(self, other: "Curve") -> "Curve":
        """The two share the head, and each foot goes where it saves most."""
        run = np.concatenate((self.x[1:] - self.x[:-1], other.x[1:] - other.x[:-1]))
        fall = np.concatenate((self.y[1:] - self.y[:-1], other.y[1:] - other.y[:-1]))
        order = np.argsort(fall / run, kind="stable")
        x = np.concatenate(([self.x[0] + other.x[0]], run[order])).cumsum()
        # Summed from the cheap end, so that the rounding of dear sizes does not reach the cheap ones.
        y = np.concatenate(([self.y[-1] + other.y[-1]], -fall[order][::-1])).cumsum()[::-1]
        return Curve(x, y)


class Bounds:
    """For options that can deliver from `head_ft`.

    `below[i]` is the cost of all that segment i feeds, against the head at its end. `rest[i]` is the
    cost of everything but i and what it feeds, against minus the head that i needs at its inlet.
    """

    def __init__(self, tree: Tree, options: Options, head_ft: float) -> None:
        hulls = [Curve.under(each) for each in options]
        ends = [Curve.free_from(min(one.need_ft - one.drop_ft for one in each)) for each in options]
        self.below = ends.copy()
        whole: dict[int, Curve] = {}
        for index in reversed(tree.order):
            for each in tree.fed[index]:
                self.below[index] = self.below[index].plus(whole[each])
            curve = self.below[index].then(hulls[index]).starting(options[index][0].need_ft)
            whole[index] = curve.level_from(min(tree.caps_ft[index], head_ft))
        self.least = sum(float(whole[each].y[-1]) for each in tree.fed[None])

        self.rest: dict[int, Curve] = {}
        for parent in (None, *tree.order):
            if not (fed := tree.fed[parent]):
                continue
            if parent is None:
                supply, end = Curve.free_from(-head_ft), Curve.free_from(head_ft)
            else:
                supply = self.rest[parent].level_from(-options[parent][0].need_ft).then(hulls[parent])
                end = ends[parent]
            before = accumulate((whole[each] for each in fed[:-1]), Curve.plus, initial=end)
            after = list(accumulate((whole[each] for each in fed[:0:-1]), Curve.plus, initial=end))
            for index, earlier in zip(fed, before, strict=True):
                self.rest[index] = _rest(supply, earlier.plus(after.pop())).starting(-tree.caps_ft[index])

    def least_with(self, index: int, option: Option) -> float:
        """A lower bound on the cost of any whole design that has this option."""
        below, rest = self.below[index], self.rest[index]
        heads = np.concatenate((below.x, -rest.x - option.drop_ft, [option.need_ft - option.drop_ft]))
        needs = np.maximum(heads + option.drop_ft, option.need_ft)
        return option.cost + float((below.at(heads) + rest.at(-needs)).min())


def _rest(supply: Curve, others: Curve) -> Curve:
    """The cost of bringing at least a given head to a fork, and of the other branches from it."""
    points = np.union1d(supply.x, -others.x)
    points = points[(points >= supply.x[0]) & (points <= -others.x[0])]
    costs = supply.at(points) + others.at(-points)
    last = int(costs.argmin()) + 1
    return Curve(points[:last], costs[:last])
