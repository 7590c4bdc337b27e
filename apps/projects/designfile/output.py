"""Results as JSON. Its keys are a public interface: add to them, and never change one."""

import json
from typing import Any

from apps.hydraulics.advice import Advice
from apps.hydraulics.design import GravitySource, PumpSource
from apps.hydraulics.materials import GROUPS, Materials
from apps.hydraulics.results import PipelineResult, SegmentResult, SurgeResult, ThrustResult
from apps.projects.designfile.calculation import Calculation


def results_document(calculation: Calculation) -> dict[str, Any]:
    results = calculation.results
    return {
        "status": results.status,
        "pipelines": [_pipeline(*each) for each in zip(results.pipelines, calculation.advice, strict=True)],
        "thrust_blocks": [_block(each) for each in results.thrust_blocks],
        "surge_checks": [_surge(each) for each in results.surge_checks],
        "materials": _materials(calculation.materials),
    }


def results_json(calculation: Calculation) -> str:
    """What `gradeline calculate` prints, and a revision stores."""
    return json.dumps(results_document(calculation), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _take(result: object, keys: str) -> dict[str, Any]:
    return {key: getattr(result, key) for key in keys.split()}


def _pipeline(result: PipelineResult, advice: list[Advice]) -> dict[str, Any]:
    pipeline = result.pipeline
    found = {"name": pipeline.name} | _take(result, "status flow_gpm required_head_ft required_psi")
    if isinstance(pipeline.source, PumpSource):
        found["brake_hp"] = result.brake_hp
        if pipeline.source.curve:
            point = result.operating_point
            found["curve_head_ft"] = result.curve_head_ft
            found["operating_point"] = {"flow_gpm": point[0], "head_ft": point[1]} if point else None
    elif isinstance(pipeline.source, GravitySource):
        found["capacity_gpm"] = result.capacity_gpm
    found["segments"] = [_segment(row) for row in result.segments]
    found["checks"] = [
        {
            "code": check.code,
            "status": check.status,
            "segment": None if check.index is None else pipeline.segments[check.index].name,
            "message": check.message,
        }
        for check in result.checks
    ]
    found["advice"] = [
        _take(each, "kind reason")
        | {"segment": pipeline.segments[each.index].name}
        | _take(each, "distance_ft station_ft elevation_ft message source")
        for each in advice
    ]
    return found


def _segment(row: SegmentResult) -> dict[str, Any]:
    found = {"name": row.segment.name, "flow_gpm": row.flow_gpm, "c_factor": row.segment.c_factor}
    found |= _take(row, "velocity_fps friction_ft_per_100ft fitting_length_ft friction_ft other_loss_ft")
    found |= _take(row, "end_psi min_psi max_psi allowable_psi surge_psi")
    where_they_apply = _take(row, "drawdown_gal smallest_tank_gal fail_open_psi")
    return found | {key: value for key, value in where_they_apply.items() if value is not None}


def _block(result: ThrustResult) -> dict[str, Any]:
    return _take(result.block, "name bearing_psf") | _take(
        result, "thrust_lb area_ft2 pressure_psi required design_area_ft2 side_in concrete_ft3 status message"
    )


def _surge(result: SurgeResult) -> dict[str, Any]:
    return {"name": result.check.name} | _take(
        result,
        "wave_speed_fps velocity_fps surge_psi total_psi status working_psi derated_rating_psi message",
    )


def _materials(materials: Materials) -> dict[str, Any]:
    keys = "description nominal_in standard quantity unit price_usd cost_usd note"
    items = [{"group": GROUPS[item.group]} | _take(item, keys) for item in materials.items]
    return {"items": items} | _take(materials, "priced_usd total_usd")
