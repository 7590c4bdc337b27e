"""What a new outlet is taken to be, when only its flow and its need were typed."""

from typing import Any

from apps.hydraulics.design import FREE_OUTLET_PSI

# Sprinklers and hydrants need more than this.
MOST_EMITTER_NEED_PSI = 25


def usual_kind(practice: str | None, outlet: dict[str, Any]) -> str:
    """A trough on a livestock pipeline, and an emitter at low pressure on an irrigation one.

    Otherwise none.
    """
    if (required_psi := outlet.get("required_psi")) is None or outlet.get("kind"):
        return ""
    if practice == "516":
        return "trough"
    return "emitter" if practice == "430" and FREE_OUTLET_PSI <= required_psi <= MOST_EMITTER_NEED_PSI else ""
