"""A pipeline's name, source and temperature, and how it is run."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any
from uuid import UUID

from django.db.models import QuerySet

from apps.common.errors import BadInput
from apps.common.quantities import as_typed
from apps.hydraulics import design
from apps.hydraulics.formulas import RATING_TEMPERATURE_F
from apps.presentation.pipeline_form import tank_choices, tank_ends
from apps.projects import parsing
from apps.projects.designfile.errors import Path
from apps.projects.designfile.parts import USUAL_DERATE_PCT
from apps.projects.loading import Worked
from apps.projects.models import Pipeline, Project
from apps.worksheets.sheets import lists
from apps.worksheets.sheets.base import Cell, Line, Reading, Sheet
from apps.worksheets.sheets.pipes import pipe_text, read_pipe
from apps.worksheets.sheets.points import points_text, read_points
from apps.worksheets.sheets.source_cells import (
    AT_ONCE,
    COVER,
    KINDS,
    PUMPS,
    SOURCE_CELLS,
    TEMPERATURE,
    path_of,
)

OWN_CELLS = (TEMPERATURE, AT_ONCE, COVER)
_AS_TEXT: dict[str, Callable[[Any], str]] = {
    "curve": points_text,
    "herds": lists.herds_text,
    "suction_fittings": parsing.fittings_text,
    "suction_losses": lists.losses_text,
    "make": str,
    "model": str,
}


class SourceSheet(Sheet[Pipeline]):
    name, noun, is_grid = "source", "Pipeline", False
    cell_for_key = {"source": "kind", "demand": "herds"}

    def __init__(self, project: Project, pipeline_id: UUID | None = None) -> None:
        super().__init__(project)
        self.pipeline_id = pipeline_id

    @cached_property
    def cells(self) -> list[Cell]:
        tanks = tank_choices(tank_ends(self.project).exclude(pipeline=self.pipeline_id))
        return [
            Cell("name", "Pipeline name", control="text"),
            Cell("kind", "Source", control="choice", choices=KINDS | tanks, required=True),
            *SOURCE_CELLS,
            *OWN_CELLS,
        ]

    def rows(self) -> QuerySet[Pipeline]:
        return self.project.pipelines.all()

    def path(self) -> Path:
        return ("pipelines",)

    def cell_at(self, steps: list[str], changed: list[str]) -> str:
        """Two cells may share a key of the design file, as a relief valve and a tank's cut-out do."""
        fitting = [cell.key for cell in SOURCE_CELLS if list(path_of(cell)) == steps[: len(path_of(cell))]]
        return next((key for key in fitting if key in changed), "".join(fitting[:1])) or super().cell_at(
            steps, changed
        )

    def new_row(self, above: Pipeline | None) -> Pipeline:
        return Pipeline(project=self.project)

    def read(self, row: Pipeline, reading: Reading) -> None:
        self.read_name(row, reading)
        reading.into(row, "temperature_f", "cover_in")
        row.at_once = reading.value("at_once", row.at_once, _read_at_once)
        stored = _flat(row)
        kind = reading.value("kind", stored.get("kind"))
        row.source_spares = {
            key: stored[key] for key in _unused_by(kind) if stored.get(key) not in (None, [])
        }
        if kind not in KINDS:
            row.source, row.demand, row.tank_id = None, None, UUID(kind) if kind else None
            return
        readers: dict[str, Callable[[str], Any]] = {
            "curve": partial(read_points, units=("gpm", "ft")),
            "herds": lists.read_herds,
            "suction_pipe": partial(read_pipe, lookup=self.lookup),
            "suction_fittings": partial(parsing.parse_fittings, lookup=self.lookup),
            "suction_losses": lists.read_losses,
        }
        cells = [cell for cell in SOURCE_CELLS if kind in cell.kinds]
        given = {
            cell.key: reading.value(cell.key, stored.get(cell.key), readers.get(cell.key)) for cell in cells
        }
        if kind in PUMPS:
            _complete_pump(given, stored, reading)
        parts: dict[str, Any] = {"source": {"kind": "pump" if kind in PUMPS else kind}}
        for cell in (cell for cell in cells if given[cell.key] not in (None, [])):
            *steps, key = path_of(cell)
            part = parts
            for step in steps:
                part = part.setdefault(step, {})
            part[key] = given[cell.key]
        c_factor = (row.source or {}).get("suction", {}).get("c_factor")  # Only a design file can give it.
        if c_factor and "suction" in parts["source"]:
            parts["source"]["suction"]["c_factor"] = c_factor
        row.source, row.demand, row.tank_id = parts["source"], parts.get("demand"), None

    def lines(self, worked: Worked) -> list[Line]:
        pairs = zip(worked.rows.pipelines, worked.design.pipelines, strict=True)
        return [source_line(row, pipeline) for row, pipeline in pairs if row.pk == self.pipeline_id]


def _read_at_once(text: str) -> int | None:
    if text.casefold() == "all":
        return None
    if not (text.isdecimal() and len(text) < 6 and 1 <= int(text) <= 10_000):
        raise BadInput("Type a whole number of outlets or zones from 1 up, or leave it blank for all.")
    return int(text)


def _complete_pump(given: dict[str, Any], stored: dict[str, Any], reading: Reading) -> None:
    """Propose the well head for a new relief valve, and drop what belongs to a part that was just removed."""
    typed = reading.changes
    if "relief_elevation_ft" not in typed:
        is_new = stored.get("relief_psi") is None
        was_at_head = stored.get("relief_elevation_ft", ()) == stored.get("ground_elevation_ft")
        if given["relief_psi"] is None:
            given["relief_elevation_ft"] = None
        elif is_new or was_at_head:
            given["relief_elevation_ft"] = given.get("ground_elevation_ft")
    if given["sun_hours"] is None and "derate_pct" not in typed:
        given["derate_pct"] = None
    # Many surveys start from 100.0, so the elevation cannot stand in for the altitude unasked.
    if typed.get("kind") == "bank" and given["altitude_ft"] is None:
        reading.need("altitude_ft")


def _unused_by(kind: str | None) -> list[str]:
    """The cells that this kind of source does not have."""
    return [cell.key for cell in SOURCE_CELLS if kind not in cell.kinds]


def _flat(row: Pipeline) -> dict[str, Any]:
    """The stored source by cell, with the figures that it had as another kind."""
    source = row.source or {}
    kind = "well" if source.get("well") else "bank" if source.get("suction") else source.get("kind")
    flat: dict[str, Any] = {"kind": str(row.tank_id) if row.tank_id else kind}
    for cell in SOURCE_CELLS:
        value: Any = {"source": source, "demand": row.demand}
        for step in path_of(cell):
            value = value and value.get(step)
        value = value if flat["kind"] in cell.kinds else row.source_spares.get(cell.key)
        if value not in (None, {}):
            flat[cell.key] = value
    return flat


def source_line(row: Pipeline, pipeline: design.Pipeline | None = None) -> Line:
    """`pipeline` is the row as it was resolved, which names its suction pipe."""
    flat, suction = _flat(row), pipeline.suction if pipeline else None
    pipe = flat.pop("suction_pipe", None)
    typed = {
        cell.key: _AS_TEXT.get(cell.key, as_typed)(flat[cell.key]) if cell.key in flat else ""
        for cell in SOURCE_CELLS
    }
    typed |= {cell.key: as_typed(getattr(row, cell.key)) for cell in OWN_CELLS}
    typed |= {"name": row.name, "kind": flat["kind"] or ""}
    typed["suction_pipe"] = pipe_text(pipe, suction.segment.pipe if suction else None)
    hints = {"temperature_f": as_typed(RATING_TEMPERATURE_F), "at_once": "all", "hours_per_day": "24"}
    if "sun_hours" in flat:
        hints |= {"derate_pct": as_typed(USUAL_DERATE_PCT), "hours_per_day": "by the sun"}
    if suction:
        hints["altitude_ft"] = as_typed(suction.altitude_ft)
    return Line(row.pk, row.version, typed, hints)
