"""Which of a pipeline's runs are drawn."""

from dataclasses import replace

from apps.hydraulics.results import FAIL, PASS, PipelineResult
from apps.hydraulics.vocabulary import SOURCE_CHECKS
from apps.presentation import charts

# The runs of a large tree mostly repeat one another, so past so many only the telling ones are drawn.
EVERY_RUN_IN_PACKAGE, EVERY_RUN_ALONE = 6, 50
MOST_TELLING_RUNS = 12


def distinct_runs(result: PipelineResult) -> dict[int, list[int]]:
    """The end of each run, with the ends of the later runs that differ from it in name only."""
    kinds: dict[object, int] = {}
    kind_of: dict[int | None, int] = {None: -1}
    for index in result.pipeline.downstream_order():
        row = result.segments[index]
        nameless = replace(row.segment, name="", parent=None, locked=False)
        # Only one of two may lack its thrust block.
        codes = tuple(check.code for check in row.checks if check.code not in SOURCE_CHECKS)
        kind = kind_of[row.segment.parent], nameless, row.flow_gpm, codes
        kind_of[index] = kinds.setdefault(kind, len(kinds))
    alike: dict[int, list[int]] = {}
    for end in charts.runs(result):
        alike.setdefault(kind_of[end], []).append(end)
    return {first: others for first, *others in alike.values()}


def telling_runs(result: PipelineResult, runs: dict[int, list[int]]) -> list[int]:
    """Those of the distinct `runs` that a checker would turn to first."""
    rows = result.segments
    covers = {
        end: {index for each in (end, *twins) for index in result.pipeline.path_to(each)}
        for end, twins in runs.items()
    }
    wanted = [
        *([result.governing.row] if result.governing else []),
        max(rows, key=lambda row: row.max_psi).index,
        *(row.index for row in rows if row.status == FAIL),
        *(row.index for row in rows if row.status != PASS),
        *(row.index for row in rows if row.segment.profile),
    ]
    chosen: list[int] = []
    for index in wanted:
        if len(chosen) < MOST_TELLING_RUNS and not any(index in covers[end] for end in chosen):
            through = (end for end in runs if index in covers[end])
            chosen.append(max(through, key=lambda end: rows[end].end_station_ft))
    return sorted(chosen)
