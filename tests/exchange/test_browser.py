"""The import and split pages in Chromium."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.projects.models import Segment
from tests.accessibility import EVERY_RULE, violations
from tests.designs import document, gravity, line, pipe, segment
from tests.exchange.previews import SURVEY, rows_url, survey_url


@pytest.mark.browser
def test_a_technician_answers_the_previews_question_imports_and_splits(open_as, people, make_project):
    project = make_project(document())
    page = open_as(people.designer, survey_url(project))
    assert violations(page, EVERY_RULE) == []
    content = b"Station (m),Elevation\n0,200\n50,\n152.4,180\n304.8,120"
    page.get_by_label("File").set_input_files(
        {"name": "ridge.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("textbox", name="Pipe", exact=True).fill("1 1/4 sch 40 pvc")
    page.wait_for_load_state()  # The script that redraws the preview is deferred.
    page.get_by_label("Vertical unit").focus()
    page.keyboard.press("ArrowDown")
    page.locator("[data-summary]", has_text="3 points over 1,000.0 ft").wait_for()
    assert page.evaluate("document.activeElement.name") == "vertical_unit"
    assert violations(page, EVERY_RULE) == []
    page.get_by_role("button", name="Import").click()
    expect(page.locator("[data-region=undo]")).to_contain_text("Imported 3 survey points")

    page.goto(reverse("exchange:split", args=[project.pk, Segment.objects.get().pk]))
    page.get_by_role("textbox", name="Station").fill("2+50")
    page.keyboard.press("Tab")
    page.locator("[data-summary]", has_text="190.0 ft").wait_for()
    assert violations(page, EVERY_RULE) == []
    page.keyboard.press("Enter")
    expect(page.locator("[data-region=undo]")).to_contain_text("at station 2+50")

    page.goto(rows_url(project))
    page.get_by_label("Paste the rows").fill("Pipe\tLength\tElev\n1 sdr 26\t40\t118")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Add 1 row").wait_for()
    page.wait_for_load_state()
    assert violations(page, EVERY_RULE) == []
    page.get_by_role("button", name="Add 1 row").click()
    expect(page.locator("[data-region=undo]")).to_contain_text("Added 1 row")
    assert [row.length_ft for row in Segment.objects.all()] == [250, 750, 40]


@pytest.mark.browser
def test_a_described_point_and_a_pipe_are_picked_by_name(open_as, people, make_project):
    main = segment(profile=[[250, 150]], profile_descriptions=[[250, "Trough 1"]])
    project = make_project(line(gravity(), main))
    page = open_as(people.designer, reverse("exchange:split", args=[project.pk, Segment.objects.get().pk]))
    page.get_by_role("button", name="Trough 1").click()
    expect(page.locator("[data-summary]")).to_contain_text("2+50 is at elevation 150.0")
    assert violations(page, EVERY_RULE) == []
    page.get_by_role("textbox", name="Pipe").fill("1 black plastic")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert violations(page, EVERY_RULE) == []
    page.get_by_role("button", name='1" PE SIDR 9 4710').click()
    page.keyboard.press("Enter")
    expect(page.locator("[data-region=undo]")).to_contain_text("at station 2+50")
    assert Segment.objects.last().pipe == pipe(1, "PE SIDR 9", material_code="4710")


@pytest.mark.browser
def test_a_refused_import_brings_its_fault_into_view(open_as, people, make_project):
    page = open_as(people.designer, survey_url(make_project(document())))
    page.locator("textarea").fill(SURVEY + "\nnote" * 8)
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import").click()
    expect(page.locator("[name=pipe].is-invalid")).to_be_focused()
    expect(page.locator("[name=pipe]")).to_be_in_viewport()
