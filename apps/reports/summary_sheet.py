"""The package's first sheet: the verdict, the signatures, and what fails or warns."""

from typing import Any

from apps.hydraulics.crosschecks import blocks_reminder
from apps.hydraulics.findings import verdict
from apps.hydraulics.results import PASS
from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES
from apps.presentation.figures import friction
from apps.projects.designfile.calculation import Calculation
from apps.reports.checks import Checks

TITLE = "Design summary"


def context(calculation: Calculation, checks: Checks) -> dict[str, Any]:
    results, project = calculation.results, calculation.file.project
    return {
        "practice": PRACTICES.get(project.practice or "", ""),
        "job_class": JOB_CLASSES.get(project.job_class or 0, ""),
        "notes": project.notes.strip(),
        # Short notes stand beside the project's details, where they add no page.
        "notes_are_short": len(project.notes) + 80 * project.notes.count("\n") < 600,
        "results": results,
        "verdict": verdict(results),
        "summary": calculation.summary,
        "findings": checks.all,
        "pipelines": [
            (
                each,
                friction.source_text(results, each),
                sum(segment.length_ft for segment in each.pipeline.segments),
            )
            for each in results.pipelines
        ],
        "blocks_required": sum(each.required for each in results.thrust_blocks),
        "blocks_reminder": blocks_reminder(results),
        "surge_passed": sum(each.status == PASS for each in results.surge_checks),
    }
