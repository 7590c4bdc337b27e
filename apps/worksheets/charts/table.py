"""The profile chart's text alternative."""

from collections.abc import Iterator
from typing import NamedTuple

from apps.hydraulics.design import Point
from apps.hydraulics.formulas import TOLERANCE, to_psi
from apps.hydraulics.results import FAIL, PipelineResult, SegmentResult, worst
from apps.worksheets.charts import routes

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


def profile_table(result: PipelineResult, end_index: int | None, limit: int = 40) -> list[ProfileRow]:
    """At most `limit` rows, but never without the ends, the highest and lowest ground, or a failed check."""
    rows = routes.rows_to(result, end_index)
    if not rows:
        return []
    first, spare = rows[0], max(limit - len(rows) - 1, 2)
    surveyed = sum(len(row.segment.profile) for row in rows)
    step_ft = 2 * max(rows[-1].end_station_ft, 1) / spare if surveyed > spare else None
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
    ranked = [(_ALWAYS, source), *(each for row in rows for each in _segment_rows(row, step_ft))]
    heights = [each.ground_ft for _, each in ranked]
    kept = {number for number, (rank, _) in enumerate(ranked) if rank == _ALWAYS}
    kept |= {len(ranked) - 1, heights.index(min(heights)), heights.index(max(heights))}
    for wanted in (_EQUIPMENT, _JOINT, _SURVEYED):
        numbers = [number for number, (rank, _) in enumerate(ranked) if rank == wanted and number not in kept]
        room = min(limit - len(kept), len(numbers))
        kept.update(numbers[each * len(numbers) // room] for each in range(room))
    return [ranked[number][1] for number in sorted(kept)]


def _segment_rows(row: SegmentResult, step_ft: float | None) -> Iterator[tuple[int, ProfileRow]]:
    segment, ground = row.segment, row.ground
    start, end = ground[0], ground[-1]
    statuses: dict[Point, list[str]] = {}
    for check in routes.own_checks(row):
        statuses.setdefault(routes.check_spot(row, check) or end, []).append(check.status)
    inside = (routes.thinned_ground(row, step_ft) if step_ft else ground)[1:-1]
    between = [point for point in dict.fromkeys([*inside, *statuses]) if point not in (start, end)]
    has_valve = segment.reducing_valve_psi is not None
    places = []
    if start != end and (has_valve or row.start_loss_ft or start in statuses):
        after = (
            "after the reducing valve" if has_valve else "after its losses" if row.start_loss_ft else "start"
        )
        places.append((_EQUIPMENT, start, f"{segment.name}, {after}"))
    places += [(_SURVEYED, point, segment.name) for point in sorted(between, key=lambda point: point[0])]
    ending = segment.outlet.label.lower() if segment.outlet else "end"
    places.append((_EQUIPMENT if segment.outlet else _JOINT, end, f"{segment.name}, {ending}"))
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
        yield rank, ProfileRow(row.start_station_ft + distance_ft, place, *figures, status)
