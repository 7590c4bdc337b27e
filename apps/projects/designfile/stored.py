"""A signed revision's calculation: its figures worked out again, and its review as it was signed."""

from dataclasses import replace
from math import isclose
from typing import Any

from apps.common.errors import BadInput
from apps.hydraulics.advice import Advice
from apps.hydraulics.margins import Margin
from apps.hydraulics.materials import BLOCKS, GROUPS, Item, Materials
from apps.hydraulics.results import WARN, Check, PipelineResult, SegmentResult, SurgeResult, ThrustResult
from apps.hydraulics.rows import CriterionRow, JobClassRow, PriceRow
from apps.hydraulics.solve import solve_figures
from apps.hydraulics.summary import Fact, Summary
from apps.hydraulics.tables import Lookup, Tables
from apps.projects.designfile.calculation import Calculation
from apps.projects.designfile.output import figures_document
from apps.projects.designfile.resolve import resolve
from apps.projects.designfile.schema import DesignFile

Document = dict[str, Any]
# The keys of the results that are judgment. All others are figures.
REVIEW_KEYS = {
    "status",
    "checks",
    "advice",
    "materials",
    "summary",
    "message",
    "code",
    "height_in",
    "width_in",
}


class OtherFigures(BadInput):
    """The file no longer gives the figures that were stored. The message names the first that differs."""


def recalculate(file: DesignFile, stored: Document) -> Calculation:
    """From a sealed file and its stored results, with no tables. Raises OtherFigures or DesignError."""
    lookup = Lookup(Tables(), file.reference.tables() if file.reference else None)
    # Results from before methods were numbered have the first.
    figures = solve_figures(resolve(file, lookup, stored.get("method", 1)))
    if difference := _first_difference(stored, figures_document(figures), ()):
        raise OtherFigures(difference)
    for row in lookup.pinned:
        if isinstance(
            row, CriterionRow | PriceRow | JobClassRow
        ):  # The file holds only those that were read.
            lookup.use(row)
    pipelines = list(zip(figures.pipelines, stored["pipelines"], strict=True))
    for result, part in pipelines:
        _restore_checks(result, part["checks"])
    results = replace(
        figures,
        thrust_blocks=tuple(map(_block, figures.thrust_blocks, stored["thrust_blocks"])),
        surge_checks=tuple(map(_surge, figures.surge_checks, stored["surge_checks"])),
        checks=tuple(
            Check(each["code"], each["status"], None, each["message"]) for each in stored.get("checks", ())
        ),
    )
    calculation = Calculation(file, results, lookup)
    calculation.advice = [_advice(result, part["advice"]) for result, part in pipelines]
    calculation.materials = Materials(tuple(map(_item, stored["materials"]["items"])))
    calculation.summary = _summary(stored["summary"]) if "summary" in stored else None
    return calculation


def _restore_checks(result: PipelineResult, stored: list[Document]) -> None:
    rows = {row.segment.name: row for row in result.segments}
    for each in stored:
        row, case = rows.get(each["segment"]), each.get("case")
        distance_ft = each.get("distance_ft", _usual_distance_ft(each["code"], row))
        index = row.index if row else None
        check = Check(
            each["code"], each["status"], index, each["message"], distance_ft, tuple(case) if case else None
        )
        result.checks.append(check)
        if row:
            row.checks.append(check)


def _usual_distance_ft(code: str, row: SegmentResult | None) -> float | None:
    """Where a check stands on its segment, for results that do not say."""
    if row is None:
        return None
    spots = dict.fromkeys(("working_pressure", "valve_failure", "surge"), row.lowest)
    spot = (spots | {"delivery": row.weakest_outlet, "negative_pressure": row.weakest}).get(code)
    return spot.distance_ft if spot else None


def _block(result: ThrustResult, stored: Document) -> ThrustResult:
    return replace(
        result, message=stored["message"], height_in=stored.get("height_in"), width_in=stored.get("width_in")
    )


def _surge(result: SurgeResult, stored: Document) -> SurgeResult:
    is_milder = stored["status"] == WARN and stored.get("code") == "surge_row"
    return replace(result, status=stored["status"], message=stored["message"], milder=is_milder)


def _advice(result: PipelineResult, stored: list[Document]) -> list[Advice]:
    indexes = {row.segment.name: row.index for row in result.segments}
    keys = ("kind", "reason", "distance_ft", "station_ft", "elevation_ft", "message", "source")
    return [Advice(index=indexes[each["segment"]], **{key: each[key] for key in keys}) for each in stored]


def _item(stored: Document) -> Item:
    group = next((title for title, code in GROUPS.items() if code == stored["group"]), stored["group"])
    keys = ("description", "quantity", "unit", "nominal_in", "standard", "note", "price_usd")
    # A block's cost is in its concrete, which is sold by the yard.
    return Item(
        group, bought=group != BLOCKS or stored["unit"] != "each", **{key: stored[key] for key in keys}
    )


def _summary(stored: Document) -> Summary:
    return Summary(
        tuple(Fact(**each) for each in stored["job"]),
        tuple(Margin(**each) for each in stored["margins"]),
        tuple(stored["assumptions"]),
        tuple(stored["not_checked"]),
    )


def _first_difference(signed: Any, now: Any, place: tuple[str, ...]) -> str:
    """A later version may add figures, and another machine may differ in the last bit."""
    if isinstance(signed, dict) and isinstance(now, dict):
        place = (*place, signed["name"]) if isinstance(signed.get("name"), str) else place
        # Lists first, so that a segment's figure is named before the total that follows from it.
        keys = sorted(signed.keys() - REVIEW_KEYS, key=lambda key: (not isinstance(signed[key], list), key))
        pairs = [(signed[key], now.get(key), (*place, key)) for key in keys]
    elif isinstance(signed, list) and isinstance(now, list | tuple):
        if len(signed) != len(now):
            return f"{', '.join(place)}: {len(signed)} then, {len(now)} now"
        pairs = [
            (then, each, place[:-1] if isinstance(then, dict) else place)
            for then, each in zip(signed, now, strict=True)
        ]
    elif isinstance(signed, int | float) and isinstance(now, int | float):
        same = isclose(signed, now, rel_tol=1e-9, abs_tol=1e-9)
        return "" if same else f"{', '.join(place)}: {signed:.10g} then, {now:.10g} now"
    else:
        return "" if signed == now else f"{', '.join(place)}: {signed} then, {now} now"
    return next(filter(None, (_first_difference(*pair) for pair in pairs)), "")
