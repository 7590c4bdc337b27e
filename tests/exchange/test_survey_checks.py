"""A survey is held against itself: ordinary files that would otherwise give a wrong profile."""

from pathlib import Path

import pytest

from apps.common.errors import BadInput
from apps.exchange.choices import Unsettled
from tests.exchange.test_surveys import GPX, read

SURVEYS = Path(__file__).parents[1] / "data" / "surveys"


def sample(name):
    return (SURVEYS / name).read_bytes()


def length_ft(survey):
    return round(survey.points[-1][0] - survey.points[0][0], 1)


@pytest.mark.parametrize(
    ("name", "expected_ft", "lines_left_out", "warned_of"),
    [
        ("control-point.csv", 1200, [2], []),
        ("stray-shot.csv", 1200, [5], []),
        ("doubling-back.csv", 1800, [], ["1,200 ft apart"]),
        ("rtk-quality.csv", 1200, [], ["line 4 (SINGLE)"]),
        ("offset-shots.csv", 600, [4, 6], []),
        ("labelled-station.csv", 510, [], []),
        ("instrument-height.csv", 510, [], []),
        ("emlid-global.csv", 655.9, [], ["ellipsoid", "GPS"]),
        ("degrees.csv", 655.6, [], ["GPS"]),
        ("no-data.csv", 400, [4], []),
        ("receiver-headings.csv", 1639, [], ["GPS"]),
        ("kml-points.kml", 1311.2, [], ["GPS"]),
        ("other-format.geojson", 1311.2, [], ["GPS"]),
        ("no-mode.kml", 576.3, [], ["GPS", "clamped"]),  # 0.002° at 87,832 m a degree
        ("usft.csv", 100, [], []),
    ],
)
def test_a_sample_is_read_with_no_question(name, expected_ft, lines_left_out, warned_of):
    survey = read(sample(name))
    assert length_ft(survey) == expected_ft
    assert [each.line for each in survey.left_out] == lines_left_out
    assert all(words in warning for words, warning in zip(warned_of, survey.warnings, strict=True))


@pytest.mark.parametrize(
    ("name", "answers", "expected_ft"),
    [
        ("metric-distance.csv", {"horizontal_unit": "m", "vertical_unit": "m"}, 984.3),
        ("false-station.csv", {"distances": "coordinates"}, 1200),
        ("track-gap.gpx", {"line": "2"}, 1311.2),
        ("nrcs-lines.txt", {"line": "1"}, 745),
        ("nrcs-lines.txt", {"line": "2"}, 468),
        ("impossible-slope.csv", {"horizontal_unit": "mi"}, 66.5),
    ],
)
def test_a_doubtful_sample_is_asked_about(name, answers, expected_ft):
    with pytest.raises(Unsettled, match=f"--{next(iter(answers)).replace('_', '-')}"):
        read(sample(name))
    assert length_ft(read(sample(name), **answers)) == expected_ft


def test_a_level_book_gives_the_ground_and_keeps_its_labels():
    assert [z for _, z in read(sample("instrument-height.csv")).points] == [100, 96.3, 92.8, 88.5, 83.3]
    assert read(sample("labelled-station.csv")).descriptions == ["", "", "TP1", "", "trough"]


def test_points_that_double_back_can_be_sorted_or_cut_short():
    assert [x for x, _ in read(sample("doubling-back.csv"), order="along").points] == [0, 300, 600, 900, 1200]
    assert [x for x, _ in read(sample("doubling-back.csv"), order="outward").points] == [0, 300, 900, 1200]


def test_waypoints_beside_a_track_are_reported_and_name_its_points():
    survey = read(GPX.replace("<trk>", '<wpt lat="0" lon="10.001"><name>Gate</name></wpt><trk>'))
    assert survey.descriptions == ["", "Gate", ""]
    assert "1 waypoint (“Gate”)" in survey.warnings[-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (sample("xlsxwriter-formulas.xlsx"), "Line 3: the elevation is a formula with no saved value"),
        ('<?xml version="1.0"?>\n<LandXML version="1.2"></LandXML>', "LandXML.*Export"),
        ("  0\r\nSECTION\r\n  2\r\nENTITIES\r\n", "DXF.*Export"),
    ],
    ids=["formulas", "landxml", "dxf"],
)
def test_what_cannot_be_read_is_refused_by_name(content, message):
    with pytest.raises(BadInput, match=message):
        read(content)
