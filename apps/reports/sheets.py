"""Which sheets a design's package has, and in what order."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from apps.hydraulics.design import PumpSource
from apps.hydraulics.materials import PIPE
from apps.presentation.figures import well
from apps.projects.designfile.calculation import Calculation
from apps.reports import basis_sheet, pipeline_sheet, summary_sheet, surge_sheet, thrust_sheet, well_sheet
from apps.reports.checks import Checks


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

    add("summary", summary_sheet.TITLE, summary_sheet.context, checks)
    for index, result in enumerate(results.pipelines):
        title = f"{pipeline_sheet.TITLE}: {result.pipeline.name}"
        add(f"pipeline-{index + 1}", title, pipeline_sheet.context, index, checks, alone)
    for index, result in enumerate(results.pipelines):
        if isinstance(result.pipeline.source, PumpSource):
            title = f"{well.title(result)}: {result.pipeline.name}"
            add(f"well-{index + 1}", title, well_sheet.context, index, checks, alone)
    if results.thrust_blocks:
        add("thrust", thrust_sheet.TITLE, thrust_sheet.context)
    if results.surge_checks:
        add("surge", surge_sheet.TITLE, surge_sheet.context, checks)
    if calculation.materials.items:
        add("materials", "Materials", _materials)
    if len(found) > 1:
        add("basis", basis_sheet.TITLE, basis_sheet.context)
    return found


def _materials(calculation: Calculation) -> dict[str, Any]:
    materials = calculation.materials
    return {"materials": materials, "has_pipe": any(item.group == PIPE for item in materials.items)}
