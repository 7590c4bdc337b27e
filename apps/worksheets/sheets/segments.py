"""The friction-loss worksheet's rows."""

import re
from functools import partial
from itertools import takewhile
from typing import Any
from uuid import UUID

from django.db.models import F, QuerySet

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity
from apps.common.templatetags.figures import status_mark
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import plain
from apps.hydraulics.vocabulary import ROLES
from apps.presentation.figures import friction
from apps.projects import parsing
from apps.projects.designfile.errors import Path
from apps.projects.designfile.schema import SOURCE
from apps.projects.loading import Worked
from apps.projects.models import Pipeline, Project, Segment
from apps.worksheets.sheets.base import Cell, Line, Reading, Sheet
from apps.worksheets.sheets.pipes import pipe_text, read_pipe

_TANK_RANGE = re.compile(r"([\d.]+)\s*(?:-|–|to|(?<=\d\d)/)\s*([\d.]+\s*(?:psi)?)", re.I)

HERD_SETS_FLOW = (
    "A herd sets this flow. Change the herd, or choose No herd, in the row's Devices and details. "
    "Esc puts this cell back."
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
            row.outlet = _read_outlet(dict(row.outlet or {}), reading)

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
        return [
            _line(stored, result, row)
            for stored, row in zip(worked.rows.segments[self.pipeline_id], result.segments, strict=True)
        ]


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
        "outlet_gpm": as_typed(outlet.flow_gpm) if outlet and not outlet.herd else "",
        "outlet_psi": as_typed(outlet.required_psi) if outlet else "",
    }
    hints = {"flow_gpm": plain(row.flow_gpm, 2)}
    if outlet and outlet.tank:
        typed["outlet_psi"] = f"{as_typed(outlet.tank.low_psi)}-{as_typed(outlet.tank.high_psi)}"
    if outlet and outlet.herd:
        hints["outlet_gpm"] = plain(outlet.flow_gpm, 2)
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
    if found := _TANK_RANGE.fullmatch(text):
        return {"low_psi": parse_quantity(found[1], "psi"), "high_psi": parse_quantity(found[2], "psi")}
    return {"required_psi": parse_quantity(text, "psi")}


def _read_outlet(outlet: dict[str, Any], reading: Reading) -> dict[str, Any] | None:
    if "outlet_gpm" in reading.changes:
        outlet.pop("flow_gpm", None)
        if (flow_gpm := reading.value("outlet_gpm")) is not None:
            outlet["flow_gpm"] = flow_gpm
            if "herd" in outlet:
                reading.errors["outlet_gpm"] = HERD_SETS_FLOW
    if "outlet_psi" in reading.changes:
        need = reading.value("outlet_psi", read=_read_need) or {}
        tank = outlet.pop("tank", {})
        outlet.pop("required_psi", None)
        outlet |= {"tank": tank | need} if "low_psi" in need else need
    if not outlet.keys() & {"flow_gpm", "herd", "required_psi", "tank"}:
        return None
    if not outlet.keys() & {"flow_gpm", "herd"}:
        reading.need("outlet_gpm")
    if not outlet.keys() & {"required_psi", "tank"}:
        reading.need("outlet_psi")
    return outlet
