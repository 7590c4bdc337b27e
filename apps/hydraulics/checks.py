"""Every check of a pipeline. A message gives the figure, the limit and the way out."""

from collections.abc import Iterator

from apps.hydraulics import needs, text
from apps.hydraulics.design import Criteria, Derating, Pipe, PumpSource
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.remedies import LEAST_FLOW_GPM, Remedies
from apps.hydraulics.results import FAIL, WARN, Check, PipelineResult, SegmentResult
from apps.hydraulics.tables import Lookup
from apps.hydraulics.text import at_least, at_most, beside, fixed, plain


def add_checks(
    result: PipelineResult,
    criteria: Criteria,
    lookup: Lookup,
    safe_stops_s: dict[int, float],
    crossed: list[Check],
) -> None:
    """`safe_stops_s` is, by segment, the closing time at which its row of the surge worksheet passes.
    `crossed` are the checks that the rest of the design raises on this pipeline."""
    rows = result.segments
    if not rows:
        result.checks = [Check("not_evaluated", WARN, None, "This pipeline has no segments yet.")]
        return
    remedies = Remedies(result, criteria, lookup)
    largest_fed: dict[int | None, SegmentResult] = {}
    for row in rows:
        other = largest_fed.get(row.segment.parent)
        if other is None or row.flow_gpm > other.flow_gpm:
            largest_fed[row.segment.parent] = row
    for row in rows:
        _flow_checks(row, criteria, remedies)
        _pressure_checks(row, result.pipeline.temperature_f, remedies)
        _surge_checks(row, result.pipeline.temperature_f, criteria, safe_stops_s)
        _input_checks(row, largest_fed.get(row.index))
    if isinstance(result.pipeline.source, PumpSource):
        rows[0].checks += _pump_checks(result, result.pipeline.source, criteria)
        for row in rows:
            if row.drawdown_gal is not None:
                row.checks += _tank_checks(row, criteria)
    for check in crossed:
        rows[check.index or 0].checks.append(check)
    result.checks = [check for row in rows for check in row.checks]


def _where(row: SegmentResult, distance_ft: float) -> str:
    return f"station {text.station(row.start_station_ft + distance_ft)}"


def _flow_checks(row: SegmentResult, criteria: Criteria, remedies: Remedies) -> None:
    segment, limit_fps = row.segment, criteria.velocity_fps
    if row.velocity_fps > limit_fps + TOLERANCE:
        figure = f"{beside(row.velocity_fps, limit_fps)} ft/s is over {plain(limit_fps)}"
        row.checks.append(Check("velocity", FAIL, row.index, f"{figure}; {remedies.larger_size(row)}."))
    outlet = segment.outlet
    if outlet and row.outlet_psi is not None and row.outlet_psi < outlet.required_psi - TOLERANCE:
        distance_ft = row.weakest_outlet.distance_ft
        place = f" at {_where(row, distance_ft)}" if distance_ft < segment.length_ft else ""
        message = (
            f"{segment.name} gets {beside(row.outlet_psi, outlet.required_psi)} psi{place} "
            f"and needs {plain(outlet.required_psi)}. "
            + remedies.more_head(row, outlet.required_psi - row.outlet_psi, distance_ft)
        )
        row.checks.append(Check("delivery", FAIL, row.index, message.strip(), distance_ft))
    least_psi, distance_ft, limit_psi = row.min_psi, row.weakest.distance_ft, 0.0
    if criteria.clearance_ft and least_psi >= -TOLERANCE:
        points = [(row.head_at_ft(x) - z, x) for x, z in needs.points_past_source(row)]
        if row.start_station_ft or row.start_loss_ft:
            points.append((row.start_head_ft - row.start_elevation_ft, 0.0))
        least_ft, distance_ft = min(points, default=(criteria.clearance_ft, 0.0))
        least_psi, limit_psi = least_ft / FT_PER_PSI, criteria.clearance_ft / FT_PER_PSI
    if least_psi < limit_psi - TOLERANCE:
        harm = "so the line can lock with air"
        if limit_psi:
            harm = f"under the {plain(criteria.clearance_ft)} ft of clearance required"
        short_psi = criteria.clearance_ft / FT_PER_PSI - least_psi
        message = (
            f"Flowing pressure falls to {beside(least_psi, limit_psi)} psi at {_where(row, distance_ft)}, "
            f"{harm}. {remedies.more_head(row, short_psi, distance_ft)}"
        )
        row.checks.append(Check("negative_pressure", FAIL, row.index, message.strip(), distance_ft))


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


def _pressure_checks(row: SegmentResult, temperature_f: float, remedies: Remedies) -> None:
    pipe, derating, allowable_psi = row.segment.pipe, row.segment.derating, row.allowable_psi
    distance_ft = row.lowest.distance_ft
    if derating.service_limit_f is not None:
        row.checks.append(Check("working_pressure", FAIL, row.index, too_hot(pipe, derating, temperature_f)))
    if allowable_psi is not None and row.max_psi > allowable_psi + TOLERANCE:
        message = (
            f"Static pressure is {beside(row.max_psi, allowable_psi)} psi at {_where(row, distance_ft)}, "
            f"over the {plain(allowable_psi, 2)} allowed. {remedies.heavier_class(row, row.max_psi)}; "
            "or lower the pressure with a reducing valve."
        )
        row.checks.append(Check("working_pressure", FAIL, row.index, message, distance_ft))
    elif allowable_psi is not None and row.fail_open_psi and row.fail_open_psi > allowable_psi + TOLERANCE:
        message = (
            f"If the reducing valve fails open, static pressure reaches "
            f"{beside(row.fail_open_psi, allowable_psi)} psi, over the {plain(allowable_psi, 2)} allowed. "
            f"{remedies.heavier_class(row, row.fail_open_psi)}; or add a relief valve below it."
        )
        row.checks.append(Check("valve_failure", WARN, row.index, message, distance_ft))


def _surge_checks(
    row: SegmentResult, temperature_f: float, criteria: Criteria, safe_stops_s: dict[int, float]
) -> None:
    """With no surge to check, this says what is unknown, for working pressure too."""
    pipe, allowable_psi = row.segment.pipe, row.allowable_psi
    if (rating_psi := row.derated_rating_psi) is not None and row.surge_psi is not None:
        total_psi = row.max_psi + row.surge_psi
        if total_psi > rating_psi + TOLERANCE:
            message = (
                f"An instant stop adds {fixed(row.surge_psi)} psi to {fixed(row.max_psi)} static: "
                f"{beside(total_psi, rating_psi)} is over the {plain(rating_psi, 1)} psi rating. "
            )
            if closing_s := safe_stops_s.get(row.index):
                message += (
                    f"A stop in {plain(closing_s)} s passes on the surge worksheet; "
                    "if no valve can close faster, sign with that as the justification."
                )
            else:
                message += "Use larger pipe or a heavier class, or justify it by slow-closing valves."
            row.checks.append(Check("surge", WARN, row.index, message, row.lowest.distance_ft))
    elif missing := unknowns(pipe, row.segment.derating, temperature_f):
        what = "Surge is" if allowable_psi is not None else "Working pressure and surge are"
        message = f"{what} not checked: {pipe.label} has no known {text.listed(missing, 'or')}. "
        cool_psi = criteria.allowable_psi(pipe.rating_psi)
        if allowable_psi is None and cool_psi is not None and row.max_psi > cool_psi + TOLERANCE:
            message += (
                f"Its static {beside(row.max_psi, cool_psi)} psi is over the {plain(cool_psi, 2)} allowed "
                "even in cool water, so no factor will pass it."
            )
        else:
            message += "Get the maker's figure."
        row.checks.append(Check("not_evaluated", WARN, row.index, message))


def _input_checks(row: SegmentResult, largest_fed: SegmentResult | None) -> None:
    segment, outlet = row.segment, row.segment.outlet
    if segment.length_ft < abs(row.rise_ft) - TOLERANCE:
        message = (
            f"It is {plain(segment.length_ft)} ft long but {'rises' if row.rise_ft > 0 else 'falls'} "
            f"{plain(abs(row.rise_ft))} ft. Check the length and the elevations."
        )
        row.checks.append(Check("geometry", WARN, row.index, message))
    if segment.typed_flow_gpm is not None:
        fed = [(outlet.flow_gpm, "its outlet")] if outlet else []
        if largest_fed:
            fed.append((largest_fed.flow_gpm, largest_fed.segment.name))
        if fed and max(fed)[0] > row.flow_gpm + TOLERANCE:
            message = (
                f"The typed flow, {plain(row.flow_gpm)} gpm, is less than the {plain(max(fed)[0])} gpm that "
                f"{max(fed)[1]} takes. Raise it, or clear it to add the flows up."
            )
            row.checks.append(Check("flow_balance", WARN, row.index, message))


def _pump_checks(result: PipelineResult, pump: PumpSource, criteria: Criteria) -> Iterator[Check]:
    flow_gpm, head_ft = result.flow_gpm, result.required_head_ft
    if pump.well and pump.well.yield_gpm is None:
        yield Check("not_evaluated", WARN, 0, "The well's yield is not checked: type its tested yield.")
    elif pump.well and pump.well.yield_gpm is not None:
        available_gpm = criteria.available_gpm(pump.well.yield_gpm)
        if flow_gpm > available_gpm + TOLERANCE:
            message = (
                f"{beside(flow_gpm, available_gpm)} gpm is over the {plain(available_gpm, 2)} available, "
                f"{plain(criteria.well_yield_pct)}% of the well's {plain(pump.well.yield_gpm)} gpm. "
                "Cut the flow, or add storage and pump for longer."
            )
            yield Check("well_yield", FAIL, 0, message)
    if pump.curve and result.curve_head_ft is None:
        message = (
            f"The pump's curve ends at {plain(pump.curve[-1][0])} gpm, and the design needs "
            f"{fixed(head_ft)} ft at {plain(flow_gpm)} gpm. Choose a larger pump, or cut the flow."
        )
        yield Check("pump_curve", FAIL, 0, message)
    elif result.curve_head_ft is not None and result.curve_head_ft < head_ft - TOLERANCE:
        gives_gpm = result.operating_point[0] if result.operating_point else 0.0
        way_out = ""
        if gives_gpm >= LEAST_FLOW_GPM:
            way_out = f", or cut the flow to the {at_most(gives_gpm)} gpm that this one gives"
        message = (
            f"The pump gives {beside(result.curve_head_ft, head_ft)} ft at {plain(flow_gpm)} gpm and must "
            f"give {fixed(head_ft)}. Choose a pump with more head{way_out}."
        )
        yield Check("pump_curve", FAIL, 0, message)
    if pump.high_psi is not None and pump.high_psi < result.required_psi - TOLERANCE:
        message = (
            f"The relief valve opens at {plain(pump.high_psi)} psi, so it spills before the water arrives. "
            f"Set it over {at_least(result.required_psi)}."
        )
        yield Check("relief_setting", WARN, 0, message)
    if result.static_basis == "unknown":
        way_out = "Add the curve's point at 0 gpm" if pump.curve else "Type the pump's curve"
        message = (
            "A closed valve can dead-head the pump, and its shut-off head is unknown, so static pressure "
            f"may be higher than shown. {way_out}, or a relief valve's setting."
        )
        yield Check("shutoff_unknown", WARN, 0, message)


def _tank_checks(row: SegmentResult, criteria: Criteria) -> Iterator[Check]:
    outlet = row.segment.outlet
    assert outlet and row.drawdown_gal is not None and row.smallest_tank_gal is not None
    needed_gal = outlet.flow_gpm * criteria.pump_run_min
    if row.drawdown_gal < needed_gal - TOLERANCE:
        message = (
            f"The tank draws down {beside(row.drawdown_gal, needed_gal)} gal, under the "
            f"{plain(needed_gal, 2)} that the pump gives in {plain(criteria.pump_run_min)} min, so the pump "
            "will start too often unless a cycle stop valve holds it on. "
            f"Use a tank of at least {at_least(row.smallest_tank_gal, 0)} gal."
        )
        yield Check("tank_size", WARN, row.index, message)
