"""Where air vents and drains would help. This is advice: it never changes a verdict."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from math import atan2, ceil, degrees

from apps.hydraulics import trench
from apps.hydraulics.design import Criteria, GravitySource, Point
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import fixed, plain

AIR_VENT, DRAIN = "air_vent", "drain"
LABELS = {AIR_VENT: "Air vent", DRAIN: "Drain"}
CAVEAT = "Vents and drains are advice, not an NRCS requirement. Check them against your state's standard."
PRACTICE = "Common practice"
SECOND_HAND = "NRCS practice standard 430, as quoted second-hand"

GRADE_REACH_FT = 25.0  # a grade is measured over at least this
VENT_SERVES_FT = 100.0  # a break this near a vent needs no other
NOISE_SPAN = 7.0  # standard errors: scatter alone seldom spans more
MOST_SPACED_VENTS = 10_000


@dataclass(frozen=True, slots=True)
class Advice:
    kind: str  # "air_vent" or "drain"
    reason: str  # "summit", "high_end", "grade_break", "long_run" or "low_point"
    index: int  # of its segment
    distance_ft: float  # from the segment's start
    station_ft: float  # from the source
    elevation_ft: float
    message: str
    source: str

    @property
    def label(self) -> str:
        return LABELS[self.kind]


@dataclass(eq=False, slots=True)
class _Node:
    """A point of the trench. Segments that meet share one."""

    row: SegmentResult
    distance_ft: float
    station_ft: float
    elevation_ft: float
    noise_ft: float
    above: "_Node | None"
    below: list["_Node"] = field(default_factory=list)
    has_outlet: bool = False


def advise(
    result: PipelineResult, criteria: Criteria, sources: Mapping[str, str] | None = None
) -> list[Advice]:
    """In row order, then along the row. `sources` gives each criterion's source, by its name."""
    sources = sources or {}
    nodes = _trench(result)
    found: list[Advice] = []

    def add(kind: str, reason: str, row: SegmentResult, point: Point, message: str, source: str) -> None:
        station_ft = row.start_station_ft + point[0]
        found.append(Advice(kind, reason, row.index, point[0], station_ft, point[1], message, source))

    summits, lows = _turning_points(nodes, criteria.vent_summit_ft)
    vents = set()
    for node, falls in summits.items():
        reason, message = "summit", "Air collects at this summit."
        if not falls:
            reason, message = "high_end", "The line ends high, with no outlet to let air out."
        vents.add(node)
        add(AIR_VENT, reason, node.row, _surveyed(node, 1), message, PRACTICE)
    for node in lows:
        if node.above or not isinstance(result.pipeline.source, GravitySource):
            message = "Water stands at this low point and can freeze."
            add(DRAIN, "low_point", node.row, _surveyed(node, -1), message, PRACTICE)
    for angle_deg, node in sorted(_breaks(nodes, criteria.vent_break_deg), key=lambda each: -each[0]):
        if vents.isdisjoint(_near(node)):
            vents.add(node)
            message = (
                f"The grade breaks downward by {fixed(angle_deg)}°, over {plain(criteria.vent_break_deg)}°."
            )
            source = sources.get("air_vent_grade_break", SECOND_HAND)
            add(AIR_VENT, "grade_break", node.row, _surveyed(node, 0), message, source)
    message = f"Keeps the run between vents within {plain(criteria.vent_spacing_ft)} ft."
    grounds: dict[int, tuple[Point, ...]] = {}
    for row, distance_ft in _spaced(nodes, vents, criteria.vent_spacing_ft):
        ground = grounds.get(row.index) or grounds.setdefault(row.index, row.ground)
        point = distance_ft, trench.elevation_at_ft(ground, distance_ft)
        add(AIR_VENT, "long_run", row, point, message, sources.get("air_vent_spacing", SECOND_HAND))
    return sorted(found, key=lambda each: (each.index, each.distance_ft, each.kind))


def _trench(result: PipelineResult) -> list[_Node]:
    """Every point, each after the one upstream of it. A well's drop pipe is left out."""
    nodes: list[_Node] = []
    ends: dict[int | None, _Node | None] = {None: None}
    for index in result.pipeline.downstream_order():
        row = result.segments[index]
        line, noise_ft = trench.trench(row), NOISE_SPAN * trench.scatter_ft(row)
        node, first = ends[row.segment.parent], 0
        if node is None and (row.segment.parent is not None or trench.starts_in_well(result, row)):
            at_pump = trench.starts_in_well(result, row)
            while first + 1 < len(line) and (
                (at_pump and not line[first][0]) or trench.is_upright(line[first], line[first + 1])
            ):
                first += 1
            if first + 1 == len(line):
                ends[index] = None
                continue
        for distance_ft, elevation_ft in line[first:]:
            station_ft = row.start_station_ft + distance_ft
            if node is None or (station_ft, elevation_ft) != (node.station_ft, node.elevation_ft):
                node = _Node(row, distance_ft, station_ft, elevation_ft, noise_ft, node)
                if node.above:
                    node.above.below.append(node)
                nodes.append(node)
            if row.segment.parent is None and not (distance_ft or ends[None]):
                ends[None] = node
        assert node is not None
        node.has_outlet |= row.segment.outlet is not None
        ends[index] = node
    return nodes


def _turning_points(nodes: list[_Node], height_ft: float) -> tuple[dict[_Node, bool], list[_Node]]:
    """Summits, each with whether the line falls after it, and low points.

    The line has turned once it has come back by `height_ft`. A top from which one branch climbs on
    is no summit, since the air follows that branch; the same holds for water at a low point.
    """
    summits: dict[_Node, bool] = {}
    lows: dict[_Node, None] = {}
    passed_high, passed_low = set(), set()
    states: dict[_Node, tuple[int, _Node, _Node]] = {}
    for node in nodes:
        # Past the source's own station, a line with nothing upstream has come up out of a well.
        trend, high, low = states[node.above] if node.above else (int(node.station_ft > 0), node, node)
        z, turn_ft = node.elevation_ft, max(height_ft - TOLERANCE, node.noise_ft, TOLERANCE)
        if trend >= 0 and z > high.elevation_ft:
            passed_high.add(high)
            high = node
        if trend <= 0 and z < low.elevation_ft:
            passed_low.add(low)
            low = node
        if trend >= 0 and high.elevation_ft - z >= turn_ft:
            if trend:
                summits[high] = True
            trend, low = -1, node
        elif trend <= 0 and z - low.elevation_ft >= turn_ft:
            lows[low] = None
            trend, high = 1, node
        states[node] = trend, high, low
        if not node.below and trend > 0 and not node.has_outlet:
            summits.setdefault(high, False)
        elif not node.below and trend < 0:
            lows[low] = None
    kept = {node: falls for node, falls in summits.items() if node not in passed_high}
    return kept, [node for node in lows if node not in passed_low]


def _surveyed(node: _Node, seek: int) -> Point:
    """The survey point that a node stands for: the highest near it (1), the lowest (-1) or its own (0)."""
    points, distance_ft = node.row.segment.profile, node.distance_ft
    reach_ft = trench.REACH_FT if seek else TOLERANCE
    near = points[
        bisect_left(points, (distance_ft - reach_ft,)) : bisect_left(points, (distance_ft + reach_ft,))
    ]
    own = distance_ft, node.elevation_ft
    if not seek:
        return near[0] if len(near) == 1 else own
    if len(near) < trench.CLOSE_POINTS:
        return own
    if distance_ft in (0, node.row.segment.length_ft):
        near = (own, *near)
    return max(near, key=lambda point: seek * point[1])


def _breaks(nodes: list[_Node], limit_deg: float) -> Iterator[tuple[float, _Node]]:
    """Places where the line turns down by more than the limit, and then falls."""
    for node in nodes:
        behind = node.above
        while behind and node.station_ft - behind.station_ft < GRADE_REACH_FT:
            behind = behind.above
        if behind is None:
            continue
        run_ft, rise_ft = node.station_ft - behind.station_ft, node.elevation_ft - behind.elevation_ft
        sharpest_deg, ahead = 0.0, node.below.copy()
        for each in ahead:
            onward_ft, fall_ft = each.station_ft - node.station_ft, node.elevation_ft - each.elevation_ft
            if onward_ft < GRADE_REACH_FT:
                ahead += each.below
            elif (
                fall_ft > 0
                and (rise_ft * onward_ft + fall_ft * run_ft) / (run_ft + onward_ft) > node.noise_ft
            ):
                sharpest_deg = max(sharpest_deg, degrees(atan2(rise_ft, run_ft) + atan2(fall_ft, onward_ft)))
        if sharpest_deg > limit_deg + TOLERANCE:
            yield sharpest_deg, node


def _near(node: _Node) -> list[_Node]:
    near = [node]
    for each in near:
        near += [one for one in each.below if one.station_ft - node.station_ft <= VENT_SERVES_FT]
    above = node.above
    while above and node.station_ft - above.station_ft <= VENT_SERVES_FT:
        near.append(above)
        above = above.above
    return near


def _spaced(
    nodes: list[_Node], vents: set[_Node], spacing_ft: float
) -> Iterator[tuple[SegmentResult, float]]:
    """The fewest further vents that keep each run within the spacing, evenly spread."""
    run_ends_ft: dict[_Node, float] = {}
    for node in reversed(nodes):
        open_below = () if node in vents else node.below
        run_ends_ft[node] = max((run_ends_ft[each] for each in open_below), default=node.station_ft)
    last_vents_ft: dict[_Node, float] = {}
    count = 0
    for node in nodes:
        last_ft = last_vents_ft[node.above] if node.above else node.station_ft
        while node.above and (run_ft := run_ends_ft[node] - last_ft) > spacing_ft + TOLERANCE:
            station_ft = last_ft + run_ft / ceil(run_ft / spacing_ft - 1e-12)
            if station_ft <= node.above.station_ft:
                # The even place lies above a fork, where a longer branch has set the spacing.
                station_ft = (node.above.station_ft + last_ft + spacing_ft) / 2
            if station_ft > node.station_ft or (count := count + 1) > MOST_SPACED_VENTS:
                break
            last_ft = station_ft
            yield node.row, station_ft - node.row.start_station_ft
        last_vents_ft[node] = node.station_ft if node in vents else last_ft
