"""What a change of temperature does to a pipe. y is its expansion in in/in/°F. Spears engineering data."""

from math import sqrt


def movement_in(expansion_per_f: float, length_ft: float, change_f: float) -> float:
    """dL = 12 y L dT.

    >>> round(movement_in(0.000029, 100, 41), 2)
    1.43
    """
    return 12 * expansion_per_f * length_ft * change_f


def loop_length_in(modulus_psi: float, outside_in: float, moves_in: float, stress_psi: float) -> float:
    """The pipe in an expansion loop: sqrt(3 E OD dL / (2 S)).

    >>> round(loop_length_in(360_000, 2.375, 4.08, 500), 1)
    102.3
    """
    return sqrt(3 * modulus_psi * outside_in * moves_in / (2 * stress_psi))


def loop_legs_in(loop_in: float) -> tuple[float, float]:
    """Each of the two legs that leave the run takes 2/5 of the loop, and the piece between them 1/5."""
    return 2 * loop_in / 5, loop_in / 5


def restrained_stress_psi(modulus_psi: float, expansion_per_f: float, change_f: float) -> float:
    """S = E y dT, in a pipe that is held at both ends.

    >>> round(restrained_stress_psi(214_000, 0.000032, 100))
    685
    """
    return modulus_psi * expansion_per_f * change_f
