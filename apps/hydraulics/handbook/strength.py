"""What a pipe's wall can hold. Dimensions are in inches."""

# Published ratings are rounded to a step, which puts some of them up to 3.2% over the formula.
RATING_ALLOWANCE_PCT = 3.5


def rating_psi(stress_psi: float, outside_in: float, wall_in: float) -> float:
    """P = 2 S t / (OD - t), with the minimum wall. ASTM D2241.

    >>> round(rating_psi(2000, 1.315, 0.133))
    450
    """
    return 2 * stress_psi * wall_in / (outside_in - wall_in)


def highest_rating_psi(stress_psi: float, outside_in: float, wall_in: float) -> float:
    """The most that a maker's rounding could make of the formula's rating."""
    return rating_psi(stress_psi, outside_in, wall_in) * (1 + RATING_ALLOWANCE_PCT / 100)


def code_stress_psi(material_code: str) -> float | None:
    """The design stress that the last two digits of a material code stand for.

    >>> [code_stress_psi(code) for code in ("1120", "3406", "2112", "LLDPE")]
    [2000.0, 630.0, 1250.0, None]
    """
    if len(material_code) != 4 or not material_code.isdecimal():
        return None
    hundreds = int(material_code[2:])
    return {6: 630.0, 12: 1250.0}.get(hundreds, 100.0 * hundreds) or None


def safe_collapse_psi(collapse_psi: float, temperature_factor: float, safety_factor: float) -> float:
    """The tabulated collapse pressure is the failure load at 73.4 °F, so both factors lower it.

    >>> safe_collapse_psi(74, 0.75, 2)
    27.75
    """
    return collapse_psi * temperature_factor / safety_factor


def bore_in(outside_in: float, wall_in: float) -> float:
    """D = OD - 2 t."""
    return outside_in - 2 * wall_in


def wall_ratio(outside_in: float, wall_in: float) -> float:
    """OD / minimum wall, to the two places that the tables keep. Surge uses this, not the nominal SDR.

    >>> wall_ratio(1.315, 0.060)
    21.92
    """
    return round(outside_in / wall_in, 2)
