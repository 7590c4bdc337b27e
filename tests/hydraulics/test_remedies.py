"""Whatever a message says to do, doing it clears the check."""

import re
from copy import deepcopy
from fractions import Fraction

import pytest

from tests.designs import document, gravity, line, outlet, pipe, pressure, pump, segment, solved, worked
from tests.hydraulics.hand import checks, codes, message, typed_pipe
from tests.hydraulics.networks import random_line

FLOWS_GPM = [60 + 7.77 * step for step in range(8)]
STARVED = {"delivery", "negative_pressure"}


def figure(before, text):
    return float(re.search(before + r" (\d[\d,]*(?:\.\d+)?)", text)[1].replace(",", ""))


def carrying(flow_gpm, source=None, **more):
    return line(source or gravity(150), segment(outlet=outlet(flow_gpm), **more))


@pytest.mark.parametrize("flow_gpm", [*FLOWS_GPM, 900])
def test_the_size_named_is_the_smallest_that_slows_the_water_enough(flow_gpm):
    named = re.search(r"; (\S+) in gives", message(carrying(flow_gpm), "velocity"))[1]
    size_in = float(sum(map(Fraction, named.split("-"))))
    sizes = [2, 2.5, 3, 3.5, 4, 5, 6, 8, 10]
    assert "velocity" not in codes(carrying(flow_gpm, pipe=pipe(size_in)))
    assert "velocity" in codes(carrying(flow_gpm, pipe=pipe(sizes[sizes.index(size_in) - 1])))


@pytest.mark.parametrize("flow_gpm", FLOWS_GPM)
def test_the_bore_named_for_typed_pipe_slows_the_water_enough(flow_gpm):
    bore_in = figure("a bore of", message(carrying(flow_gpm, pipe=typed_pipe()), "velocity"))
    assert "velocity" not in codes(carrying(flow_gpm, pipe=typed_pipe(inside_diameter_in=bore_in)))


@pytest.mark.parametrize("temperature_f", [60, 90])
@pytest.mark.parametrize("fall_ft", [270, 340, 420])
def test_the_class_or_rating_named_holds_the_pressure(fall_ft, temperature_f):
    def build(chosen):
        return line(gravity(100 + fall_ft), segment(pipe=chosen), temperature_f=temperature_f)

    series = re.search(r"allowed\. (.+) allows", message(build(pipe()), "working_pressure"))[1]
    assert "working_pressure" not in codes(build(pipe(2, series)))
    rating_psi = figure("pipe rated", message(build(typed_pipe()), "working_pressure"))
    assert "working_pressure" not in codes(build(typed_pipe(rating_psi=rating_psi)))
    assert "working_pressure" in codes(build(typed_pipe(rating_psi=rating_psi - 1)))


@pytest.mark.parametrize("flow_gpm", FLOWS_GPM)
def test_a_spring_raised_or_a_flow_cut_as_told_delivers(flow_gpm):
    said = message(carrying(flow_gpm), "delivery")
    assert not STARVED & codes(carrying(flow_gpm, gravity(150 + figure("must be", said))))
    assert not STARVED & codes(carrying(figure("cut to", said)))
    assert "delivery" in codes(carrying(figure("cut to", said) + 0.1))


def test_a_filter_level_with_a_springs_surface_is_told_to_move_and_not_that_the_spring_must_rise():
    screen = [{"name": "Screen", "psi": 1}]
    said = message(carrying(5, losses=screen), "negative_pressure")
    assert "negative_pressure" in codes(carrying(5, gravity(500), losses=screen))
    assert "higher" not in said and "2.4 ft below the water surface" in said
    moved = segment(outlet=outlet(5), losses=screen)
    assert not checks(line(gravity(150), segment("Drop", 10, 150 - 2.4), moved))


@pytest.mark.parametrize("flow_gpm", [60 + 1.11 * step for step in range(8)])
def test_a_weak_pump_meets_the_flow_named(flow_gpm):
    source = pump(100, curve=[[0, 40 + flow_gpm / 3], [100, 20]])
    cut_gpm = figure("cut the flow to the", message(carrying(flow_gpm, source), "pump_curve"))
    assert "pump_curve" not in codes(carrying(cut_gpm, source))


def test_a_flow_is_never_to_be_cut_to_nothing():
    assert "cut" not in message(carrying(20, gravity(123.100001)), "delivery")
    assert "cut" not in message(carrying(20, pump(100, curve=[[0, 23.11], [50, 5]])), "pump_curve")


def test_larger_pipe_is_offered_only_where_friction_is_the_cause():
    assert "Larger pipe would do it: Main" in message(carrying(60), "delivery")
    assert not STARVED & codes(carrying(60, pipe=pipe(4)))
    assert "No pipe size" in message(carrying(60, gravity(120)), "delivery")
    assert "delivery" in codes(carrying(60, gravity(120), pipe=pipe(24)))


def test_a_valve_set_too_low_is_named_even_while_the_source_is_too_weak_to_reach_its_setting():
    design = line(pressure(100, 10, 50), segment(outlet=outlet(20, 30), reducing_valve_psi=20))
    said = message(design, "delivery")
    assert "must be set to 32.8" in said and "must supply 32.7" in said  # 30 + 6.2568 / 2.31 = 32.71


def test_each_of_two_valves_in_line_that_are_set_too_low_is_named():
    lower = segment("Lower", outlet=outlet(20, 40), reducing_valve_psi=20)
    said = message(line(pressure(100, 80, 80), segment(reducing_valve_psi=30), lower), "delivery")
    assert "Main is set to 30 psi and must be set to 45.5" in said
    assert "Lower is set to 20 psi and must be set to 42.8" in said


def as_told(design, said):
    changed = deepcopy(design)
    pipeline = changed["pipelines"][0]
    for name, setting in re.findall(r"on (S\d+) is set to [\d.]+ psi and must be set to (\d+\.\d)", said):
        pipeline["segments"][int(name[1:])]["reducing_valve_psi"] = float(setting)
    if "must supply" in said:
        # This figure is the worksheet's own total, rounded as it is there.
        supplied_psi = figure("must supply", said) + 0.05
        pipeline["source"] |= {"low_psi": supplied_psi, "high_psi": supplied_psi}
    return changed


@pytest.mark.parametrize(
    ("source", "trees"), [(pressure(100, 30, 50), 12), (pump(20), 25)], ids=["tank", "pump"]
)
def test_valves_and_source_set_as_told_serve_each_starved_segment_of_random_trees(source, trees):
    tried = 0
    for seed in range(trees):
        design = random_line(seed, source)
        for check in solved(design).checks:
            if check.code in STARVED and "more valve" not in check.message:
                row = solved(as_told(design, check.message)).segments[check.index]
                assert not STARVED & {each.code for each in row.checks}, (seed, check.message)
                tried += 1
    assert tried > 10


@pytest.mark.parametrize("speed_fps", [3.3 + 0.77 * step for step in range(8)])
@pytest.mark.parametrize("working_psi", [10, 115])
def test_a_surge_slowed_or_eased_as_told_passes(speed_fps, working_psi):
    def row(**more):
        check = {
            "name": "Row",
            "pipe": pipe(),
            "working_psi": working_psi,
            "velocity_change_fps": speed_fps + 5,
        }
        return worked(document(surge_checks=[check | more])).results.surge_checks[0]

    assert row(velocity_change_fps=figure("velocity to", row().message)).status == "pass"
    closing_s = figure("at least", row(length_ft=2000).message)
    assert row(length_ft=2000, closing_time_s=closing_s).status == "pass"
    assert row(length_ft=2000, closing_time_s=closing_s - 0.1).status == "fail"
