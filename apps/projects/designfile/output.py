"""Results as JSON. Its keys are a public interface: add to them, and never change one."""

import json
from typing import Any

from apps.hydraulics.advice import Advice
from apps.hydraulics.design import GravitySource
from apps.hydraulics.materials import GROUPS, Materials
from apps.hydraulics.results import Check, PipelineResult, Results, SegmentResult, SurgeResult, ThrustResult
from apps.hydraulics.summary import Summary
from apps.projects.designfile.calculation import Calculation


def figures_document(results: Results) -> dict[str, Any]:
    """The results without their advice, materials and summary."""
    return {
        "status": results.status,
        "method": results.design.method,
        "pipelines": [_pipeline(each) for each in results.pipelines],
        "thrust_blocks": [_block(each) for each in results.thrust_blocks],
        "surge_checks": [_surge(each) for each in results.surge_checks],
    }


def results_document(calculation: Calculation) -> dict[str, Any]:
    results = calculation.results
    document = figures_document(results)
    for part, result, advice in zip(
        document["pipelines"], results.pipelines, calculation.advice, strict=True
    ):
        part["advice"] = [_advice(each, result) for each in advice]
    if results.checks:
        document["checks"] = [_check(each, None) for each in results.checks]
    document["materials"] = _materials(calculation.materials)
    if calculation.summary:
        document["summary"] = _summary(calculation.summary)
    return document


def results_json(calculation: Calculation) -> str:
    """What `gradeline calculate` prints, and a revision stores."""
    return json.dumps(results_document(calculation), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _take(result: object, keys: str) -> dict[str, Any]:
    return {key: getattr(result, key) for key in keys.split()}


def _where_they_apply(result: object, keys: str) -> dict[str, Any]:
    return {key: value for key, value in _take(result, keys).items() if value is not None}


def _pipeline(result: PipelineResult) -> dict[str, Any]:
    pipeline = result.pipeline
    found = {"name": pipeline.name} | _take(result, "status flow_gpm required_head_ft required_psi")
    found |= {"greatest_flow_gpm": result.greatest_flow_gpm, "governing_case": list(result.governing_case)}
    if result.is_bound:
        found["safe_bound"] = True
    if pump := pipeline.pump:
        found["brake_hp"] = result.brake_hp
        if pump.curve:
            point = result.operating_point
            found["curve_head_ft"] = result.curve_head_ft
            found["operating_point"] = {"flow_gpm": point[0], "head_ft": point[1]} if point else None
            found["runout_gpm"] = result.runout_gpm
        if pump.suction:
            found |= _take(result, "suction_loss_ft npsh_available_ft")
    elif isinstance(pipeline.source, GravitySource):
        found["capacity_gpm"] = result.capacity_gpm
    if result.daily:
        found |= _take(result.daily, "demand_gal supply_gal storage_gal storage_days")
        found |= _where_they_apply(result.daily, "pump_w array_w")
    found["segments"] = [_segment(row) for row in result.segments]
    found["checks"] = [
        _check(check, None if check.index is None else pipeline.segments[check.index].name)
        for check in result.checks
    ]
    return found


def _check(check: Check, segment: str | None) -> dict[str, Any]:
    found = _take(check, "code status") | {"segment": segment} | _take(check, "message distance_ft")
    return found | ({"case": list(check.case)} if check.case else {})


def _advice(advice: Advice, result: PipelineResult) -> dict[str, Any]:
    return (
        _take(advice, "kind reason")
        | {"segment": result.pipeline.segments[advice.index].name}
        | _take(advice, "distance_ft station_ft elevation_ft message source")
    )


def _segment(row: SegmentResult) -> dict[str, Any]:
    found = {"name": row.segment.name, "flow_gpm": row.flow_gpm, "c_factor": row.segment.c_factor}
    found |= _take(row, "velocity_fps friction_ft_per_100ft fitting_length_ft friction_ft other_loss_ft")
    found |= _take(row, "end_psi min_psi max_psi allowable_psi surge_psi greatest_flow_gpm least_psi")
    return found | _where_they_apply(
        row, "least_outlet_psi drawdown_gal smallest_tank_gal fail_open_psi flow_variation_pct"
    )


def _block(result: ThrustResult) -> dict[str, Any]:
    figures = "thrust_lb area_ft2 pressure_psi required design_area_ft2 side_in concrete_ft3"
    return _take(result.block, "name bearing_psf") | _take(
        result, f"{figures} height_in width_in status message"
    )


def _surge(result: SurgeResult) -> dict[str, Any]:
    figures = "wave_speed_fps velocity_fps surge_psi total_psi status working_psi derated_rating_psi"
    found = {"name": result.check.name} | _take(result, f"{figures} message")
    return found | ({"code": result.code} if result.message else {})


def _summary(summary: Summary) -> dict[str, Any]:
    return {
        "job": [each._asdict() for each in summary.job],
        "margins": [each._asdict() for each in summary.margins],
        "assumptions": list(summary.assumptions),
        "not_checked": list(summary.not_checked),
    }


def _materials(materials: Materials) -> dict[str, Any]:
    keys = "description nominal_in standard quantity unit price_usd cost_usd note"
    items = [{"group": GROUPS[item.group]} | _take(item, keys) for item in materials.items]
    return {"items": items} | _take(materials, "priced_usd total_usd")
