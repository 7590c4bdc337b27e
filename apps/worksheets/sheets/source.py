"""A pipeline's name, source and temperature."""

from functools import cached_property, partial
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from apps.common.quantities import as_typed
from apps.hydraulics.formulas import RATING_TEMPERATURE_F
from apps.projects.designfile.errors import Path
from apps.projects.loading import Worked
from apps.projects.models import Pipeline, Project, Segment
from apps.worksheets.sheets.base import Cell, Line, Reading, Sheet
from apps.worksheets.sheets.points import points_text, read_points

KINDS = {
    "pressure": "Pressure tank or public main",
    "gravity": "Gravity: spring or reservoir",
    "well": "Pump in a well",
    "pump": "Pump at a pond or stream",
}
PUMPS, WELL = ("pump", "well"), ("well",)
NUMBERS = [
    Cell(
        "elevation_ft",
        "Elevation",
        "ft",
        required=True,
        kinds=("pressure", "gravity", "pump"),
        help="Of the water's surface, or where the pressure is known",
    ),
    Cell("low_psi", "Low pressure", "psi", required=True, kinds=("pressure",), help="A tank's cut-in"),
    Cell("high_psi", "High pressure", "psi", required=True, kinds=("pressure",), help="A tank's cut-out"),
    Cell("ground_elevation_ft", "Ground elevation", "ft", required=True, kinds=WELL, help="At the well head"),
    Cell("depth_to_water_ft", "Depth to water", "ft", required=True, kinds=WELL, help="With the pump off"),
    Cell("drawdown_ft", "Drawdown", "ft", required=True, kinds=WELL, help="Its fall while pumping"),
    Cell("yield_gpm", "Tested yield", "gpm", kinds=WELL, help="Optional, from the well log"),
    Cell(
        "efficiency_pct",
        "Pump efficiency",
        "%",
        required=True,
        kinds=PUMPS,
        help="From the maker, such as 60",
    ),
    Cell("relief_psi", "Relief valve", "psi", kinds=PUMPS, help="Its setting, if the pump has one"),
    Cell("head_limit_ft", "Head limit", "ft", kinds=PUMPS, help="For Suggest sizes, when there is no curve"),
]
CURVE = Cell(
    "curve", "Pump curve", control="lines", kinds=PUMPS, help="One point a line: gpm, ft. Start at 0 gpm."
)


class SourceSheet(Sheet[Pipeline]):
    name, noun, is_grid = "source", "Pipeline", False
    cell_for_key = {"source": "kind"}

    def __init__(self, project: Project, pipeline_id: UUID | None = None) -> None:
        super().__init__(project)
        self.pipeline_id = pipeline_id

    @cached_property
    def cells(self) -> list[Cell]:
        ends = Segment.objects.filter(pipeline__project=self.project, outlet__has_key="tank")
        tanks = {
            str(pk): f"Tank on {pipeline}: {name}"
            for pk, name, pipeline_id, pipeline in ends.values_list(
                "pk", "name", "pipeline", "pipeline__name"
            )
            if pipeline_id != self.pipeline_id
        }
        return [
            Cell("name", "Pipeline name", control="text"),
            Cell("kind", "Source", control="choice", choices=KINDS | tanks, required=True),
            *NUMBERS,
            Cell("temperature_f", "Water", "°F", help="Warm water lowers a plastic pipe's rating"),
            CURVE,
        ]

    def rows(self) -> QuerySet[Pipeline]:
        return self.project.pipelines.all()

    def path(self) -> Path:
        return ("pipelines",)

    def new_row(self, above: Pipeline | None) -> Pipeline:
        return Pipeline(project=self.project)

    def read(self, row: Pipeline, reading: Reading) -> None:
        self.read_name(row, reading)
        reading.into(row, "temperature_f")
        stored = _flat(row)
        kind = reading.value("kind", stored.get("kind"))
        row.source_spares = {
            key: stored[key] for key in _unused_by(kind) if stored.get(key) not in (None, [])
        }
        if kind not in KINDS:
            row.source, row.tank_id = None, UUID(kind) if kind else None
            return
        given = {
            cell.key: reading.value(cell.key, stored.get(cell.key)) for cell in NUMBERS if kind in cell.kinds
        }
        source: dict[str, Any] = {key: value for key, value in given.items() if value is not None}
        if kind == "well":
            source["well"] = {cell.key: source.pop(cell.key, None) for cell in NUMBERS if cell.kinds == WELL}
        if kind in PUMPS:
            source["high_psi"] = source.pop("relief_psi", None)
            source["curve"] = (
                reading.value("curve", stored.get("curve"), partial(read_points, units=("gpm", "ft"))) or []
            )
        row.source, row.tank_id = {"kind": "pump" if kind in PUMPS else kind} | source, None

    def lines(self, worked: Worked) -> list[Line]:
        return [source_line(row) for row in worked.rows.pipelines if row.pk == self.pipeline_id]


def _unused_by(kind: str | None) -> list[str]:
    """The cells that this kind of source does not have."""
    return [cell.key for cell in (*NUMBERS, CURVE) if kind not in cell.kinds]


def _flat(row: Pipeline) -> dict[str, Any]:
    """The stored source by cell, with the figures that it had as another kind."""
    flat: dict[str, Any] = {"kind": str(row.tank_id)} if row.tank_id else dict(row.source or {})
    if flat.get("kind") == "pump":
        flat["relief_psi"] = flat.pop("high_psi", None)
    if well := flat.get("well"):
        flat |= well | {"kind": "well"}
    unused = _unused_by(flat.get("kind"))
    return flat | {key: value for key, value in row.source_spares.items() if key in unused}


def source_line(row: Pipeline) -> Line:
    flat = _flat(row)
    typed = {cell.key: as_typed(flat.get(cell.key)) for cell in NUMBERS}
    typed |= {"name": row.name, "kind": flat.get("kind", ""), "temperature_f": as_typed(row.temperature_f)}
    typed["curve"] = points_text(flat.get("curve", ()))
    return Line(row.pk, row.version, typed, {"temperature_f": as_typed(RATING_TEMPERATURE_F)})
