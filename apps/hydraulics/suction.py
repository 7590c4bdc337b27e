"""The head at the inlet of a pump that stands on a bank."""

from apps.hydraulics import formulas, losses
from apps.hydraulics.design import Pipeline


def lift_and_loss_ft(pipeline: Pipeline, flow_gpm: float) -> tuple[float, float] | None:
    """How far the pump stands above the water, and what its suction line loses at a flow."""
    row = losses.suction_row(pipeline, flow_gpm)
    return None if row is None else (row.rise_ft, row.start_loss_ft + row.spread_loss_ft)


def npsh_available_ft(pipeline: Pipeline, flow_gpm: float) -> float | None:
    """None unless the pump has a suction line."""
    suction, lift_and_loss = pipeline.suction, lift_and_loss_ft(pipeline, flow_gpm)
    if suction is None or lift_and_loss is None:
        return None
    return formulas.npsh_available_ft(suction.altitude_ft, pipeline.temperature_f, *lift_and_loss)
