"""Adding, copying, moving and deleting rows, and taking that back."""

import re

from tests.designs import document, outlet, pump, segment

NEW = {"pipe": "1 sch 40 pvc", "length_ft": "100", "end_elevation_ft": "90"}


def feeds(grid):
    return {line["typed"]["name"]: line["typed"]["from"] for line in grid.lines()}


def version_shown(grid):
    return re.search(r'name="version" value="(\d+)"', grid.client.get(grid.url).text)[1]


def delete_pipeline(grid, version):
    return grid.client.post(f"{grid.url}delete/", {"version": version}, follow=True).text


def undo(client, answer):
    url = re.search(r'action="([^"]+)"', answer.json()["state"]["regions"]["undo"])[1]
    return client.post(url, follow=True).text


def test_a_new_row_starts_where_the_row_above_ends_and_is_given_a_name(grid):
    grid.add(**NEW)
    assert feeds(grid)["Segment 3"] == "Drip header"


def test_a_new_row_says_what_it_still_needs(grid):
    assert grid.add(name="Spur", pipe="1 sch 40 pvc").json()["missing"] == ["length_ft", "end_elevation_ft"]
    assert grid.names() == ["Main", "Drip header"]


def test_a_fault_in_a_new_row_goes_to_its_own_cell(grid):
    assert "at least 0" in grid.add(after="Main", **NEW | {"length_ft": "-1"}).json()["errors"]["length_ft"]


def test_copies_of_a_row_stand_in_the_order_of_their_numbers(grid):
    for _ in range(3):
        grid.act("Main", "copy")
    assert grid.names() == ["Main", "Main 2", "Main 3", "Main 4", "Drip header"]


def test_a_row_inserted_in_a_run_becomes_part_of_it(grid):
    grid.add(after="Main", name="Crossing", **NEW)
    assert list(feeds(grid).items()) == [
        ("Main", "Source"),
        ("Crossing", "Main"),
        ("Drip header", "Crossing"),
    ]


def test_a_copy_branches_from_the_same_place(grid):
    grid.act("Drip header", "copy")
    assert feeds(grid)["Drip header 2"] == "Main"
    assert grid.line("Main")["hints"]["flow_gpm"] == "8"


def test_moving_a_row_changes_no_figure(grid):
    before = {line["id"]: line["figures"] for line in grid.lines()}
    grid.act("Drip header", "up")
    assert grid.names() == ["Drip header", "Main"]
    assert {line["id"]: line["figures"] for line in grid.lines()} == before


def test_deleting_a_row_joins_the_line_up_and_undo_restores_it(grid, drip, designer_client, file_of):
    designer_client.post(f"/projects/{drip.pk}/surge/fill/")
    before = file_of(drip)
    answer = grid.act("Main", "delete")
    assert feeds(grid) == {"Drip header": "Source"}
    assert len(file_of(drip)["surge_checks"]) == 1
    undo(designer_client, answer)
    assert file_of(drip) == before


def test_undo_keeps_work_done_since_on_other_rows(grid, designer_client):
    answer = grid.act("Drip header", "delete")
    grid.edit("Main", length_ft="999")
    undo(designer_client, answer)
    assert [line["typed"]["length_ft"] for line in grid.lines()] == ["999", "30"]


def test_undo_is_refused_when_the_name_has_been_taken(grid, designer_client):
    answer = grid.act("Drip header", "delete")
    grid.add(name="Drip header", **NEW)
    assert "another row is now named “Drip header”" in undo(designer_client, answer)


def test_a_tank_that_feeds_a_pipeline_cannot_be_deleted(make_project, sheet_of, designer_client):
    tank = {"flow_gpm": 10, "tank": {"low_psi": 30, "high_psi": 50}}
    source = {"kind": "tank", "pipeline": "Well", "segment": "Main"}
    project = make_project(
        document(
            pipelines=[
                {"name": "Well", "source": pump(), "segments": [segment(outlet=tank)]},
                {"name": "Field", "source": source, "segments": [segment(outlet=outlet())]},
            ]
        )
    )
    grid = sheet_of(project)
    assert "“Field” takes its water" in grid.act("Main", "delete").json()["errors"][""]
    assert "ends at no pressure tank" in grid.edit("Main", outlet_psi="30").json()["errors"][""]
    assert "“Field” takes its water" in delete_pipeline(grid, version_shown(grid))
    assert project.pipelines.count() == 2


def test_a_deleted_pipeline_comes_back_whole(grid, drip, designer_client, file_of):
    before = file_of(drip)
    page = delete_pipeline(grid, version_shown(grid))
    assert "pipelines" not in file_of(drip)
    designer_client.post(re.search(r'action="([^"]+/undo/\d+/)"', page)[1])
    assert file_of(drip) == before


def test_a_stale_page_cannot_delete_a_pipeline_but_the_page_that_made_the_edit_can(grid, drip):
    stale = version_shown(grid)
    redrawn = grid.edit("Main", length_ft="500").json()["state"]["regions"]["version"]
    assert "Someone changed this project" in delete_pipeline(grid, stale)
    assert drip.pipelines.exists()
    delete_pipeline(grid, re.search(r"\d+", redrawn)[0])
    assert not drip.pipelines.exists()
