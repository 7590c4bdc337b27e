"""The review of thrust blocks: the shape of each face, and the places that no block holds."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from math import ceil, floor, sqrt
from typing import NamedTuple

from apps.hydraulics import sites, text
from apps.hydraulics.checks.pressure import THREADED
from apps.hydraulics.design import Design, Place, ThrustBlock
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import PipelineResult, Results, ThrustResult
from apps.hydraulics.tables import Lookup
from apps.hydraulics.thrust import DEEPEST_COVER_FT, pressed_sites

WIDEST = 3  # a face's width, in heights


class Unheld(NamedTuple):
    """Places of one kind on one segment, of which some have no block."""

    row: int
    site: sites.Site
    total: int
    held: set[int]  # the numbers of those that have one

    @property
    def missing(self) -> int:
        return self.total - len(self.held)

    @property
    def numbers(self) -> list[int]:
        return [number for number in range(1, self.total + 1) if number not in self.held]


def _stand_ins(design: Design, number: int) -> Iterator[tuple[ThrustBlock, sites.Fork, sites.Site]]:
    """Blocks that follow a tee as a row lists it, where that tee is a fork's."""
    pipeline = design.pipelines[number]
    blocks = [each for each in design.thrust_blocks if each.follows and each.follows.pipeline == number]
    forks = {tee: fork for fork in sites.forks(pipeline) for tee in fork.listed} if blocks else {}
    for block in blocks:
        assert block.follows is not None
        if not block.gone and (fork := forks.get((block.follows.segment, block.part, block.number))):
            yield block, fork, sites.site(pipeline, fork.index, fork.part)


def unheld_sites(design: Design, number: int, result: PipelineResult) -> Iterator[Unheld]:
    """The places on the pipeline at this index that need a block and have none."""
    held: dict[tuple[Place | None, str], set[int]] = defaultdict(set)
    for block in design.thrust_blocks:
        held[block.follows, block.part].add(block.number)
    for block, fork, tee in _stand_ins(design, number):
        if block.pipe.nominal_in >= tee.pipe.nominal_in:
            numbers = held[Place(number, fork.index), fork.part]
            numbers.add(next(each for each in range(1, len(numbers) + 2) if each not in numbers))
    for index, site, count in pressed_sites(result, design.criteria):
        numbers = {each for each in held.get((Place(number, index), site.part), ()) if each <= count}
        if len(numbers) < count:
            yield Unheld(index, site, count, numbers)


def review_blocks(figures: Results, lookup: Lookup) -> tuple[ThrustResult, ...]:
    """The blocks with their faces shaped, and with any warnings added to those on their typed values."""
    design = figures.design
    small_tees = {
        id(block): tee
        for number in range(len(design.pipelines))
        for block, _, tee in _stand_ins(design, number)
        if block.pipe.nominal_in < tee.pipe.nominal_in
    }
    reviewed = []
    for result in figures.thrust_blocks:
        block, warnings = result.block, [result.message]
        if tee := small_tees.get(id(block)):
            warnings.append(
                f"It is sized for {text.size(block.pipe.nominal_in)} in pipe, but this tee is on the "
                f"{text.size(tee.pipe.nominal_in)} in pipe that feeds the fork. Delete this row, "
                "and fill the "
                "thrust blocks from the pipelines again."
            )
        if block.joints == "threaded" and block.pipe.plastic and not block.follows:
            warnings.append(THREADED)
        height_in = width_in = None
        if result.design_area_ft2 is not None:
            height_in, width_in, warning = _face(result, result.design_area_ft2 * 144, lookup)
            warnings.append(warning if result.required else "")
        message = " ".join(filter(None, warnings))
        reviewed.append(replace(result, message=message, height_in=height_in, width_in=width_in))
    return tuple(reviewed)


def _face(result: ThrustResult, area_in2: float, lookup: Lookup) -> tuple[int, int, str]:
    """Height, width and any warning. A face is square unless that would reach too near the surface."""
    block, side_in = result.block, result.side_in
    if block.center_depth_ft is None or block.cover_ft is None:
        return side_in, side_in, ""
    share = lookup.criterion("thrust_block_height") / 100
    height_in = max(floor(12 * block.center_depth_ft * share + TOLERANCE), 1)
    if height_in >= side_in:
        return side_in, side_in, ""
    width_in = ceil(area_in2 / height_in - TOLERANCE)
    if width_in <= WIDEST * height_in:
        return height_in, width_in, ""
    cover_ft = block.cover_ft + ceil(sqrt(area_in2 / WIDEST)) / 12 / share - block.center_depth_ft
    deeper = (
        f"Give it {text.at_least(cover_ft)} ft of cover, or use" if cover_ft <= DEEPEST_COVER_FT else "Use"
    )
    warning = (
        f"At this depth it can be only {height_in} in high, and so must be {width_in:,} in wide, over "
        f"{WIDEST} times its height. {deeper} fused or restrained joints."
    )
    return height_in, width_in, warning
