"""Checks that hold a pipeline against the rest of its design: its tank, and its thrust blocks."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from apps.hydraulics.design import Design, PressureSource
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import WARN, Check, PipelineResult, Results
from apps.hydraulics.text import counted, listed, plain
from apps.hydraulics.thrust import pressed_sites
from apps.hydraulics.thrust_review import unheld_sites

Found = Iterator[tuple[int, Check]]  # each with the index of its pipeline


def cross_checks(design: Design, pipelines: Sequence[PipelineResult]) -> dict[int, list[Check]]:
    """By the index of the pipeline that each is reported on."""
    found: dict[int, list[Check]] = defaultdict(list)
    for number, check in (*_overdrawn_tanks(pipelines), *_missing_blocks(design, pipelines)):
        found[number].append(check)
    return found


def _overdrawn_tanks(pipelines: Sequence[PipelineResult]) -> Found:
    """On both sheets, since either may be read alone. Flows are not added: lines may take turns."""
    warned = set()
    for number, result in sorted(enumerate(pipelines), key=lambda each: -each[1].greatest_flow_gpm):
        source = result.pipeline.source
        if not (isinstance(source, PressureSource) and (tank := source.tank)):
            continue
        outlet = pipelines[tank.pipeline].pipeline.segments[tank.segment].outlet
        assert outlet is not None
        if result.greatest_flow_gpm > outlet.flow_gpm + TOLERANCE:
            message = (
                f"The tank is filled at {plain(outlet.flow_gpm)} gpm and {result.pipeline.name} draws "
                f"{plain(result.greatest_flow_gpm)}, so it cannot hold its cut-in pressure. "
                "Raise the flow to the tank, or draw less at once."
            )
            yield number, Check("flow_balance", WARN, 0, message)
            if tank not in warned:
                warned.add(tank)
                yield tank.pipeline, Check("flow_balance", WARN, tank.segment, message)


def _missing_blocks(design: Design, pipelines: Sequence[PipelineResult]) -> Found:
    """Only where some block follows the pipeline: typed blocks do not say what they hold."""
    threshold = plain(design.criteria.block_threshold_psi)
    for number in sorted({block.follows.pipeline for block in design.thrust_blocks if block.follows}):
        missing: dict[int, Counter[str]] = defaultdict(Counter)
        for unheld in unheld_sites(design, number, pipelines[number]):
            missing[unheld.row][unheld.site.label] += unheld.missing
        for index, parts in missing.items():
            names = [name if count == 1 else f"{count:,} × {name}" for name, count in parts.items()]
            message = (
                f"Static pressure is {threshold} psi or more, and there is no thrust block for: "
                f"{listed(names)}. Fill the thrust blocks from the pipelines again."
            )
            yield number, Check("missing_block", WARN, index, message)


def blocks_reminder(results: Results) -> str:
    """For a design with no thrust block at all. It is no warning, as they may be on a standard drawing."""
    criteria = results.design.criteria
    if results.thrust_blocks:
        return ""
    places = sum(count for each in results.pipelines for *_, count in pressed_sites(each, criteria))
    if not places:
        return ""
    return (
        f"No thrust block is designed, though static pressure is {plain(criteria.block_threshold_psi)} psi "
        f"or more at {counted(places, 'bend, tee, valve or end', 'bends, tees, valves and ends')}."
    )
