"""Run-out: the flow that a pump will really give, which is seldom the flow that it was chosen for.

Each column of `Loads` is one way for the water to go. Its flows are scaled by one factor s until the
head that they need, the greatest of a + b s^1.852 + c s² over its places, meets the pump's curve.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import inf

import numpy as np

from apps.hydraulics import grade_lines, losses, needs, pump
from apps.hydraulics.cases import Cases
from apps.hydraulics.design import Pipeline, Point, PumpSource
from apps.hydraulics.formulas import FLOW_EXPONENT, FT_PER_PSI, TOLERANCE
from apps.hydraulics.loads import BATCH_CELLS, Flags, Floats, Loads, case_loads
from apps.hydraulics.results import PipelineResult, RunOut, SegmentResult

# Of a survey's high points. Reading fewer can only make run-out greater.
MOST_PLACES_READ = 32
# Of the tanks that can stop one pump, those with the most head are followed for the pressure that they leave.
MOST_STOPS_FOLLOWED = 5
LASTING = ("free", "cut_out")


@dataclass(frozen=True, slots=True)
class _Way:
    """One free outlet alone, with the others shut."""

    outlet: int
    basis: str  # as `RunOut` has it, or "full" for a storage tank that is about to stop the pump
    need_psi: float


@dataclass(frozen=True, slots=True)
class _Flows:
    """For each column. `flow_gpm` is NaN where the pump cannot reach the head at all."""

    flow_gpm: Floats
    head_ft: Floats  # past any flow-control valve
    off_curve: Flags
    limited: Flags


def add_runout(result: PipelineResult, cases: Cases) -> None:
    """Fill in a pump's run-out, each segment's flow then, and the pressures just before a switch stops it."""
    pipeline, rows = result.pipeline, result.segments
    source = pipeline.pump
    if source is None or not source.curve or not result.greatest_flow_gpm:
        return
    places = [_places(row) for row in rows]
    place_count = sum(len(ground) + len(outlets) for ground, outlets in places)
    for loads in case_loads(pipeline, rows, cases, place_count):
        flows = _meet_the_curve(source, loads, _Terms(loads, places))
        if (column := _greatest(flows, loads.source_gpm > 0)) is not None:
            case = cases.names(loads.first + column) if cases.are_listed else None
            _record(
                result, loads, flows, loads.source_gpm > 0, _runout(flows, column, "together", None, case)
            )

    ways, stops = list(_free_ways(pipeline)), []
    width = max(BATCH_CELLS // max(place_count, len(rows)), 1)
    for first in range(0, len(ways), width):
        batch = ways[first : first + width]
        loads = _alone(pipeline, rows, batch)
        flows = _meet_the_curve(
            source, loads, _Terms(loads, places, np.array([way.need_psi for way in batch]))
        )
        for basis in (*LASTING, "cut_in"):
            chosen = np.array([way.basis == basis for way in batch])
            if (column := _greatest(flows, chosen)) is not None:
                _record(
                    result, loads, flows, chosen, _runout(flows, column, basis, batch[column].outlet, None)
                )
        stops += [
            (head_ft, flow_gpm, way.outlet)
            for way, flow_gpm, head_ft in zip(
                batch, flows.flow_gpm.tolist(), flows.head_ft.tolist(), strict=True
            )
            if way.basis in ("cut_out", "full") and flow_gpm > 0
        ]
    if result.static_basis == "switch":
        for head_ft, flow_gpm, outlet in sorted(stops, reverse=True)[:MOST_STOPS_FOLLOWED]:
            _add_running_pressures(result, outlet, flow_gpm, source.elevation_ft + head_ft)


def _free_ways(pipeline: Pipeline) -> Iterator[_Way]:
    for index, segment in enumerate(pipeline.segments):
        outlet = segment.outlet
        if outlet is None or not outlet.flow_gpm or (free_psi := outlet.free_psi) is None:
            continue
        yield _Way(index, "cut_in" if outlet.tank else "free", free_psi)
        if outlet.stops_the_pump:
            yield _Way(index, "cut_out" if outlet.tank else "full", outlet.required_psi)


def _alone(pipeline: Pipeline, rows: Sequence[SegmentResult], ways: Sequence[_Way]) -> Loads:
    """1 gpm along the path to each outlet."""
    is_open = np.zeros((len(rows), len(ways)), bool)
    is_open[[way.outlet for way in ways], np.arange(len(ways))] = True
    on_path = is_open.copy()
    for index in reversed(pipeline.downstream_order()):
        if (parent := pipeline.segments[index].parent) is not None:
            on_path[parent] |= on_path[index]
    return Loads(pipeline, rows, on_path.astype(float), is_open, ~on_path)


def _places(row: SegmentResult) -> tuple[list[Point], list[Point]]:
    """(share, elevation) of the ground and of the outlets that can hold the flow back."""
    segment = row.segment
    if not segment.profile and segment.lateral_outlets == 1:
        end = [(1.0, segment.end_elevation_ft)]
        start = [(0.0, row.start_elevation_ft)] if segment.losses or row.after_suction else []
        return start + end, end if segment.outlet else []
    ground = needs.highest_places((segment.share(x), z) for x, z in row.ground)
    ground = [*ground[: -1 : -(-len(ground) // MOST_PLACES_READ)], ground[-1]]
    outlets = needs.spaced_outlets(row) if segment.outlet else []
    return ground, needs.highest_places((row.share(x), z) for x, z in outlets)


class _Terms:
    """The head above the source that each place needs, as a + b s^1.852 + c s².

    a is -inf where no water goes.

    `need_psi` gives each column's one outlet a steady need. Without it a free outlet's is its least, and
    any other's grows as the square of its flow.
    """

    def __init__(
        self, loads: Loads, places: Sequence[tuple[list[Point], list[Point]]], need_psi: Floats | None = None
    ) -> None:
        pipeline = loads.pipeline
        fixed_ft, friction_ft, square_ft = loads.suction_losses_ft
        at_end: dict[int | None, tuple[Floats, Floats, Floats]] = {
            None: (fixed_ft - pipeline.source.elevation_ft, friction_ft, square_ft)
        }
        terms: list[tuple[Floats, Floats, Floats]] = []
        valve_above: dict[int | None, int | None] = {None: None}
        # By each outlet's nearest reducing valve: the terms below it, and the columns with an outlet open.
        self._below: dict[int | None, list[int]] = {}
        self._serves: dict[int | None, Flags] = {}
        self._at_valve: dict[int, tuple[Floats, Floats, Floats]] = {}
        for index in pipeline.downstream_order():
            segment = pipeline.segments[index]
            a, b, c = at_end[segment.parent]
            valve = valve_above[segment.parent]
            if (cap_ft := grade_lines.valve_line_ft(loads.rows[index])) is not None:
                valve, self._at_valve[index] = index, (a + cap_ft, b, c)
            valve_above[index], first = valve, len(terms)
            if segment.losses:
                a, c = a + loads.fixed_loss_ft[index], c + loads.cv_loss_ft[index]
            friction_ft, k_ft = loads.friction_ft[index], loads.k_loss_ft[index]
            at_end[index] = a, b + friction_ft, c + k_ft
            ground, outlets = places[index]
            wet_ft = np.where(loads.flow_gpm[index] > 0, a, -inf)
            terms += [(wet_ft + z, b + friction_ft * share, c + k_ft * share) for share, z in ground]
            if (outlet := segment.outlet) and outlet.flow_gpm:
                steady_psi = outlet.free_psi if need_psi is None else need_psi
                if steady_psi is None:
                    c = c + outlet.required_psi * FT_PER_PSI
                else:
                    a = a + steady_psi * FT_PER_PSI
                open_ft = np.where(loads.is_open[index], a, -inf)
                terms += [(open_ft + z, b + friction_ft * share, c + k_ft * share) for share, z in outlets]
                self._serves[valve] = loads.is_open[index] | self._serves.get(valve, False)
            self._below.setdefault(valve, []).extend(range(first, len(terms)))
        self.a, self.b, self.c = (np.array(part) for part in zip(*terms, strict=True))

    def head_ft(self, scale: Floats) -> Floats:
        return (self.a + self.b * scale**FLOW_EXPONENT + self.c * scale**2).max(axis=0)

    def regulated_scale(self) -> Floats:
        """The most that reducing valves let through. Infinite where an open outlet has none above it."""
        most = np.full(self.a.shape[1], -inf)
        for valve, serves in self._serves.items():
            scale: Floats | float = inf
            if valve is not None:
                below, (a, b, c) = self._below[valve], self._at_valve[valve]
                scale = _roots(self.a[below] - a, self.b[below] - b, self.c[below] - c).min(axis=0)
            most = np.where(serves, np.maximum(most, scale), most)
        return np.where(most == -inf, inf, most)


def _roots(a: Floats, b: Floats, c: Floats) -> Floats:
    """Where a + b s^1.852 + c s² reaches 0, by Newton's method from above. Infinite if it never does."""
    solvable = np.isfinite(a) & (a < 0) & (b + c > 1e-12)
    otherwise = np.where(a >= 0, 0.0, inf)
    a, b, c = np.where(solvable, a, -1), np.where(solvable, b, 0), np.where(solvable, c, 1)
    scale = (-a / np.maximum(b, c)) ** np.where(b > c, 1 / FLOW_EXPONENT, 0.5)
    for _ in range(8):
        friction = b * scale**FLOW_EXPONENT
        scale -= scale * (a + friction + c * scale**2) / (FLOW_EXPONENT * friction + 2 * c * scale**2)
    return np.where(solvable, scale, otherwise)


def _meet_the_curve(source: PumpSource, loads: Loads, terms: _Terms) -> _Flows:
    """The greatest flow at which the pump gives each column its head, held by any valves."""
    curve_gpm, curve_ft = np.array(source.curve).T
    unit_gpm = np.where(loads.source_gpm > 0, loads.source_gpm, 1.0)

    def spare_ft(flow_gpm: Floats) -> Floats:
        # A column that carries nothing needs -inf, and is not used.
        return np.minimum(np.interp(flow_gpm, curve_gpm, curve_ft) - terms.head_ft(flow_gpm / unit_gpm), 1e30)

    high_gpm = np.full_like(unit_gpm, curve_gpm[-1])
    high_ft = spare_ft(high_gpm)
    low_gpm, low_ft, off_curve, found = high_gpm, high_ft, high_ft > TOLERANCE, high_ft >= 0
    for flow_gpm in pump.rising_flows_gpm(source.curve):
        if found.all():
            break
        high_gpm, high_ft = np.where(found, high_gpm, low_gpm), np.where(found, high_ft, low_ft)
        low_gpm = np.where(found, low_gpm, flow_gpm)
        low_ft = spare_ft(low_gpm)
        found = low_ft >= 0

    # False position, halving the end that stays put (the Illinois method).
    seeking, crossing_gpm = found & (high_ft < 0), low_gpm
    moved_low = moved_high = np.zeros_like(found)
    for _ in range(100):
        if not seeking.any():
            break
        step = np.divide(low_ft, low_ft - high_ft, out=np.zeros_like(low_ft), where=seeking)
        crossing_gpm = np.where(seeking, low_gpm + (high_gpm - low_gpm) * step, crossing_gpm)
        new_ft = spare_ft(crossing_gpm)
        above = new_ft >= 0
        low_gpm, low_ft = np.where(above, (crossing_gpm, new_ft), (low_gpm, low_ft / (1 + moved_high)))
        high_gpm, high_ft = np.where(above, (high_gpm, high_ft / (1 + moved_low)), (crossing_gpm, new_ft))
        moved_low, moved_high = above, ~above
        seeking &= (abs(new_ft) > 1e-10) & (high_gpm - low_gpm > 1e-13 * high_gpm)

    free_gpm = np.minimum(crossing_gpm, terms.regulated_scale() * unit_gpm)
    held_gpm = np.minimum(free_gpm, source.flow_limit_gpm or inf)
    limited = held_gpm < free_gpm
    off_curve &= (source.flow_limit_gpm or inf) > curve_gpm[-1]
    head_ft = np.where(limited, terms.head_ft(held_gpm / unit_gpm), np.interp(held_gpm, curve_gpm, curve_ft))
    return _Flows(np.where(found, held_gpm, np.nan), head_ft, off_curve & (held_gpm == crossing_gpm), limited)


def _greatest(flows: _Flows, chosen: Flags) -> int | None:
    counted = chosen & ~np.isnan(flows.flow_gpm)
    return int(np.where(counted, flows.flow_gpm, -1).argmax()) if counted.any() else None


def _runout(
    flows: _Flows, column: int, basis: str, outlet: int | None, case: tuple[str, ...] | None
) -> RunOut:
    off_curve, limited = bool(flows.off_curve[column]), bool(flows.limited[column])
    return RunOut(float(flows.flow_gpm[column]), basis, outlet, case, off_curve, limited)


def _record(result: PipelineResult, loads: Loads, flows: _Flows, chosen: Flags, greatest: RunOut) -> None:
    """Keep the greatest flows so far, at the pump and in each segment.

    In a tie, one outlet alone is named.
    """
    lasts = greatest.basis in LASTING
    if result.runout is None or greatest.flow_gpm > result.runout.flow_gpm - 1e-7 * (
        greatest.outlet is not None
    ):
        result.runout = greatest
    if lasts and (result.steady_runout is None or greatest.flow_gpm > result.steady_runout.flow_gpm):
        result.steady_runout = greatest
    scale = np.nan_to_num(flows.flow_gpm[chosen]) / loads.source_gpm[chosen]
    for row, flow_gpm in zip(
        result.segments, (loads.flow_gpm[:, chosen] * scale).max(axis=1).tolist(), strict=True
    ):
        row.runout_gpm = max(row.runout_gpm or 0.0, flow_gpm)
        if lasts:
            row.steady_runout_gpm = max(row.steady_runout_gpm or 0.0, flow_gpm)


def _add_running_pressures(
    result: PipelineResult, outlet: int, flow_gpm: float, source_head_ft: float
) -> None:
    """Adds the pressures just before cut-out, when friction at run-out can put them over the static line."""
    if source_head_ft <= result.static_head_ft + TOLERANCE:
        return
    pipeline, path = result.pipeline, set(result.pipeline.path_to(outlet))
    order = pipeline.downstream_order()
    closed = {index for index, segment in enumerate(pipeline.segments) if segment.outlet and index != outlet}
    rows = losses.walk(pipeline, order, closed, [flow_gpm * (index in path) for index in range(len(order))])
    grade_lines.carry(rows, order, source_head_ft, source_head_ft)
    for row, running in zip(result.segments, rows, strict=True):
        most_psi = max(running.head_at_ft(x) - z for x, z in running.ground) / FT_PER_PSI
        if most_psi > max(row.max_psi, row.running_psi or 0.0) + TOLERANCE:
            row.running_psi = most_psi
        if row.outlet_static_psi is not None:
            outlet_psi = max(running.head_at_ft(x) - z for x, z in needs.outlet_points(running)) / FT_PER_PSI
            if outlet_psi > max(row.outlet_static_psi, row.running_outlet_psi or 0.0) + TOLERANCE:
                row.running_outlet_psi = outlet_psi


def overdrawn_beside(result: PipelineResult, flow_gpm: float) -> SegmentResult | None:
    """A tank that takes the pump past a flow while the other outlets draw theirs.

    What they draw on the way spares the pipe beyond them, so the pump gives more than into the tank alone.
    """
    pipeline, source = result.pipeline, result.pipeline.pump
    assert source is not None
    head_ft = pump.curve_head_ft(source.curve, flow_gpm)
    if head_ft is None or (source.flow_limit_gpm or inf) <= flow_gpm + TOLERANCE:
        return None
    tanks = [row for row in result.segments if (end := row.segment.outlet) and (end.tank or end.storage)]
    for tank in tanks[:MOST_STOPS_FOLLOWED]:
        path, left_gpm = pipeline.path_to(tank.index), flow_gpm
        flows_gpm = [row.greatest_flow_gpm for row in result.segments]
        for index in path:
            parent = pipeline.segments[index].parent
            above = None if parent is None else pipeline.segments[parent].outlet
            left_gpm -= sum(flows_gpm[each] for each in pipeline.fed[parent] if each != index)
            left_gpm -= above.flow_gpm if above else 0.0
            flows_gpm[index] = max(left_gpm, flow_gpm - result.greatest_flow_gpm, 0.0)
        order = pipeline.downstream_order()
        rows = losses.walk(pipeline, order, flows_gpm=flows_gpm)
        grade_lines.carry(rows, order, source.elevation_ft + head_ft, source.elevation_ft + head_ft)
        assert tank.segment.outlet is not None
        if rows[tank.index].end_psi > (tank.segment.outlet.free_psi or 0.0) + TOLERANCE and all(
            rows[each].min_psi >= 0 for each in path
        ):
            return tank
    return None
