"""Many sets of flows through one pipeline at once.

Each array has a row for a segment, and a column for a set.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from apps.hydraulics import losses
from apps.hydraulics.cases import Cases
from apps.hydraulics.design import Pipeline, Segment
from apps.hydraulics.formulas import FLOW_EXPONENT
from apps.hydraulics.results import SegmentResult

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
# Columns are worked in batches of about this many figures, which bounds the memory used.
BATCH_CELLS = 400_000


def unit_losses_ft(segment: Segment) -> tuple[float, float, float, float]:
    """A segment's friction, K, fixed and Cv losses at 1 gpm."""
    row = SegmentResult(segment, 0, 0.0, 0.0, 1.0)
    losses.add_losses(row)
    return row.friction_ft, row.coefficient_loss_ft, *losses.start_losses_ft(row)


@dataclass
class Loads:
    """`rows` are the pipeline's segments, walked in any case: they give stations and elevations."""

    pipeline: Pipeline
    rows: Sequence[SegmentResult]
    flow_gpm: Floats
    is_open: Flags  # of the segment's own outlet
    idle: Flags
    first: int = 0  # the number of its first column, among all batches

    @cached_property
    def source_gpm(self) -> Floats:
        return self.flow_gpm[list(self.pipeline.fed[None])].sum(axis=0)

    @cached_property
    def _units(self) -> Floats:
        return np.array([unit_losses_ft(segment) for segment in self.pipeline.segments]).T[:, :, None]

    @cached_property
    def friction_ft(self) -> Floats:
        friction_ft = self._units[0] * self.flow_gpm**FLOW_EXPONENT
        for index, (rows, which) in self.laterals.items():
            friction_ft[index] = np.array([row.friction_ft for row in rows])[which]
        return friction_ft

    @cached_property
    def k_loss_ft(self) -> Floats:
        return self._per_square(self._units[1])

    @cached_property
    def fixed_loss_ft(self) -> Floats:
        return self._units[2] * ~self.idle if self._units[2].any() else self._zeros

    @cached_property
    def cv_loss_ft(self) -> Floats:
        return self._per_square(self._units[3])

    def _per_square(self, unit_ft: Floats) -> Floats:
        return unit_ft * self.flow_gpm**2 if unit_ft.any() else self._zeros

    @property
    def _zeros(self) -> Floats:
        return np.broadcast_to(0.0, self.flow_gpm.shape)

    @cached_property
    def suction_losses_ft(self) -> tuple[Floats, Floats, Floats]:
        """The suction line's losses that are fixed, that are friction, and that go as the flow squared."""
        suction = self.pipeline.suction
        friction, k, fixed, cv = unit_losses_ft(suction.segment) if suction else (0.0,) * 4
        flow_gpm = self.source_gpm
        return np.full_like(flow_gpm, fixed), friction * flow_gpm**FLOW_EXPONENT, (k + cv) * flow_gpm**2

    @cached_property
    def laterals(self) -> dict[int, tuple[list[SegmentResult], NDArray[np.intp]]]:
        """Each lateral in each of its few different loads, and which of these each column has."""
        found = {}
        for index, segment in enumerate(self.pipeline.segments):
            if segment.lateral_outlets > 1:
                load = self.is_open[index]
                if fed := self.pipeline.fed.get(index):
                    fed_gpm = self.flow_gpm[list(fed)].sum(axis=0)
                    load = self.flow_gpm[index] + 1j * np.where(load, fed_gpm, -1 - fed_gpm)
                _, columns, which = np.unique(load, return_index=True, return_inverse=True)
                found[index] = [self.row(index, column) for column in columns.tolist()], which
        return found

    def row(self, index: int, column: int) -> SegmentResult:
        """One segment's flow and losses in one column."""
        like = self.rows[index]
        flow_gpm = float(self.flow_gpm[index, column])
        row = SegmentResult(like.segment, index, like.start_station_ft, like.start_elevation_ft, flow_gpm)
        row.after_suction, row.upstream_loss_ft = like.after_suction, like.upstream_loss_ft
        row.closed = like.segment.outlet is not None and not self.is_open[index, column]
        row.idle = bool(self.idle[index, column])
        if like.segment.lateral_outlets > 1:
            fed_gpm = sum(float(self.flow_gpm[each, column]) for each in self.pipeline.fed.get(index, ()))
            losses.shape_lateral(row, fed_gpm, self.pipeline.method)
        losses.add_losses(row)
        return row


def case_loads(
    pipeline: Pipeline, rows: Sequence[SegmentResult], cases: Cases, cells_per_case: int = 0
) -> Iterator[Loads]:
    """Every case, in batches. Where cases are not listed, one column with the flows of `rows`."""
    if not cases.are_listed:
        flow_gpm = np.array([[row.flow_gpm] for row in rows])
        is_open = np.array([[row.open_outlet is not None] for row in rows])
        yield Loads(pipeline, rows, flow_gpm, is_open, np.zeros_like(is_open))
        return
    width = max(BATCH_CELLS // max(len(rows), cells_per_case), 1)
    for first in range(0, cases.count, width):
        chosen = cases.open_groups[first : first + width]
        group_is_open = np.zeros((len(cases.groups), len(chosen)), bool)
        group_is_open[chosen.T, np.arange(len(chosen))] = True
        yield Loads(pipeline, rows, *_flows(pipeline, cases, group_is_open), first)


def _flows(pipeline: Pipeline, cases: Cases, group_is_open: Flags) -> tuple[Floats, Flags, Flags]:
    """The rules of `losses.walk`, for many cases: each segment's flow, and whether it is open or idle."""
    segments, columns = pipeline.segments, group_is_open.shape[1]
    has_outlet = [segment.outlet is not None for segment in segments]
    is_open = np.repeat(np.array(has_outlet)[:, None], columns, axis=1)
    for number, group in enumerate(cases.groups):
        is_open[list(group.segments)] = group_is_open[number]
    own_gpm = np.array([segment.outlet.flow_gpm if segment.outlet else 0.0 for segment in segments])
    flow_gpm, open_beyond = own_gpm[:, None] * is_open, is_open.copy()
    for index in reversed(pipeline.downstream_order()):
        segment = segments[index]
        if segment.typed_flow_gpm is not None:
            flow_gpm[index] = segment.typed_flow_gpm * (open_beyond[index] if has_outlet[index] else 1.0)
        if (parent := segment.parent) is not None:
            flow_gpm[parent] += flow_gpm[index]
            open_beyond[parent] |= open_beyond[index]
            has_outlet[parent] |= has_outlet[index]
    return flow_gpm, is_open, np.array(has_outlet)[:, None] & ~open_beyond & (flow_gpm == 0)


def greatest_flows_gpm(pipeline: Pipeline, cases: Cases) -> tuple[list[float], float]:
    """A bound on each segment's flow in any case, and on the source's.

    It is the flow with no group open, plus what the `at_once` largest would each add alone.
    """
    count = len(cases.groups)
    group_is_open = np.hstack(
        (np.eye(count, dtype=bool), np.zeros((count, 1), bool), np.ones((count, 1), bool))
    )
    flow_gpm, _, _ = _flows(pipeline, cases, group_is_open)
    flow_gpm = np.vstack((flow_gpm, flow_gpm[list(pipeline.fed[None])].sum(axis=0)))
    none_gpm, all_gpm = flow_gpm[:, -2], flow_gpm[:, -1]
    added_gpm = np.sort(flow_gpm[:, :count] - none_gpm[:, None], axis=1)[:, -cases.at_once :].sum(axis=1)
    *segments_gpm, source_gpm = np.minimum(none_gpm + added_gpm, all_gpm).tolist()
    return segments_gpm, source_gpm
