"""The formulas, constants and table values that a design used, so that it can be checked years later."""

from collections.abc import Iterator
from typing import Any

from apps.hydraulics import rows
from apps.hydraulics.design import Design, GravitySource, Pipe, PumpSource
from apps.hydraulics.text import plain
from apps.projects.designfile.calculation import Calculation

TITLE = "Formulas, constants and table values"
_TABLES = {
    rows.CriterionRow: "Criteria",
    rows.MaterialRow: "Materials",
    rows.SizeRuleRow: "Limits on C by size",
    rows.FittingLengthRow: "Equivalent lengths",
    rows.TemperatureRow: "Temperature factors",
    rows.SoilRow: "Soil bearing",
    rows.PriceRow: "Prices",
}
# Every criterion is read, but these print only for a design with that part.
_CRITERION_NEEDS: dict[object, str] = {
    "thrust_block_threshold": "thrust",
    "thrust_block_minimum_area": "thrust",
    "well_yield_available": "pump",
    "pump_minimum_run": "tank",
}
_PRICE_UNITS = {"pipe": "per ft", "concrete": "per cu yd"}


def context(calculation: Calculation) -> dict[str, Any]:
    _ = calculation.materials  # The take-off reads the prices.
    design, used = calculation.design, calculation.lookup.used
    segments = [segment for pipeline in design.pipelines for segment in pipeline.segments]
    pipes = {each.pipe for each in segments} | {each.pipe for each in design.surge_checks}
    pipes |= {pipe for each in design.thrust_blocks for pipe in (each.pipe, each.to_pipe) if pipe}
    uses = _uses(design)
    used = {row for row in used if uses.get(_CRITERION_NEEDS.get(row.group[0], ""), True)}
    in_order = sorted(used, key=lambda row: (getattr(row, "nominal_in", None) or 0, row.tag))
    return {
        "uses": uses,
        "pipes": sorted(pipes, key=_pipe_order),
        "tables": [
            (title, values)
            for kind, title in _TABLES.items()
            if (values := list(_by_source([row for row in in_order if isinstance(row, kind)])))
        ],
    }


def _pipe_order(pipe: Pipe) -> tuple[bool, str, float, str]:
    return pipe.typed, pipe.series, pipe.nominal_in, repr(pipe)


def _uses(design: Design) -> dict[str, bool]:
    """Which formulas apply."""
    segments = [segment for pipeline in design.pipelines for segment in pipeline.segments]
    losses = [loss for segment in segments for loss in segment.losses]
    outlets = [segment.outlet for segment in segments if segment.outlet]
    sources = [pipeline.source for pipeline in design.pipelines]
    return {
        "friction": bool(segments),
        "k": any(loss.k is not None for loss in losses),
        "cv": any(loss.cv is not None for loss in losses),
        "lateral": any(segment.lateral_outlets > 1 for segment in segments),
        "reducing_valve": any(segment.reducing_valve_psi is not None for segment in segments),
        "gravity": any(isinstance(source, GravitySource) for source in sources),
        "pump": any(isinstance(source, PumpSource) for source in sources),
        "tank": any(outlet.tank for outlet in outlets),
        "herd": any(outlet.herd for outlet in outlets),
        "thrust": bool(design.thrust_blocks),
        "surge": bool(segments or design.surge_checks),
    }


def _by_source(found: list[rows.Row]) -> Iterator[tuple[str, list[str]]]:
    for source in dict.fromkeys(row.source for row in found):
        yield source, [f"{row.label}: {_value(row)}" for row in found if row.source == source]


def _value(row: rows.Row) -> str:
    match row:
        case rows.CriterionRow():
            return f"{plain(row.value)} {row.unit}".replace(" %", "%").replace("minutes", "min")
        case rows.MaterialRow():
            modulus = f", E {plain(row.elastic_modulus_psi)} psi" if row.elastic_modulus_psi else ""
            return f"design C {plain(row.design_c)}{modulus}"
        case rows.SizeRuleRow():
            return plain(row.design_c)
        case rows.FittingLengthRow():
            return f"{plain(row.equivalent_length_ft)} ft"
        case rows.TemperatureRow():
            return plain(row.derating_factor)
        case rows.SoilRow():
            return f"{plain(row.allowable_bearing_psf)} lb/sq ft"
    assert isinstance(row, rows.PriceRow)
    return f"${row.price_usd:,.2f} {_PRICE_UNITS.get(row.item, 'each')}"
