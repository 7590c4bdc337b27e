"""A pipeline's pages: the friction-loss worksheet, its totals, and its drawings."""

from typing import Any

from django.utils.text import Truncator

from apps.hydraulics import advice
from apps.hydraulics.findings import pipeline_verdict
from apps.hydraulics.results import FAIL, PASS, PipelineResult, SegmentResult
from apps.hydraulics.text import fixed, plain, station
from apps.hydraulics.vocabulary import ROLES
from apps.projects.designfile.calculation import Calculation
from apps.reports.checks import Checks
from apps.reports.grids import STATUS_WORDS, Grid, Heading, Remark, Row
from apps.worksheets import charts
from apps.worksheets.figures import friction

TITLE = "Pipeline friction loss worksheet"
# The runs of a large tree mostly repeat one another, so past so many ends only the telling ones are drawn.
EVERY_RUN_IN_PACKAGE, EVERY_RUN_ALONE = 6, 50
MOST_TELLING_RUNS = 12
MOST_ADVICE = 300
MOST_NOTE_IN_CELL = 36  # characters; a longer note takes a line under its row
CHART_WIDTH_PX = 1200  # Scaled to the page, two profiles fit on it.

HEADINGS = [
    Heading("Name, type, and what feeds it", share=9),
    Heading("Pipe size and material", share=9),
    Heading("Design flow", "gpm", typed=True),
    Heading("End elev.", "ft", typed=True),
    Heading("Pipe length", "ft", "a", typed=True),
    Heading("Fittings, devices and outlet", share=9),
    *(Heading.of(column, unit=column.unit.replace("/100", "/ 100")) for column in friction.COLUMNS),
    Heading("Check"),
]
STATION_HEADINGS = [
    Heading("Station", typed=True),
    Heading("Place", share=1),
    Heading("Ground elevation", "ft", typed=True),
    Heading("Flowing grade line", "ft"),
    Heading("Flowing pressure", "psi"),
    Heading("Static pressure", "psi"),
    Heading("Allowable pressure", "psi"),
    Heading("Check"),
]


def context(calculation: Calculation, index: int, checks: Checks, alone: bool) -> dict[str, Any]:
    result, advised = calculation.results.pipelines[index], calculation.advice[index]
    ends = printed_runs(result, EVERY_RUN_ALONE if alone else EVERY_RUN_IN_PACKAGE)
    end_count = len(charts.runs(result))
    rows = [_row(result, row, checks.on(index, row.index)) for row in result.segments]
    return {
        "result": result,
        "source": friction.source_text(calculation.results, result),
        "verdict": verdict(result),
        "remarks": checks.on(index, None),
        "grid": Grid(HEADINGS, rows),
        "totals": friction.total_losses(result),
        "schematic": charts.schematic_svg(result, width=CHART_WIDTH_PX),
        "profiles": [
            (result.segments[end].segment.name, charts.profile_svg(result, end, advised, CHART_WIDTH_PX))
            for end in ends
        ],
        "end_count": end_count,
        "alone_draws_all": end_count <= EVERY_RUN_ALONE,
        "stations": _stations(result, ends),
        "advice": _advice_by_reason(result, advised[:MOST_ADVICE]),
        "advice_left_out": max(len(advised) - MOST_ADVICE, 0),
        "advice_caveat": advice.CAVEAT,
    }


def verdict(result: PipelineResult) -> str:
    """The screen's sentence, without its prompts to type."""
    if not result.segments:
        return "This pipeline has no segments yet."
    if not result.flow_gpm and result.status != FAIL:
        return "No water flows yet."
    return pipeline_verdict(result)


def _row(result: PipelineResult, row: SegmentResult, checks: list[Remark]) -> Row:
    segment, notes = row.segment, ". ".join(friction.notes(row))
    fittings = friction.fittings_text(segment).replace(" × ", "\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}")
    is_short = len(notes) <= MOST_NOTE_IN_CELL
    start = Truncator(friction.start_name(result, row)).chars(40)
    c_factor = plain(segment.c_factor) + (" (overridden)" if segment.c_typed else "")
    cells: list[str | tuple[str, str]] = [
        (segment.name, f"{ROLES[segment.role]}, from {start}"),
        (segment.pipe.label, f"Bore {plain(segment.pipe.inside_diameter_in)} in, C {c_factor}"),
        plain(row.flow_gpm, 2),
        plain(segment.end_elevation_ft, 2),
        plain(segment.length_ft, 2),
        (fittings, notes) if notes and is_short else fittings,
        *(column.text(row) for column in friction.COLUMNS),
        STATUS_WORDS[row.status],
    ]
    return Row(cells, checks if is_short else [Remark(f"{notes}."), *checks])


def _advice_by_reason(
    result: PipelineResult, advised: list[advice.Advice]
) -> dict[tuple[str, ...], list[str]]:
    """The places that each piece of advice applies to, by its label, message and source."""
    found: dict[tuple[str, ...], list[str]] = {}
    for each in advised:
        name = Truncator(result.segments[each.index].segment.name).chars(40)
        place = f"{name} at {station(each.station_ft)} (elev. {fixed(each.elevation_ft)})"
        found.setdefault((each.label, each.message, each.source), []).append(place)
    return found


def printed_runs(result: PipelineResult, every_run_up_to: int) -> list[int]:
    """Every run; or, of a large tree, those that a checker would turn to first."""
    ends = charts.runs(result)
    if len(ends) <= every_run_up_to:
        return ends
    rows = result.segments
    paths = {end: set(result.pipeline.path_to(end)) for end in ends}
    wanted = [
        *([result.governing.row] if result.governing else []),
        max(rows, key=lambda row: row.max_psi).index,
        *(row.index for row in rows if row.status == FAIL),
        *(row.index for row in rows if row.status != PASS),
        *(row.index for row in rows if row.segment.profile),
    ]
    chosen: list[int] = []
    for index in wanted:
        if len(chosen) < MOST_TELLING_RUNS and not any(index in paths[end] for end in chosen):
            through = (end for end in ends if index in paths[end])
            chosen.append(max(through, key=lambda end: rows[end].end_station_ft))
    return sorted(chosen)


def _stations(result: PipelineResult, ends: list[int]) -> Grid:
    """Pressures along the surveyed runs. For the others, the worksheet's rows say it all."""
    segments, shown = result.pipeline.segments, set[int]()
    found: dict[charts.ProfileRow, None] = {}
    for end in ends:
        if surveyed := {index for index in result.pipeline.path_to(end) if segments[index].profile} - shown:
            shown |= surveyed
            found |= dict.fromkeys(charts.profile_table(result, end))
    rows = [
        Row(
            [
                station(each.station_ft),
                each.place,
                *map(fixed, (each.ground_ft, each.grade_line_ft)),
                *map(fixed, (each.flowing_psi, each.static_psi, each.allowable_psi)),
                STATUS_WORDS[each.status],
            ]
        )
        for each in found
    ]
    return Grid(STATION_HEADINGS, rows, least_digits=17)
