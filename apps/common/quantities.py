"""Numbers as people type them: 1,250 and 1-1/4" and 12+50 and 60 psi."""

import re
from math import isfinite

from apps.common.errors import BadInput

UNITS = {
    "ft": ("ft", "feet", "foot", "lf", "'", "′", "’"),
    "in": ("in", "inch", "inches", '"', "″", "”", "''"),
    "m": ("m", "meter", "meters", "metre", "metres"),
    "psi": ("psi", "psig"),
    "gpm": ("gpm", "gal/min"),
    "ft/s": ("ft/s", "fps", "ft/sec"),
    "°F": ("°f", "f", "° f", "deg f", "°"),
    "°": ("°", "deg", "degree", "degrees"),
    "%": ("%", "percent"),
    "s": ("s", "sec", "second", "seconds"),
    "h": ("h", "hr", "hrs", "hour", "hours"),
    "gal": ("gal", "gallon", "gallons"),
    "psf": ("psf", "lb/ft2", "lb/ft²", "lb/sq ft"),
}
_GLYPHS = str.maketrans(
    {
        "¼": " 1/4",
        "½": " 1/2",
        "¾": " 3/4",
        "⅛": " 1/8",
        "⅜": " 3/8",
        "⅝": " 5/8",
        "−": "-",
        "–": "-",
        "⁄": "/",
    }
)
_QUANTITY = re.compile(
    r"""(?P<sign>[-+]?)\s*(?:
        (?P<stations>\d+)\+(?P<feet>\d\d(?:\.\d*)?)
      | (?:(?P<whole>\d+)(?:\s+|\s*-\s*))?(?P<over>\d+)/(?P<under>\d+)
      | (?P<decimal>(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)
    )\s*(?P<unit>[^\d\s,.+/-].*)?""",
    re.VERBOSE | re.ASCII,
)


def tidy(typed: str) -> str:
    """Lower case, with single spaces, and ½ and − spelt in ASCII."""
    return " ".join(typed.translate(_GLYPHS).lower().split())


def parse_quantity(typed: str, unit: str = "") -> float:
    """The number in `typed`, which may carry `unit` but no other. Raises BadInput.

    >>> [parse_quantity(each, "ft") for each in ("1,250", "12+50", "430 ft", "-3.5")]
    [1250.0, 1250.0, 430.0, -3.5]
    >>> [parse_quantity(each, "in") for each in ("1 1/4", '1-1/4"', "¾")]
    [1.25, 1.25, 0.75]
    """
    shown = f"“{typed.strip()[:40]}”"
    found = _QUANTITY.fullmatch(tidy(typed)) if len(typed) <= 60 else None
    if not found:
        hint = " Write decimals with a point." if re.fullmatch(r"\s*-?\d+,\d+\s*", typed[:60]) else ""
        raise BadInput(f"{shown} is not a number.{hint}")
    if found["unit"] and found["unit"].rstrip(".") not in UNITS.get(unit, (unit.lower(),)):
        raise BadInput(f"{shown} {_wrong_unit(found, unit)}")
    if found["stations"]:
        if unit != "ft":
            raise BadInput(f"{shown} is a station, and this is not a distance.")
        value = float(found["stations"] + found["feet"])
    elif found["under"]:
        over, under = int(found["over"]), int(found["under"])
        # A pressure switch is labeled 30/50, and that must never be read as 0.6.
        if not (over < under <= 16 or (over < under and under in (32, 64) and over % 2)):
            raise BadInput(f"{shown} is not a fraction such as 3/4. Type one number.")
        value = int(found["whole"] or 0) + over / under
    else:
        value = float(found["decimal"].replace(",", ""))
    if not isfinite(value):
        raise BadInput(f"{shown} is too large.")
    return -value if found["sign"] == "-" and value else value


def _wrong_unit(found: re.Match[str], unit: str) -> str:
    if re.fullmatch(r"o+\d*", found["unit"]):
        return "has the letter O where a zero may be meant."
    if unit == "ft" and found["unit"] in UNITS["in"]:
        return "is not in ft. Divide inches by 12."
    return f"is not in {unit}." if unit else "must be a plain number."


def as_typed(value: float | None) -> str:
    """A stored number for an input box. It reads back as exactly the same number.

    >>> as_typed(430.0), as_typed(2.067), as_typed(None)
    ('430', '2.067', '')
    """
    return "" if value is None else repr(value).removesuffix(".0")
