"""Server-drawn SVG charts, the same on the screen and on paper."""

from apps.presentation.charts.canvas import SCREEN_WIDTH, height_px
from apps.presentation.charts.ground import ground_svg
from apps.presentation.charts.profile import profile_svg
from apps.presentation.charts.pump import pump_svg
from apps.presentation.charts.routes import default_run, runs
from apps.presentation.charts.schematic import schematic_svg
from apps.presentation.charts.table import ProfileRow, profile_table, survey_tables
from apps.presentation.charts.well import well_svg

__all__ = [
    "SCREEN_WIDTH",
    "ProfileRow",
    "default_run",
    "ground_svg",
    "height_px",
    "profile_svg",
    "profile_table",
    "pump_svg",
    "runs",
    "schematic_svg",
    "survey_tables",
    "well_svg",
]
