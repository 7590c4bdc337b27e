"""Making, copying and archiving projects, and their notices."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.projects.models import Project
from apps.reference.models.pipes import Pipe, TemperatureFactor
from tests.designs import example
from tests.sheets import answer_notice
from tests.signing import advance


@pytest.fixture
def upload(designer_client, office):
    def post(content):
        fields = {"file": SimpleUploadedFile("design.json", content), "office": office.pk}
        return designer_client.post("/projects/upload/", fields, follow=True)

    return post


def rate_main_at(psi):
    Pipe.objects.filter(series="PVC Sch 40", nominal_in=1).update(rating_psi=psi)


def test_a_new_project_takes_its_field_office_from_its_office(designer_client, office):
    designer_client.post("/projects/new/", {"name": "Upper pasture", "office": office.pk})
    assert Project.objects.get().field_office == "Elkins Field Office"


def test_a_project_cannot_be_made_in_another_office(designer_client, people):
    fields = {"name": "Upper pasture", "office": people.outsider.offices.get().pk}
    assert designer_client.post("/projects/new/", fields).status_code == 422
    assert not Project.objects.exists()


def test_an_uploaded_file_downloads_as_it_was(upload, file_of):
    upload(json.dumps(example("spring-to-troughs")).encode())
    assert file_of(Project.objects.get()) == example("spring-to-troughs")


def test_a_cut_off_file_is_refused_and_nothing_is_saved(upload):
    assert "as if cut off" in upload(json.dumps(example("tank-to-drip")).encode()[:300]).text
    assert not Project.objects.exists()


def test_the_overview_links_each_failure_to_its_row(drip, grid, designer_client):
    page = designer_client.get(drip.get_absolute_url()).text
    assert "The design fails 2 checks and has 1 warning." in page
    assert f'href="{grid.url}#row-{grid.line("Drip header")["id"]}"' in page


def test_a_copy_of_an_approved_design_is_a_draft_on_todays_tables(drip, people, designer_client, sheet_of):
    advance(drip, people, "approved")
    rate_main_at(300)
    designer_client.post(f"/projects/{drip.pk}/copy/")
    copy = Project.objects.get(name="Copy of Tank to drip lines", status="draft")
    assert sheet_of(copy).line("Main")["figures"][0] == "216.0"
    assert sheet_of(drip).line("Main")["figures"][0] == "324.0"


def test_an_archived_project_is_closed_until_it_is_restored(drip, grid, designer_client):
    designer_client.post(f"/projects/{drip.pk}/archive/")
    assert "archived" in grid.edit("Main", length_ft="1").json()["errors"][""]
    designer_client.post(f"/projects/{drip.pk}/restore/")
    assert grid.edit("Main", length_ft="100").status_code == 200


def test_an_archived_project_says_who_archived_it(drip, client, people):
    for person in (people.checker, people.designer):
        client.force_login(person)
        assert "Archived by Chris Checker" in client.post(f"/projects/{drip.pk}/archive/", follow=True).text


def test_a_design_that_waits_for_a_signature_cannot_be_archived(drip, designer_client, people):
    advance(drip, people, "designed")
    assert "Withdraw or return it" in designer_client.post(f"/projects/{drip.pk}/archive/", follow=True).text
    assert not Project.objects.get().archived


def test_a_draft_shows_a_table_edit_until_it_is_acknowledged(drip, grid, designer_client):
    rate_main_at(300)
    grid.edit("Main", length_ft="400")
    (change,) = designer_client.get(grid.url).context["notices"].changed
    assert (change.field, change.then, change.now) == ("rating (psi)", "450", "300")
    answer_notice(designer_client, drip, "acknowledge")
    assert not designer_client.get(grid.url).context["notices"].changed


def test_a_table_edit_made_after_the_notice_was_drawn_is_not_acknowledged_unseen(drip, designer_client):
    rate_main_at(300)
    seen = designer_client.get(drip.get_absolute_url()).context["notices"].version
    rate_main_at(200)
    page = designer_client.post(f"/projects/{drip.pk}/tables/acknowledge/", {"version": seen}, follow=True)
    assert "changed again" in page.text
    assert [(each.then, each.now) for each in page.context["notices"].changed] == [("450", "200")]


def test_a_signed_design_says_that_todays_tables_differ(drip, grid, people, designer_client):
    advance(drip, people, "designed")
    assert "differ from today" not in designer_client.get(grid.url).text
    rate_main_at(300)
    assert "signed with values that differ from today" in designer_client.get(grid.url).text


def test_an_uploaded_revision_keeps_its_values_until_they_are_let_go(
    drip, people, designer_client, upload, sheet_of
):
    advance(drip, people, "designed")
    content = designer_client.get(f"/projects/{drip.pk}/design.json").content
    rate_main_at(300)
    assert "values from its design file that differ" in upload(content).text
    made = Project.objects.get(status="draft")
    assert sheet_of(made).line("Main")["figures"][0] == "324.0"
    answer_notice(designer_client, made, "use-todays")
    assert sheet_of(made).line("Main")["figures"][0] == "216.0"


def test_the_picker_hides_legacy_pipe_until_asked(drip, designer_client):
    def offered(query):
        return [
            each["text"]
            for each in designer_client.get(f"/projects/{drip.pk}/pipes/?{query}").json()["pipes"]
        ]

    assert offered("q=2 abs") == []
    assert '2" ABS SDR 17 1316' in offered("q=2 abs&legacy")


@pytest.fixture
def warm(make_project):
    """Its water, at 78 °F, reads PVC's factor from the 80 °F row."""
    design = example("tank-to-drip")
    design["project"]["job_class"], design["pipelines"][0]["temperature_f"] = 2, 78
    return make_project(design)


def notice(client, sheet, key):
    return [(each.row, each.now) for each in getattr(client.get(sheet.url).context["notices"], key)]


def test_the_notice_of_a_stand_in_row_outlasts_edits_until_acknowledged(warm, sheet_of, designer_client):
    TemperatureFactor.objects.filter(material="PVC", temperature_f=80).update(retired=True)
    stand_in = TemperatureFactor.objects.get(material="PVC", temperature_f=90).as_row().label
    for cells in ({"length_ft": "400"}, {"pipe": "2 pvc sdr 26"}):
        assert sheet_of(warm).edit("Main", **cells).status_code == 200
        assert notice(designer_client, sheet_of(warm), "changed") == [(stand_in, "used")]
    answer_notice(designer_client, warm, "acknowledge")
    sheet_of(warm).edit("Main", length_ft="410")
    assert notice(designer_client, sheet_of(warm), "changed") == []


def test_the_notice_of_a_stand_in_row_outlasts_a_change_to_the_header(warm, sheet_of, designer_client):
    TemperatureFactor.objects.filter(material="PVC", temperature_f=80).update(retired=True)
    url = f"/projects/{warm.pk}/details/"
    designer_client.post(url, {"version": designer_client.get(url).context["version"], "name": "Renamed"})
    assert Project.objects.get().name == "Renamed"
    assert [now for _, now in notice(designer_client, sheet_of(warm), "changed")] == ["used"]


def test_a_signed_design_says_that_another_row_would_be_read_today(warm, people, sheet_of, designer_client):
    advance(warm, people, "designed")
    rows = TemperatureFactor.objects.filter(material="PVC")
    at_80, at_90 = (rows.get(temperature_f=each).as_row().label for each in (80, 90))
    rows.filter(temperature_f=80).update(retired=True)
    shown = notice(designer_client, sheet_of(warm), "held")
    assert shown == [(at_80, "not in the tables"), (at_90, "used")]

    rows.update(retired=False)
    added = TemperatureFactor.objects.create(material="PVC", temperature_f=79, derating_factor=0.9)
    assert notice(designer_client, sheet_of(warm), "held") == [(added.as_row().label, "used")]
