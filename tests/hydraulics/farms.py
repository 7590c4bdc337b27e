"""Seeded random farm systems, and each state of one as EPANET sees it. Nothing here calls Gradeline."""

import random
from itertools import combinations

from tests.designs import line, outlet, pipe, segment
from tests.epanet import FRICTION_RATIO, run_inp
from tests.hydraulics.networks import SCH_40

RATINGS_PSI = {1: 450, 1.25: 370, 1.5: 330, 2: 280, 3: 260}  # ASTM D1785, Sch 40


def random_farm(seed, tank=True, turns=False):
    """A well with a pump curve, a tree of troughs and laterals, and mostly a pressure tank."""
    chance = random.Random(seed)
    depth_ft, shutoff_ft, most_gpm = chance.uniform(20, 150), chance.uniform(250, 620), chance.uniform(12, 45)
    curve = [[most_gpm * n / 5, shutoff_ft * (1 - 0.97 * (n / 5) ** 2)] for n in range(6)]
    well = {"ground_elevation_ft": 1000, "depth_to_water_ft": depth_ft, "drawdown_ft": 15}
    source = {
        "kind": "pump",
        "efficiency_pct": 60,
        "curve": curve,
        "well": well | {"yield_gpm": chance.uniform(15, 60)},
    }
    rows = [
        segment("S0", depth_ft + 15, 1000, role="well", pipe=pipe(1.5, "PVC Sch 40"), **{"from": "source"})
    ]
    for number in range(1, chance.randint(3, 8)):
        row = segment(f"S{number}", chance.randint(200, 1500), 1000 + chance.uniform(-70, 50))
        row |= {
            "from": f"S{chance.randrange(number)}",
            "pipe": pipe(chance.choice([1.25, 1.5, 2]), "PVC Sch 40"),
        }
        row["outlet"] = outlet(chance.uniform(1, 3), chance.choice([0, 5, 10, 20]), max_psi=300)
        if chance.random() < 0.25:
            row["lateral_outlets"] = chance.randint(2, 12)
        if turns and chance.random() < 0.5:
            row["outlet"] |= chance.choice([{"zone": "A"}, {"zone": "B"}, {"always_open": True}])
        rows.append(row)
    if tank and chance.random() < 0.75:
        row, low_psi = chance.choice(rows[1:]), chance.choice([30, 40, 50])
        row.pop("lateral_outlets", None)
        row["outlet"] = {"flow_gpm": 5, "tank": {"low_psi": low_psi, "high_psi": low_psi + 20}}
    return line(source, *rows, at_once=chance.randint(1, 3) if turns else None)


def cases(design):
    """Each set of segment names whose outlets are open together."""
    pipeline, groups, always = design["pipelines"][0], {}, set()
    for row in (row for row in pipeline["segments"] if "outlet" in row):
        if row["outlet"].get("always_open"):
            always.add(row["name"])
        else:
            groups.setdefault(row["outlet"].get("zone", row["name"]), set()).add(row["name"])
    at_once = min(pipeline.get("at_once") or len(groups), len(groups))
    return [always.union(*chosen) for chosen in combinations(groups.values(), at_once)]


class Farm:
    def __init__(self, design):
        pipeline = design["pipelines"][0]
        self.source, self.rows = pipeline["source"], {row["name"]: row for row in pipeline["segments"]}
        well = self.source["well"]
        self.level_ft = well["ground_elevation_ft"] - well["depth_to_water_ft"] - well["drawdown_ft"]
        self.elevations_ft = {"source": self.level_ft}
        self.nodes = {}  # each segment's outlets, or its end
        for name, row in self.rows.items():
            count, start_ft = row.get("lateral_outlets", 1), self.elevations_ft[row["from"]]
            self.nodes[name] = [f"{name}n{n}" for n in range(1, count)] + [name]
            for n, node in enumerate(self.nodes[name], 1):
                self.elevations_ft[node] = start_ft + (row["end_elevation_ft"] - start_ft) * n / count

    def solve(self, drawing=(), held_psi=None, head_ft=None, pump=True, scale=1.0):
        """`drawing` outlets take their flow, and `held_psi` holds others at a pressure.

        `head_ft` replaces the pump.
        """
        demands, pipes, reservoirs = {}, [], []
        for name, row in self.rows.items():
            bore_in, c_factor, _ = SCH_40[row["pipe"]["nominal_in"]]
            nodes = self.nodes[name]
            for above, node in zip([row["from"], *nodes], nodes, strict=False):
                pipes.append(
                    f"{node} {above} {node} {row['length_ft'] / len(nodes) * FRICTION_RATIO} "
                    f"{bore_in} {c_factor}"
                )
                demands[node] = scale * row["outlet"]["flow_gpm"] / len(nodes) if name in drawing else 0
        for name, psi in (held_psi or {}).items():
            reservoirs.append(f"{name}held {self.elevations_ft[name] + 2.31 * psi}")
            pipes.append(f"{name}to {name} {name}held 0.01 6 150")
        sections = {
            "JUNCTIONS": [f"{node} {z} {demands.get(node, 0)}" for node, z in self.elevations_ft.items()]
        }
        if head_ft is not None:
            reservoirs.append(f"water {self.level_ft + head_ft}")
            pipes.append("pump water source 0.01 6 150")
        elif pump:
            reservoirs.append(f"water {self.level_ft}")
            sections["PUMPS"] = ["pump water source HEAD curve"]
            sections["CURVES"] = [f"curve {gpm} {ft}" for gpm, ft in self.source["curve"]]
        sections |= {"RESERVOIRS": reservoirs, "PIPES": pipes, "OPTIONS": ["ACCURACY 1e-5"]}
        order = ("JUNCTIONS", "RESERVOIRS", "PIPES", "PUMPS", "CURVES", "OPTIONS")
        return run_inp("".join(f"[{key}]\n" + "\n".join(sections.get(key, ())) + "\n" for key in order))

    def psi(self, solution, name):
        return [(solution.heads_ft[node] - self.elevations_ft[node]) / 2.31 for node in self.nodes[name]]

    def tank(self):
        return next(
            (
                (name, row["outlet"]["tank"])
                for name, row in self.rows.items()
                if "tank" in row.get("outlet", ())
            ),
            None,
        )
