"""Every worksheet as XLSX. Cells hold values and no formulas, so the figures are always Gradeline's."""

import re
from collections.abc import Sequence
from typing import Any

from apps.common.spreadsheets import Value, new_workbook, workbook_bytes
from apps.common.templatetags.figures import STATUS_WORDS
from apps.exchange.exports.materials import item_values
from apps.exchange.exports.page import Col, Page
from apps.hydraulics.design import PumpSource
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import plain
from apps.hydraulics.vocabulary import CHECKS, JOB_CLASSES, PRACTICES, ROLES
from apps.projects.designfile.calculation import Calculation
from apps.projects.wording import fittings_text
from apps.worksheets.figures import friction, surge, thrust, well
from apps.worksheets.figures.shapes import Column

NOT_THE_RECORD = "Working copy from Gradeline. The approved PDF is the record."
_FIGURE = re.compile(r"(-?[\d,]+(?:\.(\d+))?)(?: ([a-z/ ]{1,12}))?")


def write_workbook(calculation: Calculation) -> bytes:
    book = _Book(calculation)
    book.summary()
    for index, result in enumerate(calculation.results.pipelines):
        book.pipeline(index, result)
        if isinstance(result.pipeline.source, PumpSource):
            book.pump(index, result)
    if calculation.results.thrust_blocks:
        book.thrust_blocks()
    if calculation.results.surge_checks:
        book.surge_checks()
    if calculation.materials.items:
        book.materials()
    for result in calculation.results.pipelines:
        if any(segment.profile for segment in result.pipeline.segments):
            book.survey(result)
    return workbook_bytes(book.workbook)


def _word(status: str) -> str:
    return STATUS_WORDS[status][1]


def _computed(columns: Sequence[Column[Any]]) -> list[Col]:
    return [
        Col(
            f"{f'({each.letter}) ' if each.letter else ''}{each.heading} ({each.unit})",
            max(6.5, *(len(word) + 0.5 for word in f"{each.heading} ({each.unit})".split())),
            each.places,
            True,
        )
        for each in columns
    ]


def _figure(text: str) -> tuple[Value, int | None, str]:
    """A worded answer such as "1,248.9 ft" as its number, its places and its unit."""
    if found := _FIGURE.fullmatch(text):
        return float(found[1].replace(",", "")), len(found[2] or ""), found[3] or ""
    return text, None, ""


class _Book:
    def __init__(self, calculation: Calculation) -> None:
        self.calculation, self.results = calculation, calculation.results
        self.project = calculation.file.project
        self.workbook = new_workbook()

    def _page(self, tab: str, title: str, columns: Sequence[Col]) -> Page:
        page, project = Page(self.workbook, tab, columns, NOT_THE_RECORD), self.project
        page.line(title, "Sheet title")
        page.line(" · ".join(filter(None, (project.name, project.operator, project.farm, project.county))))
        return page

    def summary(self) -> None:
        project = self.project
        page = Page(self.workbook, "Summary", [Col("", 22), Col("", 70)], NOT_THE_RECORD)
        page.line(project.name, "Sheet title")
        page.line(NOT_THE_RECORD)
        page.section("Project")
        page.rows(
            [
                ("Operator or land owner", project.operator),
                ("Farm", project.farm),
                ("County", project.county),
                ("Field office", project.field_office),
                ("Practice", PRACTICES.get(project.practice or "")),
                ("Job class", JOB_CLASSES.get(project.job_class or 0)),
                ("Notes", project.notes),
            ]
        )
        page.section(f"Checks: {_word(self.results.status)}")
        for result in self.results.pipelines:
            messages = [f"{_word(check.status)}: {check.message}" for check in result.checks]
            page.rows((result.pipeline.name, message) for message in messages or ["OK"])
        page.rows(
            (each.check.name, f"Surge. {_word(each.status)}. {each.message}".strip())
            for each in self.results.surge_checks
        )

    def pipeline(self, index: int, result: PipelineResult) -> None:
        columns = [
            *(Col("Name", 12), Col("From", 10), Col("Type", 8), Col("Pipe", 14), Col("Flow (gpm)", 7, 2)),
            *(
                Col("C", 5),
                Col("(a) Length (ft)", 8.5, 1),
                Col("Fittings", 11),
                Col("End elevation (ft)", 9.5, 1),
            ),
            *_computed(friction.COLUMNS),
            Col("Check", 8, computed=True),
        ]
        name = result.pipeline.name
        page = self._page(name, f"Friction loss (WVENG-93): {name}", columns)
        water = f"water at {plain(result.pipeline.temperature_f)} °F"
        page.line(f"Source: {friction.source_text(self.results, result)}; {water}")
        page.headings()
        parts = self.calculation.file.pipelines[index].segments
        page.rows(
            _segment_values(result, row, fittings_text([each.model_dump() for each in part.fittings]))
            for row, part in zip(result.segments, parts, strict=True)
        )
        _totals(page, result)
        notes = [
            f"{row.segment.name}: {'; '.join(each)}"
            for row in result.segments
            if (each := friction.notes(row))
        ]
        checks = [f"{_word(each.status)}. {CHECKS[each.code]}: {each.message}" for each in result.checks]
        for title, lines in (("Outlets, devices and notes", notes), ("Checks", checks)):
            if lines:
                page.section(title)
            for line in lines:
                page.line(line)

    def pump(self, index: int, result: PipelineResult) -> None:
        columns = [Col("Step", 28), Col("Formula", 34), Col("With the numbers", 40), Col("Answer", 14)]
        name = result.pipeline.name
        page = self._page(
            f"Pump, {name}", f"{well.title(result)}: {name}", [*columns, Col("Unit", 7), Col("Check")]
        )
        page.headings()
        for section in well.sections(self.results, index):
            page.section(section.title)
            for step in section.steps:
                value, places, unit = _figure(step.answer)
                values = (
                    step.label,
                    step.formula,
                    step.numbers,
                    value,
                    unit,
                    step.status and _word(step.status),
                )
                page.spans(
                    ((n, each, places if n == 4 else None) for n, each in enumerate(values, 1)), "Typed"
                )

    def thrust_blocks(self) -> None:
        columns = [
            Col("Name", 22),
            Col("Kind", 14),
            Col("Pipe", 20),
            Col("Soil", 20),
            Col("Cover (ft)", 7, 1),
        ]
        columns += [
            *_computed(thrust.COLUMNS),
            Col("Block", 16, computed=True),
            Col("Notes", 26, computed=True),
        ]
        page = self._page("Thrust blocks", "Thrust blocks (Table 11)", columns)
        page.headings()
        page.rows(
            [
                *(row.block.name, thrust.kind_text(row.block), thrust.pipe_text(row.block)),
                *(row.block.soil, row.block.cover_ft, *(each.value(row) for each in thrust.COLUMNS)),
                *(thrust.block_text(row), "; ".join(thrust.notes(row, self.results.design.criteria))),
            ]
            for row in self.results.thrust_blocks
        )

    def surge_checks(self) -> None:
        columns = [Col("Name", 22), Col("Pipe", 20), Col("Flow (gpm)", 8, 2), Col("Water (°F)", 7, 1)]
        columns += [Col("Length (ft)", 9, 1), Col("Closing time (s)", 8, 1), Col("Working (psi)", 9, 1)]
        columns += [*_computed(surge.COLUMNS), *(Col(test, 12, computed=True) for test in surge.TESTS)]
        page = self._page("Surge", "Surge (Table 15)", columns)
        page.headings()
        page.rows(
            [
                *(row.check.name, row.check.pipe.label, row.flow_gpm, row.check.temperature_f, row.length_ft),
                *(row.check.closing_time_s, row.working_psi, *(each.value(row) for each in surge.COLUMNS)),
                *map(_word, surge.statuses(row)),
            ]
            for row in self.results.surge_checks
        )
        page.row += 1
        page.line(surge.CLOSING_NOTE)

    def materials(self) -> None:
        materials = self.calculation.materials
        columns = [Col("Group", 20), Col("Description", 44), Col("Size (in)", 7), Col("Standard", 16)]
        columns += [
            Col("Quantity"),
            Col("Unit", 6),
            Col("Price ($)", 10, 2),
            Col("Cost ($)", 11, 2),
            Col("Note", 34),
        ]
        page = self._page("Materials", "Materials", columns)
        page.headings()
        page.rows(map(item_values, materials.items))
        if materials.has_prices:
            page.spans([(7, materials.total_label, None), (8, materials.priced_usd, 2)], "Section")

    def survey(self, result: PipelineResult) -> None:
        columns = [Col("Segment", 30), Col("Station (ft)", 14), Col("Elevation (ft)", 14)]
        name = result.pipeline.name
        page = self._page(f"Survey, {name}", f"Ground profile: {name}", columns)
        page.headings()
        page.plain_rows(
            (row.segment.name, round(row.start_station_ft + distance_ft, 6), elevation_ft)
            for row in result.segments
            for distance_ft, elevation_ft in row.ground
        )


def _segment_values(result: PipelineResult, row: SegmentResult, fittings: str) -> list[Value]:
    segment = row.segment
    return [
        *(segment.name, friction.start_name(result, row), ROLES[segment.role], segment.pipe.label),
        *(row.flow_gpm, segment.c_factor, segment.length_ft, fittings, segment.end_elevation_ft),
        *(each.value(row) for each in friction.COLUMNS),
        _word(row.status),
    ]


def _totals(page: Page, result: PipelineResult) -> None:
    if not (totals := friction.total_losses(result)):
        return
    last = len(page.columns)
    page.section(f"Total losses, along {totals.path}")
    for line in (*totals.lines, totals.total):
        unit = line.head_ft is not None
        page.spans(
            [
                *((3, line.label, None), (4, line.head_ft, 2), (6, "ft" if unit else None, None)),
                *((7, line.psi, 2), (8, "psi" if unit else None, None), (last, line.detail, None)),
            ],
            "Section" if line is totals.total else "Plain",
        )
    for label, text in totals.facts:
        figure, _, remark = text.partition(", ")
        value, places, unit_text = _figure(figure)
        page.spans([(3, label, None), (4, value, places), (8, unit_text, None), (last, remark, None)])
    page.line(f"{totals.paper_question} {totals.paper_answer}")
