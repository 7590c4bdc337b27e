"""Checks that what was typed makes sense."""

from collections.abc import Iterator

from apps.hydraulics.checks.rules import Review, rule
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import WARN, Check
from apps.hydraulics.text import plain


@rule
def geometry(review: Review) -> Iterator[Check]:
    for row in review.rows:
        if row.segment.length_ft < abs(row.rise_ft) - TOLERANCE:
            message = (
                f"It is {plain(row.segment.length_ft)} ft long but {'rises' if row.rise_ft > 0 else 'falls'} "
                f"{plain(abs(row.rise_ft))} ft. Check the length and the elevations."
            )
            yield Check("geometry", WARN, row.index, message)


@rule
def flow_balance(review: Review) -> Iterator[Check]:
    for row in review.rows:
        typed_gpm, outlet = row.segment.typed_flow_gpm, row.segment.outlet
        if typed_gpm is None:
            continue
        takers = [(outlet.flow_gpm, "its outlet")] if outlet else []
        fed = (review.rows[index] for index in review.pipeline.fed.get(row.index, ()))
        takers += [(each.greatest_flow_gpm, each.segment.name) for each in fed]
        most_gpm, taker = max(takers, key=lambda each: each[0], default=(0.0, ""))
        if most_gpm > typed_gpm + TOLERANCE:
            message = (
                f"The typed flow, {plain(typed_gpm)} gpm, is less than the {plain(most_gpm)} gpm that "
                f"{taker} takes. Raise it, or clear it to add the flows up."
            )
            yield Check("flow_balance", WARN, row.index, message)


@rule
def no_water(review: Review) -> Iterator[Check]:
    if not any(row.greatest_flow_gpm for row in review.rows):
        message = "It carries no water, so its flow is not checked. Give a row an outlet or a design flow."
        yield Check("not_evaluated", WARN, None, message)
