from dataclasses import replace

import pytest
from pytest import approx

from apps.hydraulics.pipeline import solve_pressures
from tests.designs import document, gravity, line, outlet, pressure, pump, segment, solved, worked
from tests.hydraulics.hand import LOSS_FT, codes

CURVE = [[0, 200], [20, 160], [40, 60]]
TANK = {"flow_gpm": 20, "tank": {"low_psi": 30, "high_psi": 50, "volume_gal": 100}}
CYCLE_STOP = [{"name": "Cycle stop valve", "kind": "cycle_stop", "psi": 10}]
WELL = {"ground_elevation_ft": 100, "depth_to_water_ft": 30, "drawdown_ft": 20, "yield_gpm": 50}


def well(**more):
    return {"kind": "pump", "efficiency_pct": 60, "well": WELL, **more}


def test_a_tank_flows_from_its_cut_in_and_stands_at_its_cut_out():
    result = solved(line(pressure(100, 30, 50), segment(end_elevation_ft=123.1, outlet=outlet(20, 10))))
    row = result.segments[0]
    assert (row.end_psi, row.max_psi) == approx((20 - LOSS_FT / 2.31, 50), abs=0.001)
    assert result.required_psi == approx(20 + LOSS_FT / 2.31, abs=0.001)


def test_a_spring_flows_and_stands_at_its_water_surface_and_has_head_to_spare():
    result = solved(line(gravity(200), segment(outlet=outlet(20, 10))))
    row = result.segments[0]
    assert (row.end_psi, row.max_psi) == approx(((100 - LOSS_FT) / 2.31, 100 / 2.31), abs=0.001)
    assert result.required_head_ft == approx(-100 + LOSS_FT + 23.1, abs=0.001)


@pytest.mark.parametrize("profile", [[], [[0, 200]], [[0, 200], [500, 140], [1000, 100]]])
def test_gravity_capacity_is_the_flow_whose_friction_uses_all_the_head(profile):
    # 76.9 ft to lose: 20 x (76.9 / 6.2568)^(1 / 1.852).
    design = line(gravity(200), segment(outlet=outlet(20, 10), profile=profile))
    assert solved(design).capacity_gpm == approx(77.51, abs=0.01)


def test_a_summit_near_the_grade_line_sets_the_capacity():
    design = line(gravity(200), segment(outlet=outlet(10, 10), profile=[[500, 200 - LOSS_FT / 2]]))
    assert solved(design).capacity_gpm == approx(20, abs=0.001)


def test_a_summit_over_the_spring_leaves_no_capacity():
    assert solved(line(gravity(200), segment(outlet=outlet(), profile=[[500, 201]]))).capacity_gpm == 0


@pytest.mark.parametrize("filters_psi", [(0.1, 0.2), (1.1, 2.2), (3, 0.7), (5, 2), (0.3, 4.4)])
def test_fixed_losses_at_the_foot_of_a_spring_box_do_not_grow_with_the_flow(filters_psi):
    devices = [{"name": "Filter", "psi": psi} for psi in filters_psi]
    design = line(
        gravity(200 + 2.31 * sum(filters_psi)),
        segment("Box", 0, 180),
        segment(outlet=outlet(20, 10), losses=devices),
    )
    assert solved(design).capacity_gpm == approx(77.51, abs=0.01)


def test_a_survey_that_starts_at_the_spring_keeps_its_capacity_when_a_clearance_is_required():
    found = worked(line(gravity(200), segment(outlet=outlet(20, 10), profile=[[0, 200]]))).design
    result = solve_pressures(found.pipelines[0], replace(found.criteria, clearance_ft=5))
    assert result.capacity_gpm == approx(77.51, abs=0.01)


def test_a_pump_gives_its_outlet_exactly_what_it_needs():
    design = line(pump(100, high_psi=80), segment(end_elevation_ft=150, outlet=outlet(20, 30)))
    result = solved(design)
    assert result.required_head_ft == approx(50 + 69.3 + LOSS_FT, abs=0.001)
    assert result.brake_hp == approx(1.0569, abs=0.0001)  # 125.557 x 20 / (3960 x 0.6)
    assert result.segments[0].end_psi == approx(30)
    assert not codes(design)


def test_a_pump_must_lift_over_a_summit_that_is_higher_than_its_outlet_needs():
    result = solved(line(pump(100), segment(outlet=outlet(20, 5), profile=[[500, 180]])))
    assert result.required_head_ft == approx(80 + LOSS_FT / 2, abs=0.001)


def test_a_pump_that_runs_downhill_needs_no_head():
    result = solved(line(pump(300), segment(outlet=outlet(20, 5))))
    assert (result.required_head_ft, result.brake_hp) == (0, 0)


def test_a_well_lifts_from_its_pumping_level_to_the_tanks_cut_out():
    assert solved(line(well(), segment(outlet=TANK))).required_head_ft == approx(
        50 + 115.5 + LOSS_FT, abs=0.001
    )


@pytest.mark.parametrize(
    ("source", "more", "static_ft", "warns"),
    [
        (well(high_psi=100, curve=CURVE), {"outlet": outlet(20, 10)}, 50 + 231, False),
        (well(high_psi=10), {"outlet": outlet(20, 10)}, 123.1 + LOSS_FT, False),
        (well(curve=[[0, 400], [40, 60]]), {"outlet": TANK}, 215.5 + LOSS_FT, False),
        (well(curve=[[0, 400], [40, 60]]), {"outlet": TANK, "losses": CYCLE_STOP}, 70 + 400, False),
        (well(), {"outlet": TANK, "losses": CYCLE_STOP}, 238.6 + LOSS_FT, True),
        (pump(100, curve=CURVE), {"outlet": outlet(20, 10)}, 100 + 200, False),
        (pump(100, curve=CURVE), {"outlet": outlet(20, 100)}, 331 + LOSS_FT, False),
        (pump(100, curve=CURVE[1:]), {"outlet": outlet(20, 10)}, 100 + 160, True),
        (pump(100), {"outlet": outlet(20, 10)}, 123.1 + LOSS_FT, True),
    ],
    ids=[
        "a relief valve, over the pumping level",
        "a relief valve never puts it under the flowing line",
        "a tank's switch",
        "a cycle stop valve dead-heads it from the standing level",
        "a cycle stop valve and no curve",
        "shut-off head",
        "a weak pump never puts it under the flowing line",
        "a curve that does not reach 0 gpm",
        "no curve",
    ],
)
def test_a_pumps_static_line_depends_on_what_stops_it(source, more, static_ft, warns):
    design = line(source, segment(**more))
    assert solved(design).segments[0].static_head_ft == approx(static_ft, abs=0.001)
    assert ("shutoff_unknown" in codes(design)) == warns


def test_the_operating_point_is_where_the_curves_cross():
    lift_ft = 160 - LOSS_FT
    result = solved(
        line(pump(100, curve=CURVE), segment(end_elevation_ft=100 + lift_ft, outlet=outlet(10, 0)))
    )
    assert result.operating_point == approx((20, 160), abs=0.001)
    assert result.curve_head_ft == 180


def test_a_pump_that_cannot_lift_the_water_has_no_operating_point():
    design = line(pump(100, curve=CURVE), segment(end_elevation_ft=310, outlet=outlet(10, 0)))
    assert solved(design).operating_point is None


@pytest.mark.parametrize(
    ("precharge", "share"),
    [({}, 0.29529), ({"precharge_psi": 20}, 0.23996)],  # 42.7 / 44.7 - 42.7 / 64.7; 34.7 / 44.7 - 34.7 / 64.7
)
def test_tank_drawdown_follows_boyles_law_and_the_smallest_tank_gives_a_minutes_run(precharge, share):
    row = solved(line(well(), segment(outlet=TANK | {"tank": TANK["tank"] | precharge}))).segments[0]
    assert (row.drawdown_gal, row.smallest_tank_gal) == approx((100 * share, 20 / share), abs=0.005)


@pytest.mark.parametrize(("drawn_gpm", "warns"), [(20, False), (21, True)])
def test_the_line_from_a_tank_starts_at_its_cut_in_and_may_not_outdraw_the_pump(drawn_gpm, warns):
    from_tank = {"kind": "tank", "pipeline": "Well", "segment": "Main"}
    field = {"name": "Field", "source": from_tank, "segments": [segment(outlet=outlet(drawn_gpm))]}
    filling = {"name": "Well", "source": well(), "segments": [segment(end_elevation_ft=110, outlet=TANK)]}
    leaving, to_tank = worked(document(pipelines=[field, filling])).results.pipelines
    assert (leaving.source_head_ft, leaving.static_head_ft) == approx((110 + 69.3, 110 + 115.5))
    for result in (leaving, to_tank):
        assert [check.code for check in result.checks].count("flow_balance") == warns
