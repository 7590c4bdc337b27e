"""The main job from an empty office to the approved PDF, by keyboard alone."""

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from tests.pdfs import pages, text_of
from tests.sheets import activate, cell, ready, row, saved, tab_to, type_cells

pytestmark = [pytest.mark.browser, pytest.mark.postgresql]


def link(page, name):
    return page.get_by_role("link", name=name, exact=True).first


def button(page, name):
    return page.get_by_role("button", name=name, exact=True).first


def new_project(page, name, practice):
    activate(page, link(page, "New project"))
    tab_to(page, page.get_by_label("Project name"))
    type_cells(page, name, "Example Owner", "Example Farm", "Randolph", None, practice, "II", then="Tab")
    activate(page, button(page, "Create project"))


def new_pipeline(page, *cells):
    expect(page.get_by_label("Pipeline name")).to_be_focused()
    type_cells(page, *cells, then="Tab")
    activate(page, button(page, "Add pipeline"))
    ready(page)


def open_tab(page, name):
    tab_to(page, link(page, name))
    activate(page, link(page, name))
    ready(page)


def sign_three_times(page, open_as, people, name):
    """Returns the approved PDF's text."""
    activate(page, link(page, "Sign as designer"))
    for box in page.get_by_label("Justification for").all():
        tab_to(page, box)
        page.keyboard.type("The owner will raise the tank to 40-60 psi.")
    activate(page, button(page, "Sign as designer"))
    for person, action, signature in (
        (people.checker, "Check and sign", "Sign as checker"),
        (people.approver, "Review and approve", "Approve"),
    ):
        page = open_as(person)
        activate(page, link(page, name))
        if link(page, action).count():
            activate(page, link(page, action))
        activate(page, button(page, signature))
    content = page.request.get(link(page, "Approved PDF").get_attribute("href")).body()
    today = timezone.localdate()
    for text in pages(content):
        assert all(person in text for person in ("Dana Designer", "Chris Checker", "Avery Approver"))
        assert text.count(f"{today:%Y-%m-%d}") >= 3
        assert "NOT APPROVED" not in text
    return text_of(content)


def test_three_worksheets_are_typed_signed_and_printed(open_as, people):
    page = open_as(people.designer)
    new_project(page, "Drip lines", "430")
    activate(page, link(page, "Add a pipeline"))
    new_pipeline(page, "Tank to field", None, "49", "30", "50")

    # The second row is typed at once, while the first is still being saved.
    type_cells(page, "Main", None, None, "1 sch 40 pvc", None, "4+30", "2 x 90, 4 x 45, 4 x tee", "104")
    type_cells(
        page,
        "Drip header",
        None,
        "Header",
        "3/4 blue stripe",
        None,
        "30 ft",
        "4 tees",
        "101",
        "4",
        "10",
        then="Tab",
    )
    saved(page)
    page.keyboard.press("Enter")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Device to add")).to_be_focused()
    page.keyboard.type("Disc")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(page.locator(".verdict")).to_contain_text("Drip header gets -1.1 psi and needs 10")
    expect(cell(page, 1, "pipe")).to_have_value('1" PVC Sch 40')
    friction = [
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
    expect(row(page, 1).locator(".fig")).to_have_text(friction)

    open_tab(page, "Thrust blocks")
    type_cells(page, "6 in 45", None, "6 pvc sdr 26", "45", None, "Silt", "3")
    expect(row(page, 1)).to_contain_text("2,592")

    open_tab(page, "Surge")
    type_cells(page, "Closed slowly", "4 pvc sdr 26", "200", None, "110", None, "2,000", "15")
    expect(row(page, 1)).to_contain_text("127.0")
    saved(page)

    text = sign_three_times(page, open_as, people, "Drip lines")
    for figure in (*friction, "41.1", "95.0", "2,592", "3.70", "1,082.6", "17.0", "127.0", "raise the tank"):
        assert figure in text


def test_a_well_a_tank_and_three_troughs_reach_an_approved_pdf(open_as, people):
    page = open_as(people.designer)
    new_project(page, "Three troughs", "516")
    activate(page, link(page, "Add a pipeline"))
    new_pipeline(page, "Well line", "Pump in", "49", "19", "20", "80", "65")
    type_cells(page, "Drop pipe", None, "Well", "1 1/4 sch 80 pvc", None, "39", None, "49")
    type_cells(page, "To tank", None, "Main", "1 sch 40 pvc", None, "20", None, "51")
    saved(page)

    activate(page, link(page, "Well, pump and tank →"))
    ready(page)
    tab_to(page, page.get_by_label("Pump curve"))
    page.keyboard.type("0, 260\n10, 200\n20, 60")
    tab_to(page, page.get_by_label("Flow to the tank"))
    type_cells(page, "10", "30", "50", "44")
    # 41 ft of lift, 115.5 for the tank, and 0.94 + 1.44 of friction.
    expect(page.get_by_role("row", name="Total dynamic head, TDH")).to_contain_text("158.9 ft")
    expect(page.get_by_role("row", name="Drawdown volume")).to_contain_text("13.0 gal")
    saved(page)

    activate(page, link(page, "Add a pipeline from this tank"))
    new_pipeline(page, "Pasture line")
    type_cells(page, "Main", None, None, "1-1/4 pe sidr 9 4710", "6", "900", "2 x 90", "60")
    for name, length, elevation in (("North", "400", "70"), ("East", "300", "55"), ("Creek", "700", "20")):
        type_cells(page, f"{name} trough", "Main", "Lateral", None, None, length, "tee", elevation, "3", "7")
    saved(page)
    expect(page.locator(".verdict")).to_contain_text("OK")
    expect(page.get_by_label("Run to").locator("option")).to_have_count(3)

    open_tab(page, "Thrust blocks")
    tab_to(page, page.get_by_label("Soil for new blocks"))
    type_cells(page, "Silt", "3", then="Tab")
    activate(page, button(page, "Fill from pipelines"))
    expect(page.locator(".verdict")).to_contain_text("blocks to build")

    text = sign_three_times(page, open_as, people, "Three troughs")
    for words in ("158.9", "13.0 gal", "North trough", "Creek trough: end", "Operating point"):
        assert words in text
