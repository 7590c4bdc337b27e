"""The pages that save as people type: which sheets each holds, and what is redrawn after a save."""

from typing import Any, ClassVar
from uuid import UUID

from django.http import Http404
from django.template.loader import render_to_string
from django.urls import reverse

from apps.hydraulics import advice, cases
from apps.hydraulics.design import PumpSource
from apps.hydraulics.findings import findings, pipeline_verdict
from apps.hydraulics.results import FAIL, PipelineResult, worst
from apps.hydraulics.surge import names_with_no_check
from apps.hydraulics.text import at_least, fixed, listed
from apps.hydraulics.vocabulary import RESTRAINED_JOINTS
from apps.presentation import charts
from apps.presentation.figures import friction, surge, systems, well
from apps.projects.loading import Worked
from apps.projects.models import Project, Segment
from apps.reference import presets
from apps.worksheets.sheets import source_cells
from apps.worksheets.sheets.base import Sheet
from apps.worksheets.sheets.markup import as_json
from apps.worksheets.sheets.segments import SegmentSheet, chosen_case
from apps.worksheets.sheets.source import SourceSheet
from apps.worksheets.sheets.surge import SurgeSheet
from apps.worksheets.sheets.tank import TankSheet
from apps.worksheets.sheets.thrust import ThrustSheet

MOST_ADVICE_SHOWN = 8


class Page:
    tab: ClassVar[str]
    template: ClassVar[str]
    regions: ClassVar[tuple[str, ...]]  # each is templates/worksheets/regions/NAME.html

    def __init__(self, project: Project, *sheets: Sheet[Any]) -> None:
        self.project = project
        self.sheets = {sheet.name: sheet for sheet in sheets}

    def figures(self, worked: Worked) -> dict[str, Any]:
        """What its regions show."""
        raise NotImplementedError

    def extras(self, worked: Worked) -> dict[str, Any]:
        """What the rest of the page shows."""
        return {}

    def state(self, worked: Worked, can_edit: bool) -> dict[str, Any]:
        context = self.figures(worked) | {"project": self.project, "can_edit": can_edit}
        return {
            "sheets": {
                name: [as_json(line) for line in sheet.lines(worked)] for name, sheet in self.sheets.items()
            },
            "regions": {
                name: render_to_string(f"worksheets/regions/{name}.html", context) for name in self.regions
            },
        }


class PipelinePage(Page):
    tab = "pipelines"
    rows_sheet: ClassVar[type[SegmentSheet]]

    def __init__(self, project: Project, pipeline_id: UUID, run: str = "", case: str = "") -> None:
        rows = self.rows_sheet(project, pipeline_id)
        super().__init__(project, SourceSheet(project, pipeline_id), rows)
        self.pipeline_id, self.run, self.case, rows.case = pipeline_id, run, case, case

    def figures(self, worked: Worked) -> dict[str, Any]:
        index = worked.index_of(self.pipeline_id)
        result = worked.results.pipelines[index]
        return {
            "pipeline": worked.rows.pipelines[index],
            "number": index + 1,
            "result": result,
            "pipelines": list(zip(worked.rows.pipelines, worked.results.pipelines, strict=True)),
            "is_pump": isinstance(result.pipeline.source, PumpSource),
            "status": result.status if result.greatest_flow_gpm or result.status == FAIL else "",
            "verdict": pipeline_verdict(result),
        }

    def extras(self, worked: Worked) -> dict[str, Any]:
        """The keys of the source's cells, in the groups that the page shows them in."""
        groups = {
            "strip": [*source_cells.NUMBERS, source_cells.TEMPERATURE, source_cells.AT_ONCE],
            "numbers": source_cells.NUMBERS,
            "pump": source_cells.PUMP,
            "daily": source_cells.DAILY,
        }
        return {"keys": {name: [cell.key for cell in cells] for name, cells in groups.items()}}


class FrictionPage(PipelinePage):
    template, rows_sheet = "worksheets/friction.html", SegmentSheet
    regions = ("version", "pipelines", "verdict", "cases", "totals", "profile")

    def chosen_run(self, worked: Worked, result: PipelineResult) -> int | None:
        segments = worked.rows.segments[self.pipeline_id]
        chosen = [index for index in charts.runs(result) if str(segments[index].pk) == self.run]
        return chosen[0] if chosen else charts.default_run(result)

    def figures(self, worked: Worked) -> dict[str, Any]:
        found = super().figures(worked)
        result = chosen_case(found["result"], worked.design.criteria, self.case)
        segments = worked.rows.segments[self.pipeline_id]
        run, advised = self.chosen_run(worked, result), worked.calculation.advice[found["number"] - 1]
        if run is not None:
            found |= {
                "run": segments[run],
                "runs": [segments[index] for index in charts.runs(result)],
                "profile": charts.profile_svg(result, run, advised),
                "schematic": charts.schematic_svg(result, run),
                "table_url": reverse("worksheets:profile", args=[self.project.pk, self.pipeline_id]),
            }
        return found | {
            "rule": cases.rule(result.pipeline),
            "cases": [
                ("\t".join(each), cases.case_name(each), each == result.case)
                for each in systems.cases_to_offer(result)
            ],
            "worst_cases": systems.worst_cases(result),
            "offer": _flow_offer(result, segments),
            "totals": friction.total_losses(result),
            "source_text": friction.source_text(worked.results, result),
            "advice": [(each, segments[each.index].name) for each in advised[:MOST_ADVICE_SHOWN]],
            "more_advice": len(advised[MOST_ADVICE_SHOWN:]),
            "caveat": advice.CAVEAT,
        }


def _flow_offer(result: PipelineResult, segments: list[Segment]) -> tuple[Segment, str] | None:
    """The flow that meets the day's demand, and the row to give it to if one outlet takes it all."""
    ends = [row for row in segments if row.outlet]
    if not (
        result.daily and result.daily.needed_gpm and len(ends) == 1 and "flow_gpm" in (ends[0].outlet or ())
    ):
        return None
    flow = at_least(result.daily.needed_gpm, 2)
    return None if flow == fixed(result.greatest_flow_gpm, 2) else (ends[0], flow)


class WellPage(PipelinePage):
    template, rows_sheet = "worksheets/well.html", TankSheet
    regions = ("version", "pipelines", "verdict", "well_steps", "pump_chart")

    def figures(self, worked: Worked) -> dict[str, Any]:
        found = super().figures(worked)
        if not found["is_pump"]:
            raise Http404("This pipeline's source is not a pump.")
        result, segments = found["result"], worked.rows.segments[self.pipeline_id]
        return found | {
            "on_well_page": True,
            "heading": well.title(result),
            "sections": well.sections(worked.results, found["number"] - 1),
            "tanks": [segments[row.index] for row in well.tanks(result)],
            "pump_chart": charts.pump_svg(result, worked.design.criteria, width=560),
            "well_chart": charts.well_svg(result),
        }


class ThrustPage(Page):
    tab, template, regions = "thrust", "worksheets/thrust.html", ("thrust_total", "print")

    def __init__(self, project: Project) -> None:
        super().__init__(project, ThrustSheet(project))

    def figures(self, worked: Worked) -> dict[str, Any]:
        blocks = [block for block in worked.results.thrust_blocks if block.required]
        return {
            "printed": "thrust" if worked.rows.thrust_blocks else "",
            "count": len(blocks),
            "restrained": [
                segment.name
                for each in worked.design.pipelines
                for segment in each.segments
                if segment.joints in RESTRAINED_JOINTS
            ],
            "missing": [each for each in findings(worked.results) if each.code == "missing_block"],
            "concrete_ft3": worked.results.concrete_ft3,
        }

    def extras(self, worked: Worked) -> dict[str, Any]:
        last = worked.rows.thrust_blocks[-1] if worked.rows.thrust_blocks else None
        return {"soils": presets.soil_table(), "criteria": worked.design.criteria, "last": last}


class SurgePage(Page):
    tab, template, regions = "surge", "worksheets/surge.html", ("verdict", "print")

    def __init__(self, project: Project) -> None:
        super().__init__(project, SurgeSheet(project))

    def figures(self, worked: Worked) -> dict[str, Any]:
        rows = worked.results.surge_checks
        if not rows:
            return {"verdict": "Type a pipe and its flow below, or fill the rows from the pipelines."}
        status = worst(row.status for row in rows)
        first = next(row for row in rows if row.status == status)
        verdict = f"{first.check.name}: {first.message}" if first.message else "Every pipe holds its surge."
        if not first.message and (names := names_with_no_check(worked.results)):
            more = [f"{len(names) - 3:,} more"] * (len(names) > 3)
            status, verdict = (
                "",
                f"These rows hold their surge, but there is no row for {listed([*names[:3], *more], 'or')}.",
            )
        return {"status": status, "verdict": verdict, "printed": "surge"}

    def extras(self, worked: Worked) -> dict[str, Any]:
        return {"closing_note": surge.CLOSING_NOTE}
