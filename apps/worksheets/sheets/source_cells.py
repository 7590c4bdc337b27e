"""The cells of a pipeline's source, and where each is kept in the design file."""

from apps.presentation.pipeline_form import ALL_SOURCE_KINDS
from apps.worksheets.sheets.base import Cell

KINDS = ALL_SOURCE_KINDS
PUMPS, WELL, BANK = ("pump", "well", "bank"), ("well",), ("bank",)
ANY = tuple(KINDS)  # a source of its own, and not another pipeline's tank

# Always in sight, above the worksheet.
NUMBERS = [
    Cell(
        "elevation_ft",
        "Elevation",
        "ft",
        required=True,
        kinds=("pressure", "gravity", "pump", "bank"),
        help="Of the lowest water level, or where the pressure is known",
    ),
    Cell("low_psi", "Low pressure", "psi", required=True, kinds=("pressure",), help="A tank's cut-in"),
    Cell("high_psi", "High pressure", "psi", required=True, kinds=("pressure",), help="A tank's cut-out"),
    Cell("spring_gpm", "Spring's yield", "gpm", kinds=("gravity",), help="Optional. Its dry-season flow"),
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
        help="From the maker, such as 60. For solar, wire to water",
    ),
    Cell("relief_psi", "Relief valve", "psi", kinds=PUMPS, help="Its setting, if the pump has one"),
    Cell("pump_elevation_ft", "Pump elevation", "ft", required=True, kinds=BANK, help="Of its inlet"),
    Cell(
        "suction_pipe", "Suction pipe", control="pipe", required=True, kinds=BANK, help="Such as 6 sch 40 pvc"
    ),
    Cell("suction_length_ft", "Suction length", "ft", required=True, kinds=BANK),
    Cell(
        "altitude_ft",
        "Above sea level",
        "ft",
        kinds=BANK,
        help="The site's true altitude, which sets the air's pressure",
    ),
]
CURVE = Cell(
    "curve", "Pump curve", control="lines", kinds=PUMPS, help="One point a line: gpm, ft. Start at 0 gpm."
)
PUMP = [
    Cell("make", "Pump make", control="text", kinds=PUMPS),
    Cell("model", "Pump model", control="text", kinds=PUMPS),
    Cell("motor_hp", "Motor", "hp", kinds=PUMPS),
    Cell("pump_depth_ft", "Pump depth", "ft", kinds=WELL, help="Below the ground"),
    Cell("flow_limit_gpm", "Flow limit", "gpm", kinds=PUMPS, help="A flow-control valve, if it has one"),
    Cell(
        "relief_elevation_ft", "Relief's elevation", "ft", kinds=PUMPS, help="Where the relief valve stands"
    ),
    Cell("head_limit_ft", "Head limit", "ft", kinds=PUMPS, help="For Suggest sizes, when there is no curve"),
    Cell("npsh_required_ft", "NPSH required", "ft", kinds=BANK, help="From the pump's curve"),
    Cell(
        "suction_fittings", "Suction fittings", control="fittings", kinds=BANK, help="Such as foot valve, 90"
    ),
    Cell(
        "suction_losses",
        "Suction devices",
        control="lines",
        kinds=BANK,
        help="One a line, such as Screen K 2 or Screen 0.5 psi",
    ),
    CURVE,
]
DAILY = [
    Cell(
        "herds",
        "Herds",
        control="lines",
        kinds=ANY,
        help="One a line: head x gallons a day, such as 40 x 20 gal cows",
    ),
    Cell("other_gal", "Other water a day", "gal", kinds=ANY, help="Wildlife, a house or a crop"),
    Cell("hours_per_day", "Runs each day", "h", kinds=ANY),
    Cell("sun_hours", "Solar: peak sun", "h", kinds=PUMPS, help="In the worst month of use"),
    Cell(
        "derate_pct",
        "Solar: derating",
        "%",
        kinds=PUMPS,
        help="The share of its rated watts that the array gives",
    ),
]
SOURCE_CELLS = [*NUMBERS, *PUMP, *DAILY]
# These are the pipeline's own, whatever its source.
TEMPERATURE = Cell("temperature_f", "Water", "°F", help="Warm water lowers a plastic pipe's rating")
AT_ONCE = Cell("at_once", "Open at once", help="How many troughs or zones run together. Blank for all")
COVER = Cell("cover_in", "Cover over the pipe", "in", help="Optional. Summits are then cleared to the pipe")

# Each cell's keys under the pipeline, where they are not ("source", its own key).
_PATHS = {
    "spring_gpm": ("source", "yield_gpm"),
    "relief_psi": ("source", "high_psi"),
    **{
        key: ("source", "well", key)
        for key in ("ground_elevation_ft", "depth_to_water_ft", "drawdown_ft", "yield_gpm")
    },
    **{key: ("source", "solar", key) for key in ("sun_hours", "derate_pct")},
    **{key: ("source", "suction", key) for key in ("pump_elevation_ft", "altitude_ft", "npsh_required_ft")},
    **{f"suction_{key}": ("source", "suction", key) for key in ("pipe", "length_ft", "fittings", "losses")},
    **{key: ("demand", key) for key in ("herds", "other_gal")},
}


def path_of(cell: Cell) -> tuple[str, ...]:
    return _PATHS.get(cell.key, ("source", cell.key))
