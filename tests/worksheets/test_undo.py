"""The lasting list of changes, on four rows: A from the source, B from A, and C and D from B."""

import random
from uuid import uuid4

import pytest
from django.db.models import F
from django.test import Client

from apps.common.errors import BadInput
from apps.projects import undoing
from apps.projects.designfile import io
from apps.projects.editing import editing
from apps.projects.loading import design_file, load_rows
from apps.projects.models import Project, Segment, Undo
from apps.projects.taking_back import take_back
from tests.designs import line, outlet, pressure, segment
from tests.sheets import Worksheet

JSON = {"Accept": "application/json"}
NEW = {"pipe": "2 PVC SDR 26", "length_ft": "50", "end_elevation_ft": "100"}


@pytest.fixture
def project(make_project):
    design = line(
        pressure(),
        segment("A", 100),
        segment("B", 200, reducing_valve_psi=35, profile=[[80, 104]], profile_descriptions=[[80, "Gate"]]),
        segment("C", 300, outlet=outlet(5)),
        segment("D", 400, outlet=outlet(4), **{"from": "B"}),
    )
    follows = {"pipeline": design["pipelines"][0]["name"], "segment": "B"}
    return make_project(design | {"surge_checks": [{"name": "Slam", "follows": follows}]})


@pytest.fixture
def mine(sheet_of, project):
    return sheet_of(project)


@pytest.fixture
def theirs(mine, people):
    client = Client()
    client.force_login(people.checker)
    return Worksheet(client, mine.url, "segments")


def stored(project):
    project = Project.objects.get(pk=project.pk)
    return io.to_document(design_file(project, load_rows(project)))


def latest(project):
    return undoing.listed(project).first()


def undo(sheet, change, **fields):
    return sheet.client.post(f"/projects/{change.project_id}/undo/{change.pk}/", fields, headers=JSON)


def next_step(sheet, project, key="undo"):
    return sheet.client.get(f"/projects/{project.pk}/changes/", {"page": sheet.url}, headers=JSON).json()[key]


def feeds(sheet):
    return [(each["typed"]["name"], each["typed"]["from"]) for each in sheet.lines()]


@pytest.mark.parametrize(
    ("cells", "label"),
    [
        ({"length_ft": "250"}, "Changed the length of “C” from 300 ft to 250 ft."),
        ({"name": "Creek"}, "Renamed “C” to “Creek”."),
        ({"from": "A"}, "Changed the feeding row of “C” from “B” to “A”."),
        ({"outlet_gpm": "7"}, "Changed the outlet flow of “C” from 5 gpm to 7 gpm."),
        ({"length_ft": "9", "fittings": "tee"}, "Changed the length and fittings of “C”."),
    ],
)
def test_a_cell_edit_is_listed_with_its_author_and_can_be_taken_back(mine, project, people, cells, label):
    before = stored(project)
    mine.edit("C", **cells)
    page = mine.client.get(f"/projects/{project.pk}/changes/").text
    assert label in page
    assert latest(project).by == people.designer
    assert undo(mine, latest(project)).json()["message"] == f"Undone: {label}"
    assert stored(project) == before


def test_a_save_that_changes_nothing_is_not_listed(mine, project):
    mine.edit("B", length_ft="200")
    assert not project.undos.exists()


def test_a_row_that_a_colleague_deleted_comes_back_whole(mine, theirs, project):
    before, row = stored(project), mine.line("B")
    theirs.act("B", "delete")
    assert undoing.deletion_of(project, uuid4()) is None
    assert undo(mine, undoing.deletion_of(project, row["id"])).status_code == 200
    assert stored(project) == before
    assert mine.line("B")["version"] > row["version"]
    assert undoing.deletion_of(project, row["id"]) is None


def test_a_restored_row_keeps_its_place_among_rows_inserted_since(mine, project):
    mine.act("C", "delete")
    deletion = latest(project)
    mine.add("A", name="X", **NEW)
    undo(mine, deletion)
    mine.add("B", name="M", **NEW)
    assert feeds(mine) == [("A", "Source"), ("X", "A"), ("B", "X"), ("M", "B"), ("C", "M"), ("D", "B")]


def test_two_deletes_can_be_taken_back_oldest_first(mine, project):
    before = stored(project)
    mine.act("B", "delete")
    first = latest(project)
    mine.act("C", "delete")
    second = latest(project)
    undo(mine, first)
    undo(mine, second)
    assert stored(project) == before


def test_a_row_cannot_come_back_before_the_row_that_feeds_it(mine, project):
    mine.act("C", "delete")
    first = latest(project)
    mine.act("B", "delete")
    assert "Undo that deletion first" in undo(mine, first).json()["error"]


def test_it_asks_before_overwriting_a_colleague_and_again_if_they_change_more(mine, theirs, project, people):
    mine.edit("B", length_ft="250")
    change = latest(project)
    theirs.edit("B", length_ft="999")
    asked = undo(mine, change)
    assert asked.status_code == 409
    assert asked.json()["conflicts"] == [
        f"{people.checker} changed the length of “B” to 999 ft. It would go back to 200 ft."
    ]
    theirs.edit("B", length_ft="998")
    again = undo(mine, change, confirm=asked.json()["confirm"])
    assert (again.status_code, mine.line("B")["typed"]["length_ft"]) == (409, "998")
    done = undo(mine, change, confirm=again.json()["confirm"])
    assert mine.line("B")["typed"]["length_ft"] == "200"
    theirs.client.post(done.json()["change"]["url"], headers=JSON)
    assert mine.line("B")["typed"]["length_ft"] == "998"


def test_a_colleagues_other_cells_are_kept_with_no_question(mine, theirs, project):
    mine.edit("C", outlet_gpm="7")
    change = latest(project)
    theirs.edit("C", outlet_psi="25", length_ft="333")
    assert undo(mine, change).status_code == 200
    typed = mine.line("C")["typed"]
    assert (typed["outlet_gpm"], typed["outlet_psi"], typed["length_ft"]) == ("5", "25", "333")


def test_removing_an_added_row_asks_about_all_that_was_built_on_it(mine, theirs, project, people):
    mine.add(name="E", **NEW)
    change = latest(project)
    theirs.edit("E", length_ft="60")
    theirs.add(name="F", **NEW)
    with editing(project, people.checker):
        project.surge_checks.create(name="Gate", follows=Segment.objects.get(name="E"), position=1)
    asked = undo(mine, change).json()
    assert [each.removeprefix(f"{people.checker} ") for each in asked["conflicts"]] == [
        "changed the length of “E”. The whole row would be removed.",
        "fed “F” from “E”. It would be fed from “D”.",
        "added “Gate”, which depends on “E”. Both would be removed.",
    ]
    undo(mine, change, confirm=asked["confirm"])
    assert feeds(mine)[-2:] == [("D", "B"), ("F", "D")]
    assert project.surge_checks.get().name == "Slam"


def test_the_page_asks_too_and_a_taken_name_is_numbered(mine, project):
    mine.act("D", "delete")
    url = f"/projects/{project.pk}/undo/{latest(project).pk}/"
    mine.edit("A", name="D")
    asked = mine.client.post(url, {"next": mine.url})
    assert "It would come back as “D 2”" in asked.text
    assert mine.client.post(url, {"confirm": asked.context["confirm"], "next": mine.url}).url == mine.url
    assert mine.names() == ["D", "B", "C", "D 2"]


def test_an_undo_that_would_leave_an_invalid_design_changes_nothing(mine, project):
    mine.edit("C", **{"from": "A"})
    change = latest(project)
    mine.edit("B", **{"from": "C"})
    before = stored(project)
    assert "no longer fits" in undo(mine, change).json()["error"]
    assert stored(project) == before
    assert not Undo.objects.get(pk=change.pk).taken_back_in


def test_a_request_that_is_sent_twice_undoes_once(mine, project):
    mine.edit("B", length_ft="250")
    change = latest(project)
    first, second = undo(mine, change).json(), undo(mine, change).json()
    assert second["already"]
    assert second["change"] == first["change"]
    assert mine.line("B")["typed"]["length_ft"] == "200"


def test_undo_and_redo_follow_ones_own_changes_on_that_page(mine, theirs, project, sheet_of):
    mine.edit("A", length_ft="101")
    mine.edit("A", length_ft="102")
    theirs.edit("D", length_ft="444")
    sheet_of(project, "surge").edit("Slam", working_psi="60")
    lengths = []
    for key in ("undo", "undo", "redo", "redo", "undo"):
        mine.client.post(next_step(mine, project, key)["url"], headers=JSON)
        lengths.append(mine.line("A")["typed"]["length_ft"])
    assert lengths == ["101", "100", "101", "102", "101"]
    mine.edit("C", length_ft="1")
    assert next_step(mine, project, "redo") is None
    assert (mine.line("D")["typed"]["length_ft"], project.surge_checks.get().working_psi) == ("444", 60)


def test_a_deleted_pipeline_comes_back_after_later_deletes(mine, project):
    before = stored(project)
    mine.act("D", "delete")
    first = latest(project)
    mine.client.post(f"{mine.url}delete/", {"version": Project.objects.get().version})
    assert next_step(mine, project)["label"].startswith("Deleted the pipeline")
    undo(mine, latest(project))
    undo(mine, first)
    assert stored(project) == before


def set_length(project, by, name, length_ft, **more):
    with editing(project, by, **more) as edit:
        Segment.objects.filter(name=name).update(length_ft=length_ft, version=F("version") + 1)
    return edit.undo


def test_the_saves_of_one_paste_are_one_change_that_leaves_out_a_colleagues(project, people):
    set_length(project, people.designer, "A", 1, batch="paste")
    set_length(project, people.checker, "D", 444)
    change = set_length(project, people.designer, "C", 3, batch="paste")
    assert (project.undos.count(), change.label) == (2, "Changed the length of “A” and “C”.")
    take_back(project, change.pk, people.designer)
    assert [each.length_ft for each in Segment.objects.all()] == [100, 200, 300, 444]


def test_a_paste_does_not_swallow_a_colleagues_change_to_the_same_cell(project, people):
    set_length(project, people.designer, "A", 1, batch="paste")
    set_length(project, people.checker, "A", 2)
    change = set_length(project, people.designer, "A", 3, batch="paste")
    take_back(project, change.pk, people.designer)
    assert Segment.objects.get(name="A").length_ft == 2


def test_the_list_is_bounded_and_deletes_outlast_typing(mine, project, people, monkeypatch):
    monkeypatch.setattr(undoing, "KEPT_PER_PROJECT", 3)
    mine.act("D", "delete")
    changes = [set_length(project, people.designer, "A", length_ft) for length_ft in range(1, 7)]
    assert [each.announced for each in undoing.listed(project)] == [False, False, False, True]
    assert "too long ago" in undo(mine, changes[0]).json()["error"]
    monkeypatch.setattr(undoing, "KEPT_BYTES", 10)
    newest = set_length(project, people.designer, "A", 9)
    assert list(project.undos.all()) == [newest]


def test_the_projects_details_can_be_taken_back(project, people):
    with editing(project, people.designer) as edit:
        project.county = "Hardy"
        project.save()
    assert edit.undo.label == "Changed the county of the project from blank to “Hardy”."
    take_back(project, edit.undo.pk, people.designer)
    assert Project.objects.get().county == ""


def test_a_record_from_the_first_release_can_be_taken_back(mine, project):
    """It holds whole rows, without later columns, and no places."""
    before = stored(project)
    row = undoing.snapshot(project)[f"Segment:{mine.line('C')['id']}"]
    Segment.objects.get(name="C").delete()
    del row["locked"]
    old = project.undos.create(label="Deleted “C”.", before={f"Segment:{row['id']}": row}, after={})
    assert "Not recorded" in mine.client.get(f"/projects/{project.pk}/changes/").text
    undo(mine, old)
    assert stored(project) == before


def random_step(chance, sheet, number):
    name, other = chance.choice(sheet.names()), chance.choice(sheet.names())
    match chance.randrange(6):
        case 0:
            sheet.edit(name, length_ft=str(500 + number))
        case 1:
            sheet.add(name, name=f"New {number}", **NEW)
        case 2:
            sheet.edit(name, **{"from": other, "name": f"Row {number}"})
        case _ if name != other:
            sheet.act(name, chance.choice(["copy", "up", "down", "delete", "delete"]))


@pytest.mark.parametrize("seed", range(2))
def test_any_run_of_changes_unwinds_through_each_earlier_state(mine, project, people, seed):
    chance, states = random.Random(seed), [stored(project)]
    for number in range(25):
        random_step(chance, mine, number)
        if project.undos.count() == len(states):
            states.append(stored(project))
    assert len(states) > 12
    for stack, expected in ((0, states[-2::-1]), (1, states[1:])):
        for state in expected:
            take_back(project, undoing.undo_and_redo(project, people.designer)[stack][0].pk, people.designer)
            assert stored(project) == state


@pytest.mark.parametrize("seed", range(2))
def test_changes_taken_back_in_any_order_are_refused_or_can_be_redone(mine, project, people, seed):
    chance = random.Random(seed)
    for number in range(20):
        random_step(chance, mine, number)
    changes = list(project.undos.values_list("pk", flat=True))
    for pk in chance.sample(changes, len(changes)):
        before = stored(project)
        try:
            undone = take_back(project, pk, people.designer, overwrite=True).undo
        except BadInput:
            assert stored(project) == before
            continue
        redone = take_back(project, undone.pk, people.designer).undo
        assert stored(project) == before
        take_back(project, redone.pk, people.designer)
        positions = list(Segment.objects.values_list("position", flat=True))
        assert len(set(positions)) == len(positions)
