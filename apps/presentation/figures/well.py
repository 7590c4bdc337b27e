"""Well to pressure tank, form 430 C. A pump with no tank gives the general information sheet's result."""

from apps.hydraulics import totals
from apps.hydraulics.cases import with_open
from apps.hydraulics.checks.tanks import filling_gpm
from apps.hydraulics.design import Criteria, Place, PressureSource, PumpSource
from apps.hydraulics.formulas import drawdown_share, to_psi
from apps.hydraulics.results import FAIL, PASS, PipelineResult, Results, SegmentResult
from apps.hydraulics.text import fixed, plain, station
from apps.hydraulics.totals import Breakdown
from apps.presentation.figures import systems
from apps.presentation.figures.friction import EXTRA_LINES, FORM_LINES
from apps.presentation.figures.shapes import Section, Step, tested
from apps.presentation.figures.working import signed


def tanks(result: PipelineResult) -> list[SegmentResult]:
    return [row for row in result.segments if row.segment.outlet and row.segment.outlet.tank]


def title(result: PipelineResult) -> str:
    return "Well to pressure tank (form 430 C)" if tanks(result) else "Pump (general information sheet)"


def sections(results: Results, index: int) -> list[Section]:
    """The form's steps for the pipeline at `index`, whose source is a pump."""
    result, criteria = results.pipelines[index], results.design.criteria
    pump = result.pipeline.source
    assert isinstance(pump, PumpSource)
    found = (
        [Section("Water available", _water(result, pump, criteria) + _depth(result, pump))]
        if pump.well
        else []
    )
    parts = totals.breakdown(result)
    if parts is None:
        return found
    if pump.suction:
        found.append(Section("Suction", systems.suction_steps(result, pump.suction)))
    found += [
        Section("1. Elevation head", _elevation(result, pump, parts)),
        Section("2. Friction head", _friction(parts)),
        Section("3. Pressure head", _pressure_head(parts)),
        Section("4. Total dynamic head", _dynamic_head(result, parts)),
        Section("5. Brake horsepower and pump", _power(result, pump)),
    ]
    if rows := tanks(result):
        verify = [step for row in rows for step in _meets_need(results, Place(index, row.index))]
        found.append(Section("6. Will the tank meet the need at its cut-in pressure?", verify))
        found += [
            Section(f"Tank size: {row.segment.name}", _tank_size(result, row, criteria)) for row in rows
        ]
    else:
        needs = [
            Step(
                "Minimum pressure",
                "head / 2.31",
                f"{fixed(result.required_head_ft)} / 2.31",
                f"{fixed(result.required_psi)} psi",
            ),
            Step("Minimum head", answer=f"{fixed(result.required_head_ft)} ft"),
            Step("Minimum flow", answer=f"{plain(result.greatest_flow_gpm, 2)} gpm"),
        ]
        found.append(Section("At the pump", needs))
    if steps := systems.daily_steps(result):
        found.append(Section("A day's water", steps))
    return found


def _passes(result: PipelineResult, *codes: str) -> bool:
    return not any(check.code in codes and check.status == FAIL for check in result.checks)


def _water(result: PipelineResult, pump: PumpSource, criteria: Criteria) -> list[Step]:
    assert pump.well
    share = f"{plain(criteria.well_yield_pct)}%"
    if pump.well.yield_gpm is None:
        return [
            Step("Available water", f"{share} × tested yield", "The yield has not been typed", status="warn")
        ]
    available = f"{plain(criteria.available_gpm(pump.well.yield_gpm), 2)} gpm"
    return [
        Step(
            "Available water", f"{share} × tested yield", f"{share} × {plain(pump.well.yield_gpm)}", available
        ),
        Step(
            "Design flow",
            "flow ≤ available water",
            f"{plain(result.greatest_flow_gpm, 2)} against {available}",
            status=tested(_passes(result, "well_yield")),
        ),
    ]


def _depth(result: PipelineResult, pump: PumpSource) -> list[Step]:
    if pump.well is None or pump.pump_depth_ft is None:
        return []
    numbers = (
        f"{plain(pump.pump_depth_ft)} against {plain(pump.well.depth_to_water_ft + pump.well.drawdown_ft)} ft"
    )
    return [
        Step(
            "Submergence",
            "pump's depth ≥ pumping depth",
            numbers,
            status=systems.status_of(result, "submergence"),
        )
    ]


def _elevation(result: PipelineResult, pump: PumpSource, parts: Breakdown) -> list[Step]:
    assert result.governing
    level = Step("Pumping level", answer=f"{plain(pump.elevation_ft, 2)} ft", source="typed")
    if well := pump.well:
        numbers = (
            f"{plain(well.ground_elevation_ft)} − {plain(well.depth_to_water_ft)} − {plain(well.drawdown_ft)}"
        )
        level = Step(level.label, "ground − depth to water − drawdown", numbers, level.answer)
    last, spot = parts.path[-1], result.governing.spot
    place = f"the outlet of {last.segment.name}"
    if not result.governing.is_outlet:
        place = f"station {station(last.start_station_ft + spot.distance_ft)} on {last.segment.name}"
    numbers = f"{plain(spot.elevation_ft, 2)} − {signed(pump.elevation_ft)}"
    return [
        level,
        Step(f"Lift to {place}", "its elevation − pumping level", numbers, f"{fixed(parts.rise_ft)} ft"),
    ]


def _friction(parts: Breakdown) -> list[Step]:
    steps = []
    for row, friction_ft in zip(parts.path, parts.friction_ft, strict=True):
        numbers = f"{fixed(row.friction_ft_per_100ft, 3)} × {plain(totals.total_length_ft(row), 2)} / 100"
        if row.outlet_factor != 1:
            numbers += f" × {fixed(row.outlet_factor, 3)}"
        if friction_ft != row.friction_ft:
            numbers += (
                f" × {fixed(friction_ft / row.friction_ft, 3)} of its "
                f"{'loss' if row.reach_shares else 'length'}"
            )
        what = f"{row.segment.pipe.label}, {plain(row.flow_gpm, 2)} gpm, C {plain(row.segment.c_factor)}"
        steps.append(Step(row.segment.name, what, numbers, f"{fixed(friction_ft, 2)} ft"))
    return [
        *steps,
        Step("Friction head", "the sum, fittings included", answer=f"{fixed(sum(parts.friction_ft), 2)} ft"),
    ]


def _pressure_head(parts: Breakdown) -> list[Step]:
    labels = FORM_LINES | EXTRA_LINES | {"tank": "Tank at cut-out", "cycle_stop": "3a. Cycle stop valve"}
    return [
        Step(
            labels[key],
            ", ".join(parts.other_names[key]),
            f"{plain(to_psi(head_ft), 2)} psi × 2.31",
            f"{fixed(head_ft)} ft",
        )
        for key, head_ft in sorted(parts.other_ft.items(), key=lambda item: item[0] != "tank")
    ] or [Step("No outlet or device on this path", answer="0 ft")]


def _dynamic_head(result: PipelineResult, parts: Breakdown) -> list[Step]:
    terms_ft = parts.rise_ft, sum(parts.friction_ft), sum(parts.other_ft.values())
    numbers = " + ".join(plain(each, 2) for each in terms_ft)
    formula = (
        "elevation + friction + pressure head"
        + (", at least 0" if parts.total_ft < 0 else "")
        + with_open(result.case)
    )
    return [Step("Total dynamic head, TDH", formula, numbers, f"{fixed(result.required_head_ft)} ft")]


def _power(result: PipelineResult, pump: PumpSource) -> list[Step]:
    head, flow = fixed(result.required_head_ft), plain(result.flow_gpm, 2)
    numbers = f"{head} × {plain(result.greatest_flow_gpm, 2)} / (3960 × {plain(pump.efficiency_pct)}%)"
    steps = [
        Step("Brake horsepower", "TDH × Q / (3960 × efficiency)", numbers, f"{fixed(result.brake_hp, 2)} hp")
    ]
    if pump.curve:
        gives = (
            "the curve ends short of it"
            if result.curve_head_ft is None
            else f"{fixed(result.curve_head_ft)} ft"
        )
        status = tested(_passes(result, "pump_curve"))
        steps.append(
            Step(f"The pump at {flow} gpm", "curve's head ≥ TDH", f"{gives} against {head}", status=status)
        )
        point = result.operating_point
        answer = f"{fixed(point[0])} gpm at {fixed(point[1])} ft" if point else "not on the typed curve"
        steps.append(Step("Operating point", "where the pump and system curves cross", answer=answer))
    return steps + systems.runout_steps(result)


def _meets_need(results: Results, tank: Place) -> list[Step]:
    steps = []
    for each in results.pipelines:
        source = each.pipeline.source
        if isinstance(source, PressureSource) and source.tank == tank:
            numbers = f"needs {fixed(max(each.required_psi, 0))} psi against {plain(source.low_psi)}"
            passes = totals.meets_need(each, source.low_psi) if each.segments else None
            steps.append(
                Step(each.pipeline.name, "required pressure ≤ cut-in", numbers, status=tested(passes))
            )
    return steps or [Step("No pipeline leaves this tank yet", answer="not evaluated")]


def _tank_size(result: PipelineResult, row: SegmentResult, criteria: Criteria) -> list[Step]:
    outlet = row.segment.outlet
    assert outlet and outlet.tank and row.smallest_tank_gal is not None
    tank = outlet.tank
    share = fixed(drawdown_share(tank.precharge_psi, tank.low_psi, tank.high_psi), 4)
    precharge, low, high = (
        f"({plain(psi)} + 14.7)" for psi in (tank.precharge_psi, tank.low_psi, tank.high_psi)
    )
    flow_gpm = outlet.flow_gpm if result.pipeline.method == 1 else filling_gpm(result, row)
    smallest = fixed(
        flow_gpm * criteria.pump_run_min / drawdown_share(tank.precharge_psi, tank.low_psi, tank.high_psi)
    )
    flow = f"{plain(flow_gpm, 2)} gpm{' (run-out)' if flow_gpm > outlet.flow_gpm else ''}"
    numbers = f"{flow} × {plain(criteria.pump_run_min)} min / {share}"
    steps = [
        Step(
            "Drawdown share",
            "Pp / Plow − Pp / Phigh, in psia",
            f"{precharge} / {low} − {precharge} / {high}",
            share,
        ),
        Step("Smallest tank", "Q × minimum run time / share", numbers, f"{smallest} gal"),
    ]
    if tank.volume_gal is not None:
        steps.append(
            Step(
                "Drawdown",
                "volume × share",
                f"{plain(tank.volume_gal)} × {share}",
                f"{fixed(row.drawdown_gal)} gal",
            )
        )
        numbers = f"{plain(tank.volume_gal)} gal against {smallest}"
        status = next((check.status for check in row.checks if check.code == "tank_size"), PASS)
        steps.append(Step("This tank", "volume ≥ smallest tank", numbers, status=status))
    return steps
