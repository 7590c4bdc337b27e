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
NAMES = {
    "ft": "Feet",
    "m": "Meters",
    "km": "Kilometers",
    "mi": "Miles",
    "yd": "Yards",
    "in": "Inches",
    "cm": "Centimeters",
    "mm": "Millimeters",
}


def unit_options(*named: str) -> dict[str, str]:
    """Feet and meters, and a rarer unit where the file or the user names one."""
    return {unit: NAMES[unit] for unit in ("ft", "m", *named) if unit in NAMES}
