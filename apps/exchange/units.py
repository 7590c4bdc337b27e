"""Units of length that a file may be in."""

FT_PER_M = 1 / 0.3048
# The US survey foot is 2 parts in a million longer, which no pipeline notices.
FEET_IN = {
    "ft": 1.0,
    "m": FT_PER_M,
    "km": 1000 * FT_PER_M,
    "mi": 5280.0,
    "yd": 3.0,
    "in": 1 / 12,
    "cm": FT_PER_M / 100,
    "mm": FT_PER_M / 1000,
}
# A GIS may measure along a line in degrees. This is a degree of latitude at 39° N, 111,015 m.
DEGREES_OF_ARC = "deg"
ALONG_FEET_IN = FEET_IN | {DEGREES_OF_ARC: 111_015 * FT_PER_M}
NAMES = {
    "ft": "Feet",
    "m": "Meters",
    "km": "Kilometers",
    "mi": "Miles",
    "yd": "Yards",
    "in": "Inches",
    "cm": "Centimeters",
    "mm": "Millimeters",
    DEGREES_OF_ARC: "Degrees",
}


def unit_options(*named: str) -> dict[str, str]:
    """Feet and meters, and a rarer unit where the file or the user names one."""
    return {unit: NAMES[unit] for unit in ("ft", "m", *named) if unit in FEET_IN}
