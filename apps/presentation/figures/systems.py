"""The working of a whole system: its cases, a day's water, suction, run-out, and a traveling gun's need."""

from typing import NamedTuple

from apps.hydraulics import formulas
from apps.hydraulics.cases import Cases, case_name, with_open
from apps.hydraulics.checks.flow import is_short
from apps.hydraulics.design import Outlet, Suction
from apps.hydraulics.losses import loss_ft, suction_row
from apps.hydraulics.results import FAIL, PASS, CaseNames, PipelineResult, worst
from apps.hydraulics.text import at_least, fixed, plain, size
from apps.presentation.figures.shapes import Step

MOST_CASES_OFFERED = 120


class WorstCase(NamedTuple):
    """An outlet in the case that gives it least."""

    name: str
    flow_gpm: float
    required_psi: float
    least_psi: float
    case: str
    status: str


def worst_cases(result: PipelineResult) -> list[WorstCase]:
    """Empty unless outlets take turns."""
    found = []
    for row in result.segments:
        served, outlet = row.at_least_delivery, row.segment.outlet
        if outlet and served.case and served.outlet_psi is not None:
            status = FAIL if is_short(served) else PASS
            figures = outlet.flow_gpm, outlet.required_psi, served.outlet_psi
            found.append(WorstCase(row.segment.name, *figures, case_name(served.case), status))
    return found


def cases_to_offer(result: PipelineResult) -> list[CaseNames]:
    """The governing case first, then every other; or, of many, those that are worst for something."""
    cases = Cases(result.pipeline)
    if not cases.are_listed:
        return []
    others: list[CaseNames | None] = [result.greatest_flow_case, *(check.case for check in result.checks)]
    others += [row.at_least_delivery.case for row in result.segments]
    if cases.count <= MOST_CASES_OFFERED:
        others = [cases.names(number) for number in range(cases.count)]
    found = [result.governing_case, result.case, *others]
    return [case for case in dict.fromkeys(found) if case and cases.find(case) == case][:MOST_CASES_OFFERED]


def status_of(result: PipelineResult, *codes: str) -> str:
    return worst(check.status for check in result.checks if check.code in codes)


def runout_text(result: PipelineResult) -> str:
    """Empty where there is none to give. A revision signed by the first method has none."""
    if result.runout is None or result.pipeline.method == 1:
        return ""
    note = (
        " or more, off its curve"
        if result.runout.off_curve
        else ", held by the flow limit" * result.runout.limited
    )
    return f"{fixed(result.runout.flow_gpm)} gpm{note}"


def runout_steps(result: PipelineResult) -> list[Step]:
    if not (answer := runout_text(result)) or result.runout is None:
        return []
    steps = []
    for runout in dict.fromkeys(filter(None, (result.steady_runout, result.runout))):
        how = f"all outlets together{with_open(runout.case)}, each need growing as its flow squared"
        if runout.outlet is not None:
            state = {"free": "", "cut_in": ", at cut-in", "cut_out": ", at cut-out"}[runout.basis]
            how = f"into {result.pipeline.segments[runout.outlet].name} alone{state}"
        if runout is result.runout:
            steps.append(Step("Run-out", "the most that the pump will really give", how, answer))
        else:
            steps.append(
                Step("Lasting flow", "where the curve meets that need", how, f"{fixed(runout.flow_gpm)} gpm")
            )
    limits = "within the velocity limit and any well's available water"
    return [*steps, Step("Run-out's limits", limits, status=status_of(result, "pump_runout"))]


def daily_facts(result: PipelineResult) -> list[tuple[str, str]]:
    if (daily := result.daily) is None:
        return []
    facts = [("Supply a day", f"{fixed(daily.supply_gal, 0)} gal")]
    if daily.demand_gal is not None and daily.needed_gpm is not None:
        facts += [("Demand a day", f"{fixed(daily.demand_gal, 0)} gal")]
        facts += [("Flow that meets the demand", f"{at_least(daily.needed_gpm, 2)} gpm")]
    if daily.storage_gal:
        days = "" if daily.storage_days is None else f", {fixed(daily.storage_days)} days"
        facts.append(("Storage", f"{fixed(daily.storage_gal, 0)} gal{days}"))
    if daily.array_w is not None:
        facts.append(
            ("Solar pump and array", f"{fixed(daily.pump_w, 0)} W and {at_least(daily.array_w, 0)} W")
        )
    return facts


def daily_steps(result: PipelineResult) -> list[Step]:
    daily, demand, pump = result.daily, result.pipeline.demand, result.pipeline.pump
    if daily is None:
        return []
    numbers = f"{plain(daily.supply_gpm, 2)} × 60 × {plain(daily.hours)}"
    steps = [Step("Supply", "gpm × 60 × hours", numbers, f"{fixed(daily.supply_gal, 0)} gal")]
    if demand:
        terms = [f"{herd.head:,} × {plain(herd.gal_per_day)}" for herd in demand.herds]
        terms += [plain(demand.other_gal)] * bool(demand.other_gal)
        total = fixed(demand.total_gal, 0)
        steps.insert(0, Step("Demand", "head × gal a day, + other water", " + ".join(terms), f"{total} gal"))
        numbers = f"{fixed(daily.supply_gal, 0)} against {total}"
        steps.append(
            Step("A day's water", "supply ≥ demand", numbers, status=status_of(result, "daily_supply"))
        )
        if daily.storage_gal or daily.array_w:
            numbers, days = f"{fixed(daily.storage_gal, 0)} / {total}", f"{fixed(daily.storage_days)} days"
            status = status_of(result, "storage_days") if daily.array_w else ""
            steps.append(Step("Storage", "stored / demand", numbers, days, status=status))
    if pump and pump.solar:
        head, flow = fixed(result.required_head_ft), plain(result.greatest_flow_gpm, 2)
        numbers, watts = f"0.1885 × {head} × {flow} / {plain(pump.efficiency_pct)}%", fixed(daily.pump_w)
        steps += [
            Step("Pump's power", "0.1885 × TDH × Q / efficiency", numbers, f"{watts} W"),
            Step(
                "Array",
                "power / derating",
                f"{watts} / {plain(pump.solar.derate_pct)}%",
                f"{fixed(daily.array_w)} W",
            ),
        ]
    return steps


def suction_steps(result: PipelineResult, line: Suction) -> list[Step]:
    """At the greatest flow."""
    row, segment = suction_row(result.pipeline, result.greatest_flow_gpm), line.segment
    assert row is not None
    what = f"{segment.pipe.label}, {plain(row.flow_gpm, 2)} gpm, {fixed(row.velocity_fps)} ft/s"
    numbers = (
        f"{fixed(row.friction_ft_per_100ft, 3)} × ({plain(segment.length_ft)} + "
        f"{plain(row.fitting_length_ft)} for fittings) / 100"
    )
    steps = [Step("Friction", what, numbers, f"{fixed(row.friction_ft, 2)} ft")]
    steps += [
        Step(loss.name, answer=f"{fixed(loss_ft(loss, row), 2)} ft", source=loss.source or "typed")
        for loss in segment.losses
    ]
    temperature_f = result.pipeline.temperature_f
    air, vapor = (
        fixed(formulas.atmosphere_psia(line.altitude_ft), 3),
        fixed(formulas.vapor_psia(temperature_f), 3),
    )
    lift, loss = fixed(row.rise_ft, 2), fixed(row.start_loss_ft + row.spread_loss_ft, 2)
    available = fixed(result.npsh_available_ft)
    required = "none typed" if line.npsh_required_ft is None else plain(line.npsh_required_ft)
    return [
        *steps,
        Step(
            "Air's pressure, Pa",
            "the standard atmosphere",
            f"at {plain(line.altitude_ft)} ft above sea level",
            f"{air} psia",
        ),
        Step("Vapor pressure, Pv", "Buck's equation", f"at {plain(temperature_f)} °F", f"{vapor} psia"),
        Step(
            "NPSH available",
            "2.31 (Pa − Pv) − lift − loss",
            f"2.31 × ({air} − {vapor}) − ({lift}) − {loss}",
            f"{available} ft",
        ),
        Step(
            "Suction",
            "available ≥ required + margin",
            f"{available} against {required}",
            status=status_of(result, "suction"),
        ),
    ]


def outlet_steps(outlet: Outlet) -> list[Step]:
    """How an outlet's flow or need was worked out, where it was not typed."""
    steps, need = [], f"{fixed(outlet.required_psi)} psi"
    if tape := outlet.tape:
        numbers = f"{tape.rows:,} × {plain(tape.row_length_ft)} / 100 × {plain(tape.gpm_per_100ft)}"
        steps.append(
            Step(
                "Tape's flow", "rows × length / 100 × gpm per 100 ft", numbers, f"{plain(tape.flow_gpm)} gpm"
            )
        )
    if storage := outlet.storage:
        numbers = f"{plain(storage.depth_ft)} / 2.31 + {plain(storage.inlet_psi)}"
        steps.append(Step("To fill the tank", "depth / 2.31 + its inlet's need", numbers, need))
    if gun := outlet.traveler:
        scaled = (
            f"{plain(gun.table_psi_per_100ft)} × ({plain(outlet.flow_gpm)} / {plain(gun.table_gpm)})^1.852"
        )
        numbers, hose = f"{scaled} × {plain(gun.hose_length_ft)} / 100", fixed(gun.hose_loss_psi)
        formula = "the table's nearest row, scaled to this flow"
        terms = (
            f"{plain(gun.nozzle_psi)} + {plain(gun.riser_ft)} / 2.31 + {plain(gun.reel_loss_psi)} + {hose}"
        )
        steps += [
            Step(f"Loss in {size(gun.hose_in)} in hose", formula, numbers, f"{hose} psi", gun.hose_source),
            Step("The gun needs", "nozzle + height / 2.31 + reel + hose", terms, need),
        ]
    return steps
