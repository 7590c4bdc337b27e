"""What was signed with release 1.0.0 opens, verifies and prints, and its sign-off can be finished."""

import json
from hashlib import sha256
from io import BytesIO

import pytest
from django.urls import reverse
from pypdf import PdfReader

from apps.projects.models import Project
from apps.signoff import workflow
from apps.signoff.freezing import thaw
from tests import pdfs, signing
from tests.releases.as_signed import (
    assert_as_signed,
    assert_printed,
    assert_tabs_as_signed,
    get,
    page_text,
    stored,
)
from tests.releases.kept import PROJECTS

pytestmark = pytest.mark.usefixtures("kept_office")

WAITING = [each for each in PROJECTS if each.status in ("designed", "checked")]


def features(project):
    """What a project's package must lay out."""
    kept = project.current
    pipelines = kept.design.get("pipelines", ())
    return (
        {each["code"] for each in kept.findings}
        | {kept.results["status"]}
        | {each["source"]["kind"] for each in pipelines}
        | {key for each in pipelines for part in (each["source"], *each["segments"]) for key in part}
        | {each["media_type"] for each in kept.design.get("attachments", ())}
        | set(kept.design)
        | set(kept.design["reference"])
    )


def covering(projects):
    """A few of the projects that have every feature between them."""
    sample, wanted = [], set().union(*map(features, projects))
    while wanted:
        sample.append(max(projects, key=lambda project: len(features(project) & wanted)))
        wanted -= features(sample[-1])
    return sample


# Attachments are drawn onto real pages, so every design that has them is in the sample.
REALLY_PRINTED = covering(WAITING)
REALLY_PRINTED += [x for x in WAITING if "attachments" in x.current.design and x not in REALLY_PRINTED]


@pytest.mark.parametrize("project", PROJECTS, ids=str)
def test_a_project_opens_and_shows_what_was_signed(project, client):
    row = Project.objects.get(pk=project.pk)
    assert (row.name, row.status) == (project.name, project.status)
    for kept in project.revisions:
        assert_as_signed(kept, client)
        files = (
            get(client, f"signoff:revision-{name}", row.pk, kept.number) for name in ("design", "results")
        )
        assert sha256(b"".join(each.content for each in files)).hexdigest() == kept.fingerprint
        if approval := stored(kept).signature("approved"):
            pdf = get(client, "signoff:revision-pdf", row.pk, kept.number).content
            assert sha256(pdf).hexdigest() == approval.pdf_id

    if project.draft:
        for tab in ("worksheets:overview", "worksheets:materials", "signoff:page"):
            assert project.name in page_text(client, tab, row.pk)
    else:
        assert_tabs_as_signed(project.current, client)
    for pipeline in row.pipelines.all():
        assert pipeline.name in page_text(client, "worksheets:pipeline", row.pk, pipeline.pk)
    for tab, key in (("worksheets:thrust", "thrust_blocks"), ("worksheets:surge", "surge_checks")):
        if key in project.current.design:
            page_text(client, tab, row.pk)


def finish(kept, people, client):
    """Check and approve a waiting revision with the Sign-off tab's buttons, and return its PDF."""
    steps = [("signoff:check", people.checker), ("signoff:approve", people.approver)]
    for route, person in steps[stored(kept).project.status == "checked" :]:
        client.force_login(person)
        url = reverse(route, args=[kept.project_pk, kept.number])
        assert client.post(url, {"fingerprint": kept.fingerprint}).status_code == 302
    revision = stored(kept)
    assert (revision.project.status, revision.fingerprint) == ("approved", kept.fingerprint)
    return revision.approved_pdf()


@pytest.mark.parametrize("project", [x for x in WAITING if "attachments" not in x.current.design], ids=str)
def test_a_waiting_revision_is_approved_as_it_was_signed(project, kept_office, client, printed_html):
    finish(project.current, kept_office, client)
    (markup,) = printed_html
    assert_printed(project.current, markup)
    assert "Example Approver" in markup and "NOT APPROVED" not in markup


@pytest.mark.slow
@pytest.mark.parametrize("project", REALLY_PRINTED, ids=str)
def test_an_approvals_pdf_says_and_carries_what_was_signed(project, kept_office, client):
    kept = project.current
    pdf = finish(kept, kept_office, client)
    assert PdfReader(BytesIO(pdf)).attachments["design.json"] == [stored(kept).design_file.encode()]

    text = pdfs.text_of(pdf).replace(" ", "")  # A line may break inside a word.
    expected = [kept.verdict, kept.fingerprint, "Example Approver"]
    expected += [each[key] for each in kept.findings for key in ("message", "justification")]
    expected += [each["description"] for each in kept.results["materials"]["items"]]
    expected += [each["name"] for each in kept.design.get("attachments", ())]
    assert [each for each in expected if each.replace(" ", "") not in text] == []


@pytest.mark.parametrize("project", [each for each in PROJECTS if each.draft], ids=str)
def test_a_draft_keeps_its_inputs_and_is_signed_today(project, kept_office, client):
    revision = signing.advance(Project.objects.get(pk=project.pk), kept_office, to="checked")
    assert revision.number == len(project.revisions) + 1
    signed = json.loads(revision.design_file)
    for key in ("project", "pipelines", "thrust_blocks", "surge_checks", "attachments"):
        assert signed.get(key) == project.draft.design.get(key)
    assert revision.fingerprint[:8] in page_text(client, "signoff:page", project.pk)


@pytest.mark.parametrize(
    "project", [x for x in PROJECTS if x.status == "approved" and x.stage != "archived"], ids=str
)
def test_an_approved_design_is_revised_and_gone_back_to(project, kept_office, client):
    approved, designer = stored(project.current), kept_office.designer
    workflow.start_revision(approved, designer)
    second = signing.sign(approved.project, designer)
    thaw(second)
    assert f"Revision {second.number}" in page_text(client, "signoff:page", project.pk)

    workflow.withdraw(second, designer)
    workflow.go_back(stored(project.current), designer, Project.objects.get(pk=project.pk).version)
    assert_tabs_as_signed(project.current, client)
