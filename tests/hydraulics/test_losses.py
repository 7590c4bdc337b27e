import pytest
from pytest import approx

from tests.designs import gravity, line, outlet, pressure, segment, solved
from tests.hydraulics.hand import LOSS_FT, SPEED_FPS, checks, codes


def first_row(**more):
    return solved(line(pressure(), segment(outlet=outlet(20), **more))).segments[0]


def test_fittings_lose_as_their_equivalent_length_of_pipe():
    row = first_row(
        fittings=[{"type": "elbow_90", "count": 4}, {"type": "tee_run", "count": 2, "length_ft": 39}]
    )
    assert row.fitting_length_ft == 4 * 5.5 + 2 * 39
    assert row.friction_ft == approx(1.1 * LOSS_FT, abs=0.001)
    assert row.velocity_fps == approx(SPEED_FPS, abs=0.0001)


@pytest.mark.parametrize(
    ("device", "loss_ft"),
    [({"psi": 5}, 11.55), ({"cv": 10}, 9.24), ({"k": 10}, 0.4481)],  # (20 / 10)² psi; 10 x 1.6988² / 64.4
)
def test_a_device_loses_its_head(device, loss_ft):
    row = first_row(losses=[{"name": "Device", **device}])
    assert row.other_loss_ft == approx(loss_ft, abs=0.0001)
    assert row.end_psi == approx(30 - (LOSS_FT + loss_ft) / 2.31, abs=0.001)


@pytest.mark.parametrize(
    ("device", "lost_ft"), [({"psi": 5}, 11.55), ({"cv": 10}, 9.24), ({"k": 10}, 0.4481 / 4)]
)
def test_a_quarter_of_the_way_along_a_fixed_or_cv_loss_is_all_taken_and_a_k_loss_a_quarter(device, lost_ft):
    row = first_row(losses=[{"name": "Device", **device}], profile=[[250, 140]])
    assert row.min_psi == approx(30 - (40 + LOSS_FT / 4 + lost_ft) / 2.31, abs=0.001)


def test_a_segment_of_no_length_still_loses_in_its_fittings():
    row = first_row(length_ft=0, fittings=[{"type": "elbow_90", "length_ft": 100}])
    assert row.end_psi == row.min_psi == approx(30 - LOSS_FT / 10 / 2.31, abs=0.001)


def test_flows_add_up_the_tree_unless_typed_whatever_the_order_of_rows():
    result = solved(
        line(
            pressure(),
            segment("East", outlet=outlet(4), **{"from": "Fork"}),
            segment("Main", outlet=outlet(1), **{"from": "source"}),
            segment("Fork", flow_gpm=6),
            segment("West", outlet=outlet(6)),
            segment("House", outlet=outlet(2), **{"from": "source"}),
        )
    )
    assert [row.flow_gpm for row in result.segments] == [4, 7, 6, 6, 2]
    assert [row.start_station_ft for row in result.segments] == [2000, 0, 1000, 2000, 0]
    assert result.flow_gpm == 9


def test_a_herd_draws_its_days_water_in_the_hours_to_refill():
    trough = {"herd": {"head": 90, "gal_per_day": 20, "refill_hours": 4}, "required_psi": 5}
    assert solved(line(pressure(), segment(outlet=trough))).flow_gpm == 7.5


@pytest.mark.parametrize(("outlets", "factor"), [(1, 1), (2, 0.639), (5, 0.457), (10, 0.402), (100, 0.356)])
def test_a_lateral_loses_christiansens_share(outlets, factor):
    assert first_row(lateral_outlets=outlets).friction_ft / LOSS_FT == approx(factor, abs=0.0005)


def test_a_lateral_that_feeds_another_segment_loses_reach_by_reach():
    design = line(pressure(), segment(outlet=outlet(10), lateral_outlets=2), segment("On", outlet=outlet(10)))
    # Half its length carries 20 gpm and half 15: (1 + 0.75^1.852) / 2.
    assert solved(design).segments[0].friction_ft == approx(0.79348 * LOSS_FT, abs=0.001)


def test_the_first_outlet_of_a_falling_lateral_can_fail_while_the_last_is_served():
    design = line(pressure(100, 10, 10), segment("Drip", 1000, 50, outlet=outlet(20, 15), lateral_outlets=10))
    row = solved(design).segments[0]
    assert row.end_psi > 15
    # The first reach is a tenth of the length, and carries the whole flow.
    assert row.outlet_psi == approx(10 + (5 - LOSS_FT / 10) / 2.31, abs=0.001)
    assert checks(design) == {("delivery", "fail")}


@pytest.mark.parametrize(("outlets", "ground_ft"), [(4, 125), (25, 127.27), (1000, 130)])
def test_the_outlet_nearest_a_laterals_summit_is_the_weakest(outlets, ground_ft):
    row = first_row(lateral_outlets=outlets, profile=[[340, 100], [450, 130], [750, 100]])
    assert row.weakest_outlet.elevation_ft == approx(ground_ft, abs=0.01)


def test_a_reducing_valve_caps_both_lines_and_then_the_segments_filter_takes_its_loss():
    below = segment("Below", 1000, 80, outlet=outlet(20), reducing_valve_psi=25)
    below["losses"] = [{"name": "Filter", "psi": 5}]
    above, row = solved(line(gravity(300), segment(), below)).segments
    assert row.end_psi == approx(25 - 5 + (20 - LOSS_FT) / 2.31, abs=0.001)
    assert row.max_psi == approx(25 + 20 / 2.31)
    assert (above.max_psi, row.fail_open_psi) == approx((200 / 2.31, 220 / 2.31))


def test_a_reducing_valve_set_over_the_line_adds_no_pressure():
    row = first_row(reducing_valve_psi=40)
    assert (row.end_psi, row.max_psi) == approx((30 - LOSS_FT / 2.31, 40), abs=0.001)


def test_required_head_is_found_with_reducing_valves_open():
    design = line(pressure(), segment(outlet=outlet(20, 10), reducing_valve_psi=2))
    assert solved(design).required_head_ft == approx(23.1 + LOSS_FT, abs=0.001)
    assert "delivery" in codes(design)
