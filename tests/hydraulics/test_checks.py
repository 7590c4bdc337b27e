"""Each check, just inside its limit and just past it."""

import pytest
from pytest import approx

from apps.hydraulics.findings import pipeline_verdict
from tests.designs import gravity, line, outlet, pipe, pressure, pump, segment, solved, worked
from tests.hydraulics.hand import LOSS_FT, SURGE_PSI, checks, codes, message, typed_pipe


def clearing(design, clearance_ft):
    return design | {
        "reference": {"criteria": [{"criterion": "grade_line_clearance", "value": clearance_ft}]}
    }


def well_pump(**well):
    level = {"ground_elevation_ft": 100, "depth_to_water_ft": 10, "drawdown_ft": 5}
    return {
        "kind": "pump",
        "efficiency_pct": 60,
        "high_psi": 60,
        "relief_elevation_ft": 100,
        "well": level | well,
    }


def with_velocity(flow_gpm):
    return line(pressure(), segment(length_ft=10, outlet=outlet(flow_gpm)))


def with_fall(fall_ft):
    return line(gravity(100 + fall_ft), segment(outlet=outlet(1)))


def with_dip(fall_ft):
    return line(gravity(200), segment(outlet=outlet(1), profile=[[400, 200 - fall_ft]]))


def with_need(required_psi):
    return line(pressure(), segment(outlet=outlet(20, required_psi)))


def with_summit(elevation_ft):
    return line(gravity(200), segment(outlet=outlet(20), profile=[[500, elevation_ft]]))


def with_clearance(clearance_ft):
    return clearing(with_summit(190 - LOSS_FT / 2), clearance_ft)


def with_yield(yield_gpm):
    return line(well_pump(yield_gpm=yield_gpm), segment(outlet=outlet(20)))


def with_curve_head(head_ft):
    return line(pump(curve=[[0, head_ft + 10], [40, head_ft - 10]]), segment(outlet=outlet(20, 10)))


def with_curve_end(flow_gpm):
    return line(pump(curve=[[0, 200], [flow_gpm, 100]], flow_limit_gpm=20), segment(outlet=outlet(20, 10)))


def with_static(high_psi):
    return line(pressure(100, 50, high_psi), segment(outlet=outlet(40)))


def with_valve(fall_ft):
    return line(
        gravity(100 + fall_ft), segment("Top", 1000, 200), segment(outlet=outlet(1), reducing_valve_psi=20)
    )


def with_length(length_ft):
    return line(gravity(200), segment(length_ft=length_ft, outlet=outlet(1)))


def with_typed_flow(flow_gpm):
    branches = [segment(name, outlet=outlet(5), **{"from": "Main"}) for name in "AB"]
    return line(pressure(), segment(flow_gpm=flow_gpm), *branches)


def with_typed_flow_to_an_outlet(flow_gpm):
    return line(pressure(), segment(flow_gpm=flow_gpm, outlet=outlet(5)))


def with_tank(volume_gal, source=None):
    tank = {"low_psi": 30, "high_psi": 50, "volume_gal": volume_gal}
    return line(source or pump(), segment("Top"), segment(outlet={"flow_gpm": 10, "tank": tank}))


@pytest.mark.parametrize(
    ("build", "inside", "past", "code", "status"),
    [
        (with_velocity, 58.86, 58.87, "velocity", "fail"),  # 5 x 2.193² / 0.4085 = 58.865 gpm
        (with_fall, 266.112, 266.12, "working_pressure", "fail"),  # 0.72 x 160 x 2.31 ft
        (with_dip, 266.112, 266.12, "working_pressure", "fail"),
        (with_need, 27.29, 27.30, "delivery", "fail"),  # 30 - 6.2568 / 2.31 = 27.291 psi
        (with_summit, 196.87, 196.88, "negative_pressure", "fail"),  # 200 - 6.2568 / 2 = 196.872 ft
        (with_clearance, 9.99, 10.01, "negative_pressure", "fail"),
        (with_yield, 25, 24.99, "well_yield", "fail"),
        (with_curve_head, 29.36, 29.35, "pump_curve", "fail"),  # 23.1 + 6.2568 ft
        (with_curve_end, 20, 19.99, "pump_curve", "fail"),
        (with_static, 160 - 2 * SURGE_PSI - 0.02, 160 - 2 * SURGE_PSI + 0.02, "surge", "warn"),
        (with_valve, 266.112, 266.12, "valve_failure", "warn"),
        (with_tank, 33.87, 33.86, "tank_size", "warn"),  # 10 gal / (42.7 / 44.7 - 42.7 / 64.7) = 33.865
        (with_length, 100, 99.99, "geometry", "warn"),
        (with_typed_flow, 5, 4.99, "flow_balance", "warn"),
        (with_typed_flow_to_an_outlet, 5, 4.99, "flow_balance", "warn"),
    ],
)
def test_a_check_trips_at_its_limit_and_alone(build, inside, past, code, status):
    besides = {("override", "warn")} if build is with_clearance else set()
    assert checks(build(inside)) == besides
    assert checks(build(past)) - {("pump_runout", "warn")} == {(code, status)} | besides
    assert worked(build(past)).results.status == status


def test_a_small_tank_is_reported_on_its_own_segment_with_the_size_that_will_do():
    check = solved(with_tank(20)).checks[-1]
    assert check.index == 1
    assert "draws down 5.9 gal, under the 10 " in check.message and "at least 34 gal" in check.message


def test_a_small_tank_with_no_pump_to_start_is_no_fault():
    assert "tank_size" not in codes(with_tank(20, gravity(300)))


def test_a_pipelines_verdict_names_its_warnings_first_and_its_other_failures_last():
    warned = solved(line(pump(), segment("Riser", 10, 130), segment(outlet=outlet())))
    assert pipeline_verdict(warned).startswith(
        "2 checks need a look: geometry (Riser) and shut-off head. The"
    )
    failed = solved(line(pressure(), segment(length_ft=10), segment("End", 10, outlet=outlet(60, 40))))
    assert pipeline_verdict(failed).endswith(" 2 more failures: velocity (2 rows).")


def test_larger_pipe_is_not_offered_on_a_row_whose_outlet_it_cannot_serve():
    # 69.3 ft at the source, a rise of 65 and 6.3 of friction: -2 ft at an outlet that needs 23.1.
    design = line(pressure(100, 30), segment(end_elevation_ft=165, outlet=outlet(20, 10)))
    assert "No pipe size makes that up" in message(design, "delivery")
    assert "Larger pipe" not in message(design, "negative_pressure")


def test_a_failure_inside_a_segment_names_its_station_from_the_source():
    design = line(gravity(200), segment("Top", 1000, 150), segment(outlet=outlet(20), profile=[[250, 205]]))
    assert "station 12+50" in message(design, "negative_pressure")


def test_static_pressure_counts_at_a_segments_start():
    heavy = segment("Down", 1000, 100, pipe=pipe(2, "PVC Sch 80"))
    result = solved(line(gravity(400), heavy, segment("Up", 1000, 300, outlet=outlet(1))))
    assert [(check.index, check.code) for check in result.checks] == [(1, "working_pressure")]


def test_pipe_that_fails_even_behind_a_valve_is_not_also_said_to_hold_while_it_works():
    design = line(gravity(700), segment(outlet=outlet(1), reducing_valve_psi=20))
    assert "working_pressure" in codes(design) and "valve_failure" not in codes(design)


def test_an_unknown_shut_off_head_is_reported_on_the_first_segment():
    result = solved(line(pump(), segment(), segment("End", outlet=outlet())))
    assert [(check.index, check.code, check.status) for check in result.checks] == [
        (0, "shutoff_unknown", "warn")
    ]


@pytest.mark.parametrize(
    ("typed", "temperature_f", "named"),
    [
        (typed_pipe(rating_psi=None), 60, "pressure rating"),
        (typed_pipe(dimension_ratio=None), 60, "wall ratio"),
        (typed_pipe(material="PB"), 60, "modulus"),
        (typed_pipe(material="ABS"), 74, "temperature factor"),
        (typed_pipe(material="PE"), 101, "temperature factor"),
    ],
)
def test_a_missing_value_is_named_and_never_taken_as_0_or_1(typed, temperature_f, named):
    design = line(pressure(), segment(pipe=typed, outlet=outlet()), temperature_f=temperature_f)
    row = solved(design).segments[0]
    assert checks(design) == {("not_evaluated", "warn")}
    assert named in message(design, "not_evaluated")
    assert None in (row.allowable_psi, row.surge_psi)


@pytest.mark.parametrize(("high_psi", "hopeless"), [(115.2, False), (115.3, True)])
def test_warm_pipe_with_no_factor_is_told_when_it_would_fail_even_cool(high_psi, hopeless):
    design = line(pressure(100, 30, high_psi), segment(pipe=typed_pipe(material="PE")), temperature_f=101)
    assert ("over the 115.2 allowed even in cool water" in message(design, "not_evaluated")) == hopeless


def test_a_well_with_no_tested_yield_is_not_passed():
    assert checks(line(well_pump(), segment(outlet=outlet()))) == {("not_evaluated", "warn")}


def test_an_empty_pipeline_is_not_passed():
    assert checks(line(gravity())) == {("not_evaluated", "warn")}


@pytest.mark.parametrize(
    ("material", "temperature_f", "factor"),
    [
        ("PVC", 33, 1),
        ("ABS", 73.4, 1),
        ("PVC", 73.5, 0.88),
        ("PVC", 80, 0.88),
        ("PVC", 80.1, 0.75),
        ("PVC", 140, 0.22),
        ("CPVC", 181, 0.20),
        ("PE", 95, 0.80),
    ],
)
def test_warm_water_takes_the_factor_of_the_next_row_up(material, temperature_f, factor):
    design = line(
        pressure(), segment(pipe=typed_pipe(material=material), flow_gpm=1), temperature_f=temperature_f
    )
    row = solved(design).segments[0]
    assert (row.derated_rating_psi, row.allowable_psi) == approx((160 * factor, 115.2 * factor))


@pytest.mark.parametrize(("material", "temperature_f"), [("PVC", 140.1), ("CPVC", 200.1)])
def test_pvc_past_its_last_temperature_row_fails_at_any_pressure(material, temperature_f):
    design = line(
        pressure(100, 1, 1),
        segment(pipe=typed_pipe(material=material), flow_gpm=1),
        temperature_f=temperature_f,
    )
    assert checks(design) == {("working_pressure", "fail")}


@pytest.mark.parametrize(("drop_ft", "fails"), [(0, False), (2, True), (6, False)])
def test_only_the_springs_own_point_is_excused_from_a_clearance(drop_ft, fails):
    design = clearing(line(gravity(200), segment("Box", 0, 200 - drop_ft), segment(outlet=outlet())), 5)
    assert ("negative_pressure" in codes(design)) == (solved(design).required_head_ft > 0) == fails
