import pytest
from pytest import approx

from tests.designs import document, gravity, line, outlet, pipe, segment, solved, worked
from tests.hydraulics.hand import SURGE_PSI, WAVE_FPS, typed_pipe


def surge(**more):
    row = {"name": "Row", "pipe": pipe()} | ({} if "velocity_change_fps" in more else {"flow_gpm": 20})
    return worked(document(surge_checks=[row | more])).results.surge_checks[0]


def test_an_instant_stop_is_added_to_the_allowable_working_pressure():
    found = surge()
    assert found.wave_speed_fps == approx(WAVE_FPS, abs=0.05)
    assert (found.surge_psi, found.total_psi) == approx((SURGE_PSI, 115.2 + SURGE_PSI), abs=0.005)
    assert found.status == "pass"


def test_a_segment_has_the_same_surge_as_the_worksheet():
    assert solved(line(gravity(), segment(outlet=outlet(20)))).segments[0].surge_psi == approx(
        SURGE_PSI, abs=0.005
    )


@pytest.mark.parametrize(
    ("chosen", "wave_fps"),
    [
        (pipe(1), 1182.0),  # its minimum wall makes it DR 21.9, not 26
        (pipe(1, "PE SIDR 9", material_code="4710"), 1082.8),  # SIDR 9 is DR 11, and E is 150,000
    ],
)
def test_wave_speed_takes_the_true_wall_ratio(chosen, wave_fps):
    assert surge(pipe=chosen).wave_speed_fps == approx(wave_fps, rel=0.003)


@pytest.mark.parametrize(("closing_time_s", "share"), [(0, 1), (1.9, 1), (4, 0.5), (20, 0.1)])
def test_only_a_stop_slower_than_the_waves_round_trip_eases_the_surge(closing_time_s, share):
    found = surge(length_ft=WAVE_FPS, closing_time_s=closing_time_s)
    assert (found.critical_time_s, found.surge_psi) == approx((2, share * SURGE_PSI), abs=0.005)


@pytest.mark.parametrize(
    ("more", "paper", "total"),
    [
        ({"velocity_change_fps": 3.08}, True, True),  # 44.8 psi of room at 14.529 psi per ft/s is 3.083
        ({"velocity_change_fps": 3.09}, True, False),
        ({"velocity_change_fps": 8, "working_psi": 10}, False, True),
        ({"velocity_change_fps": 8}, False, False),
        ({"working_psi": 100, "temperature_f": 90}, True, False),  # 124.7 against 0.75 x 160
    ],
)
def test_a_row_fails_if_either_test_does(more, paper, total):
    found = surge(**more)
    assert (found.passes_paper_test, found.passes_total_test) == (paper, total)
    assert found.status == ("pass" if paper and total else "fail")


def test_pvc_too_hot_to_carry_pressure_fails():
    assert surge(temperature_f=150).status == "fail"


def test_a_row_with_no_modulus_is_not_passed():
    found = surge(pipe=typed_pipe(material="PB"))
    assert (found.status, found.surge_psi) == ("warn", None)
    assert "modulus" in found.message


@pytest.mark.parametrize(
    ("typed", "share", "working_psi"), [({}, 1, 100), ({"flow_gpm": 10, "working_psi": 7}, 0.5, 7)]
)
def test_a_filled_row_takes_what_is_not_typed_from_its_segment(typed, share, working_psi):
    design = line(gravity(331), segment("Top", 700, 150), segment(outlet=outlet(20)), temperature_f=80)
    row = {"name": "Row", "follows": {"pipeline": "Line", "segment": "Main"}, **typed}
    found = worked(design | {"surge_checks": [row]}).results.surge_checks[0]
    assert (found.surge_psi, found.working_psi) == approx((share * SURGE_PSI, working_psi), abs=0.005)
    assert (found.length_ft, found.derated_rating_psi) == (1700, approx(0.88 * 160))


@pytest.mark.parametrize(("closing_s", "cited"), [(10, True), (1, False)])
def test_a_segments_surge_warning_stands_and_cites_a_slow_stop_that_passes(closing_s, cited):
    # 115 psi static + 49.4 is over 160. 2L/a is 1.85 s, so only the 10 s stop is slow.
    design = line(gravity(100 + 2.31 * 115), segment(outlet=outlet(40)))
    row = {"name": "Row", "follows": {"pipeline": "Line", "segment": "Main"}, "closing_time_s": closing_s}
    (check,) = worked(design | {"surge_checks": [row]}).results.pipelines[0].checks
    assert (check.code, "s passes on the surge worksheet" in check.message) == ("surge", cited)


def test_a_filled_row_with_no_length_takes_no_credit_for_closing_slowly():
    design = line(gravity(), segment(length_ft=0, end_elevation_ft=200, outlet=outlet(20)))
    row = {"name": "Row", "follows": {"pipeline": "Line", "segment": "Main"}, "closing_time_s": 0.1}
    found = worked(design | {"surge_checks": [row]}).results.surge_checks[0]
    assert found.surge_psi == approx(SURGE_PSI, abs=0.005)
