"""Seeded small designs with every feature that bears on size, and brute force through the real solver."""

import copy
import random
from itertools import product

from apps.hydraulics.rows import CriterionRow, PipeRow, PriceRow
from apps.hydraulics.tables import Tables
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.errors import DesignError
from apps.reference.shipped import shipped_tables
from tests.designs import gravity, line, outlet, pipe, pressure, pump, segment

# Few sizes keep brute force quick. Sch 40's rating falls with size; the others' does not.
SIZES = {"PVC Sch 40": (0.75, 1, 1.5, 3), "PVC SDR 26": (1, 1.25, 2, 4), "CPVC CTS SDR 11": (0.75, 1, 2)}
KINDS = ("gravity", "pressure", "pump", "pump to tank", "pump with curve", "pump with relief")


def tables(prices=None, clearance_ft=0):
    rows = [
        row
        for row in shipped_tables()
        if not isinstance(row, PipeRow) or row.nominal_in in SIZES.get(row.series, ())
        if row.tag != "criteria|grade_line_clearance"
    ]
    rows.append(CriterionRow(criterion="grade_line_clearance", value=clearance_ft))
    for (series, size), price in (prices or {}).items():
        code = "4120" if series.startswith("CPVC") else "1120"
        rows.append(
            PriceRow(item="pipe", series=series, nominal_in=size, material_code=code, price_usd=price)
        )
    return Tables(rows)


def random_case(seed, kind, count=4):
    """A design, the tables to read, and the prices in them."""
    chance = random.Random(f"{kind} {seed}")

    def sometimes(share=0.25):
        return chance.random() < share

    segments, blocks, surges = [], [], []
    for index in range(count):
        series = chance.choice(["PVC Sch 40", "PVC Sch 40", *SIZES])
        length_ft = 0 if sometimes(0.1) else round(chance.uniform(100, 1500), chance.randrange(3))
        part = segment(f"S{index}", length_ft, chance.randint(60, 130), pipe=pipe(1, series))
        part["from"] = chance.choice(["source"] + [each["name"] for each in segments] * 4)
        if index == count - 1 or sometimes(0.7):
            part["outlet"] = outlet(chance.uniform(1, 6), chance.choice([0, 7, 15]))
            if sometimes():
                part["lateral_outlets"] = chance.randint(2, 9)
        if length_ft and sometimes(0.4):
            stations = sorted(chance.uniform(0, length_ft) for _ in range(3))
            part["profile"] = [[each, chance.randint(40, 150)] for each in stations]
        if sometimes(0.5):
            kinds = ["elbow_90", "globe_valve_open", "tee_branch", "hydrant_with_stem"]
            part["fittings"] = [{"type": chance.choice(kinds), "count": chance.randint(1, 6)}]
            if sometimes():
                part["fittings"][0]["length_ft"] = 12
        if sometimes():
            part["losses"] = [{"name": "Loss", chance.choice(["k", "psi", "cv"]): chance.uniform(4, 12)}]
        if sometimes(0.2):
            part["reducing_valve_psi"] = chance.randint(20, 70)
        for key, value in (("c_factor", 110), ("flow_gpm", 7), ("locked", True)):
            if sometimes(0.1):
                part[key] = value
        if sometimes(0.07):
            part["pipe"] = {"material": "PVC", "nominal_in": 1, "inside_diameter_in": 1.1}
        follows = {"pipeline": "Line", "segment": part["name"]}
        if sometimes(0.2):
            surges.append(
                {"name": part["name"], "follows": follows, "closing_time_s": chance.choice([None, 4])}
            )
        if sometimes(0.2) and "series" in part["pipe"]:
            # 1.93 ft of cover puts the center 2 ft deep only on 1-1/2 in and larger.
            part["pipe"]["nominal_in"] = SIZES[series][2]
            part.pop("fittings", None)
            follows = follows | {"part": chance.choice(["reducer", "reducer", "end"])}
            blocks.append({"name": part["name"], "follows": follows, "soil": "Dense sand", "cover_ft": 1.93})
        segments.append(part)

    head_ft = chance.uniform(50, 200)
    if kind == "gravity":
        source = gravity(100 + head_ft)
    elif kind == "pressure":
        source = pressure(100, head_ft / 2.31, head_ft / 2.31 + chance.uniform(0, 60))
    elif kind == "pump with curve":
        source = pump(100, curve=[[0, head_ft + 50], [40, head_ft - 40]])
    elif kind == "pump with relief":
        source = pump(100, high_psi=chance.randint(30, 110), head_limit_ft=head_ft * 2)
    else:
        # Deep enough that the static line comes near the ratings.
        source = pump(chance.choice([100, -20, -260]), head_limit_ft=chance.uniform(200, 800))
        segments[0]["pipe"] = pipe(1.5, "PVC Sch 40")
        segments[0].pop("fittings", None)
    if kind == "pump to tank":
        segments[-1]["outlet"] = {"flow_gpm": 5, "tank": {"low_psi": 30, "high_psi": 50}}
    design = line(source, *segments, temperature_f=chance.choice([None, None, 90]))
    prices = None
    if sometimes(0.4):
        prices = {(s, size): round(size * chance.uniform(0.5, 1.5), 2) for s in SIZES for size in SIZES[s]}
    design |= {"thrust_blocks": blocks, "surge_checks": surges}
    return design, tables(prices, chance.choice([0, 0, 5])), prices


def deep_well(seed):
    """Small pipe downstream drives the pump's head past the rating of large pipe upstream."""
    chance = random.Random(seed)
    segments = [
        segment(f"S{n}", chance.randint(1500, 4000), chance.randint(0, 100), pipe=pipe(1, "PVC Sch 40"))
        | {"outlet": outlet(chance.uniform(2, 3.3), 10)}
        for n in range(4)
    ]
    source = pump(-chance.randint(150, 350), head_limit_ft=chance.randint(560, 740))
    return line(source, *segments), tables(), None


def cost_if_it_passes(design, tables, prices):
    try:
        results = calculate(io.parse(design), tables).results
    except DesignError:
        return None
    limit_ft = design["pipelines"][0]["source"].get("head_limit_ft")
    if results.status == "fail" or (limit_ft and results.pipelines[0].required_head_ft > limit_ft):
        return None
    return sum(
        part["length_ft"] * (prices[part["pipe"]["series"], size] if prices else size)
        for part in open_rows(design)
        for size in [part["pipe"]["nominal_in"]]
    )


def open_rows(design):
    segments = design["pipelines"][0]["segments"]
    return [part for part in segments if "series" in part["pipe"] and not part.get("locked")]


def least_cost(design, tables, prices):
    """The cheapest combination of sizes that passes, trying them from the cheapest up."""
    design = copy.deepcopy(design)
    rows = open_rows(design)

    def cost(sizes):
        rates = [prices[r["pipe"]["series"], s] if prices else s for r, s in zip(rows, sizes, strict=True)]
        return sum(rate * row["length_ft"] for rate, row in zip(rates, rows, strict=True))

    for sizes in sorted(product(*(SIZES[row["pipe"]["series"]] for row in rows)), key=cost):
        for row, size in zip(rows, sizes, strict=True):
            row["pipe"]["nominal_in"] = size
        if (found := cost_if_it_passes(design, tables, prices)) is not None:
            return found
    return None
