"""The suggested sizes against exhaustive searches that share no code with the real one."""

import random

import pytest

from apps.hydraulics.formulas import friction_ft
from apps.hydraulics.sizing import fronts
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.sizes import suggest_sizes, with_sizes
from tests.designs import gravity, line, outlet, pipe, segment, worked
from tests.hydraulics.test_unsafe_designs import unsafe
from tests.sizing import trees


def agrees_with_brute_force(seed, kind, make=trees.random_case):
    """Returns whether any sizes pass."""
    design, tables, prices = trees.deep_well(seed) if kind == "deep well" else make(seed, kind)
    calculation = calculate(io.parse(design), tables)
    suggestion = suggest_sizes(calculation, 0)
    least = trees.least_cost(design, tables, prices)
    if least is None:
        assert suggestion.obstacles and not suggestion.choices, seed
        return False
    sized = io.to_document(with_sizes(calculation, {0: suggestion}))
    assert trees.cost_if_it_passes(sized, tables, prices) == pytest.approx(least, abs=0.006), seed
    assert suggestion.cost_after == pytest.approx(least, abs=0.006), seed
    assert suggestion.proven and not suggestion.obstacles, seed
    return True


@pytest.mark.parametrize("kind", trees.KINDS)
def test_no_combination_of_sizes_passes_for_less(kind):
    passed = [agrees_with_brute_force(seed, kind) for seed in range(20)]
    assert 5 <= sum(passed) < len(passed)


def test_a_pump_is_held_to_the_head_that_the_chosen_sizes_can_stand():
    assert sum(agrees_with_brute_force(seed, "deep well") for seed in range(15)) > 10


@pytest.mark.parametrize("kind", trees.KINDS)
def test_a_poor_first_pass_does_not_change_the_answer(kind, monkeypatch):
    monkeypatch.setattr(fronts, "WIDTHS", (2, 4, 1024))
    assert sum(agrees_with_brute_force(seed, kind) for seed in range(100, 106))


# Nominal size, bore and C, from ASTM D1785 and the size rule.
SCH_40 = [(0.5, 0.622, 130), (0.75, 0.824, 130), (1, 1.049, 130), (1.25, 1.38, 140), (1.5, 1.61, 140)]
SCH_40 += [(2, 2.067, 140), (2.5, 2.469, 140), (3, 3.068, 150), (3.5, 3.548, 150), (4, 4.026, 150)]


def long_chain(seed, draw_gpm):
    """Thirty level segments, with the least loss at each cost found by a plain knapsack table."""
    chance = random.Random(seed)
    lengths = [chance.randint(20, 60) for _ in range(30)]
    rows = [
        segment(f"S{n}", length, 100, pipe=pipe(2, "PVC Sch 40"), outlet=outlet(draw_gpm, 0))
        for n, length in enumerate(lengths)
    ]
    rows[-1]["outlet"] = outlet(8, 0)
    least_loss = {0: 0.0}
    for n, length in enumerate(lengths):
        flow = 8 + draw_gpm * (29 - n)
        steps = [
            (size * length, friction_ft(flow, bore, c, length))
            for size, bore, c in SCH_40
            if 0.4085 * flow / bore**2 <= 5
        ]
        reached = sorted((c + cost, h + loss) for c, h in least_loss.items() for cost, loss in steps)
        least_loss, best = {}, 15.0
        for cost, loss in reached:
            if loss <= best:
                least_loss[cost] = best = loss
    return line(gravity(115), *rows), min(least_loss)


@pytest.mark.parametrize(("seed", "draw_gpm"), [(1, 0), (2, 0.3), (3, 1)])
def test_a_long_chain_costs_what_a_knapsack_table_gives(seed, draw_gpm):
    design, least = long_chain(seed, draw_gpm)
    assert suggest_sizes(worked(design), 0).cost_after == least


def test_a_search_that_runs_out_of_work_still_passes_and_says_that_it_is_not_proven(monkeypatch):
    monkeypatch.setattr(fronts, "WIDTHS", (2,))
    design, least = long_chain(2, 0.3)
    calculation = worked(design)
    suggestion = suggest_sizes(calculation, 0)
    assert suggestion.cost_after >= least
    assert "stopped before it could prove" in suggestion.caveats[0]
    assert worked(io.to_document(with_sizes(calculation, {0: suggestion}))).results.status != "fail"


def in_turns(seed, kind):
    """The same random designs, with outlets that take turns, zones, and limits on outlets."""
    design, tables, prices = trees.random_case(seed, kind)
    chance, pipeline = random.Random(seed), design["pipelines"][0]
    pipeline["at_once"] = chance.choice([1, 1, 2])
    for row in (row for row in pipeline["segments"] if "outlet" in row):
        if seed % 3 == 0:
            row["outlet"]["flow_gpm"] = 5
        elif chance.random() < 0.4:
            row["outlet"] |= chance.choice([{"zone": "A"}, {"always_open": True}, {"max_psi": 90}])
    return design, tables, prices


@pytest.mark.parametrize("kind", trees.KINDS)
def test_no_combination_of_sizes_passes_every_case_for_less(kind):
    assert sum(agrees_with_brute_force(seed, kind, in_turns) for seed in range(24)) >= 4


def test_sizing_reports_run_out_against_the_well_and_does_not_throttle_it():
    suggestion = suggest_sizes(worked(unsafe("pump-overdraws-well")), 0)
    # 23 gpm needs a bore of 1.37 in to stay under 5 ft/s.
    assert [choice.after.nominal_in for choice in suggestion.choices] == [1.5, 1.25]
    assert "over the 8 available from the well" in suggestion.caveats[0]
