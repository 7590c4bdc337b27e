"""The formulas, constants and table values that a design used, so that it can be checked years later."""

from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from apps.hydraulics import rows
from apps.hydraulics.design import GravitySource, Pipe, PumpSource
from apps.hydraulics.results import Results
from apps.hydraulics.text import plain
from apps.projects.designfile.calculation import Calculation

TITLE = "Formulas, constants and table values"
_TABLES = {
    rows.MaterialRow: "Materials",
    rows.SizeRuleRow: "Limits on C by size",
    rows.FittingLengthRow: "Equivalent lengths",
    rows.TemperatureRow: "Temperature factors",
    rows.SoilRow: "Soil bearing",
    rows.HoseRow: "Traveler hose",
    rows.JobClassRow: "Job class limits",
    rows.PriceRow: "Prices",
}
# Every criterion is read, but each prints only for a design with the part that it bears on.
_CRITERION_NEEDS = {
    "working_pressure_limit": "working_pressure",
    "velocity_limit": "friction",
    "grade_line_clearance": "friction",
    "air_vent_spacing": "friction",
    "air_vent_grade_break": "friction",
    "air_vent_summit_height": "friction",
    "thrust_block_threshold": "thrust",
    "thrust_block_minimum_area": "thrust",
    "well_yield_available": "well_yield",
    "pump_minimum_run": "tank",
}
_PRICE_UNITS = {"pipe": "per ft", "concrete": "per cu yd"}


def context(calculation: Calculation) -> dict[str, Any]:
    _ = calculation.materials  # The take-off reads the prices.
    design, uses = calculation.design, _uses(calculation.results)
    pipes = {segment.pipe for pipeline in design.pipelines for segment in pipeline.segments}
    pipes |= {each.suction.segment.pipe for each in design.pipelines if each.suction}
    pipes |= {each.pipe for each in design.surge_checks}
    pipes |= {pipe for each in design.thrust_blocks for pipe in (each.pipe, each.to_pipe) if pipe}
    used = sorted(
        (row for row in calculation.lookup.used if _bears_on(row, uses)),
        key=lambda row: (getattr(row, "nominal_in", None) or 0, row.tag),
    )
    criteria = [(row, _value(row, uses)) for row in used if isinstance(row, rows.CriterionRow)]
    half = (len(criteria) + 1) // 2
    return {
        "uses": uses,
        "pipes": sorted(pipes, key=_pipe_order),
        "criteria": list(zip_longest(criteria[:half], criteria[half:])),
        "tables": [
            (title, values)
            for kind, title in _TABLES.items()
            if (values := list(_by_source([row for row in used if isinstance(row, kind)], uses)))
        ],
    }


def _pipe_order(pipe: Pipe) -> tuple[bool, str, float, str]:
    return pipe.typed, pipe.series, pipe.nominal_in, repr(pipe)


def _uses(results: Results) -> dict[str, bool]:
    """Which formulas apply."""
    design = results.design
    segments = [segment for pipeline in design.pipelines for segment in pipeline.segments]
    losses = [loss for segment in segments for loss in segment.losses]
    outlets = [segment.outlet for segment in segments if segment.outlet]
    sources = [pipeline.source for pipeline in design.pipelines if pipeline.segments]
    pumps = [source for source in sources if isinstance(source, PumpSource)]
    surge = bool(segments or design.surge_checks)
    return {
        "friction": bool(segments),
        "velocity": bool(segments) or any(each.flow_gpm is not None for each in results.surge_checks),
        "working_pressure": surge or any(each.pressure_basis != "typed" for each in results.thrust_blocks),
        "k": any(loss.k is not None for loss in losses),
        "cv": any(loss.cv is not None for loss in losses),
        "lateral": any(segment.lateral_outlets > 1 for segment in segments),
        "reducing_valve": any(segment.reducing_valve_psi is not None for segment in segments),
        "gravity": any(isinstance(source, GravitySource) for source in sources),
        "pump": bool(pumps),
        "pump_curve": any(pump.curve for pump in pumps),
        "well_yield": any(pump.well and pump.well.yield_gpm is not None for pump in pumps),
        "tank": any(outlet.tank for outlet in outlets),
        "herd": any(outlet.herd for outlet in outlets),
        "reach_by_reach": design.method > 1,
        "runout": design.method > 1 and any(each.runout for each in results.pipelines),
        "cases": any(each.case_count > 1 for each in results.pipelines),
        "daily": any(each.daily for each in results.pipelines),
        "solar": any(pump.solar for pump in pumps),
        "suction": any(pump.suction for pump in pumps),
        "tape": any(outlet.tape for outlet in outlets),
        "traveler": any(outlet.traveler for outlet in outlets),
        "uniformity": design.method > 1 and any(segment.is_drip_lateral for segment in segments),
        "gasket": any(block.joints == "gasket" for block in design.thrust_blocks),
        "face": any(each.height_in for each in results.thrust_blocks),
        "thrust": bool(design.thrust_blocks),
        "anchor": any(each.is_anchor for each in results.thrust_blocks),
        "surge": surge,
        "slow_closure": any(each.closing_time_s is not None for each in design.surge_checks),
    }


def _bears_on(row: rows.Row, uses: dict[str, bool]) -> bool:
    """A pipe is read with its C and its modulus, whether or not the design needs them."""
    match row:
        case rows.CriterionRow():
            return uses.get(_CRITERION_NEEDS.get(row.criterion, ""), True)
        case rows.SizeRuleRow():
            return uses["friction"]
        case rows.MaterialRow():
            return uses["friction"] or (uses["surge"] and row.elastic_modulus_psi is not None)
    return True


def _by_source(found: list[rows.Row], uses: dict[str, bool]) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    for source in dict.fromkeys(row.source for row in found):
        yield source, [(row.label, _value(row, uses)) for row in found if row.source == source]


def _value(row: rows.Row, uses: dict[str, bool]) -> str:
    match row:
        case rows.CriterionRow():
            return f"{plain(row.value)} {row.unit}".replace(" %", "%").replace("minutes", "min")
        case rows.MaterialRow():
            design_c = f"design C {plain(row.design_c)}" if uses["friction"] else ""
            modulus = f"E {plain(row.elastic_modulus_psi)} psi" if row.elastic_modulus_psi else ""
            return ", ".join(filter(None, (design_c, modulus)))
        case rows.SizeRuleRow():
            return plain(row.design_c)
        case rows.FittingLengthRow():
            return f"{plain(row.equivalent_length_ft)} ft"
        case rows.TemperatureRow():
            return plain(row.derating_factor)
        case rows.SoilRow():
            return f"{plain(row.allowable_bearing_psf)} lb/sq ft"
        case rows.HoseRow():
            return f"{plain(row.friction_psi_per_100_ft)} psi per 100 ft"
        case rows.JobClassRow():
            limits = (row.length_ft, "ft"), (row.nominal_in, "in"), (row.static_psi, "psi")
            return (
                ", ".join(f"{plain(most)} {unit}" for most, unit in limits if most is not None) or "no limit"
            )
    assert isinstance(row, rows.PriceRow)
    return f"${row.price_usd:,.2f} {_PRICE_UNITS.get(row.item, 'each')}"
