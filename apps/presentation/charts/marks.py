"""What stands along a run: its source, outlets, valves, vents, drains and broken checks."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from apps.hydraulics.advice import DRAIN, Advice
from apps.hydraulics.check_kinds import kind_of
from apps.hydraulics.checks.flow import is_short
from apps.hydraulics.design import GravitySource, Point, PressureSource
from apps.hydraulics.results import FAIL, Check, PipelineResult, SegmentResult
from apps.hydraulics.text import beside, fixed, plain
from apps.hydraulics.trench import elevation_at_ft
from apps.presentation.charts import routes, symbols
from apps.presentation.charts.canvas import shorten
from apps.presentation.charts.symbols import Symbol

NAME_PX = 170
# When room is short, the earlier are drawn first.
RANK = (
    symbols.FAILURE,
    symbols.SOURCE,
    symbols.TANK,
    symbols.OUTLET,
    symbols.REDUCING_VALVE,
    symbols.CAUTION,
    symbols.BRANCH,
    symbols.VENT,
    symbols.DRAIN,
    symbols.VALVE,
)


class Mark(NamedTuple):
    symbol: Symbol
    station_ft: float
    elevation_ft: float
    label: str = ""


def source_label(result: PipelineResult) -> str:
    source = result.pipeline.source
    if isinstance(source, GravitySource):
        return f"{'Tank floor' if source.tank else 'Water surface'} {plain(source.elevation_ft, 1)} ft"
    if isinstance(source, PressureSource):
        low, high = plain(source.low_psi, 1), plain(source.high_psi, 1)
        return f"{'Tank' if source.tank else 'Source'} {low if low == high else f'{low}–{high}'} psi"
    return f"Pump {fixed(result.required_head_ft)} ft of head"


def outlet_symbol(row: SegmentResult) -> Symbol:
    outlet = row.segment.outlet
    return symbols.TANK if outlet and (outlet.tank or outlet.storage) else symbols.OUTLET


def marks_along(result: PipelineResult, rows: list[SegmentResult], advice: Iterable[Advice]) -> list[Mark]:
    """In the order of RANK."""
    start = 0.0, result.pipeline.start_elevation_ft
    found = [Mark(symbols.SOURCE, *start, source_label(result))]
    found += [
        Mark(_symbol(check), *start, kind_of(check.code).chart_label)
        for check in routes.source_checks(result)
    ]
    on_run = {row.index: row for row in rows}
    for row in rows:
        found += _segment_marks(row)
    branches: dict[int, list[str]] = {}
    for row in result.segments:
        if row.index not in on_run and row.segment.parent is not None and row.segment.parent in on_run:
            branches.setdefault(row.segment.parent, []).append(row.segment.name)
    for index, names in branches.items():
        label = f"To {shorten(names[0], NAME_PX)}" if len(names) == 1 else f"{len(names)} branches"
        row = on_run[index]
        found.append(Mark(symbols.BRANCH, row.end_station_ft, row.segment.end_elevation_ft, label))
    found += [
        Mark(symbols.DRAIN if each.kind == DRAIN else symbols.VENT, each.station_ft, each.elevation_ft)
        for each in advice
        if each.index in on_run
    ]
    return sorted(found, key=lambda mark: RANK.index(mark.symbol))


def _symbol(check: Check) -> Symbol:
    return symbols.FAILURE if check.status == FAIL else symbols.CAUTION


def _along(row: SegmentResult, share: float) -> Point:
    distance_ft = row.segment.length_ft * share
    if routes.hangs_in_well(row) and share < 1:
        distance_ft = 0.0
    if not row.segment.profile:
        return distance_ft, row.start_elevation_ft + row.rise_ft * share
    return distance_ft, elevation_at_ft(row.ground, distance_ft)


def _segment_marks(row: SegmentResult) -> Iterator[Mark]:
    segment, start_ft = row.segment, row.start_station_ft
    for check in routes.own_checks(row):
        share = 1 if check.code == "tank_size" else 0.5  # for a check that has no place of its own
        distance_ft, elevation_ft = routes.check_spot(row, check) or _along(row, share)
        yield Mark(_symbol(check), start_ft + distance_ft, elevation_ft, _check_label(row, check))
    if segment.outlet:
        # A failed delivery has its own label, with the same figure.
        short = any(check.code == "delivery" for check in row.checks)
        label = (
            ""
            if short
            else f"{segment.outlet.label} {'closed' if row.closed else f'{fixed(row.end_psi)} psi'}"
        )
        yield Mark(outlet_symbol(row), row.end_station_ft, segment.end_elevation_ft, label)
    if segment.reducing_valve_psi is not None:
        label = f"Valve set to {plain(segment.reducing_valve_psi, 1)} psi"
        yield Mark(symbols.REDUCING_VALVE, start_ft, row.start_elevation_ft, label)
    if any(loss.cv is not None or loss.kind == "cycle_stop" for loss in segment.losses):
        yield Mark(symbols.VALVE, start_ft, row.start_elevation_ft)
    elif any("valve" in fitting.type for fitting in segment.fittings):
        # A fitting has no station of its own.
        distance_ft, elevation_ft = _along(row, 0.5)
        yield Mark(symbols.VALVE, start_ft + distance_ft, elevation_ft)


def _check_label(row: SegmentResult, check: Check) -> str:
    """With the figure, where the case shown is the one that breaks the check."""
    outlet, allowable_psi = row.segment.outlet, row.allowable_psi
    if check.case == row.case:
        if check.code == "delivery" and outlet and row.outlet_psi is not None and is_short(row):
            return (
                f"Gets {beside(row.outlet_psi, outlet.required_psi)} psi, needs "
                f"{plain(outlet.required_psi, 1)}"
            )
        if check.code == "negative_pressure" and row.min_psi < 0:
            return f"Falls to {beside(row.min_psi, 0)} psi"
        if check.code == "velocity":
            return f"Velocity {fixed(row.velocity_fps, 2)} ft/s"
    if check.code == "working_pressure" and allowable_psi is not None and row.max_psi > allowable_psi:
        return f"Static {beside(row.max_psi, allowable_psi)} psi, limit {plain(allowable_psi, 1)}"
    return kind_of(check.code).chart_label
