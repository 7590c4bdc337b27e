"""A pump-and-tank line while the pump is off, when the tank is its source and some pipes flow backward."""

from dataclasses import dataclass, replace

from apps.hydraulics import losses
from apps.hydraulics.design import Outlet, Pipeline, PressureSource, Segment
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.vocabulary import fitting_name


@dataclass(frozen=True)
class PumpOff:
    pipeline: Pipeline
    indexes: list[int]  # for each of its segments, the one of the real pipeline that it stands for
    cut_in_psi: float
    cut_off: dict[int, str]  # the outlets that the tank cannot reach, and the valve in the way


def _draws(outlet: Outlet | None) -> bool:
    """A tank that starts the pump for itself does not draw on another."""
    return bool(outlet and not outlet.tank and not (outlet.storage and outlet.storage.stop == "switch"))


def _one_way_valve(segment: Segment) -> str:
    names = [fitting_name(fitting.type) for fitting in segment.fittings] + [
        each.name for each in segment.losses
    ]
    found = [name for name in names if "check valve" in name.casefold() or "chemigation" in name.casefold()]
    if segment.reducing_valve_psi is not None:
        found.append("reducing valve")
    return f"{found[0]} on {segment.name}" if found else ""


def from_the_tank(result: PipelineResult) -> PumpOff | None:
    """None unless a pump's line has a pressure tank and another outlet.

    Of several tanks, the highest serves.
    """
    pipeline, segments = result.pipeline, result.pipeline.segments
    tanks = [
        (each.end_elevation_ft + each.outlet.tank.low_psi * FT_PER_PSI, index, each.outlet.tank)
        for index, each in enumerate(segments)
        if each.outlet and each.outlet.tank
    ]
    drawing = [index for index, each in enumerate(segments) if _draws(each.outlet)]
    if not (pipeline.pump and tanks and drawing):
        return None
    _, tank_index, tank = max(tanks, key=lambda each: each[0])
    path = pipeline.path_to(tank_index)[::-1]

    # Each segment keeps its index. One on the path shrinks to a stub at its end, and its pipe is added
    # reversed.
    turned = [each if _draws(each.outlet) else replace(each, outlet=None) for each in segments]
    indexes, node = list(range(len(segments))), None
    valves: dict[int | None, str] = {None: ""}
    for index in path:
        segment = turned[index]
        at_end, along = segment.outlet, None
        if at_end and segment.lateral_outlets > 1:  # Its last outlet is now at its start.
            at_end, along = replace(at_end, flow_gpm=0.0, zone="", always_open=True), at_end
        turned[index] = _stub(segment, node, at_end)
        turned.append(_reversed(result.segments[index], node, along))
        indexes.append(index)
        node = len(turned) - 1
        valves[node] = _one_way_valve(segment)
    for index in set(pipeline.fed[None]) - set(path):
        turned[index] = replace(turned[index], parent=node)

    source = PressureSource(segments[tank_index].end_elevation_ft, tank.low_psi, tank.high_psi)
    off = replace(pipeline, source=source, segments=tuple(turned), demand=None)
    cut_off = {}
    for index in off.downstream_order():
        valves[index] = valves[turned[index].parent] or valves.get(index, "")
        if valves[index]:
            if turned[index].outlet:
                cut_off[indexes[index]] = valves[index]
            turned[index] = replace(turned[index], outlet=None, typed_flow_gpm=None)
    off = replace(off, segments=tuple(turned))
    if result.case_count == 1:
        # Typed flows may say that the outlets never draw more than this together.
        for row in losses.walk(off, off.downstream_order())[len(segments) :]:
            if row.flow_gpm > result.flow_gpm:
                turned[row.index] = replace(row.segment, typed_flow_gpm=result.flow_gpm)
    return PumpOff(replace(off, segments=tuple(turned)), indexes, tank.low_psi, cut_off)


def _stub(segment: Segment, parent: int | None, outlet: Outlet | None) -> Segment:
    return Segment(
        name=segment.name,
        parent=parent,
        pipe=segment.pipe,
        length_ft=0.0,
        end_elevation_ft=segment.end_elevation_ft,
        c_factor=segment.c_factor,
        outlet=outlet,
    )


def _reversed(row: SegmentResult, parent: int | None, outlet: Outlet | None) -> Segment:
    segment = row.segment
    return replace(
        segment,
        parent=parent,
        end_elevation_ft=row.start_elevation_ft,
        profile=tuple((segment.length_ft - x, z) for x, z in reversed(segment.profile)),
        outlet=outlet,
        typed_flow_gpm=None,
        reducing_valve_psi=None,
    )
