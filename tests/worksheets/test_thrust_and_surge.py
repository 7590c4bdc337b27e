import pytest

from apps.presentation.figures import thrust
from apps.projects import filling
from apps.projects.loading import work_out
from apps.projects.names import FreeNames
from tests.designs import document, gravity, line, outlet, pipe, segment

BLOCK = {"name": "Bend", "pipe": "6 pvc sdr 26", "angle_deg": "45", "soil": "Silt and clay", "cover_ft": "3"}


@pytest.fixture
def blocks(make_project, sheet_of):
    return sheet_of(make_project(document()), "thrust")


@pytest.fixture
def hill(make_project):
    """Static pressure is 17.3 psi at the end of Top, and 130 psi at the foot."""
    elbows = [{"type": "elbow_90", "count": 2}]
    return make_project(
        line(
            gravity(400),
            segment("Top", end_elevation_ft=360, pipe=pipe(3), fittings=elbows),
            segment("Foot", end_elevation_ft=99.7, fittings=elbows, outlet=outlet()),
        )
    )


def fill(client, project, **ground):
    fields = {"soil": "Silt and clay", "cover_ft": "3"} | ground
    return client.post(f"/projects/{project.pk}/thrust-blocks/fill/", fields, follow=True)


def test_a_typed_bend_gives_the_worked_example(blocks):
    blocks.add(**BLOCK)
    bend = blocks.line("Bend")
    assert bend["hints"] == {"bearing_psf": "700", "pressure_psi": "115.2"}
    assert bend["figures"] == ["6.115", "266.1", "2,592", "3.70", "4.00"]
    assert bend["outcome"] == ["24 × 24 × 12 in"]  # 12 x √3.70 = 23.1


def test_a_shallow_block_needs_its_bearing_typed(blocks):
    assert "soil table starts at 2 ft" in blocks.add(**BLOCK | {"cover_ft": "1"}).json()["errors"]["cover_ft"]
    assert blocks.add(**BLOCK | {"cover_ft": "1", "bearing_psf": "400"}).status_code == 200


def test_a_bend_that_becomes_a_reducer_drops_its_angle_and_asks_for_its_other_pipe(blocks):
    blocks.add(**BLOCK)
    assert blocks.edit("Bend", kind="reducer").json()["missing"] == ["to_pipe"]
    blocks.edit("Bend", kind="reducer", to_pipe="4 pvc sdr 26", pressure_psi="80", bearing_psf="1200")
    assert blocks.line("Bend")["figures"][2:4] == ["1,254", "1.04"]


def test_a_surge_row_can_pass_the_paper_test_and_still_fail(make_project, sheet_of):
    surge = sheet_of(make_project(document()), "surge")
    surge.add(name="Main", pipe="4 pvc sdr 26", flow_gpm="200", working_psi="110")
    paper, total = surge.line("Main")["outcome"]
    assert "OK" in paper and "Fails" in total
    assert surge.edit("Main", closing_time_s="15").json()["missing"] == ["length_ft"]
    surge.edit("Main", closing_time_s="15", length_ft="2,000")
    assert surge.line("Main")["figures"][3:6] == ["17.0", "115.2", "127.0"]


def test_fill_proposes_blocks_only_from_25_psi_and_only_once(hill, sheet_of, designer_client):
    fill(designer_client, hill)
    assert "lacks a block" in fill(designer_client, hill).text
    assert sheet_of(hill, "thrust").names() == ["Foot: 90° elbow 1", "Foot: 90° elbow 2", "Foot: end"]


def test_filled_rows_follow_their_segment(hill, sheet_of, designer_client):
    fill(designer_client, hill)
    designer_client.post(f"/projects/{hill.pk}/surge/fill/")
    blocks, surge = sheet_of(hill, "thrust"), sheet_of(hill, "surge")
    assert blocks.line("Foot: end")["hints"]["pressure_psi"] == "130.0"  # static, over the 115.2 allowed
    sheet_of(hill).edit("Foot", pipe="2 pvc sch 40", fittings="90", outlet_gpm="20")
    assert blocks.line("Foot: end")["hints"]["pressure_psi"] == "201.6"  # 72% of 280
    assert blocks.line("Foot: 90° elbow 2")["outcome"] == ["Not required"]
    assert surge.line("Foot")["figures"][1] == "1.91"  # 0.4085 x 20 / 2.067²


def test_fill_never_guesses_the_soil(hill, designer_client):
    assert "Choose the soil" in fill(designer_client, hill, soil="").text
    assert "soil table starts at 2 ft" in fill(designer_client, hill, cover_ft="1").text
    assert not hill.thrust_blocks.exists()


def test_a_refused_fill_keeps_the_soil_and_cover(hill, designer_client):
    page = fill(designer_client, hill, soil="Coarse sand", cover_ft="30 in").text
    assert "<option selected>Coarse sand" in page and 'value="30 in"' in page


def test_every_row_of_the_example_shows_its_published_figures(make_project, sheet_of):
    project = make_project("thrust-and-surge")
    blocks = [each["figures"][2:4] for each in sheet_of(project, "thrust").lines()]
    assert blocks == [["547", "0.78"], ["383", "0.55"], ["2,592", "3.70"], ["1,254", "1.04"]]
    surges = [[each["figures"][n] for n in (0, 1, 3, 5)] for each in sheet_of(project, "surge").lines()]
    assert surges == [
        ["1,082.8", "2.86", "41.6", "156.8"],
        ["1,082.6", "4.73", "68.9", "178.9"],
        ["1,082.6", "4.73", "17.0", "127.0"],
    ]


def test_fill_asks_for_the_bearing_at_18_inches_of_cover(hill, designer_client):
    assert 'id="fill-bearing"' not in designer_client.get(f"/projects/{hill.pk}/thrust-blocks/").text
    asked = fill(designer_client, hill, cover_ft="1.5").text
    assert "Type its bearing at this depth" in asked and 'id="fill-bearing"' in asked
    assert "Bearing: Must be" in fill(designer_client, hill, cover_ft="1.5", bearing_psf="-5").text
    fill(designer_client, hill, cover_ft="1.5", bearing_psf="350")
    assert set(hill.thrust_blocks.values_list("cover_ft", "bearing_psf")) == {(1.5, 350)}


def test_fill_counts_before_it_makes_a_row(make_project, designer_client, monkeypatch):
    fittings = [{"type": kind, "count": 10_000} for kind in ("elbow_90", "elbow_45", "gate_valve_open")]
    project = make_project(line(gravity(), segment(fittings=fittings, outlet=outlet())))
    monkeypatch.setattr(filling, "ThrustBlock", None)
    page = fill(designer_client, project).text
    assert "Fill would add 30,001 rows, and this worksheet has room for 2,000" in page


def test_many_rows_of_one_name_are_numbered_in_turn():
    names = FreeNames(["Main", "Main 3"])
    assert [names.take(name) for name in ("Main", "Main", "Spur", "Main 2")] == [
        "Main 2",
        "Main 4",
        "Spur",
        "Main 5",
    ]


def test_filled_rows_take_their_segments_new_name_and_undo_gives_it_back(hill, sheet_of, designer_client):
    fill(designer_client, hill)
    designer_client.post(f"/projects/{hill.pk}/surge/fill/")
    blocks, surge = sheet_of(hill, "thrust"), sheet_of(hill, "surge")
    blocks.edit("Foot: 90° elbow 2", name="By the gate")
    before = blocks.names(), surge.names()
    sheet_of(hill).edit("Foot", name="Barn")
    assert blocks.names() == ["Barn: 90° elbow 1", "By the gate", "Barn: end"]
    assert surge.names() == ["Top", "Barn"]
    change = hill.undos.latest("pk")
    assert change.label == "Renamed “Foot” to “Barn”."
    designer_client.post(f"/projects/{hill.pk}/undo/{change.pk}/")
    assert (blocks.names(), surge.names()) == before


def test_a_row_whose_fitting_is_gone_says_to_delete_it_on_the_screen_only(hill, sheet_of, designer_client):
    fill(designer_client, hill)
    sheet_of(hill).edit("Foot", fittings="")
    assert "can be deleted" in sheet_of(hill, "thrust").line("Foot: 90° elbow 1")["remarks"]
    worked = work_out(hill)
    assert thrust.notes(worked.results.thrust_blocks[0], worked.design.criteria) == [
        "Its segment no longer has this fitting, so no block is built"
    ]
