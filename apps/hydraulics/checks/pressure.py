"""Checks on what pipe and outlets must stand: static pressure, a failed valve, and surge."""

from collections.abc import Iterator

from apps.hydraulics import formulas, text
from apps.hydraulics.cases import with_open
from apps.hydraulics.checks.rules import Review, rule, station
from apps.hydraulics.design import Derating, Pipe
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import FAIL, WARN, Check, SegmentResult
from apps.hydraulics.text import beside, fixed, plain

THREADED = (
    "The pressure ratings are for unthreaded pipe. Threads cut into a plastic wall and weaken it, so the "
    "workbook does not recommend them. Use solvent, gasket or insert joints."
)


def too_hot(pipe: Pipe, derating: Derating, temperature_f: float) -> str:
    return (
        f"{pipe.material} may not carry pressure above {plain(derating.service_limit_f)} °F, and the water "
        f"is at {plain(temperature_f)} °F. Use another material."
    )


def unknowns(pipe: Pipe, derating: Derating, temperature_f: float) -> list[str]:
    """The values that a pipe's pressure and surge checks need and do not have."""
    missing = []
    if pipe.rating_psi is None:
        missing.append("pressure rating")
    if derating.factor is None and derating.service_limit_f is None:
        missing.append(f"temperature factor at {plain(temperature_f)} °F")
    if pipe.dimension_ratio is None:
        missing.append("wall ratio")
    if pipe.modulus_psi is None:
        missing.append("modulus")
    return missing


@rule
def working_pressure(review: Review) -> Iterator[Check]:
    for row in review.rows:
        segment, allowable_psi, distance_ft = row.segment, row.allowable_psi, row.lowest.distance_ft
        if segment.derating.service_limit_f is not None:
            message = too_hot(segment.pipe, segment.derating, review.pipeline.temperature_f)
            yield Check("working_pressure", FAIL, row.index, message)
        if allowable_psi is None:
            continue
        over = f"over the {plain(allowable_psi, 2)} allowed" if row.most_psi > allowable_psi else ""
        if row.max_psi > allowable_psi + TOLERANCE:
            message = (
                f"Static pressure is {beside(row.max_psi, allowable_psi)} psi at "
                f"{station(row, distance_ft)}, "
                f"{over}. {review.remedies.less_pressure(row, row.most_psi)}."
            )
            yield Check("working_pressure", FAIL, row.index, message, distance_ft)
        elif row.most_psi > allowable_psi + TOLERANCE:
            message = (
                f"Just before its switch stops it, the pump brings this pipe to "
                f"{beside(row.most_psi, allowable_psi)} psi, {over}. "
                f"{review.remedies.heavier_class(row, row.most_psi)}; or choose a smaller pump."
            )
            yield Check("working_pressure", FAIL, row.index, message, distance_ft)
        elif (row.fail_open_psi or 0) > allowable_psi + TOLERANCE and not segment.is_drip_tape:
            assert row.fail_open_psi is not None
            message = (
                f"If the reducing valve fails open, static pressure reaches "
                f"{beside(row.fail_open_psi, allowable_psi)} psi, over the "
                f"{plain(allowable_psi, 2)} allowed. "
                f"{review.remedies.heavier_class(row, row.fail_open_psi)}; or add a relief valve below it."
            )
            yield Check("valve_failure", WARN, row.index, message, distance_ft)


@rule
def outlet_pressure(review: Review) -> Iterator[Check]:
    for row in review.rows:
        outlet = row.segment.outlet
        if outlet is None or row.outlet_static_psi is None:
            continue
        if outlet.max_psi is not None:
            status, limit_psi, whose = FAIL, outlet.max_psi, "it is rated for"
        elif outlet.is_trough:
            status, whose = WARN, "a trough's float valve is taken to stand"
            limit_psi = review.lookup.criterion("trough_pressure_limit")
        elif outlet.kind == "emitter" and not (outlet.tank or outlet.storage):
            status, whose = WARN, "emitters are taken to stand"
            limit_psi = review.lookup.criterion("emitter_pressure_limit")
        else:
            continue
        is_static = row.outlet_static_psi > limit_psi + TOLERANCE
        most_psi = row.outlet_static_psi if is_static else row.running_outlet_psi or 0.0
        if most_psi > limit_psi + TOLERANCE:
            when = "Static pressure at the outlet is" if is_static else "With the pump on, the outlet sees"
            or_rating = "" if status == FAIL else "; or type the most that its maker allows"
            message = (
                f"{when} {beside(most_psi, limit_psi)} psi, over the {plain(limit_psi)} that {whose}. "
                f"{review.remedies.protect_outlet(row, limit_psi)}{or_rating}."
            )
            yield Check("outlet_pressure", status, row.index, message, row.segment.length_ft)


@rule
def surge(review: Review) -> Iterator[Check]:
    """With no surge to check, this says what is unknown, for working pressure too."""
    for row in review.rows:
        rating_psi, surge_psi = row.derated_rating_psi, greatest_surge_psi(row)
        if row.segment.is_drip_tape and rating_psi is not None:
            continue
        if rating_psi is None or surge_psi is None:
            yield from _not_evaluated(review, row)
        elif row.max_psi + surge_psi > rating_psi + TOLERANCE:
            at_runout = row.most_flow_gpm > row.greatest_flow_gpm + TOLERANCE
            case = None if at_runout else row.at_greatest_flow.case
            flow = f" at the {fixed(row.runout_gpm)} gpm that the pump will really give" if at_runout else ""
            message = (
                f"An instant stop{flow}{with_open(case)} adds {fixed(surge_psi)} psi to {fixed(row.max_psi)} "
                f"static: {beside(row.max_psi + surge_psi, rating_psi)} is over the "
                f"{plain(rating_psi, 1)} psi "
                "rating. "
            )
            if closing_s := review.safe_stops_s.get(row.index):
                message += (
                    f"A stop in {plain(closing_s)} s passes on the surge worksheet; "
                    "if no valve can close faster, sign with that as the justification."
                )
            else:
                message += "Use larger pipe or a heavier class, or justify it by slow-closing valves."
            yield Check("surge", WARN, row.index, message, row.lowest.distance_ft, case)


def greatest_surge_psi(row: SegmentResult) -> float | None:
    """Of an instant stop, in a segment's worst case or at the pump's run-out."""
    if row.wave_speed_fps is None:
        return None
    speed_fps = formulas.velocity_fps(row.most_flow_gpm, row.segment.pipe.inside_diameter_in)
    return formulas.surge_psi(row.wave_speed_fps, speed_fps)


def _not_evaluated(review: Review, row: SegmentResult) -> Iterator[Check]:
    pipe, allowable_psi = row.segment.pipe, row.allowable_psi
    if missing := unknowns(pipe, row.segment.derating, review.pipeline.temperature_f):
        what = "Surge is" if allowable_psi is not None else "Working pressure and surge are"
        message = f"{what} not checked: {pipe.label} has no known {text.listed(missing, 'or')}. "
        cool_psi = review.criteria.allowable_psi(pipe.rating_psi)
        if allowable_psi is None and cool_psi is not None and row.max_psi > cool_psi + TOLERANCE:
            message += (
                f"Its static {beside(row.max_psi, cool_psi)} psi is over the {plain(cool_psi, 2)} allowed "
                "even in cool water, so no factor will pass it."
            )
        else:
            message += "Get the maker's figure."
        yield Check("not_evaluated", WARN, row.index, message)


@rule
def threaded(review: Review) -> Iterator[Check]:
    for row in review.rows:
        if row.segment.joints == "threaded" and row.segment.pipe.plastic:
            yield Check("threaded", WARN, row.index, THREADED)
