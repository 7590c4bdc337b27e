"""Finding where a line of coordinates doubles back, and putting its points in order."""

from itertools import accumulate, pairwise
from math import dist

from apps.exchange.choices import Choices, LeftOut
from apps.exchange.surveys import distances
from apps.exchange.surveys.shapes import DEGREES, Found, Line, Pair
from apps.hydraulics.text import plain

ORDERS = {
    "listed": "As in the file",
    "along": "Sorted along the line",
    "outward": "Only as far as the farthest point",
}
# Shorter moves are a receiver's drift, or a step aside.
_GRID_SLACK_FT, _GPS_SLACK_FT = 10, 50
_HAIRPIN = 3.5  # path over chord; a turn of 147° between equal legs
_SHARP = -0.85  # the cosine of 148°
_MOST_CHAINED = 1_000


def in_order(found: Found, line: Line, choices: Choices, left_out: list[LeftOut]) -> Line:
    """The line as the user wants it read. If it doubles back and is left so, `found` gains a warning."""
    plan = distances.plan_ft(line.shots, found.position, found.horizontal_unit)
    turn = turning_point(plan, _GPS_SLACK_FT if found.position == DEGREES else _GRID_SLACK_FT)
    if turn is None and not choices.answers.get("order"):
        return line
    order = choices.choose(
        "order", "Order of points", ORDERS, "listed", "the line doubles back in this order"
    )
    choices.settle()
    numbers = list(range(len(plan)))
    if order == "along":
        numbers = _along(plan)
    elif order == "outward":
        numbers = numbers[: _farthest(plan, plan[0]) + 1]
        left_out += [LeftOut(shot.line, "It is on the way back.") for shot in line.shots[len(numbers) :]]
    elif turn is not None:
        shot, (start, end) = line.shots[turn], _ends(plan)
        found.warnings.append(
            f"The line doubles back at {found.numbering} "
            f"{shot.line}{f' (“{shot.code[:40]}”)' * bool(shot.code)}. "
            f"It runs {plain(sum(map(dist, plan, plan[1:])), 0)} ft in the file's order, but its farthest "
            f"points are {plain(dist(plan[start], plan[end]), 0)} ft apart. Look for a stray "
            "shot, points out "
            "of order, or a walk out and back."
        )
    return Line(line.name, [line.shots[n] for n in numbers])


def turning_point(plan: list[Pair], slack_ft: float) -> int | None:
    """The index of a point at which the line turns back on itself, if it does."""
    if len(plan) < 3:
        return None
    start, end = _ends(plan)
    span_ft = dist(plan[start], plan[end])
    # A sharp turn shows at a small scale, and a wide one only at a large.
    for spacing_ft in dict.fromkeys((slack_ft, max(slack_ft, span_ft / 40), max(slack_ft, span_ft / 12))):
        if (turn := _hairpin(plan, spacing_ft)) is not None:
            return turn
    if span_ft > 4 * slack_ft and dist(plan[0], plan[-1]) < span_ft / 8:
        return _farthest(plan, plan[0])
    if _belongs_earlier(plan, slack_ft):
        return len(plan) - 2
    return 1 if _belongs_earlier(plan[::-1], slack_ft) else None


def _hairpin(plan: list[Pair], spacing_ft: float) -> int | None:
    kept = [0]
    for n, point in enumerate(plan):
        if dist(point, plan[kept[-1]]) >= spacing_ft:
            kept.append(n)
    points = [plan[n] for n in kept]
    legs = [dist(a, b) for a, b in pairwise(points)]
    run = list(accumulate(legs, initial=0.0))
    for n in range(1, len(points) - 1):
        (ax, ay), (bx, by), (cx, cy) = points[n - 1 : n + 2]
        if (bx - ax) * (cx - bx) + (by - ay) * (cy - by) < _SHARP * legs[n - 1] * legs[n]:
            return kept[n]
        # The way back may run a little to one side, so that the turn takes two or three points.
        first, last = max(n - 2, 0), min(n + 2, len(points) - 1)
        chord_ft = dist(points[first], points[last])
        if chord_ft < 1.5 * spacing_ft and run[last] - run[first] > _HAIRPIN * max(chord_ft, spacing_ft):
            return kept[n]
    return None


def _belongs_earlier(plan: list[Pair], slack_ft: float) -> bool:
    """Whether the last point lies on an earlier leg, as one that was missed and shot afterward does."""
    last, leg_ft = plan[-1], dist(plan[-2], plan[-1])
    detours = (dist(a, last) + dist(last, b) - dist(a, b) for a, b in pairwise(plan[:-1]))
    return leg_ft > 3 * slack_ft and min(detours) < leg_ft / 10


def _farthest(plan: list[Pair], start: Pair) -> int:
    return max(range(len(plan)), key=lambda n: dist(plan[n], start))


def _ends(plan: list[Pair]) -> tuple[int, int]:
    """Two points about as far apart as any, the one nearer the first point first."""
    end = _farthest(plan, plan[0])
    return _farthest(plan, plan[end]), end


def _along(plan: list[Pair]) -> list[int]:
    """From one end, always to the nearest point left; for a long log, by distance from that end."""
    start, _ = _ends(plan)
    left = sorted(range(len(plan)), key=lambda n: dist(plan[n], plan[start]))
    if len(plan) > _MOST_CHAINED:
        return left
    chain = [left.pop(0)]
    while left:
        chain.append(min(left, key=lambda n: dist(plan[n], plan[chain[-1]])))
        left.remove(chain[-1])
    return chain
