"""The notes and the working that a checker reads beside a row."""

import pytest

from apps.hydraulics.findings import pipeline_verdict
from apps.presentation.figures import friction, thrust, well
from apps.presentation.figures.working import segment_working
from tests.designs import document, gravity, line, outlet, pipe, pressure, pump, segment, solved, worked


def steps(sections):
    return {step.label: step for section in sections for step in section.steps}


def working(design):
    calculation = worked(design)
    result = calculation.results.pipelines[0]
    return steps(segment_working(result, result.segments[0], calculation.design.criteria))


@pytest.mark.parametrize(
    ("devices", "asks"), [([], True), (["Disc filter"], True), (["Disc filter", "Chemigation valve"], False)]
)
def test_a_chemigation_valve_asks_for_the_makers_loss_until_it_has_its_own(devices, asks):
    losses = [{"name": name, "psi": 2} for name in devices]
    row = solved(line(pressure(), segment(fittings=[{"type": "chemigation_valve"}], losses=losses))).segments[
        0
    ]
    assert any("ten times low" in note for note in friction.notes(row)) == asks


def test_a_falling_laterals_working_shows_its_first_outlet():
    # The first reach carries the whole flow: 30 + (25 - 6.2568 / 4) / 2.31 = 40.15 psi.
    lateral = segment(end_elevation_ft=0, lateral_outlets=4, outlet=outlet(20))
    assert working(line(pressure(100, 30), lateral))["Weakest outlet, at 2+50"].answer == "40.1 psi"


def test_a_capacity_is_rounded_down_so_that_it_passes_as_written():
    # 77 ft to lose: 20 x (77 / 6.2568)^(1 / 1.852) = 77.57 gpm.
    result = solved(line(gravity(200.1), segment(outlet=outlet(20, 10))))
    assert "can carry 77.5 gpm" in pipeline_verdict(result)
    assert ("Gravity capacity", "77.5 gpm") in friction.total_losses(result).facts


def test_total_losses_show_the_share_of_friction_up_to_a_summit_that_governs():
    result = solved(line(gravity(200), segment(outlet=outlet(20), profile=[[250, 195]])))
    first = friction.total_losses(result).lines[0]
    assert (first.detail, first.head_ft) == ("6.26 × 250 / 1,000", pytest.approx(6.2568 / 4, abs=0.001))


def test_an_anchor_shows_no_soil_figures():
    bend = {"name": "Crest", "kind": "bend", "angle_deg": 45, "plane": "crest", "bearing_psf": 500}
    results = worked(document(thrust_blocks=[bend | {"pipe": pipe()}])).results
    (row,) = results.thrust_blocks
    assert {each.key for each in thrust.COLUMNS if each.value(row) is None} == {"bearing_psf", "area_ft2"}
    assert "Soil bearing, B" not in steps(thrust.working(row, results.design.criteria))


def test_the_working_of_pipe_that_is_too_hot_says_so():
    step = working(line(pressure(), segment(), temperature_f=141))["Allowable working pressure"]
    assert (step.numbers, step.answer) == ("PVC may not carry pressure above 140 °F", "none")


def test_a_filled_block_says_when_its_typed_pressure_is_under_the_static():
    follows = {"pipeline": "Line", "segment": "Main", "part": "end"}
    block = {"name": "End", "follows": follows, "bearing_psf": 500, "pressure_psi": 40}
    results = worked(line(gravity(331), segment()) | {"thrust_blocks": [block]}).results
    (note,) = thrust.notes(results.thrust_blocks[0], results.design.criteria)
    assert "under the static 100.0" in note


@pytest.mark.parametrize(("volume_gal", "status"), [(33, "warn"), (34, "pass")])
def test_the_well_sheet_and_the_verdict_agree_on_a_tanks_size(volume_gal, status):
    tank = {"low_psi": 30, "high_psi": 50, "volume_gal": volume_gal}  # 10 gal / 0.2953 = 33.9
    results = worked(line(pump(), segment(outlet={"flow_gpm": 10, "tank": tank}))).results
    assert steps(well.sections(results, 0))["This tank"].status == status
    assert ("tank_size" in [check.code for check in results.pipelines[0].checks]) == (status == "warn")
