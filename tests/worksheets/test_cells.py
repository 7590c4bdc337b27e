"""Typing into the friction worksheet's cells."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.designs import gravity, line, segment
from tests.signing import advance


def test_the_grid_shows_the_worked_example_in_the_forms_columns(grid):
    # Working psi, ft/s, then b to g, other losses, h, end psi and static psi.
    expected = [
        "324.0",
        "1.48",
        "33.8",
        "463.8",
        "0.57",
        "2.66",
        "6.13",
        "55.0",
        "0.0",
        "61.1",
        "3.5",
        "50.0",
    ]
    assert grid.line("Main")["figures"] == expected


def test_the_verdict_gives_the_figure_the_need_and_the_way_out(grid, designer_client):
    page = designer_client.get(grid.url).text
    assert (
        "Drip header gets -1.1 psi and needs 10. The source must supply 41.1 psi; the tank cuts in at 30."
        in page
    )


@pytest.mark.parametrize("typed", ["1,250", "12+50", "1250 ft", "1250'", " 1250.0 "])
def test_a_length_is_read_as_people_type_it(grid, typed):
    assert grid.edit("Main", length_ft=typed).status_code == 200
    assert grid.line("Main")["typed"]["length_ft"] == "1250"


@pytest.mark.parametrize(
    ("key", "typed", "cause"),
    [
        ("length_ft", "NaN", "“NaN” is not a number"),
        ("length_ft", "inf", "is not a number"),
        ("length_ft", "1e999", "too large"),
        ("length_ft", "-5", "at least 0, not -5"),
        ("length_ft", "60 psi", "is not in ft"),
        ("length_ft", '30"', "Divide inches by 12"),
        ("length_ft", "26O", "the letter O"),
        ("length_ft", "12,5", "decimals with a point"),
        ("end_elevation_ft", "1000000", "at most 30,000"),
        ("pipe", "7 pvc sch 40", "not made in 7 in"),
        ("pipe", "1-1/4 poly", "could be"),
        ("pipe", '2" PVC (typed: bore 3; OD 2.375)', "less than the outside diameter"),
        ("name", "Drip header", "already named “Drip header”"),
        ("name", "Source", "stands for the pipeline's source"),
        ("name", "a\x00b", "printable"),
        ("from", "Drip header", "loop that the source never reaches: Main → Drip header → Main"),
        ("from", "Main", "cannot feed itself"),
        ("from", "Barn", "No row is named “Barn”"),
        ("fittings", "2 x widget", "“widget” is not a fitting"),
        ("role", "trunk", "not one of the choices"),
    ],
)
def test_a_bad_cell_is_named_with_its_cause_and_nothing_is_saved(grid, key, typed, cause):
    before = grid.lines()
    answer = grid.edit("Main", **{key: typed}, flow_gpm="7")
    assert answer.status_code == 422
    assert cause in answer.json()["errors"][key]
    assert grid.lines() == before


def test_a_fitting_with_no_tabled_length_must_have_one_typed(grid):
    answer = grid.edit("Main", pipe="2 pvc sch 40", fittings="hydrant")
    assert (
        "No table has an equivalent length for the 2 in hydrant with stem"
        in answer.json()["errors"]["fittings"]
    )
    assert grid.edit("Main", pipe="2 pvc sch 40", fittings="2 x hydrant = 40 ft").status_code == 200
    assert grid.line("Main")["figures"][2] == "80.0"


def test_a_typed_pipe_is_used_and_marked(grid):
    grid.edit("Main", pipe='1" PVC (typed: bore 1.195; rating 160; DR 26)')
    main = grid.line("Main")
    assert main["figures"][:2] == ["115.2", "1.14"]  # 72% of 160; 0.4085 x 4 / 1.195²
    assert main["typed"]["pipe"] == '1" PVC (typed: bore 1.195; rating 160; DR 26)'
    assert "Typed pipe" in main["remarks"]


def test_half_an_outlet_waits_for_its_other_half(grid):
    assert grid.edit("Main", outlet_gpm="3").json() == {"errors": {}, "missing": ["outlet_psi"]}
    grid.edit("Main", outlet_gpm="3", outlet_psi="7 psi")
    assert grid.line("Main")["hints"]["flow_gpm"] == "7"
    grid.edit("Main", outlet_gpm="", outlet_psi="")
    assert grid.line("Main")["hints"]["flow_gpm"] == "4"


def test_a_range_of_pressure_is_a_tank(grid, drip, file_of):
    grid.edit("Drip header", outlet_psi="40-60")
    outlet = file_of(drip)["pipelines"][0]["segments"][1]["outlet"]
    assert outlet == {"flow_gpm": 4, "tank": {"low_psi": 40, "high_psi": 60}}


def test_renaming_a_row_keeps_what_it_feeds(grid):
    grid.edit("Main", name="Up the hill")
    assert grid.line("Drip header")["typed"]["from"] == "Up the hill"


def test_a_length_cannot_cut_off_survey_points(make_project, sheet_of):
    grid = sheet_of(make_project("spring-to-troughs"))
    answer = grid.edit("Spring to tee", length_ft="1200")
    assert "1,400 ft, is past the segment's length" in answer.json()["errors"]["length_ft"]


def test_a_signed_design_refuses_edits(grid, drip, people):
    advance(drip, people, "designed")
    assert "signed" in grid.edit("Main", length_ft="1").json()["errors"][""]
    assert grid.line("Main")["typed"]["length_ft"] == "430"


def test_a_name_stays_text(grid, designer_client):
    answer = grid.edit("Drip header", name='<img src=x onerror="a">')
    state = answer.json()["state"]
    drawn = [
        *state["regions"].values(),
        state["sheets"]["segments"][1]["remarks"],
        designer_client.get(grid.url).text,
    ]
    assert not any("<img src=x" in html for html in drawn)
    assert "&lt;img src=x" in state["regions"]["verdict"]


def test_an_edit_takes_no_more_queries_on_a_long_sheet(make_project, sheet_of):
    def queries(rows):
        grid = sheet_of(make_project(line(gravity(), *(segment(f"Row {n}") for n in range(rows)))))
        first = grid.line("Row 0")
        with CaptureQueriesContext(connection) as counted:
            assert grid.post(first, {"length_ft": "5"}).status_code == 200
        return len(counted)

    assert queries(60) == queries(2)


@pytest.mark.parametrize(
    ("key", "text"), [("fittings", "strai\0ner = 12 ft"), ("pipe", '2" P\0VC (typed: bore 2.067)')]
)
def test_a_pasted_nul_is_refused_at_its_cell_though_postgresql_cannot_hold_one(grid, key, text):
    answer = grid.edit("Main", **{key: text})
    assert (answer.status_code, list(answer.json()["errors"])) == (422, [key])
