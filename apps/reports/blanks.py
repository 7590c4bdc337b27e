"""Blank worksheets, for the field. Their columns are those of the printed ones."""

from django.template.loader import render_to_string

from apps.common.pdf import render_pdf
from apps.hydraulics.rows import SoilRow
from apps.hydraulics.tables import Lookup
from apps.presentation.figures import friction, surge
from apps.reference.live import live_tables
from apps.reports import friction_grid, pipeline_sheet, surge_sheet, thrust_sheet
from apps.reports.grids import Heading, blank_grid
from apps.reports.package import STYLESHEETS
from apps.reports.stamp import Stamp
from apps.reports.title_block import title_block

_WELL_HEADINGS = [
    Heading("Name", share=3),
    Heading("Pipe size and material", share=4),
    Heading("Design flow", "gpm", "Q", typed=True),
    Heading("Bore", "in", "D", typed=True),
    Heading("Roughness", "", "C", typed=True),
    Heading("Velocity", "ft/s"),
    Heading("Pipe length", "ft", typed=True),
    Heading("Fitting types", share=4),
    Heading("Fittings", "ft"),
    Heading("Total length", "ft", "L"),
    Heading("Friction", "ft", "hf"),
]
# Each one's title, headings and number of rows.
BLANKS = {
    "friction": (pipeline_sheet.TITLE, friction_grid.HEADINGS, 10),
    "well": ("Well to pressure tank (form 430 C)", _WELL_HEADINGS, 5),
    "thrust": (thrust_sheet.TITLE, thrust_sheet.HEADINGS, 13),
    "surge": (surge_sheet.TITLE, surge_sheet.HEADINGS, 13),
}


def render_blank(sheet: str) -> bytes:
    """Limits and soils are today's. Raises PangoMissing."""
    title, headings, rows = BLANKS[sheet]
    tables = live_tables()
    context = {
        "title": title,
        "title_block": title_block(None, Stamp()),
        "criteria": Lookup(tables).criteria(),
        "grid": blank_grid(headings, rows),
        "form_lines": friction.FORM_LINES.values(),
        "soils": thrust_sheet.soil_table(tables.all(SoilRow)),
        "closing_note": surge.CLOSING_NOTE,
    }
    return render_pdf(render_to_string(f"reports/blanks/{sheet}.html", context), STYLESHEETS)
