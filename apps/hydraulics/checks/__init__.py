"""Every check of a pipeline. A message gives the figure, the limit and the way out."""

from collections.abc import Sequence

from apps.hydraulics.check_kinds import KINDS
from apps.hydraulics.checks import flow, inputs, pressure, pumps, relief, supply, tanks
from apps.hydraulics.checks.pressure import too_hot, unknowns
from apps.hydraulics.checks.rules import RULES, Review
from apps.hydraulics.design import Criteria
from apps.hydraulics.results import WARN, Check, PipelineResult
from apps.hydraulics.tables import Lookup

# Importing a module of rules registers them.
__all__ = [
    "add_checks",
    "flow",
    "inputs",
    "pressure",
    "pumps",
    "relief",
    "supply",
    "tanks",
    "too_hot",
    "unknowns",
]


def add_checks(
    result: PipelineResult,
    criteria: Criteria,
    lookup: Lookup,
    safe_stops_s: dict[int, float],
    crossed: list[Check],
    pipelines: Sequence[PipelineResult] = (),
) -> None:
    """Run every rule on a solved pipeline, and put the checks on it and on its rows.

    `safe_stops_s` is, by segment, the closing time at which its row of the surge worksheet passes.
    `crossed` are the checks that the rest of the design raises on it, and `pipelines` all of the design's.
    """
    rows = result.segments
    if not rows:
        result.checks = [Check("not_evaluated", WARN, None, "This pipeline has no segments yet.")]
        return
    review = Review(result, criteria, lookup, safe_stops_s, pipelines)
    found = [*(check for rule in RULES for check in rule(review)), *crossed]
    order = {code: number for number, code in enumerate(KINDS)}
    found.sort(
        key=lambda check: (len(rows) if check.index is None else check.index, order.get(check.code, 0))
    )
    flow.ask_about_rotation(review, found)
    for check in found:
        if check.index is not None:
            rows[check.index].checks.append(check)
    result.checks = found
