"""A pump's sheet: the steps of form 430 C, or of the general information sheet, and its curves."""

from typing import Any

from apps.hydraulics.vocabulary import SOURCE_CHECKS
from apps.presentation import charts
from apps.presentation.figures import friction, well
from apps.projects.designfile.calculation import Calculation
from apps.reports.checks import Checks


def context(calculation: Calculation, index: int, checks: Checks, alone: bool) -> dict[str, Any]:
    results = calculation.results
    result = results.pipelines[index]
    found = [(each, why) for each, why in checks.all if each.pipeline == index]
    of_pump = [
        (each, why)
        for each, why in found
        if each.code in (*SOURCE_CHECKS, "tank_size", "tank_pressure", "pump_runout")
    ]
    fed = [
        (f"pipeline-{number}", each.name)
        for number, each in enumerate(results.design.pipelines, 1)
        if each.tank and each.tank.pipeline == index
    ]
    return {
        "result": result,
        "friction_sheet": None if alone else f"pipeline-{index + 1}",
        "fed": [] if alone else fed,
        "source": friction.source_text(results, result),
        "findings": of_pump,
        "other_findings": len(found) - len(of_pump),
        "working": well.sections(results, index),
        "chart": charts.pump_svg(result, results.design.criteria, width=430),
        "section": charts.well_svg(result, height=190) if results.design.method > 1 else "",
    }
