"""A design file's keys and values as people read them. A key with no entry here is spelled out."""

from typing import Any

from apps.hydraulics import text, vocabulary
from apps.projects.designfile.overrides import FIELD_NAMES

_UNITS = {
    "ft": "ft",
    "ft2": "sq ft",
    "in": "in",
    "psi": "psi",
    "psf": "lb/sq ft",
    "gpm": "gpm",
    "fps": "ft/s",
    "gal": "gal",
    "pct": "%",
    "deg": "degrees",
    "f": "°F",
    "s": "s",
    "usd": "$",
}
_NAMES = FIELD_NAMES | {
    "from": "fed by",
    "parent": "feeding row",
    "pinned_reference": "table values",
    "role": "type",
    "operator": "operator or land owner",
    "c_factor": "typed C",
    "k": "K",
    "cv": "Cv",
    "losses": "other losses",
    "profile": "survey points",
    "profile_descriptions": "descriptions of survey points",
    "curve": "pump curve",
    "low_psi": "low pressure (psi)",
    "high_psi": "high pressure (psi)",
    "required_psi": "pressure needed (psi)",
    "end_psi": "end pressure (psi)",
    "total_psi": "pressure with surge (psi)",
    "brake_hp": "brake horsepower",
    "locked": "size locked",
    "sha256": "file",
    "media_type": "file type",
    "data": "file contents",
    "dimension_ratio": "wall ratio",
    "gal_per_day": "water for each head (gal a day)",
    "head": "head count",
    "lateral_outlets": "outlets along it",
    "nominal_in": "nominal size (in)",
    "precharge_psi": "air charge (psi)",
    "psi": "loss (psi)",
    "refill_hours": "refill time (hours)",
    "to_pipe": "reducer's other pipe",
    "working_psi": "working pressure (psi)",
    "yield_gpm": "yield (gpm)",
    "at_once": "outlets open at once",
    "cover_in": "cover over the pipe (in)",
    "demand": "daily demand",
    "other_gal": "other water (gal a day)",
    "hours_per_day": "running time (hours a day)",
    "sun_hours": "peak sun (hours a day)",
    "derate_pct": "array derating (%)",
    "max_psi": "most pressure (psi)",
    "motor_hp": "motor (hp)",
    "npsh_required_ft": "NPSH required (ft)",
    "npsh_available_ft": "NPSH available (ft)",
    "runout_gpm": "run-out (gpm)",
    "relief_elevation_ft": "relief valve's elevation (ft)",
    "gpm_per_100ft": "tape flow (gpm per 100 ft)",
    "exponent": "emitter exponent",
    "stop": "what stops the filling",
    "storage": "storage tank",
    "suction": "suction line",
    "traveler": "traveling gun",
    "hose_in": "hose size (in)",
    "pump_w": "pump power (W)",
    "array_w": "array power (W)",
}
# Keys that read well as they are spelled.
_SPELLED_OUT = """
    angle_deg animal bearing_psf closing_time_s count county cover_ft depth_to_water_ft drawdown_ft
    efficiency_pct elevation_ft end_elevation_ft farm field_office fittings flow_gpm follows
    ground_elevation_ft head_limit_ft herd job_class kind length_ft material_code modulus_psi name notes
    number outlet part pipe pipeline plane practice pressure_psi reducing_valve_psi segment series soil source
    tank temperature_f type velocity_change_fps volume_gal well
    altitude_ft always_open depth_ft field flow_limit_gpm herds hose_length_ft joints make model nozzle_psi
    pump_depth_ft pump_elevation_ft reel_loss_psi riser_ft row_length_ft rows solar tape zone
"""
_CHOICES: dict[str, dict[Any, str]] = {
    "practice": vocabulary.PRACTICES,
    "job_class": vocabulary.JOB_CLASSES,
    "role": vocabulary.ROLES,
    "joints": vocabulary.JOINTS,
    "stop": vocabulary.STORAGE_STOPS,
}
# What it means when a design file leaves the key out.
_DEFAULTS = {"role": "Main", "plane": "horizontal", "locked": "no", "flow_gpm": "not typed", "number": "1"}


def has_label(key: str) -> bool:
    """Whether a key's wording was chosen. A test holds every key of the design file to this."""
    return key in _NAMES or key in _SPELLED_OUT.split()


def label(key: str, capital: bool = True) -> str:
    name, _, unit = key.rpartition("_")
    words = _NAMES.get(key) or (f"{name} ({_UNITS[unit]})" if name and unit in _UNITS else key)
    return (words[0].upper() + words[1:] if capital else words).replace("_", " ")


def shown(key: str, value: Any) -> str:
    if value is None:
        return _DEFAULTS.get(key, "none")
    if key in _CHOICES:
        return _CHOICES[key].get(value, str(value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return text.plain(value, 6)
    if isinstance(value, list):
        return _listed(key, value)
    if isinstance(value, dict):
        if "series" in value:
            size, code = text.size(value["nominal_in"]), value.get("material_code", "")
            return f'{size}" {value["series"]} {code}'.strip()
        if key == "follows":
            part = vocabulary.fitting_name(value["part"]) if "part" in value else ""
            number = f" {value['number']}" if value.get("number", 1) > 1 else ""
            return ", ".join(filter(None, (value["pipeline"], value["segment"], part + number)))
        return "; ".join(_with_name(name, each) for name, each in value.items())
    if key == "sha256":
        return f"SHA-256 {value[:12]}"
    return value.replace("_", " ") if key == "kind" else value


def _with_name(key: str, value: Any) -> str:
    """ "length 430 ft", where a heading would say "Length (ft)"."""
    name, _, unit = label(key, capital=False).partition(" (")
    words = shown(key, value)
    if key in ("name", "kind"):
        return words
    if key == "psi":
        return f"{words} psi"
    return f"{name} ({words})" if ";" in words else f"{name} {words} {unit.rstrip(')')}".strip()


def _listed(key: str, values: list[Any]) -> str:
    if key == "profile":
        return f"{len(values):,}"
    if key == "profile_descriptions":
        named = [f"“{description}” at {text.station(distance)}" for distance, description in values[:10]]
        return text.listed(named + [f"{len(values) - 10:,} more"] * (len(values) > 10))
    if key == "curve":
        return ", ".join(f"{text.plain(head)} ft at {text.plain(flow)} gpm" for flow, head in values)
    if key == "fittings":
        return ", ".join(
            f"{each.get('count', 1)} × {vocabulary.fitting_name(each['type'])}"
            + (f" of {shown('', each['length_ft'])} ft" if "length_ft" in each else "")
            for each in values
        )
    return ", ".join(f"({shown('', each)})" if len(values) > 1 else shown("", each) for each in values)


def survey_change(old: list[list[float]], new: list[list[float]]) -> tuple[str, str]:
    """How many points each side has, and the first few that the other side lacks."""

    def side(points: list[list[float]], others: list[list[float]]) -> str:
        known = set(map(tuple, others))
        own = [point for point in points if tuple(point) not in known]
        named = [f"{shown('', elevation)} ft at {text.station(distance)}" for distance, elevation in own[:3]]
        named += [f"{len(own) - 3:,} more that differ"] if len(own) > 3 else []
        count = text.counted(len(points), "point")
        return f"{count}, with {text.listed(named)}" if named else count

    return side(old, new), side(new, old)
