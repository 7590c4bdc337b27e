"""Holding a table's stations against its coordinates, and its grid against its degrees."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from math import dist, log
from typing import NamedTuple

from apps.exchange.surveys.distances import ground_distance_m
from apps.exchange.surveys.shapes import Line, Shot
from apps.exchange.units import FEET_IN
from apps.hydraulics.text import plain

DISTANCES = {"stations": "From the station column", "coordinates": "From the coordinates"}
_CLOSE = 0.03  # of the whole length
_MOST_WINDING = 1.25  # A taped line is longer than the straight legs between its points.
_GRID_SLACK_FT, _GPS_SLACK_FT = 3, 30


class _Step(NamedTuple):
    line: int
    along: float  # by the stations
    across: float  # by the coordinates


@dataclass(frozen=True)
class Agreement:
    """How a station column compares with the coordinates beside it."""

    station_unit: str = ""  # where the coordinates show it
    coordinate_unit: str = ""  # likewise
    question: str = ""  # why the stations may not be distances along the line
    warning: str = ""


def compare(lines: list[Line], station_unit: str, grid_unit: str) -> Agreement | None:
    """None where too few rows have coordinates. The units are those that the file states, or ""."""
    shots = [shot for line in lines for shot in line.shots]
    in_degrees = sum(bool(shot.degrees) for shot in shots) > sum(bool(shot.grid) for shot in shots)
    placed = [[each for each in line.shots if (each.degrees if in_degrees else each.grid)] for line in lines]
    apart = _apart_m if in_degrees else _apart_on_grid
    known_unit = "m" if in_degrees else grid_unit
    slack_ft = _GPS_SLACK_FT if in_degrees else _GRID_SLACK_FT
    listed = [step for each in placed for step in _steps(each, apart)]
    if not any(step.across for step in listed):
        return None
    agreement = _judge(listed, station_unit, known_unit, slack_ft)
    if agreement.question and any(step.along < 0 for step in listed):
        # A point that was shot late still has its true station.
        in_order = [step for each in placed for step in _steps(sorted(each, key=lambda s: s.x), apart)]
        if any(step.across for step in in_order):
            again = _judge(in_order, station_unit, known_unit, slack_ft)
            return agreement if again.question or again.warning else again
    return agreement


def _apart_m(a: Shot, b: Shot) -> float:
    assert a.degrees and b.degrees
    return ground_distance_m(*a.degrees, *b.degrees)


def _apart_on_grid(a: Shot, b: Shot) -> float:
    assert a.grid and b.grid
    return dist(a.grid, b.grid)


def _steps(shots: list[Shot], apart: Callable[[Shot, Shot], float]) -> list[_Step]:
    if all(a.x >= b.x for a, b in pairwise(shots)):
        shots = shots[::-1]
    steps = [_Step(b.line, b.x - a.x, apart(a, b)) for a, b in pairwise(shots)]
    # Stations that rise, drop to where they began and rise again are those of another line.
    restarts = {
        n
        for n in range(1, len(steps) - 1)
        if steps[n].along < 0 < min(steps[n - 1].along, steps[n + 1].along) and shots[n + 1].x <= shots[0].x
    }
    return [step for n, step in enumerate(steps) if n not in restarts]


def _judge(steps: list[_Step], station_unit: str, grid_unit: str, slack_ft: float) -> Agreement:
    along, across = sum(abs(step.along) for step in steps), sum(step.across for step in steps)
    pairs = [
        (of_stations, of_grid)
        for of_stations in dict.fromkeys((station_unit or "ft", "ft", "m"))
        for of_grid in ([grid_unit] if grid_unit else ["ft", "m"])
    ]
    ratios = {pair: along * FEET_IN[pair[0]] / (across * FEET_IN[pair[1]]) for pair in pairs}
    units = min(pairs, key=lambda pair: round(abs(log(max(ratios[pair], 1e-12))), 6))
    ratio = ratios[units]
    in_feet = [_Step(line, a * FEET_IN[units[0]], b * FEET_IN[units[1]]) for line, a, b in steps]
    odd = [step for step in in_feet if abs(step.along - step.across) > slack_ft + 0.1 * step.across]
    too_short = [step for step in odd if step.along < step.across]
    is_close = abs(ratio - 1) <= _CLOSE or (
        abs(ratio - 1) * across * FEET_IN[units[1]] < slack_ft and 0.8 < ratio < 1.25
    )
    is_possible = is_close or (1 < ratio <= _MOST_WINDING and not too_short)
    if not is_possible or any(step.along < 0 for step in odd):
        return Agreement(
            question=f"The stations do not agree with the coordinates: {_example(steps, in_feet)}. "
            "They may be "
            "point numbers, or distances from the instrument. Which should give the distances along the line?"
        )
    warning = ""
    if odd or ratio > 1.1:
        warning = (
            f"The stations and the coordinates differ: {_example(steps, in_feet)}. The stations were used."
        )
    if units[0] == units[1] and not grid_unit:
        return Agreement(warning=warning)  # They share a unit, which could be either.
    return Agreement(*units, warning=warning)


def _example(steps: list[_Step], in_feet: list[_Step]) -> str:
    worst = steps[max(range(len(steps)), key=lambda n: abs(in_feet[n].along - in_feet[n].across))]
    return (
        f"at line {worst.line} the station changes by {plain(worst.along, 2)}, "
        f"where the coordinates move {plain(worst.across, 2)}"
    )


def grid_unit_from_degrees(shots: list[Shot]) -> str:
    """The unit of a grid, where the table has degrees too and they show it; else ""."""
    both = [shot for shot in shots[:: len(shots) // 500 + 1] if shot.grid and shot.degrees]
    length_m = sum(_apart_m(a, b) for a, b in pairwise(both))
    if length_m < 10:
        return ""
    on_grid = sum(_apart_on_grid(a, b) for a, b in pairwise(both))
    fits = (
        unit for unit in ("ft", "m") if abs(on_grid * FEET_IN[unit] / FEET_IN["m"] / length_m - 1) < _CLOSE
    )
    return next(fits, "")
