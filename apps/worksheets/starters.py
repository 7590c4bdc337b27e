"""Starting points for the usual jobs.

Each lays out its pipelines from the figures that are typed, and adds none.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil
from typing import Any

Part = dict[str, Any]
Figures = dict[str, Any]  # by field name; None where an optional one was left blank
WELL = ("ground_elevation_ft", "depth_to_water_ft", "drawdown_ft", "yield_gpm")
GUN = ("nozzle_psi", "riser_ft", "reel_loss_psi", "hose_in", "hose_length_ft")
TROUGHS = ("line_pipe", "trough_gpm", "trough_psi", "at_once")
HERD = ("head", "gal_per_day")


@dataclass(frozen=True)
class Starter:
    title: str
    about: str
    practice: str
    sections: dict[str, tuple[str, ...]]  # the fields under each heading
    row_noun: str
    rows_help: str
    lay_out: Callable[[Figures, list[Figures]], list[Part]]
    row_fields: tuple[str, ...] = ("name", "length_ft", "end_elevation_ft")
    optional: tuple[str, ...] = ()


def _pick(figures: Figures, *names: str) -> Part:
    return {name: figures[name] for name in names}


def _place(row: Figures) -> Part:
    return _pick(row, "name", "length_ft", "end_elevation_ft")


def _demand(figures: Figures) -> Part | None:
    return {"herds": [_pick(figures, *HERD)]} if any(figures[name] is not None for name in HERD) else None


def _troughs(name: str, source: Part, figures: Figures, rows: list[Figures]) -> Part:
    outlet = {"kind": "trough", "flow_gpm": figures["trough_gpm"], "required_psi": figures["trough_psi"]}
    segments = [_place(row) | {"pipe": figures["line_pipe"], "outlet": outlet} for row in rows]
    return {"name": name, "source": source, "at_once": figures["at_once"], "segments": segments}


def _well_line(name: str, figures: Figures, **more: Any) -> Part:
    source = {
        "kind": "pump",
        "well": _pick(figures, *WELL),
        "efficiency_pct": figures["efficiency_pct"],
        **more,
    }
    drop_pipe = {
        "name": "Drop pipe",
        "role": "well",
        "pipe": figures["drop_pipe"],
        "length_ft": round(figures["depth_to_water_ft"] + figures["drawdown_ft"], 3),
        "end_elevation_ft": figures["ground_elevation_ft"],
    }
    return {"name": name, "source": source, "demand": _demand(figures), "segments": [drop_pipe]}


def _to_tank(name: str, figures: Figures, outlet: Part) -> Part:
    place = {"length_ft": figures["tank_length_ft"], "end_elevation_ft": figures["tank_elevation_ft"]}
    return {"name": name, "pipe": figures["tank_pipe"], **place, "outlet": outlet}


def _well_and_troughs(figures: Figures, rows: list[Figures]) -> list[Part]:
    filling = _well_line("Well to tank", figures)
    outlet = {"flow_gpm": figures["pump_gpm"], "tank": _pick(figures, "low_psi", "high_psi")}
    filling["segments"].append(_to_tank("To tank", figures, outlet))
    tank = {"kind": "tank", "pipeline": "Well to tank", "segment": "To tank"}
    return [filling, _troughs("Pasture line", tank, figures, rows)]


def _spring_and_troughs(figures: Figures, rows: list[Figures]) -> list[Part]:
    spring = {"kind": "gravity", "elevation_ft": figures["water_ft"], "yield_gpm": figures["spring_gpm"]}
    return [_troughs("Spring line", spring, figures, rows) | {"demand": _demand(figures)}]


def _solar_to_storage(figures: Figures, rows: list[Figures]) -> list[Part]:
    filling = _well_line("Pump line", figures, solar=_pick(figures, "sun_hours"))
    flow_gpm = figures["solar_gpm"]
    if flow_gpm is None:  # Sun hours of 0 are refused where they were typed, with the rest.
        flow_gpm = (
            ceil(figures["head"] * figures["gal_per_day"] / (60 * figures["sun_hours"] or 1e9) * 100) / 100
        )
    outlet = {"flow_gpm": flow_gpm, "storage": _pick(figures, "volume_gal", "depth_ft", "stop")}
    filling["segments"].append(_to_tank("To storage", figures, outlet))
    tank = {"kind": "tank", "pipeline": "Pump line", "segment": "To storage"}
    return [filling, _troughs("Gravity line", tank, figures, rows)]


def _drip_zones(figures: Figures, rows: list[Figures]) -> list[Part]:
    source = {
        "kind": "pressure",
        "elevation_ft": figures["supply_ft"],
        **_pick(figures, "low_psi", "high_psi"),
    }
    main = {"name": "Main", "pipe": figures["main_pipe"], "length_ft": figures["main_length_ft"]}
    main["end_elevation_ft"] = figures["main_elevation_ft"]
    if figures["filter_psi"] is not None:
        main["losses"] = [{"name": "Filter", "kind": "filter", "psi": figures["filter_psi"]}]
    zones = [
        _place(row)
        | {
            "from": "Main",
            "role": "header",
            "pipe": figures["header_pipe"],
            "reducing_valve_psi": figures["regulator_psi"],
            "outlet": {
                "kind": "emitter",
                "zone": row["name"],
                "tape": _pick(row, "rows", "row_length_ft") | _pick(figures, "gpm_per_100ft"),
                "required_psi": figures["tape_psi"],
                "max_psi": figures["tape_max_psi"],
            },
        }
        for row in rows
    ]
    return [
        {"name": "Drip line", "source": source, "at_once": figures["at_once"], "segments": [main, *zones]}
    ]


def _pond_and_traveler(figures: Figures, rows: list[Figures]) -> list[Part]:
    suction = _pick(figures, "pump_elevation_ft", "altitude_ft", "npsh_required_ft")
    suction |= {"pipe": figures["suction_pipe"], "length_ft": figures["suction_length_ft"]}
    suction["fittings"] = figures["suction_fittings"] or []
    source = {"kind": "pump", "elevation_ft": figures["water_ft"], "suction": suction}
    source |= {"efficiency_pct": figures["efficiency_pct"], "high_psi": figures["relief_psi"]}
    outlet = {"flow_gpm": figures["gun_gpm"], "traveler": _pick(figures, *GUN)}
    segments = [_place(row) | {"pipe": figures["main_pipe"], "outlet": outlet} for row in rows]
    # There is one gun, which is moved from riser to riser.
    return [{"name": "Pond main", "source": source, "at_once": 1, "segments": segments}]


_IN_A_LINE = "Each is fed from the one before. Branches, fittings and surveys are added on the worksheet."
_TO_TANK = ("tank_pipe", "tank_length_ft", "tank_elevation_ft")
STARTERS = {
    "well-and-troughs": Starter(
        "Well and troughs",
        "A well fills a pressure tank, which waters troughs.",
        "516",
        {
            "Well and pump": (*WELL, "efficiency_pct", "pump_gpm", "drop_pipe"),
            "Pressure tank": (*_TO_TANK, "low_psi", "high_psi"),
            "Troughs and herd": (*TROUGHS, *HERD),
        },
        "Trough",
        _IN_A_LINE,
        _well_and_troughs,
        optional=HERD,
    ),
    "spring-and-troughs": Starter(
        "Spring and troughs",
        "A spring waters troughs by gravity.",
        "516",
        {"Spring": ("water_ft", "spring_gpm"), "Troughs and herd": (*TROUGHS, *HERD)},
        "Trough",
        _IN_A_LINE,
        _spring_and_troughs,
        optional=HERD,
    ),
    "solar-to-storage": Starter(
        "Solar to storage",
        "A solar pump fills a storage tank, which waters troughs by gravity.",
        "516",
        {
            "Well and pump": (*WELL, "efficiency_pct", "sun_hours", "solar_gpm", "drop_pipe"),
            "Storage tank": (*_TO_TANK, "volume_gal", "depth_ft", "stop"),
            "Troughs and herd": (*TROUGHS, *HERD),
        },
        "Trough",
        _IN_A_LINE,
        _solar_to_storage,
    ),
    "drip-zones": Starter(
        "Drip zones",
        "A tank or main feeds zones of drip tape that take turns.",
        "430",
        {
            "Pressure tank or public main": ("supply_ft", "low_psi", "high_psi"),
            "Main to the zones": ("main_pipe", "main_length_ft", "main_elevation_ft", "filter_psi"),
            "Zones and tape": (
                "header_pipe",
                "gpm_per_100ft",
                "tape_psi",
                "tape_max_psi",
                "regulator_psi",
                "at_once",
            ),
        },
        "Zone",
        "Each is fed from the end of the main, by a header of this length.",
        _drip_zones,
        ("name", "length_ft", "end_elevation_ft", "rows", "row_length_ft"),
    ),
    "pond-and-traveler": Starter(
        "Pond and traveler",
        "A pump on a pond's bank feeds one traveling gun from several risers.",
        "430",
        {
            "Pond and pump": ("water_ft", "pump_elevation_ft", "altitude_ft", "efficiency_pct", "relief_psi"),
            "Suction line": ("suction_pipe", "suction_length_ft", "suction_fittings", "npsh_required_ft"),
            "Main and gun": ("main_pipe", "gun_gpm", *GUN),
        },
        "Riser",
        _IN_A_LINE,
        _pond_and_traveler,
    ),
}
