"""The one way from a Design to its Results: first the figures, then the review of them.

The figures are physics, and must come out the same for a signed revision in every later version.
The review is judgment, and is free to grow.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from apps.hydraulics.checks import add_checks
from apps.hydraulics.crosschecks import cross_checks
from apps.hydraulics.daily import add_daily_water
from apps.hydraulics.design import Design
from apps.hydraulics.extent import job_class_checks
from apps.hydraulics.pipeline import solve_pressures
from apps.hydraulics.results import Check, Results
from apps.hydraulics.surge import is_safe_stop, solve_surge
from apps.hydraulics.tables import Lookup
from apps.hydraulics.thrust import solve_block
from apps.hydraulics.thrust_review import review_blocks


def solve(design: Design, lookup: Lookup) -> Results:
    """The figures and their review.

    `lookup` is read for the review's criteria, and the pipes that it suggests.
    """
    return review(solve_figures(design), lookup)


def solve_figures(design: Design) -> Results:
    """Flows, pressures and forces, from the design alone. Its pipelines have no checks yet."""
    criteria = design.criteria
    pipelines = tuple(solve_pressures(pipeline, criteria) for pipeline in design.pipelines)
    add_daily_water(pipelines)
    found = Results(design, pipelines, (), ())
    blocks = tuple(solve_block(each, criteria, found.row(each.follows)) for each in design.thrust_blocks)
    surges = tuple(solve_surge(each, criteria, found.row(each.follows)) for each in design.surge_checks)
    return Results(design, pipelines, blocks, surges)


def review(figures: Results, lookup: Lookup) -> Results:
    """Add the checks to a design's figures."""
    design, pipelines = figures.design, figures.pipelines
    safe_stops_s: dict[int, dict[int, float]] = defaultdict(dict)
    for surge in figures.surge_checks:
        place, closing_s = surge.check.follows, surge.check.closing_time_s
        if place and closing_s and is_safe_stop(surge, design.criteria, figures.row(place)):
            safe_stops_s[place.pipeline][place.segment] = closing_s
    crossed = cross_checks(design, pipelines)
    for index, result in enumerate(pipelines):
        add_checks(result, design.criteria, lookup, safe_stops_s[index], crossed.get(index, []), pipelines)
    results = replace(figures, thrust_blocks=review_blocks(figures, lookup))
    return with_design_checks(results, job_class_checks(results, lookup))


def with_design_checks(results: Results, checks: Sequence[Check]) -> Results:
    """Add checks of the whole design. They join the first pipeline's, where a program looks for checks."""
    if not results.pipelines:
        return replace(results, checks=(*results.checks, *checks))
    results.pipelines[0].checks += checks
    return results
