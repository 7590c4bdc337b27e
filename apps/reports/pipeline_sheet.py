"""A pipeline's pages: the friction-loss worksheet, its totals, and its drawings."""

from collections.abc import Iterator
from typing import Any

from django.utils.text import Truncator

from apps.hydraulics import advice, cases
from apps.hydraulics.design import Design, PumpSource
from apps.hydraulics.findings import pipeline_verdict
from apps.hydraulics.results import FAIL, PipelineResult
from apps.hydraulics.text import fixed, listed, plain
from apps.presentation import charts
from apps.presentation.figures import friction, systems
from apps.projects.designfile.calculation import Calculation
from apps.reports import room, runs, station_lists
from apps.reports.checks import Checks
from apps.reports.friction_grid import friction_grid
from apps.reports.grids import STATUS_WORDS, Grid, Heading, Row
from apps.reports.room import HEADING_PT, Block, text_pt

TITLE = "Pipeline friction loss worksheet"
MOST_ADVICE, MOST_SURVEYS = 300, 30
CHART_WIDTH_PX = 1200

# The heights of the parts of pipeline.html, for sharing out its pages.
_PT_PER_PX = room.PAGE_WIDTH_PT / CHART_WIDTH_PX
_TOP_MARGINS_PT, _KEY_PT, _CAPTION_PT = 20.5, 20, 17.5
_TOTALS_TITLE_PT, _DETAIL_WIDTH_PT, _TOTALS_EDGES_PT = 150, 200, 2.95
_FACT_WIDTH_PT, _ANSWER_PT = 140, 38
_LEAST_PROFILE_PT, _LEAST_SURVEYED_PT = 156, 190


def context(calculation: Calculation, index: int, checks: Checks, alone: bool) -> dict[str, Any]:
    result, advised = calculation.results.pipelines[index], calculation.advice[index]
    distinct = runs.distinct_runs(result)
    draws_all = len(distinct) <= (runs.EVERY_RUN_ALONE if alone else runs.EVERY_RUN_IN_PACKAGE)
    ends = list(distinct) if draws_all else runs.telling_runs(result, distinct)
    surveyed = sorted(
        (row for row in result.segments if row.segment.profile), key=lambda row: row.status != FAIL
    )
    sheet = {
        "result": result,
        "source": friction.source_text(calculation.results, result),
        "well_sheet": None if alone else _well_sheet(calculation.design, index),
        "verdict": _verdict(result),
        "remarks": checks.on(index, None),
        "grid": friction_grid(result, index, checks),
        "rule": _rule(result),
        "cases": _cases_grid(result),
        "totals": friction.total_losses(result),
        "schematic": charts.schematic_svg(result, width=CHART_WIDTH_PX),
        "runs_note": "" if len(ends) == len(distinct) else _runs_note(distinct, ends),
        "advice": station_lists.advice_grid(result, advised[:MOST_ADVICE]),
        "advice_left_out": max(len(advised) - MOST_ADVICE, 0),
        "advice_caveat": advice.CAVEAT,
        "stations": station_lists.survey_grid(surveyed[:MOST_SURVEYS], calculation.file.pipelines[index]),
        "surveys_left_out": len(surveyed[MOST_SURVEYS:]),
    }
    heights_px = [
        (each - _CAPTION_PT) / _PT_PER_PX for each in room.profile_heights_pt([*_blocks(sheet, ends)])
    ]
    profiles = [
        (
            _short_name(result, end, 60),
            _twins_text(result, distinct[end]),
            charts.profile_svg(result, end, advised, CHART_WIDTH_PX, int(height_px)),
        )
        for end, height_px in zip(ends, heights_px, strict=True)
    ]
    return sheet | {"profiles": profiles}


def _rule(result: PipelineResult) -> str:
    if result.is_bound:
        return f"{cases.rule(result.pipeline)} Each row carries the most that it can, which is a safe bound."
    shown = (
        f" The figures are{cases.with_open(result.case)}, which governs. The Check column covers every case."
    )
    return cases.rule(result.pipeline) + shown if result.case else ""


def _cases_grid(result: PipelineResult) -> Grid:
    headings = [
        Heading("Outlet", share=1),
        Heading("Open in its worst case", share=2),
        Heading("Flow", "gpm", typed=True),
    ]
    headings += [Heading("Needs", "psi", typed=True), Heading("Gets", "psi"), Heading("Check")]
    rows = [
        Row(
            [
                each.name,
                each.case,
                plain(each.flow_gpm, 2),
                fixed(each.required_psi),
                fixed(each.least_psi),
                STATUS_WORDS[each.status],
            ]
        )
        for each in systems.worst_cases(result)
    ]
    return Grid(headings, rows, least_digits=8)


def _well_sheet(design: Design, index: int) -> str | None:
    """The sheet that works out this pipeline's pump, or the pump that fills its tank."""
    if tank := design.pipelines[index].tank:
        index = tank.pipeline
    return f"well-{index + 1}" if isinstance(design.pipelines[index].source, PumpSource) else None


def _verdict(result: PipelineResult) -> str:
    """The screen's sentence, without its prompts to type."""
    if not result.segments:
        return "This pipeline has no segments yet."
    return (
        pipeline_verdict(result)
        if result.greatest_flow_gpm or result.status == FAIL
        else "No water flows yet."
    )


def _short_name(result: PipelineResult, index: int, most: int) -> str:
    return Truncator(result.segments[index].segment.name).chars(most)


def _runs_note(distinct: dict[int, list[int]], ends: list[int]) -> str:
    count = sum(1 + len(twins) for twins in distinct.values())
    note = (
        f"Of this pipeline’s {count:,} runs, {len(ends)} {'is' if len(ends) == 1 else 'are'} drawn, "
        "chosen in this order: the one that governs, the one with the greatest static pressure, those that "
        "fail, those that warn, and surveyed ones. Every segment is checked on the worksheet."
    )
    return note + " Print this worksheet alone for all of them." * (len(distinct) <= runs.EVERY_RUN_ALONE)


def _twins_text(result: PipelineResult, twins: list[int]) -> str:
    """Short enough to share a line with the profile's heading."""
    if not twins:
        return ""
    names = listed([_short_name(result, each, 30) for each in twins])
    if len(names) > 70:
        names = f"{_short_name(result, twins[0], 30)} and {len(twins) - 1:,} more"
    return f"The same for {names}."


def _blocks(sheet: dict[str, Any], ends: list[int]) -> Iterator[Block]:
    result = sheet["result"]
    yield Block(
        text_pt(f"{TITLE}: {result.pipeline.name}", size_pt=12.5)  # 12 pt, but bold
        + text_pt(
            f"Source: {sheet['source']}. Water temperature: 73.4 °F. For the pump, see page 10. "
            f"{sheet['rule']}"
        )
        + text_pt(f"Warning {sheet['verdict']}", size_pt=9)
        + _TOP_MARGINS_PT
    )
    yield from sheet["grid"].blocks(below_pt=_KEY_PT)
    yield from sheet["cases"].blocks(above_pt=HEADING_PT)
    if totals := sheet["totals"]:
        yield Block(_totals_pt(totals))
    if sheet["schematic"]:
        yield Block(_CAPTION_PT + charts.height_px(sheet["schematic"]) * _PT_PER_PX)
    if sheet["runs_note"]:
        yield Block(text_pt(sheet["runs_note"], size_pt=7) + 6)
    for end in ends:
        is_surveyed = any(result.segments[each].segment.profile for each in result.pipeline.path_to(end))
        yield Block(_LEAST_SURVEYED_PT if is_surveyed else _LEAST_PROFILE_PT, is_profile=True)
    yield from sheet["advice"].blocks(above_pt=HEADING_PT)
    yield from sheet["stations"].blocks(above_pt=HEADING_PT)


def _totals_pt(totals: friction.Totals) -> float:
    path_pt = text_pt(
        f"along the path that governs: {totals.path}", room.PAGE_WIDTH_PT - _TOTALS_TITLE_PT, 7.5
    )
    details = ["Loss", *(line.detail[:400] or " " for line in (*totals.lines, totals.total))]
    lines_pt = sum(text_pt(each, _DETAIL_WIDTH_PT, 7.3) + _TOTALS_EDGES_PT for each in details)
    facts_pt = sum(text_pt(value, _FACT_WIDTH_PT, 7.3) + _TOTALS_EDGES_PT for _, value in totals.facts)
    lines_pt = max(lines_pt, facts_pt + _ANSWER_PT)
    return HEADING_PT + path_pt - text_pt(" ", size_pt=7.5) + lines_pt
