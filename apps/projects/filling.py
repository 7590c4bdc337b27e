"""Thrust and surge rows proposed from the pipelines. They follow their segments from then on."""

from collections import Counter
from typing import Any

from django.db.models import F

from apps.common.errors import BadInput
from apps.hydraulics.design import Pipe
from apps.hydraulics.rows import SoilRow
from apps.hydraulics.surge import places_with_no_check
from apps.hydraulics.tables import NotInTables, TooShallow
from apps.hydraulics.text import counted, plain
from apps.hydraulics.thrust import center_depth_ft
from apps.hydraulics.thrust_review import unheld_sites
from apps.projects.designfile.limits import MAX_WORKSHEET_ROWS
from apps.projects.loading import Worked
from apps.projects.models import Project, SurgeCheck, ThrustBlock
from apps.projects.names import FreeNames, block_name, follower_name
from apps.projects.row_kinds import BY_KEY, ROW_KINDS
from apps.projects.snapshots import Snapshot, columns_of


class NeedsBearing(BadInput):
    """The blocks would be shallower than the soil table goes."""


def propose_blocks(worked: Worked, **ground: Any) -> list[ThrustBlock]:
    """Unsaved blocks for the places at the threshold pressure or more that have none.

    `ground` is their soil and cover, or bearing. Raises NeedsBearing, or BadInput if they are too many.
    """
    rows, blocks = worked.rows, []
    unheld = [list(unheld_sites(worked.design, *each)) for each in enumerate(worked.results.pipelines)]
    # Counted before any row is made, since a segment may list thousands of fittings.
    missing = sum(each.missing for found in unheld for each in found)
    _check_count(missing, len(rows.thrust_blocks), "Check the fittings' counts.")
    for stored, found in zip(rows.pipelines, unheld, strict=True):
        alike: Counter[tuple[int, str]] = Counter()
        for each in found:
            alike[each.row, each.site.label] += each.total
        for each in found:
            segment, site = rows.segments[stored.pk][each.row], each.site
            if ground.get("bearing_psf") is None and ground.get("cover_ft") is not None:
                _check_depth(worked, site.pipe, ground.get("soil", ""), ground["cover_ft"])
            blocks += [
                ThrustBlock(
                    project=worked.project,
                    name=block_name(segment.name, site.label)
                    + (f" {number}" if alike[each.row, site.label] > 1 else ""),
                    follows=segment,
                    follows_part=site.part,
                    follows_number=number,
                    **ground,
                )
                for number in each.numbers
            ]
    _append(blocks, rows.thrust_blocks)
    return blocks


def _check_count(new: int, stored: int, remedy: str) -> None:
    if new + stored > MAX_WORKSHEET_ROWS:
        raise BadInput(
            f"Fill would add {counted(new, 'row')}, and this worksheet has room for "
            f"{MAX_WORKSHEET_ROWS - stored:,}. {remedy}"
        )


def _check_depth(worked: Worked, pipe: Pipe, soil: str, cover_ft: float) -> None:
    lookup = worked.calculation.lookup
    try:
        lookup.soil_bearing(soil, center_depth_ft(cover_ft, pipe))
    except TooShallow:
        rows = lookup.pinned.group(SoilRow, soil) or lookup.tables.group(SoilRow, soil)
        first = min(rows, key=lambda row: row.depth_to_block_center_ft)
        raise NeedsBearing(
            f"With {plain(cover_ft)} ft of cover the blocks are too shallow to look up: the soil table "
            f"starts at {plain(first.depth_to_block_center_ft)} ft, with "
            f"{plain(first.allowable_bearing_psf)} lb/sq ft. Shallower soil bears less. "
            "Type its bearing at this depth, and fill again."
        ) from None
    except NotInTables:
        pass  # The design's own check names an unknown soil.


def propose_surge_checks(worked: Worked) -> list[SurgeCheck]:
    """Unsaved surge rows for the segments that have none."""
    stored = worked.rows.pipelines
    segments = [
        worked.rows.segments[stored[place.pipeline].pk][place.segment]
        for place in places_with_no_check(worked.results)
    ]
    checks = [SurgeCheck(project=worked.project, name=segment.name, follows=segment) for segment in segments]
    _check_count(len(checks), len(worked.rows.surge_checks), "Delete some that you do not need.")
    _append(checks, worked.rows.surge_checks)
    return checks


def _append(new: list[Any], stored: list[Any]) -> None:
    names = FreeNames(row.name for row in stored)
    for position, row in enumerate(new, stored[-1].position + 1 if stored else 0):
        row.name, row.position = names.take(row.name), position


def rename_followers(project: Project, before: Snapshot) -> None:
    """Keep filled rows named for their segments, after an edit that renamed or split one."""
    segments = dict(BY_KEY["segments"].rows(project.pk).values_list("pk", "name"))
    for kind in (kind for kind in ROW_KINDS if "follows_id" in columns_of(kind.model_name)):
        rows, renamed = list(kind.rows(project.pk).values_list("pk", "name", "follows_id")), {}
        for pk, name, follows_id in rows:
            was = before.get(f"{kind.model_name}:{pk}")
            if follows_id and was and was["follows_id"] and was["name"] == name:
                old, new = before[f"Segment:{was['follows_id']}"]["name"], segments[follows_id]
                if old != new and (wanted := follower_name(name, old, new)) != name:
                    renamed[pk] = wanted
        names = FreeNames(name for _, name, _ in rows)
        for pk, wanted in renamed.items():
            kind.model.objects.filter(pk=pk).update(name=names.take(wanted), version=F("version") + 1)
