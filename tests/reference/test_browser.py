"""The reference book and its admin, in Chromium."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)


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
