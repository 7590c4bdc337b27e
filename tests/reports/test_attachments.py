"""Attachments in a project, in its design file, and on their page."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from apps.common.errors import BadInput
from apps.common.limits import MAX_UPLOAD_BYTES
from apps.projects import attachments
from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.loading import work_out
from apps.projects.models import Project, StoredFile
from apps.signoff import workflow
from apps.signoff.freezing import freeze
from tests.accessibility import EVERY_RULE, violations
from tests.designs import document, gravity, line, outlet, segment
from tests.pdfs import pages
from tests.reports.samples import entry, pdf_of, picture

MAP = pdf_of("North field")


@pytest.fixture
def project(make_project, people):
    project = make_project(line(gravity(), segment(outlet=outlet())))
    attachments.add(project, people.designer, "Plan map", "plan_map", MAP)
    return project


def upload(user, *entries):
    file = io.parse(document(attachments=list(entries)))
    made = create_project(file, user.offices.get(), user)
    return made, attachments.left_out(file, made)


def contents(project):
    return [bytes(each.file.content) for each in project.attachments.all()]


def post(client, project, content, filename="scan.pdf", **fields):
    data = {"file": SimpleUploadedFile(filename, content), "kind": "other", **fields}
    return client.post(reverse("reports:add-attachment", args=[project.pk]), data)


def test_attachments_survive_download_and_upload_to_another_office(project, people):
    downloaded = io.write(attachments.with_data(work_out(project).calculation.file))
    copy = create_project(io.read(downloaded), people.outsider.offices.get(), people.outsider)
    assert contents(copy) == [MAP]
    assert io.write(attachments.with_data(work_out(copy).calculation.file)) == downloaded


def test_knowing_a_hash_does_not_reach_another_office_s_file(project, people):
    made, note = upload(people.outsider, entry(MAP, carried=False))
    assert contents(made) == [] and "“Plan map” was left out" in note


def test_a_file_named_by_its_hash_is_found_in_the_same_office(project, people):
    made, note = upload(people.checker, entry(MAP, carried=False))
    assert contents(made) == [MAP] and note == ""


def test_a_revision_keeps_an_attachment_that_was_since_removed(project, people, designer_client):
    revision = workflow.sign(project, people.designer, freeze(project).fingerprint)
    workflow.withdraw(revision, people.designer)
    designer_client.post(
        reverse("reports:remove-attachment", args=[project.pk, project.attachments.get().pk])
    )
    assert contents(project) == []
    assert (
        "North field"
        in pages(designer_client.get(reverse("signoff:revision-pdf", args=[project.pk, 1])).content)[-1]
    )
    assert contents(upload(people.checker, entry(MAP, carried=False))[0]) == [MAP]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (entry(MAP) | {"sha256": "0" * 64}, "does not match its sha256"),
        (entry(MAP) | {"data": "não"}, "not base64"),
        (entry(picture()), "is image/png, not application/pdf"),
        (entry(b"MZ a program"), "not a PDF, PNG or JPEG"),
    ],
)
def test_an_uploaded_design_file_s_attachments_are_checked_and_nothing_is_saved(people, given, cause):
    with pytest.raises(BadInput, match=f"Plan map.*{cause}"):
        upload(people.designer, given)
    assert not Project.objects.exists() and not StoredFile.objects.exists()


def test_the_largest_design_with_a_full_load_of_attachments_is_within_the_upload_limit():
    profile = [[1000.123 + n, 2345.678] for n in range(50)]
    rows = [segment(f"Segment {n}", 5000, profile=profile, outlet=outlet()) for n in range(1000)]
    design = line(gravity(), *rows) | {"attachments": [entry(bytes(attachments.MAX_TOTAL_BYTES))]}
    assert len(io.write(io.parse(design))) < MAX_UPLOAD_BYTES


def test_the_size_limit_counts_the_files_already_attached(project, designer_client, monkeypatch):
    monkeypatch.setattr(attachments, "MAX_TOTAL_BYTES", len(MAP) + 10)
    response = post(designer_client, project, picture(), name="Typed title")
    assert "may total 12 MB" in response.text and 'value="Typed title"' in response.text
    assert contents(project) == [MAP]


def test_a_file_s_kind_comes_from_its_content_and_its_title_from_its_name(project, designer_client):
    post(designer_client, project, picture(), "Pump  curve.pdf")
    added = project.attachments.last()
    response = designer_client.get(reverse("reports:attachment", args=[project.pk, added.pk]))
    assert (added.name, response["Content-Type"], response.content) == ("Pump curve", "image/png", picture())


def test_a_double_click_attaches_a_file_once(project, designer_client):
    assert "already attached, as “Plan map”" in post(designer_client, project, MAP).text
    assert contents(project) == [MAP]


def test_a_title_that_cannot_be_printed_is_refused(project, designer_client):
    assert post(designer_client, project, picture(), name="Map\x07").status_code == 400
    assert contents(project) == [MAP]


def test_a_closed_project_s_attachments_cannot_be_changed(project, designer_client):
    Project.objects.update(archived=True)
    assert "This project is archived" in post(designer_client, project, picture()).text
    designer_client.post(
        reverse("reports:remove-attachment", args=[project.pk, project.attachments.get().pk])
    )
    assert contents(project) == [MAP]


def test_only_the_project_s_office_opens_its_attachments_and_a_reader_changes_nothing(
    project, people, client
):
    ids = [project.pk, project.attachments.get().pk]
    client.force_login(people.outsider)
    assert client.get(reverse("reports:attachment", args=ids)).status_code == 404
    client.force_login(people.reader)
    assert client.get(reverse("reports:attachment", args=ids)).content == MAP
    assert client.post(reverse("reports:remove-attachment", args=ids)).status_code == 403
    assert post(client, project, picture()).status_code == 403


def test_a_stale_renaming_shows_both_titles_and_can_then_be_saved(project, designer_client):
    url = reverse("reports:rename-attachment", args=[project.pk, project.attachments.get().pk])
    form = {"version": designer_client.get(url).context["version"], "kind": "plan_map"}
    assert "printable text" in designer_client.post(url, form | {"name": "x" * 500}).text
    designer_client.post(url, form | {"name": " North  field "})
    stale = designer_client.post(url, form | {"name": "South field"})
    assert stale.context["conflict"] == [("Title", "North field", "South field")]
    designer_client.post(url, form | {"name": "South field", "version": stale.context["version"]})
    assert project.attachments.get().name == "South field"


def test_a_double_click_moves_an_attachment_one_place(project, people, designer_client):
    for name in ("Curve", "Log"):
        attachments.add(project, people.designer, name, "other", pdf_of(name))
    url = reverse("reports:move-attachment", args=[project.pk, project.attachments.get(name="Log").pk])
    for index in ("1", "1", "-1"):
        designer_client.post(url, {"index": index})
    assert [each.name for each in work_out(project).calculation.file.attachments] == [
        "Plan map",
        "Log",
        "Curve",
    ]


@pytest.mark.browser
def test_a_designer_attaches_moves_removes_and_restores_a_file(project, people, open_as):
    page = open_as(people.designer, reverse("reports:attachments", args=[project.pk]))

    def attach(content):
        page.get_by_label("File").set_input_files(
            {"name": "Well log.png", "mimeType": "image/png", "buffer": content}
        )
        page.get_by_role("button", name="Attach", exact=True).press("Enter")

    attach(b"not a picture")
    page.get_by_text("it is not a PDF, PNG or JPEG").wait_for()
    assert violations(page, EVERY_RULE) == []
    attach(picture())
    page.get_by_role("button", name="Move Well log up").click()
    expect(page.get_by_role("rowheader")).to_have_text(["Well log", "Plan map"])
    page.get_by_role("button", name="Remove Well log").click()
    page.get_by_role("button", name="Undo").click()
    page.get_by_role("link", name="Well log", exact=True).wait_for()
    assert contents(project) == [picture(), MAP]
