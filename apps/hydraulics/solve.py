"""The one way from a Design to its Results."""

from collections import defaultdict

from apps.hydraulics.checks import add_checks
from apps.hydraulics.crosschecks import cross_checks
from apps.hydraulics.design import Design, Place
from apps.hydraulics.pipeline import solve_pressures
from apps.hydraulics.results import PASS, Results, SegmentResult
from apps.hydraulics.surge import solve_surge
from apps.hydraulics.tables import Lookup
from apps.hydraulics.thrust import solve_block


def solve(design: Design, lookup: Lookup) -> Results:
    """`lookup` is only read for the pipes that a failed check suggests."""
    criteria = design.criteria
    pipelines = tuple(solve_pressures(pipeline, criteria) for pipeline in design.pipelines)

    def followed(place: Place | None) -> SegmentResult | None:
        return pipelines[place.pipeline].segments[place.segment] if place else None

    blocks = tuple(solve_block(block, criteria, followed(block.follows)) for block in design.thrust_blocks)
    surges = tuple(solve_surge(check, criteria, followed(check.follows)) for check in design.surge_checks)
    safe_stops_s: dict[int, dict[int, float]] = defaultdict(dict)
    for surge in surges:
        if surge.status == PASS and (place := surge.check.follows) and surge.check.closing_time_s:
            safe_stops_s[place.pipeline][place.segment] = surge.check.closing_time_s
    crossed = cross_checks(design, pipelines)
    for index, result in enumerate(pipelines):
        add_checks(result, criteria, lookup, safe_stops_s[index], crossed.get(index, []))
    return Results(design, pipelines, blocks, surges)
