"""Checks on the flowing line: velocity, delivery, clearance, air and uniformity."""

from collections.abc import Iterator, Sequence

from apps.hydraulics import losses, needs
from apps.hydraulics.advice import advise
from apps.hydraulics.cases import Cases, with_open
from apps.hydraulics.checks.rules import Review, rule, station
from apps.hydraulics.design import GravitySource
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.results import FAIL, WARN, CaseNames, Check, SegmentResult
from apps.hydraulics.sweep import Sweep
from apps.hydraulics.text import at_least, beside, fixed, plain

# The failures that less flow can cure.
OF_TOO_MUCH_FLOW = ("velocity", "delivery", "negative_pressure", "well_yield", "spring_yield", "pump_curve")


@rule
def velocity(review: Review) -> Iterator[Check]:
    limit_fps = review.criteria.velocity_fps
    for row in (each.at_greatest_flow for each in review.rows):
        if row.velocity_fps > limit_fps + TOLERANCE:
            figure = (
                f"{beside(row.velocity_fps, limit_fps)} ft/s{with_open(row.case)} is over {plain(limit_fps)}"
            )
            message = f"{figure}; {review.remedies.larger_size(row)}."
            yield Check("velocity", FAIL, row.index, message, case=row.case)


def is_short(row: SegmentResult) -> bool:
    """Whether a segment's outlet gets less than it needs."""
    outlet = row.segment.outlet
    return bool(outlet and row.outlet_psi is not None and row.outlet_psi < outlet.required_psi - TOLERANCE)


@rule
def delivery(review: Review) -> Iterator[Check]:
    for row in filter(is_short, (each.at_least_delivery for each in review.rows)):
        segment, outlet, distance_ft = row.segment, row.segment.outlet, row.weakest_outlet.distance_ft
        assert outlet and row.outlet_psi is not None
        place = f" at {station(row, distance_ft)}" if distance_ft < segment.length_ft else ""
        message = (
            f"{segment.name} gets {beside(row.outlet_psi, outlet.required_psi)} psi{place}"
            f"{with_open(row.case)}{',' if row.case else ''} and needs {plain(outlet.required_psi)}. "
            + review.remedies.more_head(row, outlet.required_psi - row.outlet_psi, distance_ft)
        )
        yield Check("delivery", FAIL, row.index, message.strip(), distance_ft, row.case)


def _too_low(row: SegmentResult, clearance_ft: float) -> tuple[float, float, float] | None:
    """The least pressure, the limit that it breaks, and its distance along the segment."""
    least_psi, distance_ft, limit_psi = (
        row.min_psi,
        row.weakest.distance_ft,
        min(clearance_ft, 0) / FT_PER_PSI,
    )
    if clearance_ft > 0 and least_psi >= -TOLERANCE:
        points = [(row.head_at_ft(x) - z, x) for x, z in needs.points_past_source(row)]
        if row.start_station_ft or row.start_loss_ft or row.after_suction:
            points.append((row.start_head_ft - row.start_elevation_ft, 0.0))
        least_ft, distance_ft = min(points, default=(clearance_ft, 0.0))
        least_psi, limit_psi = least_ft / FT_PER_PSI, clearance_ft / FT_PER_PSI
    return (least_psi, limit_psi, distance_ft) if least_psi < limit_psi - TOLERANCE else None


@rule
def negative_pressure(review: Review) -> Iterator[Check]:
    clearance_ft = review.pipeline.clearance_ft(review.criteria)
    for shown in review.rows:
        row = shown.at_least_pressure
        if not (low := _too_low(row, clearance_ft)):
            continue
        least_psi, limit_psi, distance_ft = low
        harm = "so the line can lock with air"
        if limit_psi > 0:
            harm = f"under the {plain(review.criteria.clearance_ft)} ft of clearance required"
        short_psi = clearance_ft / FT_PER_PSI - least_psi
        # Larger pipe might clear a lesser shortfall on a row whose outlet it would still leave short.
        way_out = review.remedies.more_head(
            row, short_psi, distance_ft, not is_short(shown.at_least_delivery)
        )
        message = (
            f"Flowing pressure falls to {beside(least_psi, limit_psi)} psi at {station(row, distance_ft)}"
            f"{with_open(row.case)}, {harm}. {way_out}"
        )
        yield Check("negative_pressure", FAIL, row.index, message.strip(), distance_ft, row.case)


@rule
def air_lock(review: Review) -> Iterator[Check]:
    """A vent lets air out only under pressure, and a gravity line has no pump to push the air on."""
    pipeline, result = review.pipeline, review.result
    if not isinstance(pipeline.source, GravitySource) or not result.greatest_flow_gpm:
        return
    summits = [each for each in advise(result, review.criteria) if each.reason == "summit"]
    if not summits:
        return
    limit_ft, cover_ft = review.lookup.criterion("air_lock_clearance"), (pipeline.cover_in or 0) / 12
    heads = _least_heads(review, [(each.index, each.distance_ft) for each in summits])
    tightest: dict[int, tuple[float, float, CaseNames | None]] = {}
    for summit, (head_ft, case) in zip(summits, heads, strict=True):
        clear_ft = head_ft - summit.elevation_ft + cover_ft
        if clear_ft < tightest.get(summit.index, (limit_ft - TOLERANCE,))[0]:
            tightest[summit.index] = clear_ft, summit.distance_ft, case
    for index, (clear_ft, distance_ft, case) in tightest.items():
        row = review.rows[index]
        if _too_low(row.at_least_pressure, pipeline.clearance_ft(review.criteria)):
            continue  # That is a failure already.
        over = "the pipe" if cover_ft else "the ground"
        message = (
            f"At the summit at {station(row, distance_ft)} the grade line is "
            f"{beside(clear_ft, limit_ft)} ft above "
            f"{over}{with_open(case)}, under the {plain(limit_ft)} ft that a vent needs to let air out. "
            f"Lay the pipe {at_least(limit_ft - clear_ft)} ft lower there, or go around the summit."
        )
        yield Check("air_lock", WARN, index, message, distance_ft, case)


def _least_heads(review: Review, places: list[tuple[int, float]]) -> Sequence[tuple[float, CaseNames | None]]:
    pipeline, cases = review.pipeline, Cases(review.pipeline)
    if not cases.are_listed:
        return [(review.rows[index].head_at_ft(distance_ft), None) for index, distance_ft in places]
    all_open = losses.walk(pipeline, pipeline.downstream_order())
    sweep = Sweep(pipeline, all_open, cases, pipeline.clearance_ft(review.criteria))
    return sweep.least_heads(review.result.source_head_ft, places)


@rule
def uniformity(review: Review) -> Iterator[Check]:
    for row in review.rows:
        if (variation_pct := row.flow_variation_pct) is None or (row.least_outlet_psi or 0) < 0:
            continue  # With no pressure at all, delivery fails and says more.
        limit_pct, case = review.lookup.criterion("emitter_flow_variation"), row.at_least_delivery.case
        if variation_pct > limit_pct + TOLERANCE:
            message = (
                f"Its weakest emitter gives {beside(variation_pct, limit_pct)}% less than its strongest"
                f"{with_open(case)}, over the {plain(limit_pct)}% allowed. It loses "
                f"{fixed(row.at_least_delivery.spread_loss_ft / FT_PER_PSI)} psi to friction. Use "
                "shorter rows "
                "or larger tape, lay them along the contour, or use pressure-compensating emitters."
            )
            yield Check("uniformity", WARN, row.index, message, case=case)


def ask_about_rotation(review: Review, checks: list[Check]) -> None:
    """Where troughs are summed and the flow is too much, add the question that may cure it."""
    pipeline = review.pipeline
    troughs = [each.outlet for each in pipeline.segments if each.outlet and each.outlet.is_trough]
    if pipeline.at_once or len(troughs) < 2:
        return
    largest_gpm = max(trough.flow_gpm for trough in troughs)
    both = "both" if len(troughs) == 2 else f"all {len(troughs):,}"
    for check in checks:
        if check.status == FAIL and check.code in OF_TOO_MUCH_FLOW:
            flow_gpm = (review.rows[check.index or 0] if check.code == "velocity" else review.result).flow_gpm
            if flow_gpm > largest_gpm + TOLERANCE:
                check.message += (
                    f" Do {both} troughs really run together? If not, say how many are open at once."
                )
