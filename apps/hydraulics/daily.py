"""A day's water: what the source gives, what the farm drinks, and what is stored."""

from collections.abc import Sequence

from apps.hydraulics import formulas
from apps.hydraulics.design import GravitySource, Pipeline
from apps.hydraulics.results import DailyWater, PipelineResult


def fed_pipelines(pipelines: Sequence[Pipeline], number: int) -> list[int]:
    """A pipeline's index, then those of all that draw on its tanks, each after the one that fills it."""
    found = [number]
    for filler in found:
        found += [index for index, each in enumerate(pipelines) if each.tank and each.tank.pipeline == filler]
    return found


def add_daily_water(results: Sequence[PipelineResult]) -> None:
    """Fill in `daily` for each pipeline that has its own source and a demand, storage or a solar pump."""
    pipelines = [result.pipeline for result in results]
    for number, result in enumerate(results):
        pipeline, source = result.pipeline, result.pipeline.source
        if pipeline.tank:
            continue
        storage_gal = sum(
            segment.outlet.storage.volume_gal
            for index in fed_pipelines(pipelines, number)
            for segment in pipelines[index].segments
            if segment.outlet and segment.outlet.storage
        )
        solar = pipeline.pump.solar if pipeline.pump else None
        if not (pipeline.demand or storage_gal or solar):
            continue
        supply_gpm = _into_storage_gpm(results, number) or result.greatest_flow_gpm
        if isinstance(source, GravitySource) and source.yield_gpm is not None:
            supply_gpm = min(supply_gpm, source.yield_gpm)
        pump_w = array_w = None
        if solar and (pump := pipeline.pump):
            pump_w = formulas.pump_watts(
                result.required_head_ft, result.greatest_flow_gpm, pump.efficiency_pct
            )
            array_w = pump_w / (solar.derate_pct / 100)
        hours = solar.sun_hours if solar else source.hours_per_day
        demand_gal = pipeline.demand.total_gal if pipeline.demand else None
        result.daily = DailyWater(supply_gpm, hours, demand_gal, storage_gal, pump_w, array_w)


def _into_storage_gpm(results: Sequence[PipelineResult], number: int) -> float:
    """The flow into a pipeline's own storage tanks, and into those beyond its pressure tanks."""
    result, flow_gpm = results[number], 0.0
    for row in result.segments:
        if (outlet := row.segment.outlet) and outlet.storage:
            flow_gpm += min(outlet.flow_gpm, row.greatest_flow_gpm)
        elif outlet and outlet.tank:
            beyond_gpm = sum(
                _into_storage_gpm(results, index)
                for index, other in enumerate(results)
                if (tank := other.pipeline.tank) and (tank.pipeline, tank.segment) == (number, row.index)
            )
            flow_gpm += min(beyond_gpm, outlet.flow_gpm)
    return min(flow_gpm, result.greatest_flow_gpm)
