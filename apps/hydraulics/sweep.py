"""Every case of a pipeline at once, to find the one that is worst for each check."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import inf

import numpy as np

from apps.hydraulics import formulas, grade_lines, needs
from apps.hydraulics.cases import Cases
from apps.hydraulics.design import Pipeline, Point
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.loads import BATCH_CELLS, Floats, Loads, case_loads
from apps.hydraulics.results import CaseNames, Duty, SegmentResult, WorstCases


class _Batch:
    """Some of the cases. Its needs are of the grade line just past each segment's start losses."""

    def __init__(self, loads: Loads, hulls: Sequence[list[Point]]) -> None:
        self.loads = loads
        self.spread_ft = loads.friction_ft + loads.k_loss_ft
        self.start_loss_ft = loads.fixed_loss_ft + loads.cv_loss_ft
        self.suction_ft = sum(loads.suction_losses_ft, np.zeros(1))
        self.ground_ft = np.empty_like(self.spread_ft)  # to reach the ground everywhere
        self.outlet_ft: dict[int, Floats] = {}  # to serve the outlet; -inf where it is closed
        for index, segment in enumerate(loads.pipeline.segments):
            if index in loads.laterals:
                self._add_lateral(index)
                continue
            self.ground_ft[index] = _highest(hulls[index], self.spread_ft[index])
            if outlet := segment.outlet:
                need_ft = segment.end_elevation_ft + outlet.required_psi * FT_PER_PSI
                self.outlet_ft[index] = np.where(loads.is_open[index], self.spread_ft[index] + need_ft, -inf)

    def _add_lateral(self, index: int) -> None:
        rows, which = self.loads.laterals[index]
        ground_ft, outlet_ft = [], []
        for row in rows:
            spread_ft, outlet = row.spread_loss_ft, row.open_outlet
            ground_ft.append(
                max((z + spread_ft * share for share, z in needs.ground_places(row)), default=-inf)
            )
            reach_ft = max(z + spread_ft * row.share(x) for x, z in needs.outlet_points(row))
            outlet_ft.append(reach_ft + outlet.required_psi * FT_PER_PSI if outlet else -inf)
        self.ground_ft[index] = np.array(ground_ft)[which]
        if rows[0].segment.outlet:
            self.outlet_ft[index] = np.array(outlet_ft)[which]

    def inlet_needs_ft(self, clearance_ft: float) -> Floats:
        """The grade line that each segment, and all that it feeds, need at its inlet."""
        pipeline = self.loads.pipeline
        need_ft = self.ground_ft + clearance_ft
        for index in reversed(pipeline.downstream_order()):
            own_ft = need_ft[index]
            if index in self.outlet_ft:
                np.maximum(own_ft, self.outlet_ft[index], out=own_ft)
            own_ft += self.start_loss_ft[index]
            if (parent := pipeline.segments[index].parent) is not None:
                np.maximum(need_ft[parent], own_ft + self.spread_ft[parent], out=need_ft[parent])
        return need_ft

    def heads_ft(self, source_head_ft: float | Floats) -> Iterator[tuple[int, Floats, Floats]]:
        """Each segment's index, and the flowing line at its inlet and past its start losses."""
        pipeline = self.loads.pipeline
        ends_ft: dict[int | None, Floats] = {None: source_head_ft - self.suction_ft}
        for index in pipeline.downstream_order():
            inlet_ft = ends_ft[pipeline.segments[index].parent]
            cap_ft = grade_lines.valve_line_ft(self.loads.rows[index])
            start_ft = (inlet_ft if cap_ft is None else np.minimum(inlet_ft, cap_ft)) - self.start_loss_ft[
                index
            ]
            ends_ft[index] = start_ft - self.spread_ft[index]
            yield index, inlet_ft, start_ft


def _highest(hull: list[Point], spread_ft: Floats) -> Floats | float:
    """The greatest elevation + loss x share among `needs.highest_places`, for each loss."""
    if len(hull) < 2:
        return hull[0][1] + spread_ft * hull[0][0] if hull else -inf
    shares, elevations_ft = np.array(hull).T
    place = (-np.diff(elevations_ft) / np.diff(shares)).searchsorted(spread_ft)
    return elevations_ft[place] + spread_ft * shares[place]


class Sweep:
    """For a pipeline whose cases are listed. `rows` are its segments, walked with every outlet open."""

    def __init__(
        self, pipeline: Pipeline, rows: list[SegmentResult], cases: Cases, clearance_ft: float
    ) -> None:
        self.pipeline, self.rows, self.cases, self.clearance_ft = pipeline, rows, cases, clearance_ft
        self._hulls = [needs.highest_places(needs.ground_places(row)) for row in rows]
        self._kept: list[_Batch] = []

    def _batches(self) -> Iterator[_Batch]:
        """A few are kept for the next pass. More are worked out again, to save memory."""
        batches = (_Batch(loads, self._hulls) for loads in case_loads(self.pipeline, self.rows, self.cases))
        if self.cases.count * len(self.rows) > 4 * BATCH_CELLS:
            return batches
        self._kept = self._kept or list(batches)
        return iter(self._kept)

    @cached_property
    def _needs(self) -> tuple[Floats, Floats, Floats]:
        """Each case's flow and required head at the source, and each segment's greatest need at its inlet."""
        flows, heads, inlets = [], [], []
        for batch in self._batches():
            need_ft = batch.inlet_needs_ft(self.clearance_ft)
            flows.append(batch.loads.source_gpm)
            heads.append(need_ft[list(self.pipeline.fed[None])].max(axis=0) + batch.suction_ft)
            inlets.append(need_ft.max(axis=1))
        head_ft = np.concatenate(heads) - self.pipeline.source.elevation_ft
        return np.concatenate(flows), head_ft, np.max(inlets, axis=0)

    def _duty(self, severity: Floats) -> Duty:
        """The most severe case. Of several that tie, the one with the greatest flow."""
        flow_gpm, head_ft, _ = self._needs
        case = int(np.where(severity >= severity.max() - 1e-9, flow_gpm.round(9), -1).argmax())
        return Duty(float(flow_gpm[case]), float(head_ft[case]), self.cases.names(case))

    def governing(self) -> Duty:
        return self._duty(self._needs[1])

    def greatest_flow(self) -> Duty:
        return self._duty(self._needs[0])

    def hardest_for(self, curve: tuple[Point, ...]) -> Duty:
        """The case that a pump has least head to spare for. One past the curve's end is the hardest."""
        flow_gpm, head_ft, _ = self._needs
        short_ft = head_ft - np.interp(flow_gpm, *np.array(curve).T)
        return self._duty(np.where(flow_gpm > curve[-1][0] + TOLERANCE, inf, short_ft))

    def worst_cases(self, source_head_ft: float, shown: Sequence[SegmentResult]) -> list[WorstCases]:
        """For each segment. `shown` are the rows of any case, with their static lines and ratings."""
        least: dict[tuple[int, str], tuple[float, SegmentResult]] = {}
        for batch in self._batches():
            loads = batch.loads
            for index, inlet_ft, start_ft in batch.heads_ft(source_head_ft):
                spares = {"flow": -loads.flow_gpm[index], "ground": start_ft - batch.ground_ft[index]}
                if index in batch.outlet_ft:
                    spares["outlet"] = start_ft - batch.outlet_ft[index]
                solved: dict[int, SegmentResult] = {}
                for name, spare in spares.items():
                    column = int(spare.argmin())
                    if (index, name) in least and spare[column] >= least[index, name][0]:
                        continue
                    if column not in solved:
                        solved[column] = self._solved(loads, column, float(inlet_ft[column]), shown[index])
                    least[index, name] = float(spare[column]), solved[column]
        return [
            WorstCases(
                least[index, "flow"][1],
                least[index, "ground"][1],
                least.get((index, "outlet"), least[index, "ground"])[1],
                inlet_need_ft,
            )
            for index, inlet_need_ft in enumerate(self._needs[2].tolist())
        ]

    def _solved(self, loads: Loads, column: int, inlet_ft: float, like: SegmentResult) -> SegmentResult:
        row = loads.row(like.index, column)
        row.case = self.cases.names(loads.first + column)
        grade_lines.add_pressures(row, inlet_ft, like.inlet_static_head_ft)
        row.derated_rating_psi, row.allowable_psi = like.derated_rating_psi, like.allowable_psi
        if like.wave_speed_fps is not None:
            row.wave_speed_fps = like.wave_speed_fps
            row.surge_psi = formulas.surge_psi(like.wave_speed_fps, row.velocity_fps)
        return row

    def least_heads(
        self, source_head_ft: float, places: Sequence[tuple[int, float]]
    ) -> list[tuple[float, CaseNames]]:
        """The lowest flowing line at each (segment, distance_ft), and the case that gives it."""
        found = [(inf, 0)] * len(places)
        on_segment: dict[int, list[int]] = {}
        for number, (index, _) in enumerate(places):
            on_segment.setdefault(index, []).append(number)
        for batch in self._batches():
            for index, _, start_ft in batch.heads_ft(source_head_ft):
                rows, which = batch.loads.laterals.get(index, ([self.rows[index]], 0))
                for number in on_segment.get(index, ()):
                    share = np.array([row.share(places[number][1]) for row in rows])[which]
                    head_ft = start_ft - batch.spread_ft[index] * share
                    found[number] = min(
                        found[number], (head_ft.min(), batch.loads.first + int(head_ft.argmin()))
                    )
        return [(float(head_ft), self.cases.names(case)) for head_ft, case in found]

    def most_end_psi(self, indexes: Sequence[int]) -> dict[int, tuple[float, CaseNames | None]]:
        """The most pressure at these segments' ends, with a pump at each case's own required head."""
        found = dict.fromkeys(indexes, (-inf, 0))
        pump_ft = self.pipeline.source.elevation_ft + np.maximum(self._needs[1], 0)
        for batch in self._batches():
            first = batch.loads.first
            for index, _, start_ft in batch.heads_ft(pump_ft[first : first + batch.spread_ft.shape[1]]):
                if index in found:
                    end_ft = (
                        start_ft - batch.spread_ft[index] - self.pipeline.segments[index].end_elevation_ft
                    )
                    found[index] = max(found[index], (end_ft.max(), first + int(end_ft.argmax())))
        return {
            index: (float(end_ft) / FT_PER_PSI, self.cases.names(case))
            for index, (end_ft, case) in found.items()
        }
