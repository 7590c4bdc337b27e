"""Table values that a worksheet offers, and copies into the design when they are picked."""

from dataclasses import dataclass

from apps.reference.models.design import FittingLength, SoilBearing
from apps.reference.models.lookup import Appurtenance, LivestockWater, LossCoefficient, ValveCv


@dataclass(frozen=True)
class LossPreset:
    name: str
    kind: str  # "filter", "cycle_stop" or "other"
    unit: str  # "psi", "k" or "cv"
    value: float
    source: str


@dataclass(frozen=True)
class PressurePreset:
    name: str
    low_psi: float
    high_psi: float  # for an outlet, the pressure to design for

    @property
    def outlet_kind(self) -> str:
        """Going by its name, so that an emitter's pressure lands on the form's line for it."""
        words = {"emitter": "emitter", "tape": "emitter", "float": "trough", "waterer": "trough"}
        return next((kind for word, kind in words.items() if word in self.name.lower()), "")


@dataclass(frozen=True)
class AnimalPreset:
    animal: str
    low_gal_per_day: float
    high_gal_per_day: float


@dataclass(frozen=True)
class Soil:
    name: str
    friction_angle_deg: float | None
    bearing_psf: list[float | None]  # one for each of the table's depths


@dataclass(frozen=True)
class SoilTable:
    depths_ft: list[float]
    soils: list[Soil]
    sources: list[str]


def loss_presets(nominal_in: float) -> list[LossPreset]:
    """Devices with a fixed loss, loss coefficients, and the valves made in this size."""
    devices = Appurtenance.objects.offered().filter(kind__in=("set_range", "pressure_loss"))
    coefficients = LossCoefficient.objects.offered().exclude(k=None)
    valves = ValveCv.objects.offered().filter(nominal_in=nominal_in)
    return [
        *(LossPreset(r.appurtenance, _form_line(r), "psi", r.design_psi, r.cited_source) for r in devices),
        *(LossPreset(r.fitting, "other", "k", r.k, r.cited_source) for r in coefficients),
        *(LossPreset(r.valve, "other", "cv", r.cv_gpm_at_1_psi, r.cited_source) for r in valves),
    ]


def _form_line(device: Appurtenance) -> str:
    if device.kind == "set_range":
        return "cycle_stop"
    return "filter" if "filter" in device.appurtenance.lower() else "other"


def outlet_presets() -> list[PressurePreset]:
    outlets = Appurtenance.objects.offered().filter(kind="required_pressure")
    return [PressurePreset(row.appurtenance, row.min_psi, row.design_psi) for row in outlets]


def tank_presets() -> list[PressurePreset]:
    tanks = Appurtenance.objects.offered().filter(kind="switch_range")
    return [PressurePreset(row.appurtenance, row.min_psi, row.max_psi) for row in tanks]


def animal_presets() -> list[AnimalPreset]:
    animals = LivestockWater.objects.offered()
    return [AnimalPreset(row.animal, row.low_gal_per_day, row.high_gal_per_day) for row in animals]


def offered_fittings() -> list[str]:
    """The kinds of fitting, less those whose every row is retired."""
    return list(dict.fromkeys(FittingLength.objects.offered().values_list("fitting", flat=True)))


def soil_table() -> SoilTable:
    """Soils down and depths across, as Table 11 prints them. Retired rows are left out."""
    rows = list(SoilBearing.objects.offered())
    depths_ft = sorted({row.depth_to_block_center_ft for row in rows})
    bearings = {(row.soil, row.depth_to_block_center_ft): row.allowable_bearing_psf for row in rows}
    angles = {row.soil: row.friction_angle_deg for row in rows if row.friction_angle_deg is not None}
    soils = [
        Soil(name, angles.get(name), [bearings.get((name, depth_ft)) for depth_ft in depths_ft])
        for name in dict.fromkeys(row.soil for row in rows)
    ]
    return SoilTable(depths_ft, soils, list(dict.fromkeys(row.cited_source for row in rows)))
