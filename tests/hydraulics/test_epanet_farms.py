"""Laterals, cases and run-out against EPANET, and a search for passing designs that are unsafe."""

import pytest
from pytest import approx

from tests.designs import solved, worked
from tests.epanet import needs_epanet
from tests.hydraulics.farms import RATINGS_PSI, Farm, cases, random_farm

pytestmark = needs_epanet
# Christiansen's factor is itself an approximation, of about 0.2% with two outlets.
CLOSE_PSI = 0.03


@pytest.mark.parametrize("seed", range(25))
def test_each_outlet_of_a_lateral_gets_epanets_pressure(seed):
    design = random_farm(seed, tank=False)
    farm, result = Farm(design), solved(design)
    solution = farm.solve(cases(design)[0], head_ft=result.required_head_ft)
    for row in result.segments[1:]:
        count, expected = row.segment.lateral_outlets, farm.psi(solution, row.segment.name)
        heads_ft = [row.head_at_ft(row.segment.length_ft * n / count) for n in range(1, count + 1)]
        assert heads_ft == approx(
            [solution.heads_ft[node] for node in farm.nodes[row.segment.name]], abs=0.05
        )
        assert row.outlet_psi == approx(min(expected), abs=CLOSE_PSI)


@pytest.mark.parametrize("seed", range(40))
def test_the_worst_cases_are_those_of_trying_every_combination_in_epanet(seed):
    design = random_farm(seed, tank=False, turns=True)
    farm, result = Farm(design), solved(design)
    solutions = [(case, farm.solve(case, head_ft=result.required_head_ft)) for case in cases(design)]
    assert result.case_count == len(solutions)
    assert result.greatest_flow_gpm == approx(max(each.flows_gpm["pump"] for _, each in solutions), abs=0.01)
    spare_psi = []
    for row in result.segments[1:]:
        name, nodes = row.segment.name, farm.nodes[row.segment.name]
        assert row.greatest_flow_gpm == approx(
            max(each.flows_gpm[nodes[0]] for _, each in solutions), abs=0.01
        )
        least_outlet_psi = min(min(farm.psi(each, name)) for case, each in solutions if name in case)
        assert row.least_outlet_psi == approx(least_outlet_psi, abs=CLOSE_PSI)
        above = farm.rows[name]["from"]
        least_psi = min(min(farm.psi(each, name) + farm.psi(each, above)[-1:]) for _, each in solutions)
        assert row.least_psi == approx(least_psi, abs=CLOSE_PSI)
        spare_psi += [least_psi, least_outlet_psi - row.segment.outlet.required_psi]
    assert min(spare_psi) == approx(0, abs=CLOSE_PSI)


def alone_gpm(farm, name, psi):
    """The pump's flow into one outlet, or None where EPANET would siphon over ground on the way."""
    solution, path = farm.solve(held_psi={name: psi}), []
    while name != "source":
        path, name = [*path, name], farm.rows[name]["from"]
    on_curve = 0.01 < solution.flows_gpm["pump"] < farm.source["curve"][-1][0]
    return (
        solution.flows_gpm["pump"]
        if on_curve and all(min(farm.psi(solution, each)) > -0.01 for each in path)
        else None
    )


def together_gpm(farm, drawing):
    """By bisection on the scale at which the weakest outlet just gets its need, which grows as the square."""
    low, high = (
        0.0,
        farm.source["curve"][-1][0] / sum(farm.rows[name]["outlet"]["flow_gpm"] for name in drawing),
    )
    for _ in range(18):
        scale = (low + high) / 2
        solution = farm.solve(drawing, scale=scale)
        needs = {name: farm.rows[name]["outlet"]["required_psi"] * scale**2 for name in drawing}
        if all(min(farm.psi(solution, name)) >= needs.get(name, 0) for name in farm.rows):
            low = scale
        else:
            high = scale
    return solution.flows_gpm["pump"]


def test_run_out_into_a_tank_is_epanets_at_cut_in_and_at_cut_out():
    compared = 0
    for seed in range(60):
        design = random_farm(seed)
        for row in design["pipelines"][0]["segments"][1:]:
            if "tank" not in row["outlet"]:
                del row["outlet"]
        farm = Farm(design)
        if not farm.tank():
            continue
        (name, tank), result = farm.tank(), solved(design)
        for runout, psi in ((result.runout, tank["low_psi"]), (result.steady_runout, tank["high_psi"])):
            if (flow_gpm := alone_gpm(farm, name, psi)) is not None:
                assert runout.flow_gpm == approx(flow_gpm, rel=0.001), seed
                compared += 1
    assert compared > 60


@pytest.mark.parametrize("seed", range(12))
def test_run_out_through_outlets_that_hold_the_flow_back_is_epanets(seed):
    design = random_farm(seed, tank=False)
    for row in design["pipelines"][0]["segments"][1:]:
        row["outlet"]["required_psi"] += 5
    assert solved(design).runout_gpm == approx(together_gpm(Farm(design), cases(design)[0]), rel=0.003)


def states(farm, design):
    """Each state that the system really gets into, and the outlets that must be served in it."""
    name, tank = farm.tank() or (None, None)
    for case in [*cases(design), set()]:
        drawing = case - {name}
        if not tank:
            # EPANET cannot dead-head a pump, so a trickle stands for all outlets shut.
            yield farm.solve(drawing or cases(design)[0], scale=1 if drawing else 0.01), drawing
            continue
        for psi in (tank["low_psi"], tank["high_psi"]):
            yield farm.solve(drawing, {name: psi}), drawing
        yield farm.solve(drawing, {name: tank["low_psi"]}, pump=False), drawing


def test_no_passing_design_starves_an_outlet_overdraws_its_well_or_overpresses_a_pipe():
    passing = with_tank = 0
    for seed in range(1500):
        design = random_farm(seed, turns=seed % 2)
        if worked(design).results.status != "pass":
            continue
        farm = Farm(design)
        passing, with_tank = passing + 1, with_tank + bool(farm.tank())
        for solution, drawing in states(farm, design):
            assert solution.flows_gpm.get("pump", 0) <= 0.8 * farm.source["well"]["yield_gpm"] + 0.01, seed
            for name, row in farm.rows.items():
                pressures_psi = farm.psi(solution, name)
                assert max(pressures_psi) <= 0.72 * RATINGS_PSI[row["pipe"]["nominal_in"]] + CLOSE_PSI, seed
                if name in drawing:
                    assert min(pressures_psi) >= row["outlet"]["required_psi"] - CLOSE_PSI, seed
    assert passing > 100 and with_tank > 50
