"""Every worksheet as XLSX. Cells hold values and no formulas, so the figures are always Gradeline's."""

import re
from collections.abc import Sequence
from typing import Any

from apps.common.spreadsheets import Value, workbook_bytes
from apps.common.templatetags.figures import STATUS_WORDS
from apps.exchange.exports.materials import item_values
from apps.exchange.exports.page import Col, Page, printed_workbook
from apps.hydraulics import cases
from apps.hydraulics.design import PumpSource
from apps.hydraulics.findings import findings, verdict
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import fixed, plain
from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES, ROLES
from apps.presentation.figures import friction, surge, systems, thrust, well
from apps.presentation.figures.shapes import Column
from apps.projects.designfile.calculation import Calculation
from apps.projects.parsing import fittings_text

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
    for index, result in enumerate(calculation.results.pipelines):
        if any(segment.profile for segment in result.pipeline.segments):
            book.survey(index, result)
    return workbook_bytes(book.workbook)


def _word(status: str) -> str:
    return STATUS_WORDS[status][1]


def _computed(columns: Sequence[Column[Any]]) -> list[Col]:
    return [
        Col(
            f"{f'({each.letter}) ' if each.letter else ''}{each.heading} ({each.unit})",
            places=each.places,
            computed=True,
        )
        for each in columns
    ]


def _check(heading: str) -> Col:
    return Col(heading, 8.2, computed=True)


def _figure(text: str) -> tuple[Value, int | None, str]:
    """A worded answer such as "1,248.9 ft" as its number, its places and its unit."""
    if found := _FIGURE.fullmatch(text):
        return float(found[1].replace(",", "")), len(found[2] or ""), found[3] or ""
    return text, None, ""


class _Book:
    def __init__(self, calculation: Calculation) -> None:
        self.calculation, self.results = calculation, calculation.results
        self.project = calculation.file.project
        self.findings = findings(self.results)
        self.workbook = printed_workbook()

    def _page(self, tab: str, title: str, columns: Sequence[Col]) -> Page:
        page, project = Page(self.workbook, tab, columns, NOT_THE_RECORD), self.project
        page.line(title, "Sheet title")
        job = project.name, project.operator, project.farm, project.county, project.field_office
        page.line(" · ".join(filter(None, job)))
        return page

    def summary(self) -> None:
        project = self.project
        page = Page(self.workbook, "Summary", [Col("", 30), Col("", 76)], NOT_THE_RECORD)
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
        page.section(verdict(self.results))
        page.rows(
            (each.place, f"{_word(each.status)}. {each.title}: {each.message}") for each in self.findings
        )
        if summary := self.calculation.summary:
            page.section("Review")
            page.rows(summary.job)
            page.rows(
                (f"Least margin: {each.kind.lower()}", f"{each.spare}. {each.place}: {each.figures}")
                for each in summary.margins
            )
            page.rows(("Assumed", each) for each in summary.assumptions)
            page.rows(("Not checked", each) for each in summary.not_checked)

    def pipeline(self, index: int, result: PipelineResult) -> None:
        columns = [Col("Name", 13), Col("From", 13), Col("Type", 8.4), Col("Pipe", 11)]
        columns += [
            Col("Flow (gpm)", places=2),
            Col("C"),
            Col("(a) Length (ft)", places=1),
            Col("Fittings", 10),
        ]
        columns += [Col("End elevation (ft)", places=1), *_computed(friction.COLUMNS), _check("Check")]
        name = result.pipeline.name
        page = self._page(name, f"Friction loss (WVENG-93): {name}", columns)
        water = f"water at {plain(result.pipeline.temperature_f)} °F"
        page.line(f"Source: {friction.source_text(self.results, result)}; {water}")
        if rule := cases.rule(result.pipeline):
            page.line(f"{rule} The figures are{cases.with_open(result.case) or ' a safe bound'}.")
        page.headings()
        parts = self.calculation.file.pipelines[index].segments
        page.rows(
            _segment_values(result, row, fittings_text([each.model_dump() for each in part.fittings]))
            for row, part in zip(result.segments, parts, strict=True)
        )
        _totals(page, result)
        _notes(
            page,
            "Outlets, devices and notes",
            [(row.segment.name, friction.notes(row)) for row in result.segments],
        )
        worst = [
            (
                each.name,
                [
                    f"Gets {fixed(each.least_psi)} psi with {each.case} open, and needs "
                    f"{fixed(each.required_psi)}"
                ],
            )
            for each in systems.worst_cases(result)
        ]
        _notes(page, "Each outlet in its worst case", worst)
        found = [each for each in self.findings if each.pipeline == index]
        _notes(page, "Checks", [(f"{_word(each.status)}. {each.place}", [each.message]) for each in found])

    def pump(self, index: int, result: PipelineResult) -> None:
        columns = [Col("Step", 28), Col("Formula", 34), Col("With the numbers in", 46), Col("Result", 20)]
        name = result.pipeline.name
        page = self._page(
            f"Pump, {name}", f"{well.title(result)}: {name}", [*columns, Col("Unit", 7), _check("Check")]
        )
        page.line(f"Source: {friction.source_text(self.results, result)}")
        page.headings()
        for section in well.sections(self.results, index):
            page.line(section.title, "Group")
            for step in section.steps:
                value, places, unit = _figure(step.answer)
                words = [(1, step.label, None), (2, step.formula, None), (3, step.numbers, None)]
                status = step.status and _word(step.status)
                page.spans([*words, (4, value, places), (5, unit, None), (6, status, None)], "Typed")

    def thrust_blocks(self) -> None:
        rows, criteria = self.results.thrust_blocks, self.results.design.criteria
        columns = [
            Col("Name", 22),
            Col("Kind", 12),
            Col("Pipe", 19),
            Col("Soil", 16),
            Col("Cover (ft)", places=1),
        ]
        columns += [*_computed(thrust.COLUMNS), Col("Block", 17, computed=True)]
        page = self._page("Thrust blocks", "Thrust blocks (Table 11)", columns)
        page.headings()
        page.rows(
            [
                *(row.block.name, thrust.kind_text(row.block), thrust.pipe_text(row.block)),
                *(row.block.soil, row.block.cover_ft, *(each.value(row) for each in thrust.COLUMNS)),
                thrust.block_text(row),
            ]
            for row in rows
        )
        _notes(page, "Notes", [(row.block.name, thrust.notes(row, criteria)) for row in rows])

    def surge_checks(self) -> None:
        rows = self.results.surge_checks
        columns = [Col("Name", 18), Col("Pipe", 17), Col("Wall ratio", places=2), Col("Flow (gpm)", places=2)]
        columns += [
            Col("Water (°F)", places=1),
            Col("Length (ft)", places=1),
            Col("Closing time (s)", places=1),
        ]
        columns += [Col("Working (psi)", places=1), *_computed(surge.COLUMNS), *map(_check, surge.TESTS)]
        page = self._page("Surge", "Surge (Table 15)", columns)
        page.line(surge.CLOSING_NOTE)
        page.headings()
        page.rows(
            [
                *(row.check.name, row.check.pipe.label, row.check.pipe.dimension_ratio, row.flow_gpm),
                *(row.check.temperature_f, row.length_ft, row.check.closing_time_s, row.working_psi),
                *(each.value(row) for each in surge.COLUMNS),
                *map(_word, surge.statuses(row)),
            ]
            for row in rows
        )
        _notes(page, "Checks", [(row.check.name, [row.message]) for row in rows if row.message])

    def materials(self) -> None:
        materials = self.calculation.materials
        columns = [Col("Group", 22), Col("Description", 38), Col("Size (in)", 6), Col("Standard", 13)]
        columns += [
            Col("Quantity", 8),
            Col("Unit", 6),
            Col("Price ($)", 8, 2),
            Col("Cost ($)", 11, 2),
            Col("Note", 33),
        ]
        page = self._page("Materials", "Materials", columns)
        page.headings()
        page.rows(map(item_values, materials.items))
        if materials.has_prices:
            page.spans(
                [(7, materials.total_label, None), (8, materials.priced_usd, 2), (9, None, None)], "Total"
            )

    def survey(self, index: int, result: PipelineResult) -> None:
        columns = [
            Col("Segment", 34),
            Col("Station (ft)", 14, 2),
            Col("Elevation (ft)", 14, 2),
            Col("Description", 40),
        ]
        name = result.pipeline.name
        page = self._page(f"Survey, {name}", f"Ground profile: {name}", columns)
        page.headings()
        for row, typed in zip(result.segments, self.calculation.file.pipelines[index].segments, strict=True):
            described = dict(typed.profile_descriptions)
            page.plain_rows(
                (
                    row.segment.name,
                    round(row.start_station_ft + distance_ft, 6),
                    elevation_ft,
                    described.get(distance_ft),
                )
                for distance_ft, elevation_ft in dict.fromkeys(row.ground)
            )


def _notes(page: Page, title: str, notes: Sequence[tuple[str, Sequence[str]]]) -> None:
    """Under a table: each name that has any notes, with them."""
    if lines := [f"{name}: {'; '.join(each)}" for name, each in notes if each]:
        page.section(title)
        for line in lines:
            page.line(line)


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
    page.section(f"Total losses, along {totals.path}")
    top = page.row
    page.spans([(3, "Loss", None), (4, "ft", None), (6, "psi", None), (10, "From", None)], "Column heading")
    for line in (*totals.lines, totals.total):
        parts = [(3, line.label, None), (4, line.head_ft, 2), (6, line.psi, 2), (10, line.detail, None)]
        page.spans(parts, "Total" if line is totals.total else "Typed")
    bottom, page.row = page.row, top
    for label, text in totals.facts:
        figure, comma, remark = text.partition(", ")
        value, places, unit = _figure(figure)
        fact = [(16, label, None), (18, value, places), (len(page.columns), unit + comma + remark, None)]
        page.spans(fact, "Typed", first=12)
    page.row = max(bottom, page.row)
    page.line(f"{totals.paper_question} {totals.paper_answer}")
