"""The friction-loss worksheet's rows."""

from functools import partial
from itertools import takewhile
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity
from apps.common.templatetags.figures import status_mark
from apps.hydraulics.cases import Cases
from apps.hydraulics.design import Criteria
from apps.hydraulics.pipeline import in_case
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import plain
from apps.hydraulics.vocabulary import ROLES
from apps.presentation.figures import friction
from apps.projects import parsing
from apps.projects.designfile.errors import Path
from apps.projects.designfile.schema import SOURCE
from apps.projects.loading import Worked
from apps.projects.models import Pipeline, Project, Segment
from apps.projects.outlets import usual_kind
from apps.worksheets.sheets.base import Cell, Line, Reading, Sheet, Typed
from apps.worksheets.sheets.pipes import pipe_text, read_pipe

HERD_SETS_FLOW = (
    "A herd sets this flow. Change the herd, or choose No herd, in the row's Devices and details. "
    "Esc puts this cell back."
)
TAPE_SETS_FLOW = (
    "Rows of tape set this flow. Change them in the row's Devices and details. Esc puts this cell back."
)
NEED_IS_WORKED_OUT = (
    "This outlet's need is worked out. Change it in the row's Devices and details. Esc puts this cell back."
)


class SegmentSheet(Sheet[Segment]):
    name, noun = "segments", "Segment"
    columns, outcome_headings = friction.COLUMNS, ("Check",)
    cell_for_key = {
        "profile": "length_ft",
        "c_factor": "pipe",
        "outlet.flow_gpm": "outlet_gpm",
        "outlet": "outlet_psi",
    }
    cells = [
        Cell("name", "Name", control="name"),
        Cell(
            "from",
            "From",
            control="from",
            inherits="name",
            start="Source",
            help="The row that feeds it, or Source",
        ),
        Cell("role", "Type", control="choice", choices=ROLES, inherits="role", start="main"),
        Cell("pipe", "Pipe", control="pipe", required=True, inherits="pipe"),
        Cell("flow_gpm", "Flow", "gpm", help="Leave it blank to add up the outlets"),
        Cell("length_ft", "Length", "ft", letter="a", required=True),
        Cell("fittings", "Fittings", control="fittings", help="Such as 2 x 90, 4 x 45, tee"),
        Cell("end_elevation_ft", "End elev.", "ft", required=True),
        Cell("outlet_gpm", "Outlet", "gpm", help="What is drawn at the end of this row"),
        Cell("outlet_psi", "Needs", "psi", help="The outlet's pressure, or a tank's range such as 30-50"),
    ]

    def __init__(self, project: Project, pipeline_id: UUID) -> None:
        super().__init__(project)
        self.pipeline_id = pipeline_id
        self.case = ""  # the one to show, as `chosen_case` reads it

    def rows(self) -> QuerySet[Segment]:
        return Segment.objects.filter(pipeline=self.pipeline_id, pipeline__project=self.project)

    def path(self) -> Path:
        above = takewhile(self.pipeline_id.__ne__, self.project.pipelines.values_list("pk", flat=True))
        return "pipelines", len(list(above)), "segments"

    def new_row(self, above: Segment | None) -> Segment:
        pipeline = Pipeline.objects.filter(project=self.project, pk=self.pipeline_id).first()
        if pipeline is None:
            raise BadInput("Someone has deleted this pipeline.")
        return Segment(pipeline=pipeline, parent=above)

    def first_row(self, worked: Worked) -> Typed:
        """A well's line starts with its drop pipe, which lacks only its pipe."""
        pump = worked.design.pipelines[worked.index_of(self.pipeline_id)].pump
        if pump is None or (well := pump.well) is None:
            return {}
        length_ft = max(well.depth_to_water_ft + well.drawdown_ft, pump.pump_depth_ft or 0.0)
        return {
            "name": "Drop pipe",
            "length_ft": as_typed(round(length_ft, 3)),
            "end_elevation_ft": as_typed(well.ground_elevation_ft),
        }

    def inserted(self, row: Segment, above: Segment) -> None:
        """A row put into a run becomes part of it."""
        below = self.rows().filter(position__gt=row.position).values_list("pk", flat=True).first()
        if row.parent_id == above.pk and below:
            self.rows().filter(pk=below, parent=above).update(parent=row, version=F("version") + 1)

    def delete(self, row: Segment) -> None:
        if fed := row.tank_pipelines.first():
            raise BadInput(
                f"“{fed.name}” takes its water from the tank on this row. Change its source first."
            )
        row.fed.update(parent=row.parent_id, version=F("version") + 1)
        row.delete()

    def read(self, row: Segment, reading: Reading) -> None:
        self.read_name(row, reading)
        if row.name.casefold() == SOURCE:
            reading.errors["name"] = "“Source” stands for the pipeline's source. Choose another name."
        if reading.changes.get("from"):
            row.parent_id = reading.value("from", read=partial(self._parent_id, row))
        elif "from" in reading.changes and row.version > 1:
            reading.need("from")
        reading.into(row, "role", "flow_gpm", "length_ft", "end_elevation_ft")
        self._read_pipe(row, reading)
        row.fittings = (
            reading.value("fittings", row.fittings, lambda text: parsing.parse_fittings(text, self.lookup))
            or []
        )
        if reading.changes.keys() & {"outlet_gpm", "outlet_psi"}:
            is_new, row.outlet = not row.outlet, _read_outlet(dict(row.outlet or {}), reading)
            if is_new and row.outlet and (kind := usual_kind(self.project.practice, row.outlet)):
                row.outlet["kind"] = kind

    def _read_pipe(self, row: Segment, reading: Reading) -> None:
        """A typed pipe's C is written in its cell, so it comes and goes with that pipe."""
        was_typed = bool(row.pipe) and "series" not in row.pipe
        row.pipe = reading.value("pipe", row.pipe, partial(read_pipe, lookup=self.lookup, with_c=True))
        if row.pipe and "pipe" in reading.changes and (was_typed or "series" not in row.pipe):
            row.c_factor = row.pipe.pop("c_factor", None)

    def _parent_id(self, row: Segment, text: str) -> UUID | None:
        names = dict(self.rows().values_list("name", "pk"))
        alike = [pk for name, pk in names.items() if name.casefold() == text.casefold()]
        if text not in names and text.casefold() == SOURCE:
            return None
        if text not in names and len(alike) != 1:
            raise BadInput(f"No row is named “{text[:60]}”. Type a row's name, or Source.")
        parent_id = names.get(text) or alike[0]
        if parent_id == row.pk:
            raise BadInput("A row cannot feed itself.")
        return parent_id

    def lines(self, worked: Worked) -> list[Line]:
        result = worked.results.pipelines[worked.index_of(self.pipeline_id)]
        result = chosen_case(result, worked.design.criteria, self.case)
        return [
            _line(stored, result, row)
            for stored, row in zip(worked.rows.segments[self.pipeline_id], result.segments, strict=True)
        ]


def chosen_case(result: PipelineResult, criteria: Criteria, names: str) -> PipelineResult:
    """Showing the case whose groups are named, with tabs between. With no such case, the one that governs."""
    case = Cases(result.pipeline).find(names.split("\t")) if names and result.case else None
    return in_case(result, criteria, case) if case else result


def _line(stored: Segment, result: PipelineResult, row: SegmentResult) -> Line:
    outlet = row.segment.outlet
    typed = {
        "name": stored.name,
        "from": friction.start_name(result, row),
        "role": stored.role,
        "pipe": pipe_text(stored.pipe, row.segment.pipe, stored.c_factor),
        "flow_gpm": as_typed(stored.flow_gpm),
        "length_ft": as_typed(stored.length_ft),
        "fittings": parsing.fittings_text(stored.fittings),
        "end_elevation_ft": as_typed(stored.end_elevation_ft),
        "outlet_gpm": as_typed((stored.outlet or {}).get("flow_gpm")),
        "outlet_psi": as_typed((stored.outlet or {}).get("required_psi")),
    }
    hints = {"flow_gpm": plain(row.flow_gpm, 2)}
    if outlet and outlet.tank:
        typed["outlet_psi"] = f"{as_typed(outlet.tank.low_psi)}-{as_typed(outlet.tank.high_psi)}"
    if outlet and (outlet.herd or outlet.tape):
        hints["outlet_gpm"] = plain(outlet.flow_gpm, 2)
    if outlet and (outlet.storage or outlet.traveler):
        hints["outlet_psi"] = plain(outlet.required_psi, 1)
    return Line(
        stored.pk,
        stored.version,
        typed,
        hints,
        figures=[column.text(row) for column in friction.COLUMNS],
        outcome=[status_mark(row.status)],
        notes=friction.notes(row, plain_outlet=False),
        checks=row.checks,
        parent_id=stored.parent_id,
    )


def _read_need(text: str) -> dict[str, Any]:
    return parsing.tank_range(text) or {"required_psi": parse_quantity(text, "psi")}


def _read_outlet(outlet: dict[str, Any], reading: Reading) -> dict[str, Any] | None:
    if "outlet_gpm" in reading.changes:
        outlet.pop("flow_gpm", None)
        if (flow_gpm := reading.value("outlet_gpm")) is not None:
            outlet["flow_gpm"] = flow_gpm
            if outlet.keys() & {"herd", "tape"}:
                reading.errors["outlet_gpm"] = HERD_SETS_FLOW if "herd" in outlet else TAPE_SETS_FLOW
    if "outlet_psi" in reading.changes:
        need = reading.value("outlet_psi", read=_read_need) or {}
        if (need and "traveler" in outlet) or ("low_psi" in need and "storage" in outlet):
            reading.errors["outlet_psi"] = NEED_IS_WORKED_OUT
        tank = outlet.pop("tank", {})
        outlet.pop("required_psi", None)
        outlet |= {"tank": tank | need} if "low_psi" in need else need
    if not outlet.keys() & {"flow_gpm", "herd", "tape", "required_psi", "tank"}:
        return None
    if not outlet.keys() & {"flow_gpm", "herd", "tape"}:
        reading.need("outlet_gpm")
    if not outlet.keys() & {"required_psi", "tank", "storage", "traveler"}:
        reading.need("outlet_psi")
    return outlet
