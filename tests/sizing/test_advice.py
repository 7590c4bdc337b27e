import math
import random
from itertools import pairwise

import pytest

from tests.designs import gravity, line, outlet, pressure, pump, segment, worked


def advice(design, kind=None):
    found = worked(design).advice[0]
    return [(each.reason, round(each.station_ft)) for each in found if kind in (None, each.kind)]


def trough(name="Main", length_ft=1000, end_ft=100, **more):
    return segment(name, length_ft, end_ft, outlet=outlet(), **more)


def test_air_gathers_at_a_summit_and_water_in_the_hollows():
    design = line(gravity(200), trough(profile=[[300, 150], [600, 170], [900, 140]], end_ft=130))
    assert advice(design) == [("low_point", 300), ("summit", 600), ("low_point", 1000)]


@pytest.mark.parametrize(("height_ft", "vents"), [(1.9, []), (2, [("summit", 600)])])
def test_a_rise_under_two_feet_is_no_summit(height_ft, vents):
    design = line(gravity(170), trough(profile=[[300, 150], [600, 150 + height_ft]], end_ft=140))
    assert advice(design, "air_vent") == vents


def test_a_summit_at_a_fork_is_advised_once():
    rows = segment("Up", 500, 130), trough("Left", 400, 110), trough("Right", 400, 100, **{"from": "Up"})
    assert advice(line(pressure(), *rows), "air_vent") == [("summit", 500)]


def test_a_fork_from_which_a_branch_falls_on_needs_no_drain():
    rows = segment("Down", 500, 150), trough("Up", 400, 170), trough("On", 600, 100, **{"from": "Down"})
    assert advice(line(gravity(200), *rows), "drain") == [("low_point", 1100)]


def test_a_line_that_climbs_drains_at_its_source_and_vents_only_at_a_blind_end():
    assert advice(line(pressure(), trough(end_ft=120))) == [("low_point", 0)]
    assert advice(line(pressure(), segment(end_elevation_ft=120))) == [("low_point", 0), ("high_end", 1000)]


@pytest.mark.parametrize(("angle_deg", "vents"), [(9.5, []), (10.5, [("grade_break", 500)])])
def test_a_downward_break_of_over_ten_degrees_needs_a_vent(angle_deg, vents):
    rows = segment("Level", 500, 200), trough("Bank", 100, 200 - 100 * math.tan(math.radians(angle_deg)))
    assert advice(line(gravity(200), *rows), "air_vent") == vents


def test_a_climb_that_eases_traps_no_air():
    assert advice(line(pressure(), trough(profile=[[100, 140]], end_ft=150)), "air_vent") == []


@pytest.mark.parametrize(("length_ft", "stations"), [(2500, []), (2600, [1300]), (6000, [2000, 4000])])
def test_a_long_even_run_is_divided_evenly(length_ft, stations):
    rows = segment("First", 1000, 190), trough("Rest", length_ft - 1000, 150)
    assert advice(line(gravity(200), *rows), "air_vent") == [("long_run", each) for each in stations]


def test_no_run_of_any_branch_is_left_longer_than_the_spacing():
    chance = random.Random(1)
    rows = [
        segment(
            f"S{n}", chance.randint(0, 4000), 100, **{"from": f"S{chance.randrange(n)}" if n else "source"}
        )
        for n in range(60)
    ]
    calculation = worked(line(gravity(100), *rows))
    result, vents = calculation.results.pipelines[0], calculation.advice[0]
    assert len({(each.index, each.distance_ft) for each in vents}) == len(vents)
    for row in result.segments:
        path = result.pipeline.path_to(row.index)
        stations = [0, *sorted(each.station_ft for each in vents if each.index in path), row.end_station_ft]
        assert max(b - a for a, b in pairwise(stations)) <= 2500.001


def test_nothing_is_advised_down_a_well():
    source = pump(well={"ground_elevation_ft": 100, "depth_to_water_ft": 2900, "drawdown_ft": 100})
    del source["elevation_ft"]
    rows = (
        segment("Pump", 0, -2900),
        segment("Steel", 1500, -1400),
        segment("Top", 1500, 100),
        trough(end_ft=80),
    )
    assert advice(line(source, *rows)) == [("summit", 3000), ("low_point", 4000)]


@pytest.mark.parametrize(("spacing_ft", "scatter_ft"), [(0.1, 0), (0.1, 1.5), (2, 1.5), (15, 0.7)])
def test_a_noisy_survey_of_two_hills_gets_two_vents(spacing_ft, scatter_ft):
    chance = random.Random(1)
    stations = [n * spacing_ft for n in range(1, int(4000 / spacing_ft))]
    profile = [[x, 130 - 30 * math.cos(x * math.pi / 1000) + chance.gauss(0, scatter_ft)] for x in stations]
    found = advice(line(pressure(), trough(length_ft=4000, profile=profile)))
    assert [reason for reason, _ in found] == ["low_point", "summit", "low_point", "summit", "low_point"]
    assert [station for _, station in found] == pytest.approx(
        [0, 1000, 2000, 3000, 4000], abs=150 * scatter_ft
    )


def test_advice_names_its_source_and_never_changes_the_verdict():
    calculation = worked(line(gravity(200), trough(length_ft=3000)))
    assert calculation.advice[0][0].source == "NRCS practice standard 430, as quoted second-hand"
    assert calculation.results.status == "pass"
