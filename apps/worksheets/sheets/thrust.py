"""The thrust-block worksheet's rows."""

from functools import cached_property, partial

from django.db.models import QuerySet
from django.utils.html import escape

from apps.common.quantities import as_typed
from apps.hydraulics.design import Design, Place
from apps.hydraulics.results import Check, ThrustResult
from apps.hydraulics.rows import SoilRow
from apps.hydraulics.text import fixed
from apps.hydraulics.vocabulary import BLOCK_KINDS, JOINTS, PLANES
from apps.presentation.figures import thrust
from apps.projects.designfile.errors import Path
from apps.projects.loading import Worked
from apps.projects.models import ThrustBlock
from apps.worksheets.sheets.base import Cell, Line, Reading, Sheet
from apps.worksheets.sheets.pipes import pipe_text, read_pipe


def follows_note(design: Design, place: Place | None) -> str:
    if place is None:
        return ""
    pipeline = design.pipelines[place.pipeline]
    return f"Follows {pipeline.name}, {pipeline.segments[place.segment].name}"


class ThrustSheet(Sheet[ThrustBlock]):
    name, noun = "thrust", "Block"
    # Pressure and bearing show in the cells where they can be typed.
    columns = [column for column in thrust.COLUMNS if column.key not in ("pressure_psi", "bearing_psf")]
    outcome_headings = ("Build",)

    @cached_property
    def cells(self) -> list[Cell]:
        soils = {"": ""} | {soil: soil for soil in self.lookup.names(SoilRow)}
        # A typed bearing may stand beside a soil that the table does not have.
        soils |= {soil: soil for soil in self.rows().exclude(bearing_psf=None).values_list("soil", flat=True)}
        return [
            Cell("name", "Name", control="name"),
            Cell("kind", "Kind", control="choice", choices=BLOCK_KINDS),
            Cell("pipe", "Pipe", control="pipe", required=True, inherits="pipe"),
            Cell("angle_deg", "Angle", "°", letter="a", required=True, kinds=("bend",)),
            Cell("to_pipe", "Reduces to", control="pipe", required=True, kinds=("reducer",)),
            Cell("plane", "Plane", control="choice", choices=PLANES, kinds=("bend",)),
            Cell("soil", "Soil", control="choice", choices=soils, inherits="soil"),
            Cell(
                "cover_ft", "Cover", "ft", inherits="cover_ft", help="From the ground to the top of the pipe"
            ),
            Cell("bearing_psf", "Bearing", "psf", letter="B", help="Leave it blank to read the soil table"),
            Cell("pressure_psi", "Pressure", "psi", help="Leave it blank for the pipe's working pressure"),
            Cell("joints", "Joints", control="choice", choices={"": "", **JOINTS}, inherits="joints"),
        ]

    def rows(self) -> QuerySet[ThrustBlock]:
        return self.project.thrust_blocks.all()

    def path(self) -> Path:
        return ("thrust_blocks",)

    def new_row(self, above: ThrustBlock | None) -> ThrustBlock:
        return ThrustBlock(project=self.project, kind="bend")

    def read(self, row: ThrustBlock, reading: Reading) -> None:
        self.read_name(row, reading)
        reading.into(row, "plane", "cover_ft", "bearing_psf", "pressure_psi")
        row.soil = reading.value("soil", row.soil) or ""
        if row.bearing_psf is None and "bearing_psf" not in reading.errors:
            for key, absent in (("soil", not row.soil), ("cover_ft", row.cover_ft is None)):
                if absent:
                    reading.need(key)
        if row.follows_id:
            return
        pipe = partial(read_pipe, lookup=self.lookup)
        reading.into(row, "kind")
        row.joints = reading.value("joints", row.joints) or ""
        row.pipe = reading.value("pipe", row.pipe, pipe)
        row.angle_deg = reading.value("angle_deg", row.angle_deg) if row.kind == "bend" else None
        row.to_pipe = reading.value("to_pipe", row.to_pipe, pipe) if row.kind == "reducer" else None
        if "kind" in reading.changes and row.kind != "bend":
            row.plane = "horizontal"

    def lines(self, worked: Worked) -> list[Line]:
        pairs = zip(worked.rows.thrust_blocks, worked.results.thrust_blocks, strict=True)
        return [self._line(stored, row, worked.design) for stored, row in pairs]

    def _line(self, stored: ThrustBlock, row: ThrustResult, design: Design) -> Line:
        block = row.block
        typed = {
            "name": stored.name,
            "kind": block.kind,
            "pipe": pipe_text(stored.pipe, block.pipe),
            "angle_deg": as_typed(block.angle_deg),
            "to_pipe": pipe_text(stored.to_pipe, block.to_pipe),
            "plane": stored.plane,
            "soil": stored.soil,
            "joints": block.joints,
        }
        return Line(
            stored.pk,
            stored.version,
            typed
            | {key: as_typed(getattr(stored, key)) for key in ("cover_ft", "bearing_psf", "pressure_psi")},
            {"bearing_psf": fixed(block.bearing_psf, 0), "pressure_psi": fixed(row.pressure_psi)},
            ("kind", "pipe", "angle_deg", "to_pipe", "joints") if block.follows else (),
            [column.text(row) for column in self.columns],
            [escape(thrust.block_text(row))],
            thrust.notes(row, design.criteria, warning=False),
            checks=[Check("thrust_block", row.status, None, row.message)] if row.message else [],
            origin=follows_note(design, block.follows),
        )
