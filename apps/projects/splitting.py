"""Cutting a segment in two at a station."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from django.db.models import F

from apps.common.errors import BadInput
from apps.hydraulics.results import SegmentResult
from apps.hydraulics.text import listed, plain, station
from apps.hydraulics.trench import elevation_at_ft
from apps.projects.models import Segment
from apps.projects.names import check_name, free_name

_AT_THE_END = ("end", "branch", "fork")  # the parts of a segment whose thrust blocks stand at its end
_NEAR_FT = 0.05  # A station is shown to a tenth of a foot.


@dataclass(frozen=True)
class Cut:
    station_ft: float
    name: str  # of the part beyond the cut
    pipe: dict[str, Any] | None = None  # for that part; None keeps the pipe
    outlet: dict[str, Any] | None = None  # at the cut


def split(segment: Segment, row: SegmentResult, cut: Cut) -> Segment:
    """Call inside `editing`. Returns the new part, which takes all that stood at the old end.

    The first part keeps the name, the fittings, the devices and the reducing valve.
    """
    distance_ft = round(cut.station_ft - row.start_station_ft, 6)
    if not 0 < distance_ft < segment.length_ft:
        raise BadInput(
            f"The station must lie inside the segment, between {station(row.start_station_ft)} and "
            f"{station(row.end_station_ft)}."
        )
    # A described point is picked by its station as shown, which is rounded.
    near = [
        x
        for x, _ in segment.profile_descriptions
        if round(abs(x - distance_ft), 6) <= _NEAR_FT and 0 < x < segment.length_ft
    ]
    distance_ft = min(near, key=lambda x: abs(x - distance_ft), default=distance_ft)
    check_name(cut.name, set(segment.pipeline.segments.values_list("name", flat=True)))
    beyond = Segment(
        pipeline_id=segment.pipeline_id,
        parent=segment,
        position=segment.position + 1,
        name=cut.name,
        role=segment.role,
        pipe=cut.pipe or segment.pipe,
        end_elevation_ft=segment.end_elevation_ft,
        flow_gpm=segment.flow_gpm,
        # A typed C and a lock belong to the pipe that they were set for.
        c_factor=None if cut.pipe else segment.c_factor,
        locked=segment.locked and not cut.pipe,
        outlet=segment.outlet,
        joints="" if cut.pipe else segment.joints,
        field=segment.field,
    )
    segment.outlet = cut.outlet
    if row.segment.lateral_outlets > 1:
        distance_ft = _share_outlets(segment, beyond, row, distance_ft)
    _share_ground(segment, beyond, row, distance_ft)

    bump = F("version") + 1
    segment.fed.update(parent=beyond.pk, version=bump)
    segment.tank_pipelines.update(tank=beyond.pk, version=bump)
    segment.thrust_blocks.filter(follows_part__in=_AT_THE_END).update(follows=beyond.pk, version=bump)
    segment.pipeline.segments.filter(position__gt=segment.position).update(position=F("position") + 1)
    segment.version += 1
    segment.save()
    beyond.save()
    _copy_surge_checks(segment, beyond)
    return beyond


def _share_ground(segment: Segment, beyond: Segment, row: SegmentResult, distance_ft: float) -> None:
    distances = [x for x, _ in segment.profile]
    before, after = bisect_left(distances, distance_ft), bisect_right(distances, distance_ft)
    if before < after:
        # The first point at the cut becomes the end. Others there make a step, which goes beyond it.
        segment.end_elevation_ft, after = segment.profile[before][1], before + 1
    else:
        segment.end_elevation_ft = round(elevation_at_ft(row.ground, distance_ft), 3)
    beyond.length_ft = round(segment.length_ft - distance_ft, 6)
    beyond.profile = [[round(x - distance_ft, 6), z] for x, z in segment.profile[after:]]
    described = segment.profile_descriptions
    # A description needs its point, so a described point at the cut stays, at the first part's end.
    kept = before + any(x == distance_ft for x, _ in described)
    segment.length_ft, segment.profile = distance_ft, segment.profile[:kept]
    segment.profile_descriptions = [[x, text] for x, text in described if x <= distance_ft]
    beyond.profile_descriptions = [
        [round(x - distance_ft, 6), text] for x, text in described if x > distance_ft
    ]


def _share_outlets(segment: Segment, beyond: Segment, row: SegmentResult, distance_ft: float) -> float:
    """A lateral's outlets stay evenly spaced only if it is cut at one of them."""
    count, outlet = row.segment.lateral_outlets, row.segment.outlet
    if segment.outlet or not outlet or outlet.tank or outlet.storage:
        raise BadInput(
            "A lateral with spaced outlets can only be split if it has a plain outlet, and adds none."
        )
    spacing_ft = segment.length_ft / count
    first = min(max(round(distance_ft / spacing_ft), 1), count - 1)
    if abs(first * spacing_ft - distance_ft) > _NEAR_FT:
        below = int(distance_ft // spacing_ft)
        near = [station(row.start_station_ft + n * spacing_ft) for n in (below, below + 1) if 0 < n < count]
        raise BadInput(
            f"This lateral has an outlet every {plain(spacing_ft, 2)} ft. "
            f"Split it at one: {listed(near, 'or')}."
        )
    whole = {key: value for key, value in (beyond.outlet or {}).items() if key not in ("herd", "tape")}
    if segment.pipeline.at_once and not (outlet.zone or outlet.always_open):
        whole["zone"] = segment.name  # Its two parts still open together.
    for part, outlets in ((segment, first), (beyond, count - first)):
        part.lateral_outlets = outlets
        part.outlet = whole | {"flow_gpm": outlet.flow_gpm * outlets / count}
    if segment.flow_gpm is not None:
        passing_gpm = max(segment.flow_gpm - outlet.flow_gpm, 0.0)
        beyond.flow_gpm = passing_gpm + (segment.flow_gpm - passing_gpm) * (count - first) / count
    return round(first * spacing_ft, 6)


def _copy_surge_checks(segment: Segment, beyond: Segment) -> None:
    """Otherwise the lower part, which often holds the most pressure, would drop off the surge worksheet."""
    checks = segment.pipeline.project.surge_checks
    taken = set(checks.values_list("name", flat=True))
    for check in list(segment.surge_checks.order_by("-position")):
        checks.filter(position__gt=check.position).update(position=F("position") + 1)
        name = check.name.replace(segment.name, beyond.name)
        check.pk, check.name, check.follows = uuid4(), free_name(name, taken), beyond
        check.position, check.version = check.position + 1, 1
        check.save(force_insert=True)
        taken.add(check.name)
