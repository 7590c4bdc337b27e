"""The solver against the EPANET engine, whose pipes are lengthened by its known 1.007061 factor."""

import pytest
from pytest import approx

from tests.designs import gravity, line, outlet, pipe, pump, segment, solved
from tests.epanet import FRICTION_RATIO, needs_epanet, run_inp
from tests.hydraulics.networks import Network, random_line

pytestmark = needs_epanet
CLOSE_FT = 0.02
CURVE = [[0, 420], [20, 390], [45, 300], [80, 170], [140, 5]]


def source_head_ft(design, key):
    source = design["pipelines"][0]["source"]
    return source["elevation_ft"] + 2.31 * source.get(key, 0)


def test_friction_is_1_007061_times_epanets():
    heads = run_inp("[JUNCTIONS]\nA 0 30\n[RESERVOIRS]\nR 200\n[PIPES]\nP R A 1000 2.193 140\n").heads_ft
    row = solved(line(gravity(), segment(outlet=outlet(30)))).segments[0]
    assert row.friction_ft / (200 - heads["A"]) == approx(FRICTION_RATIO, abs=2e-6)


@pytest.mark.parametrize("seed", range(40))
def test_flows_and_flowing_pressures_of_a_branched_pipeline_agree(seed):
    design = random_line(seed)
    network = Network(design)
    solution = network.solve(source_head_ft(design, "low_psi"))
    for row in solved(design).segments:
        heads = network.pressures_ft(solution, row.segment.name)
        assert row.flow_gpm == approx(solution.flows_gpm[row.segment.name], abs=0.005)
        # EPANET's constant for K losses is rounded to four figures.
        close_ft = CLOSE_FT + 0.0001 * (solution.heads_ft["source"] - solution.heads_ft[row.segment.name])
        assert row.end_psi * 2.31 == approx(heads[-1], abs=close_ft)
        assert row.min_psi * 2.31 == approx(min(heads), abs=close_ft)


def test_the_random_pipelines_hold_valves_that_throttle_and_valves_that_stand_open():
    rows = [row for seed in range(40) for row in solved(random_line(seed)).segments]
    throttles = [row.throttled_by == row.index for row in rows if row.segment.reducing_valve_psi]
    assert throttles.count(True) > 10 and throttles.count(False) > 10


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("valves", [True, False])
def test_static_pressures_are_epanets_at_a_trickle(seed, valves):
    design = random_line(seed)
    network = Network(design, scale=0.002, valves=valves, fixed_losses=False)
    solution = network.solve(source_head_ft(design, "high_psi"))
    for row in solved(design).segments:
        psi = row.max_psi if valves or row.fail_open_psi is None else row.fail_open_psi
        assert psi * 2.31 == approx(max(network.pressures_ft(solution, row.segment.name)), abs=CLOSE_FT)


@pytest.mark.parametrize("seed", range(15))
def test_the_required_head_serves_every_point_with_nothing_to_spare(seed):
    design = random_line(seed, pump(20))
    network = Network(design, valves=False)
    assert network.least_spare_ft(network.solve(20 + solved(design).required_head_ft)) == approx(
        0, abs=CLOSE_FT
    )


@pytest.mark.parametrize("seed", range(15))
def test_a_spring_at_its_capacity_has_nothing_to_spare(seed):
    design = random_line(seed, gravity(260), valves=False)
    first = design["pipelines"][0]["segments"][0]
    first["losses"] = []  # a device level with the water surface would pass nothing
    result = solved(design)
    network = Network(design, scale=result.capacity_gpm / result.flow_gpm)
    assert result.capacity_gpm > 0
    assert network.least_spare_ft(network.solve(260)) == approx(0, abs=CLOSE_FT)


@pytest.mark.parametrize("seed", range(15))
def test_a_pump_at_its_operating_point_serves_the_tree_with_nothing_to_spare(seed):
    design = random_line(seed, pump(20, curve=CURVE), valves=False)
    result = solved(design)
    flow_gpm, head_ft = result.operating_point
    network = Network(design, scale=flow_gpm / result.flow_gpm)
    solution = network.solve(20, CURVE)
    assert solution.heads_ft["source"] - 20 == approx(head_ft, abs=CLOSE_FT)
    assert network.least_spare_ft(solution) == approx(0, abs=CLOSE_FT)


def test_epanet_left_to_find_a_pumps_flow_finds_the_operating_point():
    main = segment(
        length_ft=3000, end_elevation_ft=250, outlet=outlet(25, 30), losses=[{"name": "K", "k": 9}]
    )
    solution = run_inp(
        f"[JUNCTIONS]\nA 100\n[RESERVOIRS]\nLow 100\nHigh {250 + 30 * 2.31}\n"
        f"[PIPES]\nMain A High {3000 * FRICTION_RATIO} 2.193 140 9\n[PUMPS]\nPump Low A HEAD C\n[CURVES]\n"
        + "".join(f"C {gpm} {ft}\n" for gpm, ft in CURVE)
    )
    found = solved(line(pump(100, curve=CURVE), main)).operating_point
    assert found == approx((solution.flows_gpm["Pump"], solution.heads_ft["A"] - 100), abs=0.01)


@pytest.mark.parametrize("outlets", [2, 5, 40])
@pytest.mark.parametrize(("through_gpm", "within"), [(0, 0.002), (15, 0.00001)])
def test_a_lateral_loses_what_its_outlets_lose_when_each_is_modelled(outlets, through_gpm, within):
    numbers = range(1, outlets + 1)
    heads = run_inp(
        "[RESERVOIRS]\nJ0 200\n[JUNCTIONS]\n"
        + "".join(f"J{n} 0 {20 / outlets + through_gpm * (n == outlets)}\n" for n in numbers)
        + "[PIPES]\n"
        + "".join(f"P{n} J{n - 1} J{n} {800 / outlets * FRICTION_RATIO} 2.067 140\n" for n in numbers)
    ).heads_ft
    lateral = segment("Lateral", 800, pipe=pipe(2, "PVC Sch 40"), outlet=outlet(20), lateral_outlets=outlets)
    result = solved(line(gravity(), lateral, segment("Beyond", outlet=outlet(through_gpm))))
    assert result.segments[0].friction_ft == approx(200 - heads[f"J{outlets}"], rel=within)
