"""The live grid: the cursor stays put, and nothing typed is lost."""

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from apps.projects.models import Pipeline, Segment
from tests.conftest import PASSWORD
from tests.designs import line, pump, segment
from tests.sheets import cell, choose, paste, ready, retype, row, saved, type_cells

pytestmark = pytest.mark.browser


@pytest.fixture
def open_grid(open_as, make_project, people):
    url = make_project("tank-to-drip").pipelines.get().get_absolute_url()

    def opened(person=people.designer):
        page = open_as(person, url)
        page.on("dialog", lambda question: question.accept())
        ready(page)
        return page

    return opened


def length_of_main():
    return Segment.objects.get(name="Main").length_ft


def test_results_follow_a_change_without_disturbing_the_next_cell(open_grid):
    page = open_grid()
    retype(page, 1, "length_ft", "1,000")
    page.keyboard.type("3 x 9")
    expect(row(page, 1)).to_contain_text("1,033.8")
    expect(cell(page, 1, "fittings")).to_be_focused()
    type_cells(page, "0", then="Tab")
    expect(row(page, 1)).to_contain_text("1,008.1")


def test_typing_after_a_click_replaces_the_cell_and_a_second_click_edits_it(open_grid):
    page = open_grid()
    cell(page, 1, "length_ft").click()
    type_cells(page, "600", then="Tab")
    saved(page)
    assert length_of_main() == 600
    cell(page, 1, "length_ft").press("Enter")
    expect(cell(page, 2, "length_ft")).to_be_focused()
    cell(page, 2, "length_ft").click()
    type_cells(page, "65", then="Tab")
    saved(page)
    assert Segment.objects.get(name="Drip header").length_ft == 65
    cell(page, 1, "name").click()
    cell(page, 1, "name").click(position={"x": 70, "y": 10})
    type_cells(page, " line", then="Tab")
    expect(cell(page, 2, "from")).to_have_value("Main line")


def test_ctrl_z_takes_back_whole_cells_and_pastes_and_ctrl_y_redoes_them(open_grid):
    page = open_grid()
    cell(page, 1, "length_ft").focus()
    type_cells(page, "1250", then="Tab")
    paste(page, 1, "length_ft", "500\n60\n")
    steps = [("z", [1250, 30]), ("z", [430, 30]), ("y", [1250, 30]), ("y", [500, 60])]
    for key, lengths_ft in steps:
        saved(page)
        page.keyboard.press(f"ControlOrMeta+{key}")
        saved(page)
        assert [each.length_ft for each in Segment.objects.all()] == lengths_ft


def test_ctrl_z_works_from_outside_a_cell_and_brings_back_a_deleted_row(open_grid):
    page = open_grid()
    cell(page, 2, "outlet_psi").focus()
    type_cells(page, "20", then="Tab")
    page.keyboard.press("ControlOrMeta+z")
    expect(cell(page, 2, "outlet_psi")).to_have_value("10")
    choose(page, 1, "Delete")
    expect(cell(page, 1, "name")).to_have_value("Drip header")
    expect(cell(page, 1, "name")).to_be_focused()
    page.keyboard.press("ControlOrMeta+z")
    expect(cell(page, 1, "name")).to_have_value("Main")


def test_ctrl_z_takes_back_pasted_rows_and_then_earlier_work_even_after_a_reload(open_grid):
    page = open_grid()
    retype(page, 1, "length_ft", "500")
    paste(page, 3, "name", "Spur\t\t\t\t\t75\t\t80\nTail\t\t\t\t\t20\t\t80\n")
    saved(page)
    page.reload()
    ready(page)
    for lengths_ft in ([500, 30], [430, 30]):
        page.keyboard.press("ControlOrMeta+z")
        expect(page.locator("#notices")).to_contain_text("Undone")
        saved(page)
        assert [each.length_ft for each in Segment.objects.all()] == lengths_ft
    page.keyboard.press("ControlOrMeta+z")
    expect(page.locator("#saved")).to_have_text("Nothing to undo")


def test_a_surveyed_figure_is_shown_whole(open_grid):
    page = open_grid()
    retype(page, 1, "length_ft", "12500.75")
    retype(page, 1, "end_elevation_ft", "2166.25")
    saved(page)
    cut = "cells => cells.filter(cell => cell.scrollWidth > cell.clientWidth).map(cell => cell.value)"
    assert page.locator(".grid input.number").evaluate_all(cut) == []


def test_words_that_fit_several_pipes_offer_those_pipes(open_grid):
    page = open_grid()
    retype(page, 1, "pipe", "1/2 poly")
    expect(row(page, 1)).to_contain_text("Say which")
    cell(page, 1, "pipe").click()
    expect(page.locator("#suggestions [role=option]").first).to_contain_text('1/2" PE')


def test_details_saved_over_a_refused_cell_are_no_conflict(open_grid):
    page = open_grid()
    retype(page, 1, "length_ft", "-5")
    choose(page, 1, "Devices and details")
    page.get_by_label("Override C").fill("120")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(row(page, 1)).to_contain_text("C overridden to 120")
    retype(page, 1, "length_ft", "500")
    saved(page)
    assert length_of_main() == 500


def test_a_double_click_makes_one_project(open_as, people):
    page = open_as(people.designer, "/projects/new/")
    page.get_by_label("Project name").fill("Once")
    twice = """form => [0, 1].map(() => form.dispatchEvent(
        new SubmitEvent("submit", {bubbles: true, cancelable: true})))"""
    assert page.locator("main form").evaluate(twice) == [True, False]


def test_a_refused_cell_keeps_its_text_through_a_reload(open_grid):
    page = open_grid()
    retype(page, 1, "length_ft", "-5")
    expect(row(page, 1)).to_contain_text("Not saved. Length (ft): Must be at least 0, not -5.")
    page.reload()
    expect(cell(page, 1, "length_ft")).to_have_value("-5")
    expect(page.locator("#saved")).to_have_text("Not saved yet")
    cell(page, 1, "length_ft").press("Escape")
    expect(cell(page, 1, "length_ft")).to_have_value("430")
    expect(row(page, 1)).not_to_contain_text("Not saved")
    assert length_of_main() == 430


def test_a_half_typed_row_survives_a_reload(open_grid):
    page = open_grid()
    cell(page, 3, "name").focus()
    type_cells(page, "Spur", None, None, None, None, "250", then="Tab")
    expect(row(page, 3)).to_contain_text("Not saved yet. It needs: End elev. (ft).")
    page.reload()
    ready(page)
    retype(page, 3, "end_elevation_ft", "90")
    saved(page)
    spur = Segment.objects.get(name="Spur")
    assert (spur.length_ft, spur.parent.name, spur.pipe["nominal_in"]) == (250, "Drip header", 0.75)


def test_a_dropped_connection_keeps_the_edit_and_saves_it_later(open_grid):
    page = open_grid()
    page.context.set_offline(True)
    retype(page, 1, "length_ft", "500")
    expect(page.locator("#trouble")).to_contain_text("Not saved yet. There is no connection.")
    retype(page, 2, "length_ft", "35")
    page.context.set_offline(False)
    saved(page)
    assert sorted(Segment.objects.values_list("length_ft", flat=True)) == [35, 500]


def test_a_lost_answer_does_not_make_the_row_twice(open_grid):
    page = open_grid()
    page.route("**/save/", lambda route: (route.fetch(), route.abort()), times=1)
    cell(page, 3, "name").focus()
    type_cells(page, "Spur", None, None, None, None, "250", None, "90")
    saved(page)
    assert Segment.objects.count() == 3


def test_a_lost_answer_does_not_copy_the_row_twice(open_grid):
    page = open_grid()
    page.route("**/save/", lambda route: (route.fetch(), route.abort()), times=1)
    choose(page, 2, "Copy")
    saved(page)
    assert [each.name for each in Segment.objects.all()] == ["Main", "Drip header", "Drip header 2"]


def test_an_expired_sign_in_keeps_the_edit_until_signing_in_again(open_grid):
    page = open_grid()
    Session.objects.all().delete()
    retype(page, 1, "length_ft", "500")
    expect(page.locator("#trouble")).to_contain_text("Not saved yet. You are signed out.")
    with page.context.expect_page() as opened:
        page.get_by_role("link", name="Sign in again").click()
    opened.value.get_by_label("Username").fill("designer")
    opened.value.get_by_label("Password").fill(PASSWORD)
    opened.value.keyboard.press("Enter")
    saved(page)
    assert length_of_main() == 500


@pytest.mark.parametrize(("choice", "length_ft"), [("Save mine", 600), ("Keep theirs", 500)])
def test_a_colleagues_edit_shows_both_values(open_grid, people, choice, length_ft):
    mine, theirs = open_grid(), open_grid(people.checker)
    retype(theirs, 1, "length_ft", "500")
    saved(theirs)
    retype(mine, 1, "length_ft", "600")
    expect(mine.locator(".conflict")).to_contain_text("Chris Checker")
    expect(mine.locator(".conflict td")).to_have_text(["Length (ft)", "500", "600"])
    mine.get_by_role("button", name=choice).click()
    expect(row(mine, 1)).to_contain_text(f"{length_ft + 33.8}")
    expect(cell(mine, 1, "length_ft")).to_have_value(str(length_ft))
    assert length_of_main() == length_ft


def test_rows_are_copied_moved_deleted_and_brought_back(open_grid):
    page = open_grid()
    choose(page, 2, "Copy")
    expect(cell(page, 3, "name")).to_have_value("Drip header 2")
    choose(page, 3, "Move up")
    expect(cell(page, 2, "name")).to_have_value("Drip header 2")
    choose(page, 1, "Insert a row below")
    type_cells(page, "Crossing", None, None, None, None, "40", None, "100")
    expect(cell(page, 3, "from")).to_have_value("Crossing")
    choose(page, 1, "Delete")
    expect(cell(page, 1, "from")).to_have_value("Source")
    page.get_by_role("button", name="Undo").click()
    expect(cell(page, 1, "name")).to_have_value("Main")
    expect(cell(page, 2, "from")).to_have_value("Main")


def test_the_picker_shows_bore_and_rating_and_takes_a_typed_pipe(open_grid):
    page = open_grid()
    cell(page, 1, "pipe").fill("2 sdr 26")
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text("bore 2.193 in, 160 psi")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(row(page, 1)).to_contain_text("115.2")
    cell(page, 1, "pipe").click()
    page.get_by_role("option", name="not in the tables").click()
    type_cells(page, "Drip tape", "1 1/4", "1.5", None, "200", None, None, "140")
    expect(row(page, 1)).to_contain_text("Typed pipe, not from the tables: bore 1.5 in, rated 200 psi")
    assert Segment.objects.get(name="Main").c_factor == 140


def test_a_reader_sees_the_working_and_cannot_type(open_grid, people):
    page = open_grid(people.reader)
    expect(cell(page, 1, "length_ft")).not_to_be_editable()
    choose(page, 1, "Show the working")
    expect(page.get_by_role("dialog")).to_contain_text("463.8 × 0.5726 / 100")


def test_back_puts_unsaved_rows_in_their_order_and_each_text_in_its_own_row(open_grid):
    page = open_grid()
    cell(page, 3, "name").focus()
    type_cells(page, "Spur", None, None, "1 nothing", None, "250", "tee", "90")
    type_cells(page, "Tail", None, None, None, None, "75", None, "80")
    retype(page, 3, "length_ft", "260")
    expect(row(page, 4)).to_contain_text("It waits for the row above")
    page.get_by_role("link", name="Surge").click()
    page.wait_for_url("**/surge/")
    page.go_back()
    ready(page)
    retype(page, 3, "pipe", "1 sch 80 pvc")
    saved(page)
    added = [
        (each.name, each.parent.name, each.length_ft, each.pipe["series"])
        for each in Segment.objects.all()[2:]
    ]
    assert added == [("Spur", "Drip header", 260, "PVC Sch 80"), ("Tail", "Spur", 75, "PVC Sch 80")]


@pytest.mark.parametrize(
    ("item", "heading"),
    [("Split at a station", "Split “Main”"), ("Import its survey", "Import a survey into")],
)
def test_a_menu_item_opens_its_own_page(open_grid, item, heading):
    page = open_grid()
    choose(page, 1, item)
    expect(page.get_by_role("heading", name=heading)).to_be_visible()


def test_a_device_that_is_chosen_is_saved_once_with_or_without_add_device(open_grid):
    page = open_grid()
    before = len(Segment.objects.get(name="Main").losses)
    choose(page, 1, "Devices and details")
    page.get_by_label("Device to add").select_option(label="Sand filter: 10 psi")
    page.get_by_role("button", name="Add device").click()
    page.get_by_label("Device to add").select_option(label="Hydrant: 2 psi")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(row(page, 1)).to_contain_text("Hydrant, 2 psi")
    added = Segment.objects.get(name="Main").losses[before:]
    assert [each["name"] for each in added] == ["Sand filter", "Hydrant"]


def test_from_offers_the_other_rows(open_grid):
    page = open_grid()
    cell(page, 2, "from").click()
    expect(page.locator("#suggestions [role=option]")).to_have_text(["Source", "Main"])
    page.get_by_role("option", name="Source").click()
    saved(page)
    assert Segment.objects.get(name="Drip header").parent is None


def test_pasted_cells_spread_right_and_down(open_grid):
    page = open_grid()
    paste(
        page, 3, "name", "Spur\tMain\tlateral\t1 sch 80 pvc\t\t1,250\ttee\t90\r\nTail\t\t\t\t\t75\t\t80\r\n"
    )
    saved(page)
    added = [
        (e.name, e.parent.name, e.role, e.length_ft, e.end_elevation_ft) for e in Segment.objects.all()[2:]
    ]
    assert added == [("Spur", "Main", "lateral", 1250, 90), ("Tail", "Spur", "lateral", 75, 80)]


def test_a_pasted_column_is_not_run_together_into_one_number(open_grid):
    page = open_grid()
    paste(page, 1, "length_ft", "500\n60\n")
    saved(page)
    assert [each.length_ft for each in Segment.objects.all()] == [500, 60]


def test_cells_that_do_not_fit_the_columns_change_nothing(open_grid):
    page = open_grid()
    paste(page, 1, "name", "Spur\t600\t812")
    expect(row(page, 1)).to_contain_text("Nothing was pasted. “812” falls under Type")
    expect(cell(page, 1, "name")).to_have_value("Main")


def test_saving_mine_leaves_the_cells_that_only_a_colleague_changed(open_grid, people):
    mine, theirs = open_grid(), open_grid(people.checker)
    retype(theirs, 1, "length_ft", "500")
    saved(theirs)
    retype(mine, 1, "end_elevation_ft", "100")
    expect(mine.locator(".conflict tbody tr").first).to_contain_text("500not changed, so theirs stays")
    mine.get_by_role("button", name="Save mine").click()
    saved(mine)
    main = Segment.objects.get(name="Main")
    assert (main.length_ft, main.end_elevation_ft) == (500, 100)


def test_a_reader_can_change_no_thrust_cell(open_as, make_project, people):
    page = open_as(people.reader, reverse("worksheets:thrust", args=[make_project("thrust-and-surge").pk]))
    ready(page)
    expect(cell(page, 1, "plane")).to_be_attached()
    expect(page.locator(".grid select:enabled, .grid input:read-write")).to_have_count(0)


def test_a_form_sent_after_the_sign_in_expired_is_filled_in_again(open_grid):
    page = open_grid()
    page.get_by_role("link", name="New pipeline").click()
    page.get_by_label("Pipeline name").fill("Spring line")
    page.get_by_label("Source").select_option("gravity")
    page.get_by_label("Elevation (ft)", exact=True).fill("2,400")
    Session.objects.all().delete()
    page.get_by_role("button", name="Add pipeline").click()
    page.get_by_label("Username").fill("designer")
    page.get_by_label("Password").fill(PASSWORD)
    page.keyboard.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("not saved yet")
    page.get_by_role("button", name="Add pipeline").click()
    ready(page)
    assert Pipeline.objects.get(name="Spring line").source == {"kind": "gravity", "elevation_ft": 2400}


def test_trying_another_source_and_coming_back_keeps_the_pump_curve(open_as, make_project, people):
    pipeline = make_project(line(pump(curve=[[0, 200], [20, 100]]), segment())).pipelines.get()
    page = open_as(people.designer, pipeline.get_absolute_url())
    ready(page)
    for kind in ("gravity", "pump"):
        page.get_by_role("combobox", name="Source").select_option(kind)
        saved(page)
        assert Pipeline.objects.get().source["kind"] == kind
    assert Pipeline.objects.get().source["curve"] == [[0, 200], [20, 100]]
