"""axe finds no WCAG 2.1 AA violation on any page of the URL table, and no page is wider than its screen."""

import re

import pytest

from tests.accessibility import violations
from tests.addresses import addresses, full_project
from tests.sheets import cell, ready, retype, row
from tests.signing import advance

pytestmark = pytest.mark.browser
LAPTOP, TABLET = {"width": 1280, "height": 768}, {"width": 768, "height": 1024}
HIDES_COLUMNS = (
    "[...document.querySelectorAll('table.grid')].some(t => t.offsetWidth > t.parentElement.clientWidth + 1)"
)


def faults(page):
    found = violations(page)
    for size in (TABLET, LAPTOP):
        page.set_viewport_size(size)
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            found.append(f"{page.url}: scrolls sideways at {size['width']} px")
    if page.evaluate(HIDES_COLUMNS):
        found.append(f"{page.url}: a worksheet's columns do not fit in {LAPTOP['width']} px")
    return found


def walk(page, paths):
    """The faults of those that are pages, and how many were."""
    found, seen = [], set()
    for path in paths:
        answer = page.request.get(path)
        if (
            "html" in answer.headers.get("content-type", "")
            and answer.status != 405
            and answer.url not in seen
        ):
            seen.add(answer.url)
            page.goto(path)
            found += faults(page)
    return found, len(seen)


@pytest.mark.parametrize(
    ("part", "least"), [("/projects/", 20), ("/reference/", 30), ("/admin/", 15), ("", 4)], ids=str
)
def test_every_page(open_as, make_project, people, part, least):
    paths = [each.path for each in addresses(full_project(make_project, people), slugs=None)]
    elsewhere = [path for path in paths if not path.startswith(("/projects/", "/reference/", "/admin/"))]
    paths = [path for path in paths if path.startswith(part)] if part else elsewhere
    # The tables' admin pages share their templates.
    paths = [path for path in paths if not re.match("/admin/reference/(?!pipe/|price/|change/|$)", path)]
    found, count = walk(open_as(people.admin), [path for path in paths if "logout" not in path])
    assert found == []
    assert count >= least


def test_every_page_before_signing_in(open_as, make_project, people):
    paths = [
        each.path
        for each in addresses(full_project(make_project, people))
        if each.name.startswith("accounts:")
    ]
    page = open_as(people.admin)
    page.context.clear_cookies()
    assert walk(page, paths)[0] == []


def test_a_failing_design_with_the_longest_names_at_each_stage(open_as, make_project, people):
    project = make_project("tank-to-drip")
    project.name = project.operator = "Pasture" * 17
    project.save()
    pipeline = project.pipelines.get()
    pipeline.segments.filter(name="Drip header").update(name="Header" * 20)
    project.pipelines.update(name="Line" * 30)
    base = project.get_absolute_url()
    paths = ["/", base, pipeline.get_absolute_url(), f"{base}materials/", f"{base}sign-off/"]
    found = walk(open_as(people.designer), [*paths, f"{pipeline.get_absolute_url()}sizes/"])[0]
    advance(project, people, "designed")
    assert found + walk(open_as(people.checker), paths)[0] == []


def test_the_grids_lists_menus_dialogs_and_errors(open_as, make_project, people):
    page = open_as(people.designer, make_project("tank-to-drip").pipelines.get().get_absolute_url())
    ready(page)
    retype(page, 1, "length_ft", "-5")
    page.locator("[aria-invalid]").wait_for()
    cell(page, 2, "pipe").click()
    page.get_by_role("listbox").wait_for()
    found = violations(page)
    cell(page, 2, "fittings").fill("2 x ")
    found += violations(page)
    row(page, 2).get_by_role("button", name="Row menu").press("Enter")
    found += violations(page)
    page.get_by_role("menuitem", name="Devices and details").click()
    page.get_by_role("button", name="Add device").click()
    assert found + violations(page) == []
