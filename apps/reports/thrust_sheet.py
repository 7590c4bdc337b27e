"""The thrust-block worksheet, Table 11."""

from collections.abc import Iterable
from typing import Any

from apps.hydraulics.design import Criteria
from apps.hydraulics.results import PASS, ThrustResult
from apps.hydraulics.rows import SoilRow
from apps.hydraulics.text import fixed, plain
from apps.presentation.figures import thrust
from apps.projects.designfile.calculation import Calculation
from apps.reports.grids import STATUS_WORDS, Grid, Heading, Remark, Row

TITLE = "Thrust block design"
HEADINGS = [
    Heading("Block", share=9),
    Heading("Pipe", share=10),
    Heading("Fitting", share=5),
    Heading("Soil", share=7),
    Heading("Cover", "ft", typed=True),
    Heading("Depth to center", "ft"),
    *map(Heading.of, thrust.COLUMNS),
    Heading("Build", share=5),
]
_PRESSURE_NOTES = {
    "typed": "The pressure was typed",
    "static": "The pressure is its segment's static pressure",
}


def context(calculation: Calculation) -> dict[str, Any]:
    rows, criteria = calculation.results.thrust_blocks, calculation.design.criteria
    largest = max(rows, key=lambda row: row.thrust_lb)
    return {
        "grid": Grid(HEADINGS, [_row(row, criteria) for row in rows], least_digits=6),
        "soils": soil_table(row for row in calculation.lookup.consulted if isinstance(row, SoilRow)),
        "example": largest.block.name,
        "working": thrust.working(largest, criteria),
    }


def _row(row: ThrustResult, criteria: Criteria) -> Row:
    block, notes = row.block, thrust.notes(row, criteria)
    if row.pressure_basis in _PRESSURE_NOTES:
        notes = [*notes, _PRESSURE_NOTES[row.pressure_basis]]
    cells = [
        block.name,
        thrust.pipe_text(block),
        thrust.kind_text(block),
        block.soil if block.bearing_source else "Bearing typed",
        plain(block.cover_ft),
        fixed(block.center_depth_ft, 2),
        *(column.text(row) for column in thrust.COLUMNS),
        thrust.block_text(row),
    ]
    lead = "" if row.status == PASS else f"{STATUS_WORDS[row.status]}:"
    return Row(cells, [Remark(". ".join(notes) + ".", lead)] if notes else [])


def soil_table(rows: Iterable[SoilRow]) -> dict[str, Any]:
    """Soils down, firmest first, and depths across."""
    bearings = {(row.soil, row.depth_to_block_center_ft): row.allowable_bearing_psf for row in rows}
    depths_ft = sorted({depth_ft for _, depth_ft in bearings})
    soils = dict.fromkeys(soil for soil, _ in sorted(bearings, key=lambda key: (-bearings[key], key)))
    return {
        "depths_ft": depths_ft,
        "rows": [(soil, [bearings.get((soil, depth_ft)) for depth_ft in depths_ft]) for soil in soils],
    }
