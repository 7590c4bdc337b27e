"""A design as EPANET's nodes and links.

Segment flows carry over exactly, so EPANET's heads differ only by its friction constant.
"""

import re
import unicodedata
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from apps.hydraulics import formulas, losses, totals
from apps.hydraulics.design import Loss, Point, PumpSource
from apps.hydraulics.pump import peak
from apps.hydraulics.results import PipelineResult, Results, SegmentResult

MAX_ID_BYTES = 31
# EPANET turns a valve's psi into feet at its own rate, so settings are restated to give our feet.
EPANET_PSI_PER_FT = 0.4333
# EPANET's K losses are 0.02517 K Q² / D⁴, in cfs and ft. This is ours over its.
EPANET_K_RATIO = (0.4085 * 448.831 / 144) ** 2 / (2 * 32.2) / 0.02517
# EPANET allows no pipe of zero length, and no reducing valve beside a reservoir or another such valve.
STUB_FT = 0.001
_NOT_IN_IDS = re.compile(r'[\s;"]+|^\[')
_PLAIN_MARKS = str.maketrans(
    {"“": '"', "”": '"', "‘": "'", "’": "'", "–": "-", "—": "-", "×": "x", "°": " deg"}
)

Entry = tuple[tuple[str | float, ...], str]  # a line's fields, and its comment


class Ids:
    """Nodes and links each have their own set. EPANET's Windows program ignores case."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def exact(self, name: str) -> str | None:
        """The name itself, if EPANET allows it and it is free."""
        return self.like(name) if _allowed(name) == name and name.casefold() not in self._taken else None

    def like(self, name: str, suffix: str = "") -> str:
        found, number = _allowed(name, suffix), 1
        while found.casefold() in self._taken:
            number += 1
            found = _allowed(name, f"{suffix}_{number}")
        self._taken.add(found.casefold())
        return found


def in_ascii(text: str) -> str:
    """EPANET's Windows program reads no UTF-8. Accents are dropped, and other letters become "?".

    >>> in_ascii("Peña’s “Main”")
    'Pena\\'s "Main"'
    """
    plain = unicodedata.normalize("NFKD", text.translate(_PLAIN_MARKS))
    return (
        "".join(each for each in plain if not unicodedata.combining(each)).encode("ascii", "replace").decode()
    )


def _allowed(name: str, suffix: str = "") -> str:
    stem = _NOT_IN_IDS.sub("_", in_ascii(name)) or "Row"
    return stem[: MAX_ID_BYTES - len(suffix)] + suffix


class _Node(NamedTuple):
    id: str
    x: float
    y: float
    is_reservoir: bool = False


@dataclass
class Network:
    sections: dict[str, list[Entry]] = field(default_factory=dict)
    end_ids: dict[tuple[int, int], str] = field(default_factory=dict)  # by pipeline and segment
    nodes: Ids = field(default_factory=Ids)
    links: Ids = field(default_factory=Ids)

    def add(self, section: str, *fields: str | float, comment: str = "") -> None:
        self.sections.setdefault(section, []).append((fields, comment))


def build(results: Results) -> Network:
    network = Network()
    names = {
        (p, row.index): row.segment.name for p, each in enumerate(results.pipelines) for row in each.segments
    }
    # Names that need no change are claimed first, so that no made-up ID takes one.
    exact = {place: network.nodes.exact(name) for place, name in names.items()}
    network.end_ids = {place: exact[place] or network.nodes.like(name) for place, name in names.items()}
    for each in network.end_ids.values():
        network.links.like(each)  # A segment's pipe shares its junction's ID.
    top = 0.0
    for index, result in enumerate(results.pipelines):
        if result.segments:
            top = _add_pipeline(network, index, result, top)
    return network


def demands_gpm(result: PipelineResult) -> list[float]:
    """Each segment's flow, less the flows that it feeds."""
    demands = [row.flow_gpm for row in result.segments]
    for row in result.segments:
        if row.segment.parent is not None:
            demands[row.segment.parent] -= row.flow_gpm
    return [round(each, 9) + 0.0 for each in demands]


def pump_curve(result: PipelineResult) -> list[Point]:
    """The typed curve; with none, the duty point. Empty where there is no pump to model."""
    source = result.pipeline.source
    if not isinstance(source, PumpSource):
        return []
    if not source.curve:
        has_duty = result.flow_gpm > 1e-3 and result.required_head_ft > 1e-3
        return [(result.flow_gpm, result.required_head_ft)] if has_duty else []
    # EPANET takes only a falling curve, so one that rises first starts at its peak.
    points = list(source.curve[source.curve.index(peak(source.curve)) :])
    if points[0][0] > 0:
        points.insert(0, (0.0, points[0][1]))  # Below its first point the pump gives that point's head.
    if len(points) == 3:
        # EPANET fits a smooth curve through exactly three points, and straight lines through more.
        points.insert(1, ((points[0][0] + points[1][0]) / 2, (points[0][1] + points[1][1]) / 2))
    for number, (_, (flow_gpm, head_ft)) in enumerate(pairwise(points), 1):
        points[number] = flow_gpm, min(head_ft, points[number - 1][1] - 1e-4)  # It refuses a level curve.
    return points


def _add_pipeline(network: Network, index: int, result: PipelineResult, top: float) -> float:
    """The map draws stations across and gives each branch a lane. Returns the next free lane."""
    lane_ft = max(max(row.end_station_ft for row in result.segments) / 12, 10.0)
    ends: dict[int | None, _Node] = {None: _add_source(network, result, top, lane_ft / 2)}
    continued: set[int | None] = set()
    demands = demands_gpm(result)
    for number in result.pipeline.downstream_order():
        row = result.segments[number]
        start = ends[row.segment.parent]
        lane = start.y
        if row.segment.parent in continued:
            lane = top = top - lane_ft
        continued.add(row.segment.parent)
        end = _Node(network.end_ids[index, number], start.x + max(row.segment.length_ft, lane_ft / 2), lane)
        _add_junction(network, end, row.segment.end_elevation_ft, demands[number], row.segment.name)
        _add_segment(network, row, start, end)
        ends[number] = end
    return top - 2 * lane_ft


def _add_junction(network: Network, node: _Node, elevation_ft: float, demand_gpm: float, note: str) -> None:
    network.add("JUNCTIONS", node.id, elevation_ft, demand_gpm, comment="" if note == node.id else note)
    network.add("COORDINATES", node.id, round(node.x, 2), round(node.y, 2))


def _add_source(network: Network, result: PipelineResult, y: float, pump_width: float) -> _Node:
    name, source, curve = result.pipeline.name, result.pipeline.source, pump_curve(result)
    head_ft = source.elevation_ft if curve else result.source_head_ft
    reservoir = _Node(network.nodes.like("Source"), -pump_width if curve else 0.0, y, is_reservoir=True)
    network.add("RESERVOIRS", reservoir.id, head_ft - result.suction_loss_ft, comment=name)
    network.add("COORDINATES", reservoir.id, round(reservoir.x, 2), round(y, 2))
    if not curve:
        return reservoir
    assert isinstance(source, PumpSource)
    outlet, pump = _Node(network.nodes.like("Pump_outlet"), 0.0, y), network.links.like("Pump")
    _add_junction(network, outlet, result.pipeline.start_elevation_ft, 0.0, name)
    network.add("PUMPS", pump, reservoir.id, outlet.id, "HEAD", pump, comment=name)
    for flow_gpm, head_ft in curve:
        network.add("CURVES", pump, flow_gpm, head_ft)
    efficiency = _allowed(pump, "_efficiency")
    for flow_gpm in (0.0, 2 * curve[-1][0]):
        network.add("CURVES", efficiency, flow_gpm, source.efficiency_pct)
    network.add("ENERGY", "Pump", pump, "Efficiency", efficiency)
    return outlet


def _add_segment(network: Network, row: SegmentResult, start: _Node, end: _Node) -> None:
    """Its valves stand in a row at its start, and then comes its pipe."""
    segment, at = row.segment, start
    bore_in = segment.pipe.inside_diameter_in
    links = [_device(loss, row) for loss in segment.losses if loss.k is None and row.flow_gpm]
    if segment.reducing_valve_psi is not None:
        setting = formulas.to_ft(segment.reducing_valve_psi) * EPANET_PSI_PER_FT
        links.insert(0, ("PRV", setting, "Reducing valve"))
        if start.is_reservoir:
            links.insert(0, ("stub", 0.0, "Joins the reducing valve to the source"))
    for number, (kind, setting, note) in enumerate(links, 1):
        part = number / (len(links) + 1) / 3
        after = _Node(network.nodes.like(end.id, f"_{kind}"), start.x + (end.x - start.x) * part, end.y)
        _add_junction(network, after, row.start_elevation_ft, 0.0, note)
        link = network.links.like(end.id, f"_{kind}")
        if kind == "stub":
            network.add("PIPES", link, at.id, after.id, STUB_FT, bore_in, segment.c_factor, 0, comment=note)
        else:
            network.add("VALVES", link, at.id, after.id, bore_in, kind, setting, 0, comment=note)
        at = after
    length_ft = max(totals.total_length_ft(row) * row.outlet_factor, STUB_FT)
    minor_k = sum(loss.k or 0.0 for loss in segment.losses)
    note = segment.pipe.label
    if row.fitting_length_ft:
        note += f"; {segment.length_ft:g} ft of pipe and {row.fitting_length_ft:g} ft for fittings"
    if row.outlet_factor != 1:
        note += f"; length times F = {row.outlet_factor:.4f}"
    network.add("PIPES", end.id, at.id, end.id, length_ft, bore_in, segment.c_factor, minor_k, comment=note)


def _device(loss: Loss, row: SegmentResult) -> tuple[str, float, str]:
    """A throttle valve that loses the same at the design flow. A pressure breaker unbalances the solver."""
    if loss.cv is None:
        return (
            "TCV",
            losses.loss_ft(loss, row) / formulas.coefficient_loss_ft(1.0, row.velocity_fps) * EPANET_K_RATIO,
            loss.name,
        )
    return "TCV", formulas.valve_k(loss.cv, row.segment.pipe.inside_diameter_in), loss.name
