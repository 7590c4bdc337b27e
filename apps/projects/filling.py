"""Thrust and surge rows proposed from the pipelines. They follow their segments from then on."""

from collections import Counter
from typing import Any

from apps.hydraulics.thrust import pressed_sites
from apps.projects.loading import Worked
from apps.projects.models import SurgeCheck, ThrustBlock
from apps.projects.names import free_name


def propose_blocks(worked: Worked, **ground: Any) -> list[ThrustBlock]:
    """Unsaved blocks for the places at the threshold pressure or more that have none.

    `ground` is their soil and cover, or bearing.
    """
    rows, blocks = worked.rows, []
    have = {(block.follows_id, block.follows_part, block.follows_number) for block in rows.thrust_blocks}
    for stored, result in zip(rows.pipelines, worked.results.pipelines, strict=True):
        found = list(pressed_sites(result, worked.design.criteria))
        alike: Counter[tuple[int, str]] = Counter()
        for index, site, count in found:
            alike[index, site.label] += count
        for index, site, count in found:
            segment = rows.segments[stored.pk][index]
            blocks += [
                ThrustBlock(
                    project=worked.project,
                    name=f"{segment.name[:90]}: {site.label}"
                    + (f" {number}" if alike[index, site.label] > 1 else ""),
                    follows=segment,
                    follows_part=site.part,
                    follows_number=number,
                    **ground,
                )
                for number in range(1, count + 1)
                if (segment.pk, site.part, number) not in have
            ]
    _append(blocks, rows.thrust_blocks)
    return blocks


def propose_surge_checks(worked: Worked) -> list[SurgeCheck]:
    """Unsaved surge rows for the segments that have none."""
    have = {check.follows_id for check in worked.rows.surge_checks}
    checks = [
        SurgeCheck(project=worked.project, name=segment.name, follows=segment)
        for segments in worked.rows.segments.values()
        for segment in segments
        if segment.pk not in have and segment.length_ft
    ]
    _append(checks, worked.rows.surge_checks)
    return checks


def _append(new: list[Any], stored: list[Any]) -> None:
    names = {row.name for row in stored}
    for position, row in enumerate(new, stored[-1].position + 1 if stored else 0):
        row.name, row.position = free_name(row.name, names), position
        names.add(row.name)
