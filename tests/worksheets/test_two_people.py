"""Edits from a stale page, and edits that race."""

from uuid import uuid4

import pytest
from django.test import Client

from tests.sheets import Worksheet
from tests.threads import race


def test_an_edit_from_a_stale_page_is_refused_with_the_saved_value(grid):
    stale = grid.line("Main")
    grid.edit("Main", length_ft="500")
    answer = grid.post(stale, {"length_ft": "600"})
    assert answer.status_code == 409
    assert answer.json()["state"]["sheets"]["segments"][0]["typed"]["length_ft"] == "500"


def test_a_save_with_no_version_is_refused(grid, designer_client):
    fields = {"sheet": "segments", "id": grid.line("Main")["id"], "cell.length_ft": "1"}
    assert designer_client.post(f"{grid.url}save/", fields).status_code == 400
    assert grid.line("Main")["typed"]["length_ft"] == "430"


def test_a_save_sent_twice_is_applied_once(grid):
    new = {"id": uuid4(), "version": 0}
    cells = {"pipe": "1 sch 40 pvc", "length_ft": "100", "end_elevation_ft": "90"}
    assert [grid.post(new, cells).status_code for _ in range(2)] == [200, 200]
    assert grid.names() == ["Main", "Drip header", "Segment 3"]


@pytest.mark.parametrize(
    ("action", "names"),
    [
        ({"action": "copy", "copy": uuid4()}, ["Main", "Main 2", "Drip header", "Spur"]),
        ({"action": "down", "index": 0}, ["Drip header", "Main", "Spur"]),
        ({"action": "delete"}, ["Drip header", "Spur"]),
    ],
    ids=["copy", "move", "delete"],
)
def test_an_action_sent_twice_is_done_once(grid, action, names):
    grid.add(name="Spur", pipe="1 sch 40 pvc", length_ft="100", end_elevation_ft="90")
    main = grid.line("Main")
    assert [grid.post(main, **action).status_code for _ in range(2)] == [200, 200]
    assert grid.names() == names


def test_an_edit_of_a_deleted_row_is_refused(grid):
    stale = grid.line("Drip header")
    grid.act("Drip header", "delete")
    assert "deleted" in grid.post(stale, {"length_ft": "5"}).json()["stale"]


def test_a_stale_page_cannot_delete_a_row_that_has_changed(grid):
    stale = grid.line("Main")
    grid.edit("Main", length_ft="500")
    assert grid.post(stale, action="delete").status_code == 409
    assert "Main" in grid.names()


def test_stale_details_show_both_values_and_can_then_be_saved(grid, drip, designer_client):
    main = grid.line("Main")
    url = f"/projects/{drip.pk}/segments/{main['id']}/details/"
    form = {"version": main["version"], "losses-TOTAL_FORMS": 0, "losses-INITIAL_FORMS": 0}
    designer_client.post(url, form | {"c_factor": "120"})
    answer = designer_client.post(url, form | {"c_factor": "110"})
    assert answer.status_code == 409
    assert ("Override C", "120", "110") in answer.context["conflict"]
    designer_client.post(
        url, form | {"c_factor": "110", "version": answer.context["form"]["version"].value()}
    )
    assert "C overridden to 110" in grid.line("Main")["remarks"]


def test_a_stale_header_shows_both_values(drip, designer_client):
    url = f"/projects/{drip.pk}/details/"
    form = {"version": designer_client.get(url).context["version"], "name": drip.name}
    designer_client.post(url, form | {"county": "Tucker"})
    answer = designer_client.post(url, form | {"county": "Grant"})
    assert answer.context["conflict"] == [("County", "Tucker", "Grant")]
    drip.refresh_from_db()
    assert drip.county == "Tucker"


def racers(grid, people):
    sheets = [Worksheet(Client(), grid.url, "segments") for _ in range(2)]
    for sheet, person in zip(sheets, (people.designer, people.checker), strict=True):
        sheet.client.force_login(person)
    return sheets


def test_of_two_edits_racing_for_one_row_exactly_one_is_saved(transactional_db, grid, people):
    (first, second), main = racers(grid, people), grid.line("Main")
    answers = race(
        lambda: first.post(main, {"length_ft": "501"}), lambda: second.post(main, {"length_ft": "502"})
    )
    codes = [answer.status_code for answer in answers]
    assert sorted(codes) == [200, 409]
    assert grid.line("Main")["typed"]["length_ft"] == ("501", "502")[codes.index(200)]


def test_edits_racing_on_different_rows_are_both_saved(transactional_db, grid, people):
    (first, second), (main, header) = racers(grid, people), grid.lines()
    race(lambda: first.post(main, {"length_ft": "501"}), lambda: second.post(header, {"length_ft": "31"}))
    assert [line["typed"]["length_ft"] for line in grid.lines()] == ["501", "31"]


def test_two_peoples_changes_to_the_projects_details_are_both_kept(drip, designer_client):
    url = f"/projects/{drip.pk}/details/"

    def fields(page):
        form = page.context["form"]
        return {"version": page.context["version"]} | {each.name: each.value() or "" for each in form}

    drawn = fields(designer_client.get(url))
    designer_client.post(url, drawn | {"county": "Tucker", "farm": "Hilltop"})
    assert "that was kept" in designer_client.post(url, drawn | {"operator": "Lee"}, follow=True).text
    asked = designer_client.post(url, drawn | {"county": "Grant", "notes": "Rocky"})
    assert asked.context["conflict"] == [("County", "Tucker", "Grant")]
    assert designer_client.post(url, fields(asked)).status_code == 302
    drip.refresh_from_db()
    assert (drip.county, drip.farm, drip.operator, drip.notes) == ("Grant", "Hilltop", "Lee", "Rocky")
