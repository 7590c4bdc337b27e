import json
import re

import pytest
from django.conf import settings
from django.urls import reverse

from apps.projects.loading import work_out
from apps.projects.models import Segment
from apps.reference.models.design import Price
from tests.accessibility import EVERY_RULE, violations
from tests.designs import document, gravity, line, outlet, pipe, pump, segment
from tests.signing import advance


def shipped(name):
    return json.loads((settings.FIXTURES_DIR / "examples" / f"{name}.json").read_text())


def two_rows(source=None, **first):
    """10 gpm: 3/4 in runs at 6.0 ft/s, and 1 in at 3.7 with 7.2 ft lost per 100 ft."""
    rows = [
        segment("Main", 300, 100, pipe=pipe(2, "PVC Sch 40"), **first),
        segment("Tail", 200, 100, pipe=pipe(2, "PVC Sch 40"), outlet=outlet(10, 10)),
    ]
    return line(source or gravity(200), *rows)


def url(project, name="sizes"):
    return reverse(f"worksheets:{name}", args=[project.pk, project.pipelines.get().pk])


def sizes_of(project):
    return [each.pipe["nominal_in"] for each in Segment.objects.filter(pipeline__project=project)]


def accept(client, project):
    page = client.get(url(project))
    return dict(re.findall(r'type="hidden" name="(version|sizes|rows)" value="([^"]*)"', page.text))


def price(size, usd, office=None):
    keys = {"item": "pipe", "series": "PVC Sch 40", "material_code": "1120"}
    return Price.objects.create(office=office, nominal_in=size, price_usd=usd, source="A quote", **keys)


def test_looking_changes_nothing_and_accepting_saves_the_sizes_shown(designer_client, make_project):
    project = make_project(two_rows())
    assert "2 rows change size, which saves 500 inch-feet" in designer_client.get(url(project)).text
    assert sizes_of(project) == [2, 2]
    designer_client.post(url(project, "accept-sizes"), accept(designer_client, project))
    assert sizes_of(project) == [1, 1]
    assert {each.version for each in Segment.objects.all()} == {2}
    assert project.undos.get().label == "Gave Line the suggested sizes."
    page = designer_client.get(url(project)).text
    assert "The present sizes are the cheapest that pass." in page and "Accept these" not in page


def test_sizes_from_a_page_drawn_before_another_edit_are_refused(designer_client, make_project):
    project = make_project(two_rows())
    seen = accept(designer_client, project)
    designer_client.post(url(project, "lock-size"), {"lock": Segment.objects.first().pk})
    answer = designer_client.post(url(project, "accept-sizes"), seen, follow=True)
    assert "Someone changed this project" in answer.text
    assert answer.context["conflict"] == [("Main: size (in)", "2", "1"), ("Tail: size (in)", "2", "1")]
    assert sizes_of(project) == [2, 2]


@pytest.mark.parametrize("sizes", ["", "1", "1 nan", "1 x", "1 1.1", "1 -1"])
def test_sizes_that_make_no_sense_save_nothing(designer_client, make_project, sizes):
    project = make_project(two_rows())
    sent = accept(designer_client, project) | {"sizes": sizes}
    assert "alert-danger" in designer_client.post(url(project, "accept-sizes"), sent, follow=True).text
    assert sizes_of(project) == [2, 2]


def test_a_locked_row_keeps_its_size_until_it_is_unlocked(designer_client, make_project):
    project = make_project(two_rows())
    main = Segment.objects.get(name="Main")
    for action, sizes in (("lock", "2.0 1.0"), ("lock", "2.0 1.0"), ("unlock", "1.0 1.0")):
        page = designer_client.post(url(project, "lock-size"), {action: main.pk}, follow=True)
        assert page.context["sizes"] == sizes


def test_a_pump_is_asked_for_its_head_limit_and_then_sized(designer_client, make_project):
    project = make_project(two_rows(pump(100)))
    assert "A pump needs a head limit" in designer_client.get(url(project)).text
    project.refresh_from_db()
    limit, seen = url(project, "head-limit"), {"version": project.version}
    for typed, cause in (("-5", "must be at least 0"), ("60 gpm", "gpm")):
        refused = designer_client.post(limit, seen | {"head_limit_ft": typed})
        assert refused.status_code == 400 and f'value="{typed}"' in refused.text
        assert cause in refused.context["form"].errors["head_limit_ft"][0]
    page = designer_client.post(limit, seen | {"head_limit_ft": "100 ft"}, follow=True)
    assert page.context["sizes"] == "1.0 1.0"
    stale = designer_client.post(limit, seen | {"head_limit_ft": "500"})
    assert stale.context["conflict"] == [("Head limit (ft)", "100", "500")] and 'value="500"' in stale.text
    assert project.pipelines.get().source["head_limit_ft"] == 100


def test_an_office_sizes_by_its_own_prices(designer_client, make_project, office):
    project = make_project(two_rows())
    price(1, 0.90), price(1.25, 1.10), price(2, 2), price(1.25, 0.50, office)
    page = designer_client.get(url(project))
    assert page.context["sizes"] == "1.25 1.25"
    assert "saves $750.00 of pipe" in page.text


def test_a_reader_sees_the_suggestion_and_cannot_take_it(client, people, make_project):
    project = make_project(two_rows())
    client.force_login(people.reader)
    page = client.get(url(project)).text
    assert "2 rows change size" in page and "Accept these" not in page and 'name="lock"' not in page
    for name in ("accept-sizes", "lock-size", "head-limit"):
        assert client.post(url(project, name)).status_code == 403
    client.force_login(people.outsider)
    assert client.get(url(project)).status_code == 404
    assert client.post(url(project, "lock-size")).status_code == 404


def test_a_signed_design_is_not_resized_and_keeps_its_prices(designer_client, make_project, people):
    project = make_project(two_rows())
    quote = price(2, 1.50)
    seen = accept(designer_client, project)
    advance(project, people, "designed")
    quote.price_usd = 9
    quote.save()
    assert "This design is signed" in designer_client.get(url(project)).text
    designer_client.post(url(project, "accept-sizes"), seen)
    assert sizes_of(project) == [2, 2]
    project.refresh_from_db()
    assert work_out(project).calculation.materials.priced_usd == 775.50  # 316.2 + 200 ft on the slope


def test_the_materials_tab_never_passes_a_part_sum_off_as_the_total(designer_client, make_project):
    address = reverse("worksheets:materials", args=[make_project(two_rows()).pk])
    assert "Cost ($)" not in designer_client.get(address).text
    price(2, 1.50)
    page = designer_client.get(address).text
    assert "775.50" in page and "Priced items only; 2 lines have no price" in page


def test_an_empty_project_says_where_materials_come_from(designer_client, make_project):
    page = designer_client.get(reverse("worksheets:materials", args=[make_project(document()).pk]))
    assert "No materials yet" in page.text


@pytest.mark.browser
def test_a_failing_drip_job_is_put_right_by_keyboard(open_as, people, make_project):
    project = make_project(shipped("drip-that-fails"))
    page = open_as(people.designer, url(project))
    assert violations(page, EVERY_RULE) == []
    with page.expect_navigation():
        page.get_by_role("button", name="Lock Drip header").press("Enter")
    page.locator("button[name=unlock]:focus").wait_for()
    with page.expect_navigation():
        page.get_by_role("button", name="Accept these sizes").press("Enter")
    assert work_out(project).results.status == "pass"
    page.goto(reverse("worksheets:materials", args=[project.pk]))
    assert page.get_by_role("rowheader", name="Disc filter").is_visible()
    assert violations(page, EVERY_RULE) == []


def test_a_draft_from_a_signed_file_says_that_it_keeps_old_prices(designer_client, make_project, people):
    quote = price(2, 1.50)
    signed = advance(
        make_project(
            line(gravity(201), segment(end_elevation_ft=200, pipe=pipe(2, "PVC Sch 40"), outlet=outlet(1, 0)))
        ),
        people,
    )
    draft = make_project(signed.document)
    url = f"/projects/{draft.pk}/materials/"
    assert "keeps old prices" not in designer_client.get(url).text
    quote.price_usd = 9
    quote.save()
    page = designer_client.get(url)
    assert "keeps old prices" in page.text
    assert [(each.then, each.now) for each in page.context["notices"].prices] == [("1.50", "9.00")]
    assert "keeps old prices" not in designer_client.get(signed.project.get_absolute_url()).text

    designer_client.post(f"/projects/{draft.pk}/tables/use-todays-prices/")
    draft.refresh_from_db()
    assert work_out(draft).calculation.materials.priced_usd == 9009
    assert draft.pinned_reference["pipes"]
    designer_client.post(f"/projects/{draft.pk}/undo/{draft.undos.get().pk}/")
    draft.refresh_from_db()
    assert work_out(draft).calculation.materials.priced_usd == 1501.5
