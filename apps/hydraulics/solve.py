"""The one way from a Design to its Results."""

from collections import defaultdict

from apps.hydraulics.checks import add_checks
from apps.hydraulics.design import Design, Place, PressureSource
from apps.hydraulics.pipeline import solve_pressures
from apps.hydraulics.results import Results, SegmentResult
from apps.hydraulics.surge import solve_surge
from apps.hydraulics.tables import Lookup
from apps.hydraulics.thrust import solve_block


def solve(design: Design, lookup: Lookup) -> Results:
    """`lookup` is only read for the pipes that a failed check suggests."""
    criteria = design.criteria
    pipelines = tuple(solve_pressures(pipeline, criteria) for pipeline in design.pipelines)
    drawn_gpm: dict[int, dict[int, float]] = defaultdict(dict)
    for result in pipelines:
        source = result.pipeline.source
        if isinstance(source, PressureSource) and source.tank:
            # Lines from one tank may take turns, so only the largest is held against it.
            drawn = drawn_gpm[source.tank.pipeline]
            drawn[source.tank.segment] = max(drawn.get(source.tank.segment, 0.0), result.flow_gpm)
    for index, result in enumerate(pipelines):
        add_checks(result, criteria, lookup, drawn_gpm[index])

    def followed(place: Place | None) -> SegmentResult | None:
        return pipelines[place.pipeline].segments[place.segment] if place else None

    return Results(
        design,
        pipelines,
        tuple(solve_block(block, criteria, followed(block.follows)) for block in design.thrust_blocks),
        tuple(solve_surge(check, criteria, followed(check.follows)) for check in design.surge_checks),
    )
