"""Server-drawn SVG charts, the same on the screen and on paper."""

from apps.worksheets.charts.canvas import SCREEN_WIDTH
from apps.worksheets.charts.ground import ground_svg
from apps.worksheets.charts.profile import profile_svg
from apps.worksheets.charts.pump import pump_svg
from apps.worksheets.charts.routes import default_run, runs
from apps.worksheets.charts.schematic import schematic_svg
from apps.worksheets.charts.table import ProfileRow, profile_table

__all__ = [
    "SCREEN_WIDTH",
    "ProfileRow",
    "default_run",
    "ground_svg",
    "profile_svg",
    "profile_table",
    "pump_svg",
    "runs",
    "schematic_svg",
]
