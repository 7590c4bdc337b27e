"""Orderings that once lost typing, or saved what was not meant.

Each starts from A, fed by the source; B from A; and C (5 gpm) and D (4 gpm) from B.
"""

import time

import pytest
from django.test import Client
from playwright.sync_api import expect

from apps.projects.loading import work_out
from apps.projects.models import Project, Segment
from tests.browser.link import Link
from tests.designs import line, outlet, pressure, segment
from tests.sheets import Worksheet, cell, choose, paste, ready, retype, row, saved, type_cells

pytestmark = pytest.mark.browser
A, B, C, D = 1, 2, 3, 4


@pytest.fixture
def url(make_project):
    rows = [
        segment("A", 100),
        segment("B", 200, reducing_valve_psi=25, profile=[[50, 120]]),
        segment("C", 300, outlet=outlet(5)),
        segment("D", 400, outlet=outlet(4), **{"from": "B"}),
    ]
    return make_project(line(pressure(), *rows)).pipelines.get().get_absolute_url()


@pytest.fixture
def page(open_as, people, url):
    page = open_as(people.designer, url)
    page.set_default_timeout(30_000)
    page.on("dialog", lambda question: question.accept() if question.type == "beforeunload" else None)
    ready(page)
    return page


@pytest.fixture
def link(page):
    link = Link(page)
    ready(page)
    link.hold()
    return link


@pytest.fixture
def colleague(people, url):
    client = Client()
    client.force_login(people.checker)
    return Worksheet(client, url, "segments")


def layout():
    return [(each.name, each.parent and each.parent.name, each.length_ft) for each in Segment.objects.all()]


def stored(name):
    return Segment.objects.get(name=name)


def fill_in(page, number, name):
    for key, text in (("name", name), ("length_ft", "50"), ("end_elevation_ft", "100")):
        retype(page, number, key, text)


@pytest.mark.parametrize(("action", "names"), [("Delete", "A B D"), ("Copy", "A B C C 2 D")])
def test_an_answer_never_moves_the_cursor(page, link, action, names):
    choose(page, C, action)
    cell(page, A, "length_ft").click()
    page.keyboard.type("12")
    link.free()
    type_cells(page, "50", then="Tab")
    link.free()
    assert (" ".join(name for name, *_ in layout()), stored("A").length_ft) == (names, 1250)


def test_a_waiting_action_shows_at_once(page, link):
    for _ in range(2):
        choose(page, C, "Copy")
    assert [cell(page, n, "name").input_value() for n in (4, 5)] == ["C 2", "C 3"]
    link.free()
    assert [name for name, *_ in layout()] == ["A", "B", "C", "C 2", "C 3", "D"]


def test_a_row_that_a_colleague_deleted_is_put_back_whole(page, colleague):
    colleague.act("B", "delete")
    retype(page, B, "length_ft", "250")
    page.get_by_role("button", name="Put it back").click()
    saved(page)
    assert layout() == [("A", None, 100), ("B", "A", 250), ("C", "B", 300), ("D", "B", 400)]
    assert (stored("B").reducing_valve_psi, stored("B").profile) == (25, [[50, 120]])


def test_pasted_blanks_clear(page):
    page.on("dialog", lambda question: question.accept())
    paste(page, C, "outlet_gpm", "\t\n9\t10\n")
    saved(page)
    assert stored("C").outlet is None
    assert work_out(Project.objects.get()).results.pipelines[0].segments[0].flow_gpm == 9


def test_two_new_last_rows_are_both_fed_from_the_row_that_each_saw(page, open_as, people, url):
    theirs = open_as(people.checker, url)
    ready(theirs)
    for each, name in ((theirs, "E"), (page, "F")):
        fill_in(each, 5, name)
        saved(each)
    assert layout()[4:] == [("E", "D", 50), ("F", "D", 50)]


def test_undo_asks_before_it_overwrites_a_colleague(page, colleague):
    retype(page, B, "length_ft", "250")
    saved(page)
    colleague.edit("B", length_ft="999")
    retype(page, D, "length_ft", "450")
    for _ in range(2):
        page.keyboard.press("ControlOrMeta+z")
    expect(page.locator("#question")).to_contain_text("999")
    assert (stored("B").length_ft, stored("D").length_ft) == (999, 400)


def test_half_a_number_comes_back_unsaved_after_a_reload_and_in_a_second_tab(page):
    cell(page, A, "length_ft").click()
    page.keyboard.type("10")
    second = page.context.new_page()
    second.goto(page.url)
    page.reload()
    for each in (page, second):
        ready(each)
    expect(cell(page, A, "length_ft")).to_have_value("10")
    expect(row(page, A)).to_contain_text("Left half typed: Length")
    assert stored("A").length_ft == 100


def test_no_herd_gives_way_to_a_typed_flow(page):
    herd = {"head": 25, "gal_per_day": 15, "refill_hours": 2}
    Segment.objects.filter(name="C").update(outlet={"kind": "trough", "herd": herd, "required_psi": 10})
    page.reload()
    ready(page)
    choose(page, C, "Devices and details")
    page.locator("dialog [name=animal]").select_option(label="No herd")
    page.locator("dialog [name=flow_gpm]").fill("12")
    page.keyboard.press("Enter")
    expect(cell(page, C, "outlet_gpm")).to_have_value("12")
    assert stored("C").outlet == {"kind": "trough", "flow_gpm": 12, "required_psi": 10}


def test_a_row_is_inserted_where_it_was_shown_after_an_undone_delete(page):
    choose(page, C, "Delete")
    choose(page, A, "Insert a row below")
    fill_in(page, 2, "L")
    saved(page)
    page.get_by_role("button", name="Undo", exact=True).click()
    saved(page)
    choose(page, 3, "Insert a row below")
    fill_in(page, 4, "M")
    saved(page)
    feeders = [(name, feeder) for name, feeder, _ in layout()]
    assert feeders == [("A", None), ("L", "A"), ("B", "L"), ("M", "B"), ("C", "M"), ("D", "B")]


@pytest.mark.parametrize("way", ["Escape", "Cancel"])
def test_closing_a_dialog_with_typing_in_it_asks(page, way):
    asked = []
    page.on("dialog", lambda question: (asked.append(question.message), question.dismiss()))
    choose(page, B, "Devices and details")
    page.locator("dialog [name=reducing_valve_psi]").fill("35")
    if way == "Escape":
        page.keyboard.press(way)
    else:
        page.locator("dialog .actions").get_by_text(way).click()
    expect(page.locator("dialog [name=reducing_valve_psi]")).to_have_value("35")
    assert len(asked) == 1


def test_the_down_arrow_moves_down_from_a_list_of_choices(page):
    source = Project.objects.get().pipelines.get().source
    cell(page, A, "role").press("ArrowDown")
    expect(cell(page, B, "role")).to_be_focused()
    page.locator("[data-sheet=source] [name=kind]").press("ArrowDown")
    retype(page, A, "length_ft", "110")
    saved(page)
    assert (stored("A").role, Project.objects.get().pipelines.get().source) == ("main", source)


def test_an_inserted_row_and_the_row_under_it_are_no_conflict(page, link):
    choose(page, A, "Insert a row below")
    fill_in(page, 2, "L")
    retype(page, 3, "length_ft", "250")
    link.free()
    assert layout()[:3] == [("A", None, 100), ("L", "A", 50), ("B", "L", 250)]


def test_a_pasted_row_is_saved_once_the_refused_row_above_it_is_deleted(page):
    paste(page, 5, "name", "E\t\t\t\t\t-5\t\t100\nF\t\t\t\t\t60\t\t100\n")
    expect(row(page, 6)).to_contain_text("It waits for the row above")
    choose(page, 5, "Delete")
    saved(page)
    assert layout()[4:] == [("F", "D", 60)]


def test_a_page_that_was_drawn_before_the_last_save_catches_up(page, link):
    drawn = page.request.get(page.url)
    retype(page, A, "length_ft", "110")
    page.evaluate("sessionStorage.isHeld = false")
    # The save is answered after the browser has asked for the page, and before it leaves this one.
    page.evaluate("addEventListener('beforeunload', () => (link.isHeld = false, link.waiting.pop()()))")

    def answer_late(route):
        while stored("A").length_ft != 110:
            time.sleep(0.05)
        time.sleep(0.5)
        route.fulfill(response=drawn)

    page.route(page.url, answer_late, times=1)
    page.reload()
    ready(page)
    expect(cell(page, A, "length_ft")).to_have_value("110")


def test_typing_in_a_row_whose_delete_is_being_undone_outlasts_the_deletes_answer(page, link):
    choose(page, C, "Delete")
    page.keyboard.press("ControlOrMeta+z")
    cell(page, C, "length_ft").click()
    page.keyboard.type("12")
    link.free()
    type_cells(page, "50", then="Tab")
    link.free()
    assert layout()[2] == ("C", "B", 1250)
