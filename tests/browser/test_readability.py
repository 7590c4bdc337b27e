"""Nothing is cut off: on paper, on a phone, with large text, or in a browser with no field-sizing."""

import pytest

from tests.designs import gravity, line, outlet, segment
from tests.pdfs import text_of
from tests.sheets import ready

pytestmark = pytest.mark.browser
CUT_OFF = """[...document.querySelectorAll('.grid :is([name=name], [name=from], [name=fittings])')]
    .filter(cell => cell.scrollHeight > cell.clientHeight + 2 || cell.scrollWidth > cell.clientWidth + 2)
    .map(cell => cell.value)"""
NO_FIELD_SIZING = """const supports = CSS.supports;
CSS.supports = (...what) => what[0] !== "field-sizing" && supports(...what);
const sheet = new CSSStyleSheet();
sheet.replaceSync("textarea { field-sizing: fixed !important }");
document.adoptedStyleSheets = [sheet];"""


@pytest.fixture
def worksheet(make_project):
    fittings = [
        {"type": kind, "count": 12} for kind in ("elbow_90", "elbow_45", "tee_run", "gate_valve_open")
    ]
    rows = [segment(f"Lane past the upper hay barn {n}", fittings=fittings, outlet=outlet(1)) for n in "AB"]
    return make_project(line(gravity(), *rows)).pipelines.get().get_absolute_url()


def test_names_and_fittings_are_whole_with_no_field_sizing(open_as, people, worksheet):
    page = open_as(people.designer)
    page.add_init_script(NO_FIELD_SIZING)
    page.goto(worksheet)
    ready(page)
    page.wait_for_function(f"() => !{CUT_OFF}.length", timeout=10_000)
    assert page.locator(".grid [name=name]").first.bounding_box()["height"] > 30


def test_large_text_leaves_name_its_width(open_as, people, worksheet):
    page = open_as(people.designer, worksheet)
    page.evaluate("document.documentElement.style.fontSize = '24px'")
    assert page.locator(".grid [name=name]").first.bounding_box()["width"] > 80
    assert page.evaluate(CUT_OFF) == []


def test_a_phone_does_not_scroll_sideways(open_as, people, worksheet):
    page = open_as(people.designer)
    page.set_viewport_size({"width": 375, "height": 700})
    for path in ("/", worksheet):
        page.goto(path)
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, path


def test_a_reference_table_prints_every_row_and_column(open_as, people):
    page = open_as(people.designer, "/reference/friction/?series=PVC+SDR+26")
    last_row = page.locator("table.friction tbody tr").last.inner_text().split()
    last_size = page.locator("table.friction thead tr").first.locator("th").last.inner_text()
    printed = " ".join(text_of(page.pdf()).split())
    assert last_size.split()[0] in printed.split() and all(figure in printed for figure in last_row)
