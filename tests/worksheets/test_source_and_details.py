from uuid import uuid4

import pytest

from apps.common.errors import BadInput
from apps.worksheets.sheets.points import read_points
from tests.designs import document


@pytest.fixture
def details(designer_client, drip, grid):
    def post(*losses, **fields):
        main = grid.line("Main")
        form = {"version": main["version"], "losses-TOTAL_FORMS": len(losses), "losses-INITIAL_FORMS": 0}
        for number, loss in enumerate(losses):
            form |= {f"losses-{number}-{key}": value for key, value in ({"kind": "other"} | loss).items()}
        return designer_client.post(f"/projects/{drip.pk}/segments/{main['id']}/details/", form | fields)

    return post


def test_the_well_form_gives_the_worked_example(make_project, sheet_of, designer_client):
    page = designer_client.get(sheet_of(make_project("well-to-tank"), "tank").url).text
    for figure in (
        "64 gpm",
        "49 − 19 − 20",
        "41.0 ft",
        "115.5 ft",
        "92.4 ft",
        "249.7 ft",
        "0.97 hp",
        "13.0 gal",
    ):
        assert figure in page
    assert "33.9 gal" in page  # 10 gpm for a minute / (42.7/44.7 - 42.7/64.7)


def test_a_pump_with_no_tank_gives_its_minimum_pressure_head_and_flow(
    make_project, sheet_of, designer_client
):
    page = designer_client.get(sheet_of(make_project("pump-to-hydrant"), "tank").url).text
    assert "general information sheet" in page
    assert all(figure in page for figure in ("81.0 psi", "187.2 ft", "2 gpm"))


def test_a_pipeline_from_a_tank_follows_the_tank(make_project, sheet_of, designer_client):
    project = make_project("well-to-tank")
    tank = sheet_of(project, "tank")
    designer_client.post(
        f"/projects/{project.pk}/pipelines/new/", {"name": "Field", "kind": tank.lines()[0]["id"]}
    )
    field = sheet_of(project, pipeline=1)
    field.add(name="Out", pipe="1 pvc sch 40", length_ft="10", end_elevation_ft="51")
    assert field.line("Out")["figures"][-2:] == ["30.0", "50.0"]
    tank.edit("To tank", low_psi="40", high_psi="60")
    assert field.line("Out")["figures"][-2:] == ["40.0", "60.0"]


def test_step_6_holds_the_need_against_cut_in(make_project, sheet_of, designer_client):
    project = make_project("well-to-tank")
    tank = sheet_of(project, "tank")
    designer_client.post(
        f"/projects/{project.pk}/pipelines/new/", {"name": "Field", "kind": tank.lines()[0]["id"]}
    )
    cells = {"pipe": "4 pvc sch 40", "length_ft": "100", "outlet_gpm": "1", "outlet_psi": "10"}
    sheet_of(project, pipeline=1).add(end_elevation_ft="120.3", **cells)  # 30 psi of lift
    step = designer_client.get(tank.url).context["sections"][6].steps[0]
    assert (step.numbers, step.status) == ("needs 40.0 psi against 30", "fail")


def test_a_pump_curve_is_typed_as_points(make_project, sheet_of, file_of):
    project = make_project("pump-to-hydrant")
    source = sheet_of(project, "source")
    assert "Line 2" in source.edit("Pump to hydrant", curve="0, 300\n5").json()["errors"]["curve"]
    assert "must fall" in source.edit("Pump to hydrant", curve="0 300\n5 310").json()["errors"]["curve"]
    source.edit("Pump to hydrant", curve="0, 1,300\n5 gpm\t250 ft\n\n10,100")
    assert file_of(project)["pipelines"][0]["source"]["curve"] == [[0, 1300], [5, 250], [10, 100]]


def test_a_new_kind_of_source_asks_for_what_it_lacks(drip, sheet_of):
    source = sheet_of(drip, "source")
    assert source.edit("Tank to field", kind="pump").json()["missing"] == ["efficiency_pct"]
    assert (
        "at least the low pressure"
        in source.edit("Tank to field", high_psi="20").json()["errors"]["high_psi"]
    )


def test_a_source_keeps_its_figures_while_other_kinds_are_tried(drip, sheet_of, file_of):
    source, before = sheet_of(drip, "source"), file_of(drip)
    source.edit("Tank to field", kind="pump", efficiency_pct="60", relief_psi="80", curve="0, 200\n20, 100")
    as_pump = file_of(drip)
    source.edit("Tank to field", kind="gravity")
    assert file_of(drip)["pipelines"][0]["source"] == {"kind": "gravity", "elevation_ft": 49}
    source.edit("Tank to field", kind="pressure")
    assert file_of(drip) == before
    source.edit("Tank to field", kind="pump")
    assert file_of(drip) == as_pump


def test_a_figure_that_was_cleared_does_not_come_back_with_its_kind_of_source(drip, sheet_of):
    source = sheet_of(drip, "source")
    source.edit("Tank to field", kind="pump", efficiency_pct="60", relief_psi="80")
    for cells in (
        {"kind": "gravity"},
        {"kind": "pump"},
        {"relief_psi": ""},
        {"kind": "gravity"},
        {"kind": "pump"},
    ):
        assert source.edit("Tank to field", **cells).status_code == 200
    assert source.line("Tank to field")["typed"]["relief_psi"] == ""


def test_warm_water_lowers_the_working_pressure(drip, grid, sheet_of):
    sheet_of(drip, "source").edit("Tank to field", temperature_f="85 F")
    assert grid.line("Main")["figures"][0] == "243.0"  # 324 x 0.75, the 90 °F row


def test_a_refused_pipeline_keeps_what_was_typed_and_a_double_click_makes_one(make_project, designer_client):
    project = make_project(document())
    url, fields = (
        f"/projects/{project.pk}/pipelines/new/",
        {"id": uuid4(), "name": "Spring", "kind": "gravity"},
    )
    page = designer_client.post(url, fields | {"elevation_ft": "high"}).text
    assert "“high” is not a number" in page and 'value="Spring"' in page
    for _ in range(2):
        designer_client.post(url, fields | {"elevation_ft": "2,400"})
    assert [each.source for each in project.pipelines.all()] == [{"kind": "gravity", "elevation_ft": 2400}]


def test_devices_of_each_kind_add_to_other_losses(details, grid):
    details(
        {"name": "Meter", "value": "2", "unit": "psi"},
        {"name": "Check valve", "value": "10", "unit": "k"},
        {"name": "Ball valve", "value": "4", "unit": "cv"},
    )
    assert grid.line("Main")["figures"][8] == "7.3"  # 4.62 + 10 x 1.485² / 64.4 + 2.31


def test_a_typed_summit_is_saved_and_checked(details, grid):
    details(profile="1+00, 60\n200\t150")
    # The tank's 30 psi lifts water only to 49 + 69.3 ft.
    remarks = grid.line("Main")["remarks"]
    assert "2 survey points" in remarks and "at station 2+00" in remarks


def test_a_herd_sets_an_outlets_flow(details, grid):
    details(outlet="trough", required_psi="7", head="60", gal_per_day="20", refill_hours="4")
    assert grid.line("Main")["hints"] == {"flow_gpm": "9", "outlet_gpm": "5"}
    assert "A herd sets this flow" in grid.edit("Main", outlet_gpm="8").json()["errors"]["outlet_gpm"]
    assert grid.edit("Main", outlet_psi="").json()["missing"] == ["outlet_psi"]
    assert "60 head" in grid.line("Main")["remarks"]


@pytest.mark.parametrize("animal", ["Beef cattle", "Other animals"])
def test_no_herd_gives_way_to_a_typed_flow(details, grid, animal):
    herd = {"outlet": "trough", "required_psi": "7", "head": "50", "gal_per_day": "15", "refill_hours": "4"}
    details(animal=animal, **herd)
    assert (
        "Choose No herd"
        in details(animal=animal, flow_gpm="12", **herd).context["form"].errors["flow_gpm"][0]
    )
    details(animal="", flow_gpm="12", **herd)
    assert grid.line("Main")["typed"]["outlet_gpm"] == "12"


@pytest.mark.parametrize(
    ("fields", "field", "cause"),
    [
        ({"profile": "100, 60\n500, 70"}, "profile", "past the segment's length"),
        ({"profile": "100, 99999"}, "profile", "Point 1 must be at most 30,000"),
        ({"c_factor": "1400"}, "c_factor", "at most 200"),
        ({"lateral_outlets": "2.5"}, "lateral_outlets", "whole number"),
        ({"outlet": "trough", "flow_gpm": "5"}, "required_psi", "This is needed"),
        (
            {"outlet": "tank", "flow_gpm": "5", "low_psi": "50", "high_psi": "30"},
            "high_psi",
            "over the cut-in",
        ),
    ],
)
def test_bad_details_are_shown_beside_their_field(details, grid, fields, field, cause):
    before = grid.lines()
    assert cause in details(**fields).context["form"].errors[field][0]
    assert grid.lines() == before


def test_the_working_has_the_numbers_in_and_names_its_tables(drip, grid, designer_client):
    page = designer_client.get(f"/projects/{drip.pk}/working/{grid.line('Main')['id']}/").text
    assert "10.536 × (4 / 130)^1.852 × 1.049^−4.871 × 100 / 2.31" in page
    assert "72% × 450 × 1.00" in page
    assert "WV NRCS workbook, Table 13 (fitting losses)" in page


def test_total_losses_add_up_to_the_required_head(grid, designer_client):
    totals = designer_client.get(grid.url).context["totals"]
    lines = {line.label: line.head_ft for line in totals.lines if line.head_ft}
    expected = {
        "Pipe friction (f)": 8.332,
        "Elevation difference (g)": 52,
        "Filter losses": 11.55,
        "Outlet pressure": 23.1,
    }
    assert lines == pytest.approx(expected, abs=0.001)
    assert totals.total.head_ft == pytest.approx(94.982, abs=0.001)


def test_a_pressure_switch_label_is_a_range_and_never_a_fraction(grid, sheet_of, drip):
    grid.edit("Drip header", outlet_psi="30/50")
    assert grid.line("Drip header")["typed"]["outlet_psi"] == "30-50"
    source = sheet_of(drip, "source")
    for label in ("30/50", "20/40 psi", "40/64", "3/2"):
        assert (
            "not a fraction" in source.post(source.lines()[0], {"low_psi": label}).json()["errors"]["low_psi"]
        )


def test_a_typed_pipes_c_comes_and_goes_with_it(grid):
    tape = '5/8" Drip tape (typed: bore 0.63; C 140)'
    grid.edit("Main", pipe=tape, fittings="")
    assert grid.line("Main")["typed"]["pipe"] == tape
    assert (
        "Typed C: Must be at most 200"
        in grid.edit("Main", pipe=tape.replace("140", "1400")).json()["errors"]["pipe"]
    )
    grid.edit("Main", pipe="1 sch 40 pvc")
    assert "overridden" not in grid.line("Main")["remarks"]


def test_a_pasted_curve_may_bring_its_heading_unless_that_would_change_its_meaning():
    assert read_points("Flow (gpm)\tHead (ft)\n0\t200\n20\t100", ("gpm", "ft")) == [[0, 200], [20, 100]]
    for heading in ("Head\tFlow", "Flow (L/min)\tHead (m)", "gpm\tpsi"):
        with pytest.raises(BadInput, match="Line 1"):
            read_points(f"{heading}\n0\t200", ("gpm", "ft"))
