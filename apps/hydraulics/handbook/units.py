"""Conversions, with the workbook's constants."""

from apps.hydraulics.formulas import FT_PER_PSI

CUBIC_IN_PER_GAL = 231
WATER_PCF = 62.4

# How many of the second unit make one of the first.
_FACTORS = {
    ("psi", "ft of water"): FT_PER_PSI,
    ("cfs", "gpm"): 448.8,
    ("cubic feet", "gallons"): 1728 / CUBIC_IN_PER_GAL,
}
UNITS = tuple(unit for pair in _FACTORS for unit in pair)


def convert(value: float, unit: str) -> tuple[float, str, str, float]:
    """The value in the unit's partner; that partner; and the operation and factor that give it.

    >>> convert(2, "cfs")
    (897.6, 'gpm', '×', 448.8)
    """
    for (larger, smaller), factor in _FACTORS.items():
        if unit == larger:
            return value * factor, smaller, "×", factor
        if unit == smaller:
            return value / factor, larger, "/", factor
    raise KeyError(unit)
