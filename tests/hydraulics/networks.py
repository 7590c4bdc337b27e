"""Seeded random pipelines, and the same networks written for EPANET.

Nothing here calls Gradeline: bores, C and fitting lengths are the workbook's, typed in.
"""

import random
from itertools import pairwise

from tests.designs import gravity, line, outlet, pipe, pressure, segment
from tests.epanet import FRICTION_RATIO, run_inp

# PVC Sch 40 by nominal size: bore, C, and a 90 degree elbow's length.
SCH_40 = {
    1: (1.049, 130, 2.7),
    1.25: (1.380, 140, 3.7),
    1.5: (1.610, 140, 4.3),
    2: (2.067, 140, 5.5),
    3: (3.068, 150, 8.1),
}
EPANET_PSI = 2.31 * 0.4333  # one of ours, in its


def random_line(seed, source=None, valves=True):
    """A tree with fittings, all three kinds of device, surveyed ground and typed flows."""
    chance = random.Random(seed)
    segments = []
    for number in range(chance.randint(2, 25)):
        length_ft = chance.randint(50, 900)
        more = {"from": f"S{chance.randint(max(0, number - 4), number - 1)}" if number else "source"}
        more["pipe"] = pipe(chance.choice(list(SCH_40)) if number > 3 else 3, "PVC Sch 40")
        if chance.random() < 0.5:
            more["fittings"] = [
                {"type": "elbow_90", "count": chance.randint(1, 4)},
                {"type": "chemigation_valve", "length_ft": 12},
            ]
        devices = {"k": chance.uniform(0.5, 12), "cv": chance.uniform(25, 90), "psi": chance.uniform(1, 5)}
        more["losses"] = [
            {"name": key, key: value} for key, value in devices.items() if chance.random() < 0.2
        ]
        if chance.random() < 0.4:
            stations = sorted(chance.sample(range(1, length_ft), 3))
            more["profile"] = [[station, chance.uniform(20, 160)] for station in stations]
        if valves and number and chance.random() < 0.2:
            more["reducing_valve_psi"] = chance.randint(15, 80)
        if chance.random() < 0.1:
            more["c_factor"] = chance.randint(100, 150)
        segments.append(segment(f"S{number}", length_ft, chance.uniform(40, 130), **more))
    feeding = {each["from"] for each in segments}
    for each in segments:
        if each["name"] not in feeding or chance.random() < 0.3:
            each["outlet"] = outlet(chance.uniform(1, 5), chance.randint(0, 25))
        if chance.random() < 0.15:
            each["flow_gpm"] = chance.uniform(2, 12)
    return line(source or chance.choice([gravity(330), pressure(100, 70, 90)]), *segments)


class Network:
    """A design's first pipeline, with every flow scaled, and with its reducing valves working or open."""

    def __init__(self, design, scale=1.0, valves=True, fixed_losses=True):
        pipeline = design["pipelines"][0]
        self.source_ft, self.segments = pipeline["source"]["elevation_ft"], pipeline["segments"]
        self.valves, self.fixed_losses = valves, fixed_losses
        self.sections = {"JUNCTIONS": [f"source {self.source_ft} 0"], "PIPES": [], "VALVES": []}
        self.points = {}  # each segment's (node, elevation_ft), from past its devices to its end
        self.flows_gpm = {}
        for each in reversed(self.segments):
            added_gpm = self._fed_gpm(each) + scale * each.get("outlet", {}).get("flow_gpm", 0)
            self.flows_gpm[each["name"]] = scale * each["flow_gpm"] if "flow_gpm" in each else added_gpm
        for each in self.segments:
            self._lay(each)

    def _fed_gpm(self, above):
        return sum(self.flows_gpm[each["name"]] for each in self.segments if each["from"] == above["name"])

    def _junction(self, name, elevation_ft, demand_gpm=0):
        self.sections["JUNCTIONS"].append(f"{name} {elevation_ft} {demand_gpm}")
        return name

    def _valve(self, node, elevation_ft, bore_in, setting):
        """On a stub of wide pipe, since EPANET will not join some valves directly."""
        name = f"V{len(self.sections['VALVES'])}"
        inlet, beyond = self._junction(f"{name}in", elevation_ft), self._junction(name, elevation_ft)
        self.sections["PIPES"].append(f"{name}stub {node} {inlet} 0.01 6 150")
        self.sections["VALVES"].append(f"{name} {inlet} {beyond} {bore_in} {setting}")
        return beyond

    def _lay(self, each):
        name, length_ft = each["name"], each["length_ft"]
        bore_in, c_factor, elbow_ft = SCH_40[each["pipe"]["nominal_in"]]
        node, start_ft = self.points.get(each["from"], [("source", self.source_ft)])[-1]
        if self.valves and "reducing_valve_psi" in each:
            node = self._valve(node, start_ft, bore_in, f"PRV {each['reducing_valve_psi'] * EPANET_PSI}")
        for loss in each["losses"]:
            if "psi" in loss and self.fixed_losses:
                node = self._valve(node, start_ft, bore_in, f"PBV {loss['psi'] * EPANET_PSI}")
            elif "cv" in loss:
                # The K that loses 1 psi at a flow of Cv.
                k = 2.31 * 2 * 32.2 / (0.4085 * loss["cv"] / bore_in**2) ** 2
                node = self._valve(node, start_ft, bore_in, f"TCV {k}")
        fittings_ft = sum(f.get("length_ft", elbow_ft) * f.get("count", 1) for f in each.get("fittings", ()))
        k = sum(loss.get("k", 0) for loss in each["losses"])
        self.points[name] = [(node, start_ft)]
        ground = [(0, start_ft), *each.get("profile", ()), (length_ft, each["end_elevation_ft"])]
        for (x0, _), (x1, elevation_ft) in pairwise(ground):
            if x1 == length_ft:
                end = self._junction(name, elevation_ft, self.flows_gpm[name] - self._fed_gpm(each))
            else:
                end = self._junction(f"{name}at{x1}", elevation_ft)
            part = (x1 - x0) / length_ft
            reach_ft = part * (length_ft + fittings_ft) * FRICTION_RATIO
            self.sections["PIPES"].append(
                f"{end} {node} {end} {reach_ft} {bore_in} {each.get('c_factor', c_factor)} {k * part}"
            )
            self.points[name].append((end, elevation_ft))
            node = end

    def solve(self, head_ft, curve=None):
        """From a reservoir at this head, through a pump if it has a curve."""
        sections = {"RESERVOIRS": [f"water {head_ft}"], **self.sections, "OPTIONS": ["ACCURACY 1e-5"]}
        if curve:
            sections["PUMPS"] = ["pump water source HEAD curve"]
            sections["CURVES"] = [f"curve {gpm} {ft}" for gpm, ft in curve]
        else:
            sections["PIPES"] = [*sections["PIPES"], "feed water source 0.01 6 150"]
        return run_inp("".join(f"[{name}]\n" + "\n".join(lines) + "\n" for name, lines in sections.items()))

    def pressures_ft(self, solution, name):
        return [solution.heads_ft[node] - elevation_ft for node, elevation_ft in self.points[name]]

    def least_spare_ft(self, solution):
        """Over every outlet's need, and over 0 at every point past the source."""
        spare = []
        for each in self.segments:
            heads = self.pressures_ft(solution, each["name"])
            spare += heads[1:] if self.points[each["name"]][0][0] == "source" else heads
            if "outlet" in each:
                spare.append(heads[-1] - 2.31 * each["outlet"]["required_psi"])
        return min(spare)
