"""Pressures at places along a run: the profile's text alternative, and the printed list of a survey."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from django.utils.text import capfirst

from apps.hydraulics.design import Point
from apps.hydraulics.formulas import TOLERANCE, to_psi
from apps.hydraulics.results import FAIL, PipelineResult, SegmentResult, worst
from apps.presentation.charts import routes

# What is kept when there are too many rows. The first is never left out.
_ALWAYS, _EQUIPMENT, _JOINT, _SURVEYED = range(4)


class ProfileRow(NamedTuple):
    station_ft: float
    place: str
    ground_ft: float
    grade_line_ft: float
    flowing_psi: float
    static_psi: float
    allowable_psi: float | None
    status: str


class _Candidate(NamedTuple):
    rank: int
    segment: int | None  # None for the source
    row: ProfileRow  # Its place does not name the segment.


def profile_table(result: PipelineResult, end_index: int | None, limit: int = 40) -> list[ProfileRow]:
    """At most `limit` rows, but never without the ends, the highest and lowest ground, or a failed check."""
    rows = routes.rows_to(result, end_index)
    if not rows:
        return []
    first, step_ft = rows[0], _step_ft(rows, limit - len(rows) - 1)
    source = ProfileRow(
        0.0,
        "Source",
        first.start_elevation_ft,
        first.inlet_head_ft,
        to_psi(first.inlet_head_ft - first.start_elevation_ft),
        to_psi(first.inlet_static_head_ft - first.start_elevation_ft),
        None if first.segment.reducing_valve_psi is not None else first.allowable_psi,
        worst(check.status for check in routes.source_checks(result)),
    )
    candidates = [_Candidate(_ALWAYS, None, source)]
    candidates += [each for row in rows for each in _candidates(row, step_ft, {}, with_start=False)]
    table = []
    for _, index, row in _best(candidates, limit):
        name = "" if index is None else result.segments[index].segment.name
        table.append(row._replace(place=", ".join(filter(None, (name, row.place)))))
    return table


def survey_tables(
    rows: Sequence[SegmentResult], described: Mapping[int, Mapping[float, str]], limit: int
) -> dict[int, list[ProfileRow]]:
    """A table for each of these segments, by its index. They share `limit`.

    Each keeps its ends, its highest and lowest ground and its least pressure. `described` gives each
    segment's point descriptions by distance, and those points are kept before others.
    """
    if not rows:
        return {}
    step_ft = _step_ft(rows, limit - 2 * len(rows))
    candidates = []
    for row in rows:
        found = list(_candidates(row, step_ft, described[row.index], with_start=True))
        heights_ft = [each.row.ground_ft for each in found]
        pressures_psi = [each.row.flowing_psi for each in found]
        extremes = heights_ft.index(min(heights_ft)), heights_ft.index(max(heights_ft))
        for number in (0, -1, *extremes, pressures_psi.index(min(pressures_psi))):
            found[number] = found[number]._replace(rank=_ALWAYS)
        candidates += found
    tables: dict[int, list[ProfileRow]] = {}
    for _, index, each in _best(candidates, limit):
        assert index is not None
        tables.setdefault(index, []).append(each._replace(place=capfirst(each.place) or ""))
    return tables


def _step_ft(rows: Sequence[SegmentResult], room: int) -> float | None:
    """The reach whose highest and lowest points stand for it, or None when every survey point fits."""
    room = max(room, 2)
    if sum(len(row.segment.profile) for row in rows) <= room:
        return None
    return 2 * max(sum(row.segment.length_ft for row in rows), 1) / room


def _best(candidates: list[_Candidate], limit: int) -> list[_Candidate]:
    heights = [each.row.ground_ft for each in candidates]
    kept = {number for number, each in enumerate(candidates) if each.rank == _ALWAYS}
    kept |= {len(candidates) - 1, heights.index(min(heights)), heights.index(max(heights))}
    for rank in (_EQUIPMENT, _JOINT, _SURVEYED):
        numbers = [
            number for number, each in enumerate(candidates) if each.rank == rank and number not in kept
        ]
        room = min(limit - len(kept), len(numbers))
        kept.update(numbers[each * len(numbers) // room] for each in range(room))
    return [candidates[number] for number in sorted(kept)]


def _candidates(
    row: SegmentResult, step_ft: float | None, described: Mapping[float, str], with_start: bool
) -> Iterator[_Candidate]:
    segment, ground = row.segment, row.ground
    start, end = ground[0], ground[-1]
    statuses: dict[Point, list[str]] = {}
    for check in routes.own_checks(row):
        statuses.setdefault(routes.check_spot(row, check) or end, []).append(check.status)
    inside = list((routes.thinned_ground(row, step_ft) if step_ft else ground)[1:-1])
    inside += [point for point in segment.profile if point[0] in described] if described else []
    between = [point for point in dict.fromkeys([*inside, *statuses]) if point not in (start, end)]
    has_valve = segment.reducing_valve_psi is not None
    places = []
    if start != end and (with_start or has_valve or row.start_loss_ft or start in statuses):
        after = (
            "after the reducing valve" if has_valve else "after its losses" if row.start_loss_ft else "start"
        )
        places.append((_EQUIPMENT, start, after))
    for point in sorted(between, key=lambda point: point[0]):
        description = described.get(point[0], "")
        places.append((_JOINT if description else _SURVEYED, point, description))
    ending = segment.outlet.label.lower() if segment.outlet else "end"
    ending = ", ".join(filter(None, (ending, described.get(end[0]))))
    places.append((_EQUIPMENT if segment.outlet else _JOINT, end, ending))
    for rank, point, place in places:
        distance_ft, ground_ft = point
        head_ft = row.start_head_ft if point == start != end else row.head_at_ft(distance_ft)
        flowing_psi, static_psi = to_psi(head_ft - ground_ft), to_psi(row.static_head_ft - ground_ft)
        status = worst(statuses.get(point, ()))
        if point in statuses:
            rank = _ALWAYS if status == FAIL else _EQUIPMENT
        if flowing_psi < -TOLERANCE or static_psi > (row.allowable_psi or static_psi) + TOLERANCE:
            status = FAIL
        figures = ground_ft, head_ft, flowing_psi, static_psi, row.allowable_psi
        yield _Candidate(
            rank, row.index, ProfileRow(row.start_station_ft + distance_ft, place, *figures, status)
        )
