"""Seeded design files that between them have every kind of source, row and check of release 1.0.0."""

from collections.abc import Callable, Iterator
from random import Random
from typing import Any

Part = dict[str, Any]

SOURCES = ("pressure", "gravity", "pump", "well", "well and tank")
SIZES_IN = (1, 1.25, 1.5, 2, 3, 4, 6)
SERIES = (("PVC Sch 40", None), ("PVC Sch 80", "1120"), ("PVC SDR 21", None), ("PE DR 11", "4710"))
FITTINGS = ("elbow_90", "elbow_45", "gate_valve_open", "swing_check_valve_open")
SOILS = ("Dense sand", "Coarse sand", "Silt and clay")
GROUND_FT = 1500


def designs(count: int, seed: int) -> Iterator[Part]:
    """Half are meant to be sound. Each of the others has one of FAULTS, in turn."""
    for number in range(count):
        random = Random(f"{seed}/{number}")
        fault, needs = FAULTS[number // 2 % len(FAULTS)] if number % 2 else (None, None)
        source = needs or SOURCES[number // 2 % len(SOURCES)]
        design = _design(random, source, f"Kept {number:03}: {source}")
        if fault:
            fault(design)
        _type_untabled_fittings(design)
        yield design


def _type_untabled_fittings(design: Part) -> None:
    """No table has a length for the largest check valves."""
    for segment in (each for pipeline in design["pipelines"] for each in pipeline["segments"]):
        for fitting in segment.get("fittings", ()):
            if fitting["type"] == "swing_check_valve_open" and segment["pipe"]["nominal_in"] > 4:
                fitting["length_ft"] = 50


def _design(random: Random, source: str, name: str) -> Part:
    practice = "516" if source == "well and tank" else random.choice(("430", "516"))
    segments, flow_gpm = _tree(random, practice)
    line: Part = {"name": "Supply", "segments": segments}
    pipelines = [line]
    if source == "pressure":
        low_psi = random.choice((40, 45, 50))
        line["source"] = {"kind": source, "elevation_ft": GROUND_FT, "low_psi": low_psi, "high_psi": 65}
    elif source == "gravity":
        line["source"] = {"kind": source, "elevation_ft": GROUND_FT + random.randint(80, 130)}
        segments[0].pop("profile", None)
        segments[0].pop("profile_descriptions", None)
    elif source == "pump":
        line["source"] = _pump(random, flow_gpm, 0) | {"elevation_ft": GROUND_FT - 5}
    else:
        well_line = _well_line(random, flow_gpm)
        if source == "well":
            line["source"], line["segments"] = well_line["source"], well_line["segments"] + segments
        else:
            tank = {"low_psi": 40, "high_psi": 60, "volume_gal": 10 * round(flow_gpm + 1)}
            tank |= random.choice(({}, {"precharge_psi": 38}))
            well_line["segments"][0]["outlet"] = {"flow_gpm": flow_gpm, "tank": tank}
            if random.random() < 0.4:
                well_line["segments"][0]["losses"] = [{"name": "Cycle stop", "kind": "cycle_stop", "psi": 4}]
            line["source"] = {"kind": "tank", "pipeline": well_line["name"], "segment": "Drop pipe"}
            pipelines.insert(0, well_line)
    if random.random() < 0.2:
        line["temperature_f"] = random.choice((55, 80, 90))
    project = {
        "name": name,
        "operator": random.choice(("Example operator", "O’Néill & Sons <north>")),
        "farm": f"Tract {random.randint(100, 999)}",
        "county": random.choice(("Randolph", "Tucker", "Grant")),
        "field_office": "Example field office",
        "practice": practice,
        "job_class": random.randint(1, 3),
        "notes": random.choice(("", "The farm is made up.\nSo is its survey.")),
    }
    design = {"format": "gradeline-design", "version": 1, "project": project, "pipelines": pipelines}
    if random.random() < 0.3:
        design["thrust_blocks"] = _typed_blocks(random)
    if random.random() < 0.3:
        design["surge_checks"] = _surge_rows(random)
    return design


def _pipe(random: Random, flow_gpm: float) -> Part:
    """A table's pipe that carries the flow at about 2 ft/s or less."""
    series, code = random.choice(SERIES)
    nominal_in = next(size for size in SIZES_IN if 0.4085 * flow_gpm / size**2 < 2)
    return {"series": series, "nominal_in": nominal_in} | ({"material_code": code} if code else {})


def _tree(random: Random, practice: str) -> tuple[list[Part], float]:
    """A main and one to three branches from its end, with their total flow."""
    main_end_ft = GROUND_FT + random.randint(-25, 10)
    branches, total_gpm = [], 0.0
    count = random.choice((1, 2, 2, 3))
    for number in range(1, count + 1):
        outlet, flow_gpm = _outlet(random, practice)
        branch = _segment(random, f"Branch {number}", flow_gpm, main_end_ft, random.randint(-30, 8))
        branch |= {"from": "Main", "role": random.choice(("submain", "header", "lateral")), "outlet": outlet}
        if outlet.get("kind") == "emitter" and random.random() < 0.7:
            branch |= {"role": "lateral", "lateral_outlets": random.choice((1, 4, 12, 40))}
        if count > 1:
            tee = "tee_run" if number == 1 else "tee_branch"
            branch["fittings"].append({"type": tee, "count": 1})
        if random.random() < 0.15:
            branch["reducing_valve_psi"] = 35
        branches.append(branch)
        total_gpm += flow_gpm
    main = _segment(random, "Main", total_gpm, GROUND_FT, main_end_ft - GROUND_FT)
    losses = (
        {"name": "Screen filter", "kind": "filter", "psi": 2, "source": "Maker's chart"},
        {"name": "Meter", "kind": "other", "k": 3.5},
        {"name": "Control valve", "cv": 60},
    )
    main["losses"] = random.sample(losses, random.choice((0, 0, 1, 2)))
    if random.random() < 0.15:
        main |= {"flow_gpm": total_gpm, "c_factor": 135, "locked": True}
    return [main, *branches], total_gpm


def _outlet(random: Random, practice: str) -> tuple[Part, float]:
    if practice == "516" and random.random() < 0.6:
        head = random.choice((24, 48, 60))
        herd = {"animal": "Cow-calf pair", "head": head, "gal_per_day": 20, "refill_hours": 4}
        return {"kind": "trough", "herd": herd, "required_psi": 7}, head * 20 / 240
    if practice == "516":
        flow_gpm = random.randint(2, 6)
        return {"flow_gpm": flow_gpm, "required_psi": random.choice((0, 5, 10))}, flow_gpm
    kind, flow_gpm = random.choice(("emitter", "emitter", "hydrant", "other")), random.randint(4, 45)
    return {"kind": kind, "flow_gpm": flow_gpm, "required_psi": random.choice((10, 15, 20))}, flow_gpm


def _segment(random: Random, name: str, flow_gpm: float, start_ft: float, rise_ft: float) -> Part:
    length_ft = random.choice((random.randrange(150, 900, 10),) * 9 + (2800,))
    segment: Part = {
        "name": name,
        "pipe": _pipe(random, flow_gpm),
        "length_ft": length_ft,
        "end_elevation_ft": start_ft + rise_ft,
        "fittings": [
            {"type": kind, "count": random.randint(1, 2)}
            for kind in random.sample(FITTINGS, random.randint(0, 2))
        ],
    }
    if random.random() < 0.1:
        segment["fittings"].append({"type": "globe_valve_open", "count": 1, "length_ft": 30})
    if random.random() < 0.4:
        segment["profile"] = [
            [length_ft * step / 5, round(start_ft + rise_ft * step / 5 + random.uniform(-9, 9), 1)]
            for step in range(1, 5)
        ]
        segment["profile_descriptions"] = [[segment["profile"][1][0], "Fence line"]]
    return segment


def _pump(random: Random, flow_gpm: float, lift_ft: float) -> Part:
    pump: Part = {"kind": "pump", "efficiency_pct": random.choice((55, 60, 70))}
    shutoff_ft = lift_ft + random.randint(165, 200)
    form = random.choice(("curve", "curve", "curve", "relief", "both"))
    if form != "relief":
        shares = ((0, 1), (0.5, 0.97), (1, 0.88), (1.5, 0.7), (2, 0.4))
        pump["curve"] = [[round(flow_gpm * q, 1), round(shutoff_ft * h)] for q, h in shares]
    if form != "curve":
        pump |= {"high_psi": round(lift_ft / 2.31) + 80, "head_limit_ft": shutoff_ft}
    return pump


def _well_line(random: Random, flow_gpm: float) -> Part:
    depth_ft, drawdown_ft = random.randint(20, 70), random.randint(5, 25)
    well = {"ground_elevation_ft": GROUND_FT, "depth_to_water_ft": depth_ft, "drawdown_ft": drawdown_ft}
    well["yield_gpm"] = round(flow_gpm * random.uniform(1.4, 3))
    drop_pipe = {
        "name": "Drop pipe",
        "role": "well",
        "pipe": {"series": "PVC Sch 80", "nominal_in": _pipe(random, flow_gpm)["nominal_in"]},
        "length_ft": depth_ft + drawdown_ft + 20,
        "end_elevation_ft": GROUND_FT,
        "fittings": [{"type": "swing_check_valve_open", "count": 1}],
    }
    source = _pump(random, flow_gpm, depth_ft + drawdown_ft) | {"well": well}
    return {"name": "Well to tank", "source": source, "segments": [drop_pipe]}


def _typed_pipe(**known: float) -> Part:
    return {"material": "PVC", "nominal_in": 4, "inside_diameter_in": 4.1, "outside_diameter_in": 4.5} | known


def _whole_typed_pipe() -> Part:
    return _typed_pipe(rating_psi=200, dimension_ratio=21, modulus_psi=400_000)


def _typed_blocks(random: Random) -> list[Part]:
    large, small = ({"series": "PVC SDR 26", "nominal_in": size} for size in (6, 3))
    blocks: list[Part] = [
        {"kind": "bend", "angle_deg": 90},
        {"kind": "bend", "angle_deg": 45, "plane": "crest"},
        {"kind": "bend", "angle_deg": 22.5, "plane": "sag", "pressure_psi": 20},
        {"kind": "tee", "pressure_psi": 90},
        {"kind": "dead_end", "pipe": _whole_typed_pipe()},
        {"kind": "valve"},
        {"kind": "reducer", "to_pipe": small},
    ]
    grounds = ({"soil": random.choice(SOILS), "cover_ft": random.choice((2.5, 3, 4))}, {"bearing_psf": 1500})
    return [
        {"name": f"Block {number}", "pipe": large} | block | random.choice(grounds)
        for number, block in enumerate(random.sample(blocks, 3), 1)
    ]


def _surge_rows(random: Random) -> list[Part]:
    pipe = {"series": "PVC SDR 26", "nominal_in": 4}
    rows: list[Part] = [
        {"pipe": pipe, "flow_gpm": 80, "working_psi": 60},
        {"pipe": _whole_typed_pipe(), "velocity_change_fps": 2, "temperature_f": 80},
        {"pipe": pipe, "flow_gpm": 190, "length_ft": 1200, "closing_time_s": 10},
        {"follows": {"pipeline": "Supply", "segment": "Main"}, "closing_time_s": 5},
        {"follows": {"pipeline": "Supply", "segment": "Branch 1"}, "flow_gpm": 1, "working_psi": 10},
    ]
    return [{"name": f"Surge {number}"} | row for number, row in enumerate(random.sample(rows, 2), 1)]


def _main(design: Part) -> Part:
    return next(each for each in design["pipelines"][-1]["segments"] if each["name"] == "Main")


def _last(design: Part) -> Part:
    return design["pipelines"][-1]["segments"][-1]


def _source(design: Part) -> Part:
    return design["pipelines"][0]["source"]


def _small_main(design: Part) -> None:
    _main(design)["pipe"] = {"series": "PVC Sch 40", "nominal_in": 0.5}


def _deep_valley(design: Part) -> None:
    _last(design).update(length_ft=1500, end_elevation_ft=GROUND_FT - 700, profile=[])
    _last(design).pop("profile_descriptions", None)


def _valley_behind_a_valve(design: Part) -> None:
    _source(design).update(low_psi=150, high_psi=170)
    _last(design).update(pipe={"series": "PVC SDR 26", "nominal_in": 3}, reducing_valve_psi=40)


def _high_summit(design: Part) -> None:
    main = _main(design)
    main.update(profile=[[main["length_ft"] / 2, _source(design)["elevation_ft"] + 6]])


def _weak_well(design: Part) -> None:
    _source(design)["well"]["yield_gpm"] = 2


def _untested_well(design: Part) -> None:
    del _source(design)["well"]["yield_gpm"]


def _weak_pump(design: Part) -> None:
    _source(design)["curve"] = [[0, 60], [60, 45], [200, 10]]


def _short_curve(design: Part) -> None:
    _source(design)["curve"] = [[0.5, 260], [1.5, 240]]


def _unknown_pump(design: Part) -> None:
    for key in ("curve", "high_psi"):
        _source(design).pop(key, None)


def _low_relief(design: Part) -> None:
    _source(design)["high_psi"] = 5


def _small_tank(design: Part) -> None:
    design["pipelines"][0]["segments"][0]["outlet"]["tank"]["volume_gal"] = 4


def _overdrawn_tank(design: Part) -> None:
    design["pipelines"][0]["segments"][0]["outlet"]["flow_gpm"] = 1.5


def _low_typed_flow(design: Part) -> None:
    _main(design)["flow_gpm"] = 1


def _too_short(design: Part) -> None:
    _main(design)["length_ft"] = 40


def _unrated_pipe(design: Part) -> None:
    _last(design)["pipe"] = _typed_pipe()
    design["surge_checks"] = [{"name": "Unrated", "pipe": _typed_pipe(rating_psi=100), "flow_gpm": 50}]


def _hot_water(design: Part) -> None:
    design["pipelines"][0]["temperature_f"] = 150


def _hard_stop(design: Part) -> None:
    _source(design).update(low_psi=95, high_psi=105)
    _main(design).update(pipe={"series": "PVC SDR 26", "nominal_in": 3}, flow_gpm=125)
    design["surge_checks"] = [{"name": "Fast valve", "follows": {"pipeline": "Supply", "segment": "Main"}}]


def _one_block_only(design: Part) -> None:
    _main(design)["fittings"] = [{"type": "elbow_90", "count": 3}]
    follows = {"pipeline": "Supply", "segment": "Main", "part": "elbow_90", "number": 2}
    design["thrust_blocks"] = [{"name": "Second elbow", "follows": follows, "bearing_psf": 900}]


def _soft_ground(design: Part) -> None:
    """A very large block, and one whose cover was typed in inches."""
    pipe = {"series": "PVC SDR 21", "nominal_in": 12}
    block = {"name": "Bend in the bog", "pipe": pipe, "kind": "bend", "angle_deg": 90}
    design["thrust_blocks"] = [
        block | {"soil": "Soft clay and organic soil", "cover_ft": 2},
        block | {"name": "Deep bend", "soil": "Dense sand", "cover_ft": 18},
    ]


def _falling_lateral(design: Part) -> None:
    outlet = {"kind": "emitter", "flow_gpm": 14, "required_psi": 20}
    pipe = {"material": "PE", "nominal_in": 1, "inside_diameter_in": 1.06, "rating_psi": 150}
    lateral = {"name": "Drip line", "role": "lateral", "pipe": pipe, "outlet": outlet, "lateral_outlets": 40}
    design["pipelines"][0]["segments"] = [lateral | {"length_ft": 900, "end_elevation_ft": GROUND_FT - 30}]
    design.pop("surge_checks", None)


def _no_flow(design: Part) -> None:
    for segment in design["pipelines"][0]["segments"]:
        for key in ("outlet", "flow_gpm", "lateral_outlets"):
            segment.pop(key, None)


def _worksheets_alone(design: Part) -> None:
    row = {"name": "Hydrant", "pipe": {"series": "PVC SDR 26", "nominal_in": 4}, "flow_gpm": 400}
    design.update(pipelines=[], thrust_blocks=_typed_blocks(Random(0)), surge_checks=[row])


def _looser_limits(design: Part) -> None:
    criteria = {"velocity_limit": 7, "working_pressure_limit": 80, "grade_line_clearance": 5}
    rows = [{"criterion": name, "value": value, "source": "State memo"} for name, value in criteria.items()]
    design["reference"] = {"criteria": rows}


# Each change to a sound design, and the kind of source that it needs.
FAULTS: list[tuple[Callable[[Part], None], str | None]] = [
    (_small_main, "pressure"),
    (_deep_valley, None),
    (_valley_behind_a_valve, "pressure"),
    (_high_summit, "gravity"),
    (_weak_well, "well"),
    (_untested_well, "well and tank"),
    (_weak_pump, "pump"),
    (_short_curve, "well"),
    (_unknown_pump, "pump"),
    (_low_relief, "well"),
    (_small_tank, "well and tank"),
    (_overdrawn_tank, "well and tank"),
    (_low_typed_flow, None),
    (_too_short, "gravity"),
    (_unrated_pipe, None),
    (_hot_water, "pressure"),
    (_hard_stop, "pressure"),
    (_one_block_only, "pressure"),
    (_soft_ground, None),
    (_falling_lateral, "pressure"),
    (_no_flow, "gravity"),
    (_worksheets_alone, None),
    (_looser_limits, None),
]
