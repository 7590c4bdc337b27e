"""Which sheets a design's package has, and in what order."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from apps.hydraulics.design import PumpSource
from apps.hydraulics.findings import verdict
from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES, SOURCE_CHECKS
from apps.projects.designfile.calculation import Calculation
from apps.reports import basis_sheet, pipeline_sheet, surge_sheet, thrust_sheet
from apps.reports.checks import Checks
from apps.worksheets import charts
from apps.worksheets.figures import friction, well


@dataclass(frozen=True)
class Sheet:
    key: str  # the name by which it is printed alone
    title: str
    template: str
    build: Callable[[], dict[str, Any]]  # The template calls it, so only a printed sheet is worked up.


def sheets(calculation: Calculation, checks: Checks, alone: bool) -> list[Sheet]:
    results, found = calculation.results, []

    def add(key: str, title: str, build: Callable[..., dict[str, Any]], *more: Any) -> None:
        template = f"reports/sheets/{key.partition('-')[0]}.html"
        found.append(Sheet(key, title, template, partial(build, calculation, *more)))

    add("summary", "Design summary", _summary, checks)
    for index, result in enumerate(results.pipelines):
        title = f"{pipeline_sheet.TITLE}: {result.pipeline.name}"
        add(f"pipeline-{index + 1}", title, pipeline_sheet.context, index, checks, alone)
    for index, result in enumerate(results.pipelines):
        if isinstance(result.pipeline.source, PumpSource):
            add(f"well-{index + 1}", f"{well.title(result)}: {result.pipeline.name}", _well, index, checks)
    if results.thrust_blocks:
        add("thrust", thrust_sheet.TITLE, thrust_sheet.context)
    if results.surge_checks:
        add("surge", surge_sheet.TITLE, surge_sheet.context, checks)
    if calculation.materials.items:
        add("materials", "Materials", lambda each: {"materials": each.materials})
    if len(found) > 1:
        add("basis", basis_sheet.TITLE, basis_sheet.context)
    return found


def _summary(calculation: Calculation, checks: Checks) -> dict[str, Any]:
    results, project = calculation.results, calculation.file.project
    return {
        "practice": PRACTICES.get(project.practice or "", ""),
        "job_class": JOB_CLASSES.get(project.job_class or 0, ""),
        "notes": project.notes.strip(),
        # Short notes stand beside the project's details, where they add no page.
        "notes_are_short": len(project.notes) + 80 * project.notes.count("\n") < 600,
        "results": results,
        "verdict": verdict(results),
        "findings": checks.all,
        "pipelines": [
            (
                each,
                friction.source_text(results, each),
                sum(segment.length_ft for segment in each.pipeline.segments),
            )
            for each in results.pipelines
        ],
    }


def _well(calculation: Calculation, index: int, checks: Checks) -> dict[str, Any]:
    results = calculation.results
    result = results.pipelines[index]
    found = [(each, why) for each, why in checks.all if each.pipeline == index]
    of_pump = [(each, why) for each, why in found if each.code in SOURCE_CHECKS]
    return {
        "result": result,
        "source": friction.source_text(results, result),
        "findings": of_pump,
        "other_findings": len(found) - len(of_pump),
        "working": well.sections(results, index),
        "chart": charts.pump_svg(result, results.design.criteria, width=420),
    }
