"""Table values that a worksheet offers, and copies into the design when they are picked."""

from dataclasses import dataclass

from apps.reference.shipped import _read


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


@dataclass(frozen=True)
class AnimalPreset:
    animal: str
    low_gal_per_day: float
    high_gal_per_day: float


def loss_presets(nominal_in: float) -> list[LossPreset]:
    """Devices with a fixed loss, loss coefficients, and the valves made in this size."""
    return [
        LossPreset(
            r["appurtenance"],
            "cycle_stop"
            if r["kind"] == "set_range"
            else "filter"
            if "filter" in r["appurtenance"]
            else "other",
            "psi",
            float(r["design_psi"]),
            r["source"],
        )
        for r in _read("appurtenance_pressures")
        if r["kind"] in ("set_range", "pressure_loss")
    ]


def outlet_presets() -> list[PressurePreset]:
    return [
        PressurePreset(r["appurtenance"], float(r["min_psi"]), float(r["design_psi"]))
        for r in _read("appurtenance_pressures")
        if r["kind"] == "required_pressure"
    ]


def tank_presets() -> list[PressurePreset]:
    return [
        PressurePreset(r["appurtenance"], float(r["min_psi"]), float(r["max_psi"]))
        for r in _read("appurtenance_pressures")
        if r["kind"] == "switch_range"
    ]


def animal_presets() -> list[AnimalPreset]:
    return [
        AnimalPreset(r["animal"], float(r["low_gal_per_day"]), float(r["high_gal_per_day"]))
        for r in _read("livestock_water")
    ]
