"""The reference book and its admin, in Chromium."""

import pytest
from playwright.sync_api import expect

from tests.sheets import ready, retype, row, saved

pytestmark = pytest.mark.browser


def save(page, values, reason):
    for label, value in values.items():
        page.get_by_label(f"{label}:", exact=True).fill(value)
    page.get_by_label("Reason").fill(reason)
    page.keyboard.press("Enter")
    expect(page.locator(".messagelist")).to_contain_text("successfully")


def test_an_admin_adds_a_pipe_designs_with_it_finds_its_friction_and_reverts_an_edit(
    open_as, people, make_project
):
    project = make_project("tank-to-drip")
    worksheet = project.pipelines.get().get_absolute_url()
    page = open_as(people.admin, "/admin/reference/pipe/")
    page.get_by_role("link", name="Add pipe").click()
    page.get_by_label("Material:", exact=True).select_option("PVC")
    pipe = {
        "Series": "PVC SDR 11",
        "Nominal size (in)": "1 1/4",
        "Material code": "1120",
        "Outside diameter (in)": "1.66",
        "Minimum wall (in)": "0.151",
        "Bore (in)": "1.358",
        "Rating (psi)": "400",
        "Source": "Maker's sheet",
    }
    save(page, pipe, "Stocked locally")

    page.goto(worksheet)
    ready(page)
    retype(page, 1, "pipe", "1-1/4 pvc sdr 11")
    saved(page)
    expect(row(page, 1)).to_contain_text("288")  # 72% of 400

    page.goto("/reference/friction/")
    page.get_by_label("Series").select_option("PVC SDR 11")
    expect(page.get_by_text("Bore 1.358 in, C 140")).to_be_visible()
    expect(page.get_by_role("row", name="10 2.22 0.77 1.79")).to_be_visible()  # 10 gpm, by hand

    page.goto("/admin/reference/pipe/?q=pvc+sdr+11+1120")
    page.locator("#result_list").get_by_role("link", name="PVC SDR 11").click()
    expect(page.get_by_role("link", name=project.name)).to_be_visible()
    save(page, {"Rating (psi)": "300"}, "Recalled batch")
    page.goto(worksheet)
    expect(row(page, 1)).to_contain_text("216")
    expect(page.locator("main")).to_contain_text("rating (psi)")

    page.goto("/admin/reference/change/")
    page.get_by_role("row").filter(has_text="Recalled batch").get_by_role("link", name="Revert").click()
    page.get_by_role("button", name="Save 1 row").click()
    expect(page.get_by_text("Reverted: Recalled batch")).to_be_visible()
    page.goto(worksheet)
    expect(row(page, 1)).to_contain_text("288")
    expect(page.locator("main")).not_to_contain_text("rating (psi)")


def test_a_calculator_answers_as_one_types_and_its_address_can_be_shared(open_as, people):
    page = open_as(people.reader, "/reference/calculators/thermal-movement/")
    answer, length = page.get_by_label("Answer"), page.get_by_label("Length (ft)")
    expect(answer).to_contain_text("1.43 in")
    length.fill("30 m")
    expect(page.get_by_text("“30 m” is not in ft.")).to_be_visible()
    expect(answer).not_to_contain_text("1.43")
    length.fill("1,000")
    expect(answer).to_contain_text("14.27 in")  # 12 × 0.000029 × 1000 × 41
    expect(length).to_be_focused()
    expect(open_as(people.designer).goto(page.url).frame.get_by_label("Answer")).to_contain_text("14.27 in")

    page.context.set_offline(True)
    length.fill("100")
    expect(page.get_by_role("alert")).to_contain_text("earlier figures")
    page.context.set_offline(False)
    length.press("Enter")
    expect(answer).to_contain_text("1.43 in")


def test_the_friction_table_follows_its_series_and_offers_that_series_compounds(open_as, people):
    page = open_as(people.designer, "/reference/friction/?material_code=2110&rows=10")
    page.get_by_label("Series").select_option("PE SIDR 9")
    expect(page.get_by_text("Allows 115.2 psi (3408)").first).to_be_visible()
    page.get_by_label("Material code").select_option("4710")
    expect(page.get_by_text("Allows 144 psi (4710)").first).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download CSV").click()
    assert download.value.suggested_filename == "friction-pe-sidr-9.csv"
