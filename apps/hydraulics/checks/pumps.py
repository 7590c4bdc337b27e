"""Checks on a pump: its curve, the flow that it will really give, and its inlet."""

from collections.abc import Iterator

from apps.hydraulics import formulas, pump, suction
from apps.hydraulics.cases import case_name, with_open
from apps.hydraulics.checks.rules import Review, rule
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.remedies import LEAST_FLOW_GPM
from apps.hydraulics.results import FAIL, WARN, Check, RunOut, SegmentResult
from apps.hydraulics.runout import overdrawn_beside
from apps.hydraulics.text import at_least, at_most, beside, counted, fixed, plain


@rule
def pump_curve(review: Review) -> Iterator[Check]:
    source, result = review.pipeline.pump, review.result
    if source is None or result.hardest_duty is None:
        return
    if (limit_gpm := source.flow_limit_gpm) and limit_gpm < result.greatest_flow_gpm - TOLERANCE:
        message = (
            f"The flow limit, {plain(limit_gpm)} gpm, is under the "
            f"{beside(result.greatest_flow_gpm, limit_gpm)} "
            f"gpm that the design needs{with_open(result.greatest_flow_case)}. "
            f"Raise it to {at_least(result.greatest_flow_gpm)}, or cut the flow."
        )
        yield Check("pump_curve", FAIL, 0, message, case=result.greatest_flow_case)
    if not source.curve:
        return
    flow_gpm, head_ft, case = result.hardest_duty
    if (gives_ft := pump.curve_head_ft(source.curve, flow_gpm)) is None:
        message = (
            f"The pump's curve ends at {plain(source.curve[-1][0])} gpm, and the design needs "
            f"{fixed(head_ft)} ft at {plain(flow_gpm)} gpm{with_open(case)}. Choose a larger pump, or "
            "cut the flow."
        )
        yield Check("pump_curve", FAIL, 0, message, case=case)
    elif gives_ft < head_ft - TOLERANCE:
        gives_gpm = result.operating_point[0] if result.operating_point and case == result.case else 0.0
        way_out = ""
        if LEAST_FLOW_GPM <= gives_gpm < flow_gpm:
            way_out = f", or cut the flow to the {at_most(gives_gpm)} gpm that this one gives"
        message = (
            f"The pump gives {beside(gives_ft, head_ft)} ft at {plain(flow_gpm)} gpm and must "
            f"give {fixed(head_ft)}{with_open(case)}. Choose a pump with more head{way_out}."
        )
        yield Check("pump_curve", FAIL, 0, message, case=case)


@rule
def pump_unselected(review: Review) -> Iterator[Check]:
    source = review.pipeline.pump
    if source and review.result.static_basis == "unknown":
        way_out = "Add the curve's point at 0 gpm" if source.curve else "Type the pump's curve"
        message = (
            "A closed valve can dead-head the pump, and its shut-off head is unknown, so static pressure "
            f"may be higher than shown. {way_out}, or a relief valve's setting."
        )
        yield Check("shutoff_unknown", WARN, 0, message)
    elif source and not (source.curve or source.curve_attached):
        message = (
            "No pump has been chosen, so the flow and pressure that it will really give are not checked. "
            "Type its curve, or attach it."
        )
        yield Check("pump_unselected", WARN, 0, message)


def runout_words(review: Review, runout: RunOut) -> str:
    """How much the pump gives, and when, as the start of a sentence."""
    when = f"With {case_name(runout.case) if runout.case else 'every outlet'} open"
    if runout.outlet is not None:
        name = review.pipeline.segments[runout.outlet].name
        when = {
            "free": f"Into {name} alone",
            "cut_in": f"With the tank on {name} at cut-in",
            "cut_out": f"Even with the tank on {name} at cut-out",
        }[runout.basis]
    if runout.off_curve:
        return f"{when}, the pump runs off its curve, at {fixed(runout.flow_gpm)} gpm or more"
    return f"{when}, the pump will really give {fixed(runout.flow_gpm)} gpm"


@rule
def pump_runout(review: Review) -> Iterator[Check]:
    """It fails on a flow that lasts, and warns on one that outlets hold back or that passes in moments."""
    source, result = review.pipeline.pump, review.result
    if source is None or result.runout is None:
        return
    limit_fps = review.criteria.velocity_fps
    fast = [row for row in review.rows if _speed_fps(row, row.runout_gpm) > limit_fps + TOLERANCE]
    available_gpm = None
    if source.well and source.well.yield_gpm is not None:
        available_gpm = review.criteria.available_gpm(source.well.yield_gpm)
    way_out = f"choose a smaller pump{_flow_limit(review, fast, available_gpm)}."
    found = []
    for status, runout in ((FAIL, result.steady_runout), (WARN, result.runout)):
        if runout and available_gpm is not None and runout.flow_gpm > available_gpm + TOLERANCE:
            message = (
                f"{runout_words(review, runout)}, over the {plain(available_gpm, 2)} available "
                "from the well. "
                f"To keep it from drawing the well down, {way_out}"
            )
            found.append(Check("pump_runout", status, 0, message, case=runout.case))
            break
    if not found and available_gpm is not None and (tank := overdrawn_beside(result, available_gpm)):
        message = (
            f"With the tank on {tank.segment.name} filling while other outlets draw, the pump will "
            "give more than "
            f"the {plain(available_gpm, 2)} gpm available from the well. To keep it from drawing the well "
            f"down, {way_out}"
        )
        found.append(Check("pump_runout", WARN, 0, message))
    lasting = [row for row in fast if _speed_fps(row, row.steady_runout_gpm) > limit_fps + TOLERANCE]
    for row in lasting:
        assert result.steady_runout and row.steady_runout_gpm
        message = _too_fast(review, row, result.steady_runout, row.steady_runout_gpm)
        found.append(Check("pump_runout", FAIL, row.index, f"{message}; or {way_out}"))
    # One warning stands for all rows, since they have one cause.
    failed = {row.index for row in lasting}
    if passing := [row for row in fast if row.index not in failed]:
        row = max(passing, key=lambda each: _speed_fps(each, each.runout_gpm))
        message = f"{_too_fast(review, row, result.runout, row.runout_gpm or 0.0)}; or {way_out}"
        if len(passing) > 1:
            message += f" {counted(len(passing) - 1, 'other row is', 'other rows are')} too fast then, too."
        found.append(Check("pump_runout", WARN, row.index, message, case=result.runout.case))
    if not found and result.runout.off_curve:
        message = f"{runout_words(review, result.runout)}. Type the rest of its curve, or {way_out}"
        found.append(Check("pump_runout", WARN, 0, message, case=result.runout.case))
    yield from found


def _speed_fps(row: SegmentResult, flow_gpm: float | None) -> float:
    return formulas.velocity_fps(flow_gpm or 0.0, row.segment.pipe.inside_diameter_in)


def _too_fast(review: Review, row: SegmentResult, runout: RunOut, flow_gpm: float) -> str:
    limit_fps, start = review.criteria.velocity_fps, f"{runout_words(review, runout)}: that is"
    if abs(flow_gpm - runout.flow_gpm) > 0.05:
        start = f"When the pump gives all that it can, {fixed(flow_gpm)} gpm runs at"
    return (
        f"{start} {beside(_speed_fps(row, flow_gpm), limit_fps)} ft/s here, over {plain(limit_fps)}. "
        f"Use larger pipe{review.remedies.size_for_runout(row)}"
    )


def _flow_limit(review: Review, fast: list[SegmentResult], available_gpm: float | None) -> str:
    """Words that offer a flow limit, if there is one that passes the design flow and cures every excess."""
    result, limit_fps = review.result, review.criteria.velocity_fps
    assert result.runout is not None
    limits_gpm = [result.runout.flow_gpm] if available_gpm is None else [available_gpm]
    if result.runout.off_curve:
        limits_gpm.append(result.runout.flow_gpm)
    for row in fast:
        most_gpm = limit_fps / _speed_fps(row, 1.0)
        if result.case_count == 1 and not row.steady_runout_gpm and row.flow_gpm:
            most_gpm *= result.flow_gpm / row.flow_gpm  # It keeps its share of the flow.
        limits_gpm.append(most_gpm)
    if min(limits_gpm) < result.greatest_flow_gpm - TOLERANCE:
        return ""
    figure = at_most(min(limits_gpm))
    if float(figure.replace(",", "")) < result.greatest_flow_gpm - TOLERANCE:
        figure = at_most(min(limits_gpm), 3)
    return f", or fit a flow-control valve with a flow limit of {figure} gpm"


@rule
def submergence(review: Review) -> Iterator[Check]:
    source = review.pipeline.pump
    if source and source.well and source.pump_depth_ft is not None:
        level_ft = source.well.depth_to_water_ft + source.well.drawdown_ft
        if source.pump_depth_ft < level_ft - TOLERANCE:
            message = (
                f"The pump hangs {plain(source.pump_depth_ft)} ft down, and the water falls to "
                f"{plain(level_ft)} ft while it runs, so it will run dry. Set it deeper than "
                f"{plain(level_ft)} ft."
            )
            yield Check("submergence", FAIL, 0, message)


@rule
def suction_head(review: Review) -> Iterator[Check]:
    pipeline, result, line = review.pipeline, review.result, review.pipeline.suction
    if line is None or (available_ft := result.npsh_available_ft) is None:
        return
    margin_ft, case = review.lookup.criterion("npsh_margin"), result.greatest_flow_case
    needed_ft = (line.npsh_required_ft or 0.0) + margin_ft
    needs = f"the pump needs {plain(needed_ft)} with its {plain(margin_ft)} ft margin"
    if line.npsh_required_ft is None:
        needs = f"any pump needs more than {plain(margin_ft)}"

    def way_out(short_ft: float) -> str:
        return f"Set the pump {at_least(short_ft)} ft lower, or use a shorter or larger suction line."

    most_gpm = max(result.runout_gpm or 0.0, result.greatest_flow_gpm)
    at_runout_ft = suction.npsh_available_ft(pipeline, most_gpm) or 0.0
    lift_ft = sum(suction.lift_and_loss_ft(pipeline, result.greatest_flow_gpm) or ())
    if available_ft < needed_ft - TOLERANCE:
        message = (
            f"{beside(available_ft, needed_ft)} ft of suction head (NPSH) is available{with_open(case)}, and "
            f"{needs}, so it will cavitate or lose its prime. {way_out(needed_ft - available_ft)}"
        )
        yield Check("suction", FAIL, 0, message, case=case)
    elif at_runout_ft < needed_ft - TOLERANCE:
        message = (
            f"At the {fixed(most_gpm)} gpm that the pump will really give, "
            f"{beside(at_runout_ft, needed_ft)} ft "
            f"of suction head (NPSH) is available, and {needs}. {way_out(needed_ft - at_runout_ft)}"
        )
        yield Check("suction", WARN, 0, message)
    elif line.npsh_required_ft is None:
        limit_ft = review.lookup.criterion("suction_lift_limit")
        if lift_ft > limit_ft + TOLERANCE:
            message = (
                f"Suction lift and loss come to {beside(lift_ft, limit_ft)} ft{with_open(case)}, over the "
                f"{plain(limit_ft)} that most pumps can draw. {way_out(lift_ft - limit_ft)} "
                "Or type the NPSH that this pump requires."
            )
            yield Check("suction", WARN, 0, message, case=case)
