"""Checks on a pressure tank: its cut-out, its size, and what it serves while the pump is off."""

from collections.abc import Iterator

from apps.hydraulics import formulas
from apps.hydraulics.cases import with_open
from apps.hydraulics.checks.flow import is_short
from apps.hydraulics.checks.rules import Review, rule, station
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.pipeline import solve_pressures
from apps.hydraulics.pump_off import from_the_tank
from apps.hydraulics.results import FAIL, WARN, Check, PipelineResult, SegmentResult
from apps.hydraulics.text import at_least, beside, plain


@rule
def tank_pressure(review: Review) -> Iterator[Check]:
    result = review.result
    for row in review.rows:
        if not (row.segment.outlet and (tank := row.segment.outlet.tank)):
            continue
        most_psi, case = result.tank_psi.get(row.index) or (row.outlet_static_psi or 0.0, None)
        if most_psi <= tank.high_psi + TOLERANCE:
            continue
        figure = f"{beside(most_psi, tank.high_psi)} psi"
        if review.pipeline.pump:
            message = (
                f"To serve the rest of the line{with_open(case)}, the pump must bring this tank to "
                f"{figure}, and "
                f"its switch stops the pump at {plain(tank.high_psi)}. Raise the cut-out to "
                f"{at_least(most_psi)} psi, or move the tank higher."
            )
        else:
            message = (
                "No switch can stop this source, so the tank and all that it feeds stand at "
                f"{figure}, over its "
                f"{plain(tank.high_psi)} psi cut-out. Put the tank on a row of its own, with no length and a "
                f"reducing valve set to {plain(tank.high_psi)} psi; or use a storage tank."
            )
        yield Check("tank_pressure", FAIL, row.index, message, row.segment.length_ft, case)


def filling_gpm(result: PipelineResult, row: SegmentResult) -> float:
    """The flow that a pressure tank is sized for: run-out, unless a cycle stop valve holds the pump back."""
    assert row.segment.outlet is not None
    runout_gpm = None if result.pipeline.has_cycle_stop else result.runout_gpm
    return max(row.segment.outlet.flow_gpm, runout_gpm or 0.0)


@rule
def tank_size(review: Review) -> Iterator[Check]:
    run_min = review.criteria.pump_run_min
    for row in review.rows if review.pipeline.pump else ():
        if row.drawdown_gal is None or not (row.segment.outlet and (tank := row.segment.outlet.tank)):
            continue
        needed_gal = filling_gpm(review.result, row) * run_min
        if row.drawdown_gal < needed_gal - TOLERANCE:
            share = formulas.drawdown_share(tank.precharge_psi, tank.low_psi, tank.high_psi)
            message = (
                f"The tank draws down {beside(row.drawdown_gal, needed_gal)} gal, under the "
                f"{plain(needed_gal, 2)} that the pump gives in {plain(run_min)} min, so the pump "
                "will start too often unless a cycle stop valve holds it on. "
                f"Use a tank of at least {at_least(needed_gal / share, 0)} gal."
            )
            yield Check("tank_size", WARN, row.index, message)


@rule
def pump_off(review: Review) -> Iterator[Check]:
    """Until the tank falls to cut-in, it alone serves the other outlets on its pump's line."""
    if (off := from_the_tank(review.result)) is None:
        return
    for index, valve in off.cut_off.items():
        message = (
            f"With the pump off, {review.pipeline.segments[index].name} gets no water: the {valve} keeps the "
            "tank's water from it. Feed it from the tank's side of that valve."
        )
        yield Check("delivery", FAIL, index, message)
    solved = solve_pressures(off.pipeline, review.criteria)
    start = f"With the pump off and the tank at its {plain(off.cut_in_psi)} psi cut-in"
    way_out = (
        f"Raise the cut-in to {at_least(solved.required_psi)} psi and the cut-out with it, or move the "
        "tank higher."
    )
    short = set()
    for shown, index in zip(solved.segments, off.indexes, strict=True):
        row, running = shown.at_least_delivery, review.rows[index]
        if is_short(running.at_least_delivery) or solved.required_psi <= off.cut_in_psi + TOLERANCE:
            continue  # It fails with the pump on too, or a reducing valve is the cause.
        if is_short(row) and index not in short:
            short.add(index)
            assert row.segment.outlet and row.outlet_psi is not None
            needed_psi = row.segment.outlet.required_psi
            message = (
                f"{start}, {row.segment.name} gets {beside(row.outlet_psi, needed_psi)} psi"
                f"{with_open(row.case)}, and needs {plain(needed_psi)}. {way_out}"
            )
            yield Check("delivery", FAIL, index, message, running.segment.length_ft, row.case)
        elif (low := shown.at_least_pressure).min_psi < -TOLERANCE and shown.greatest_flow_gpm:
            distance_ft = low.weakest.distance_ft
            if shown.index != index:
                distance_ft = low.segment.length_ft - distance_ft
            message = (
                f"{start}, pressure falls to {beside(low.min_psi, 0)} psi at {station(running, distance_ft)}"
                f"{with_open(low.case)}, so the line can lock with air. {way_out}"
            )
            yield Check("negative_pressure", FAIL, index, message, distance_ft, low.case)
