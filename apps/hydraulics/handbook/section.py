"""The properties of a pipe's cross-section."""

from dataclasses import dataclass
from math import hypot, pi

from apps.hydraulics.handbook.units import CUBIC_IN_PER_GAL, WATER_PCF

# Pounds per foot of pipe for each square inch of wall.
WEIGHT_FACTORS = {"PVC": 0.632, "CPVC": 0.705}


@dataclass(frozen=True)
class Section:
    """
    >>> round(Section(2.375, 2.067).inertia_in4, 3)
    0.666
    """

    outside_in: float
    bore_in: float

    @property
    def flow_area_in2(self) -> float:
        return pi * self.bore_in**2 / 4

    @property
    def wall_area_in2(self) -> float:
        return pi * (self.outside_in**2 - self.bore_in**2) / 4

    @property
    def gal_per_ft(self) -> float:
        return 12 * self.flow_area_in2 / CUBIC_IN_PER_GAL

    @property
    def water_lb_per_ft(self) -> float:
        return WATER_PCF * self.flow_area_in2 / 144

    def pipe_lb_per_ft(self, material: str) -> float | None:
        return WEIGHT_FACTORS[material] * self.wall_area_in2 if material in WEIGHT_FACTORS else None

    @property
    def outside_ft2_per_ft(self) -> float:
        return pi * self.outside_in / 12

    @property
    def inside_ft2_per_ft(self) -> float:
        return pi * self.bore_in / 12

    @property
    def inertia_in4(self) -> float:
        return 0.0491 * (self.outside_in**4 - self.bore_in**4)

    @property
    def modulus_in3(self) -> float:
        return 2 * self.inertia_in4 / self.outside_in

    @property
    def gyration_in(self) -> float:
        return hypot(self.outside_in, self.bore_in) / 4
