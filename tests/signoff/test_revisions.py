"""What a signature freezes, and that it stays frozen."""

import json
import re
from base64 import b64decode
from datetime import UTC, datetime
from hashlib import sha256
from io import BytesIO
from unittest.mock import patch

import pytest
from django.core.management.color import no_style
from django.db import DatabaseError, IntegrityError, connection, transaction
from django.db.models import ProtectedError
from django.urls import reverse
from pypdf import PdfReader

from apps.accounts.models import User
from apps.hydraulics import formulas
from apps.projects.designfile.output import results_document
from apps.projects.editing import Closed, editing
from apps.projects.loading import work_out
from apps.projects.models import Project, Segment, StoredFile
from apps.reference.models.pipes import Pipe
from apps.signoff import workflow
from apps.signoff.freezing import freeze, thaw
from apps.signoff.history import History
from apps.signoff.models import Event, Revision, Signature
from tests.addresses import full_project
from tests.designs import EXAMPLES, example, gravity, line, pipe, segment
from tests.pdfs import text_of
from tests.sheets import answer_notice
from tests.signing import JUSTIFICATION, advance, sign


def lower_the_rating():
    Pipe.objects.filter(series="PVC Sch 40", nominal_in=1).update(rating_psi=300)


def allowable_psi(project):
    return work_out(Project.objects.get(pk=project.pk)).results.pipelines[0].segments[0].allowable_psi


def lengthen_the_main(project, by):
    with editing(project, by):
        Segment.objects.filter(pipeline__project=project, name="Main").update(length_ft=500)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_revision_gives_the_results_that_its_designer_saw_without_any_table(
    make_project, people, quick_pdf, name
):
    design = example(name)
    design["project"] |= {"practice": "430", "job_class": 2}
    project = make_project(design)
    shown = results_document(work_out(project).calculation)
    revision = advance(project, people)
    assert json.loads(revision.results) == shown == results_document(thaw(revision))
    assert results_document(work_out(project).calculation) == shown
    assert (
        revision.fingerprint == sha256(revision.design_file.encode() + revision.results.encode()).hexdigest()
    )


def test_a_rating_edit_changes_drafts_and_leaves_a_signed_revision_and_its_pdf_alone(
    make_project, people, designer_client
):
    draft, waiting, approved = make_project(), make_project(), make_project()
    advance(waiting, people, "checked")
    revision = advance(approved, people)
    pdf_url = reverse("signoff:pdf", args=[approved.pk])
    pdf = designer_client.get(pdf_url).content
    lower_the_rating()

    # 72% of 450 psi, and of 300.
    assert [allowable_psi(each) for each in (draft, waiting, approved)] == pytest.approx([216, 324, 324])
    assert designer_client.get(pdf_url).content == pdf == Revision.objects.get(pk=revision.pk).approved_pdf()
    late = waiting.revisions.get()
    workflow.approve(late, people.approver, late.fingerprint)
    for content in (pdf, late.approved_pdf()):
        assert "324" in text_of(content)
        assert "216" not in text_of(content).replace(late.short_fingerprint, "")
    page = designer_client.get(reverse("signoff:page", args=[approved.pk])).text
    assert "rating (psi) was 450, and is now 300" in page


def test_the_pdf_follows_the_projects_state(make_project, people, designer_client):
    project = make_project()

    def printed():
        return designer_client.get(reverse("signoff:pdf", args=[project.pk])).content

    draft = text_of(printed())
    assert "DRAFT" in draft
    assert "Dana Designer" not in draft
    revision = advance(project, people, "checked")
    checked = text_of(printed())
    for words in (
        "NOT APPROVED",
        "Dana Designer",
        "Chris Checker",
        revision.short_fingerprint,
        JUSTIFICATION,
    ):
        assert words in checked
    workflow.approve(revision, people.approver, revision.fingerprint)
    approved = printed()
    assert "Avery Approver" in text_of(approved)
    assert "NOT APPROVED" not in text_of(approved)
    assert PdfReader(BytesIO(approved)).attachments["design.json"] == [revision.design_file.encode()]
    workflow.start_revision(revision, people.designer)
    assert "DRAFT" in text_of(printed())
    assert designer_client.get(reverse("signoff:revision-pdf", args=[project.pk, 1])).content == approved


def test_a_worksheet_that_the_design_lacks_is_not_found(make_project, designer_client):
    url = reverse("signoff:pdf", args=[make_project().pk])
    assert designer_client.get(url, {"sheet": "pipeline-9"}).status_code == 404


def test_the_downloaded_files_hash_to_the_fingerprint(make_project, people, designer_client):
    revision = advance(make_project(), people, "designed")
    files = [
        designer_client.get(f"{revision.get_absolute_url()}{name}.json") for name in ("design", "results")
    ]
    assert sha256(b"".join(each.content for each in files)).hexdigest() == revision.fingerprint


@pytest.mark.parametrize("change", ["row", "table"])
def test_a_change_after_the_page_was_drawn_stops_the_signature(make_project, people, change):
    project = make_project()
    seen = freeze(project).fingerprint
    lengthen_the_main(project, people.checker) if change == "row" else lower_the_rating()
    with pytest.raises(workflow.Refused, match="after your page was drawn"):
        workflow.sign(project, people.designer, seen)


@pytest.mark.parametrize("state", ["designed", "checked", "approved"])
def test_a_signed_design_cannot_be_edited(make_project, people, quick_pdf, state):
    project = make_project()
    advance(project, people, state)
    with pytest.raises(Closed):
        lengthen_the_main(project, people.designer)


def test_a_signature_keeps_the_name_and_title_that_it_was_made_with(make_project, people):
    advance(make_project(), people, "designed")
    User.objects.update(last_name="Married", title="Retired")
    assert Signature.objects.values_list("name", "title").get() == (
        "Dana Designer",
        "Soil Conservation Technician",
    )
    with pytest.raises(ProtectedError):
        people.designer.delete()


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Revision, {"justifications": {}}),
        (Signature, {"name": "Forged"}),
        (Event, {"comment": "Rewritten"}),
        (StoredFile, {"content": b"Swapped"}),
    ],
)
def test_the_database_refuses_to_change_or_delete_signed_records(
    make_project, people, quick_pdf, model, change
):
    advance(make_project(), people)
    for attempt in (lambda rows: rows.update(**change), lambda rows: rows._raw_delete("default")):
        with pytest.raises(IntegrityError, match="cannot be changed"), transaction.atomic():
            attempt(model.objects.all())


def test_the_database_refuses_an_approval_with_no_pdf(make_project, people):
    revision = advance(make_project(), people, "checked")
    with pytest.raises(IntegrityError, match="an_approval_has_its_pdf"):
        revision.signatures.create(step="approved", user=people.approver, name="Avery", authority=3)


def test_a_revision_is_superseded_only_when_a_later_one_is_approved(make_project, people, quick_pdf):
    project = make_project()

    def words():
        return [each.word for each in History(project).entries.values()]

    first = advance(project, people)
    pdf = first.approved_pdf()
    workflow.start_revision(first, people.designer)
    workflow.send_back(sign(project, people.designer), people.checker, "Nothing changed.")
    lengthen_the_main(project, people.designer)
    third = advance(project, people, "checked")
    assert words() == ["Approved", "Returned", "Waiting for approval"]
    workflow.approve(third, people.approver, third.fingerprint)
    assert words() == ["Superseded", "Returned", "Approved"]
    assert Revision.objects.get(number=1).approved_pdf() == pdf != third.approved_pdf()


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("edited", [False, True])
def test_going_back_gives_exactly_the_approved_design(make_project, people, quick_pdf, name, edited):
    design = example(name)
    design["project"] |= {"practice": "430", "job_class": 2}
    project = make_project(design)
    revision = advance(project, people)
    workflow.start_revision(revision, people.designer)
    lower_the_rating()
    if edited:
        with editing(project, people.designer):
            Project.objects.update(name="Renamed", job_class=1, notes="New")
            Segment.objects.update(c_factor=100)
            project.thrust_blocks.all().delete()
        workflow.withdraw(sign(project, people.designer), people.designer)
    workflow.go_back(revision, people.designer, Project.objects.get().version)
    project = Project.objects.get()
    assert (project.status, freeze(project).fingerprint) == ("approved", revision.fingerprint)


def test_a_draft_that_was_given_up_leaves_no_notice_on_the_next(
    make_project, people, designer_client, quick_pdf
):
    project = make_project()
    revision = advance(project, people)
    workflow.start_revision(revision, people.designer)
    with editing(project, people.designer):
        Segment.objects.update(fittings=[])
    workflow.go_back(revision, people.designer, project.version)
    workflow.start_revision(revision, people.designer)
    assert designer_client.get(project.get_absolute_url()).context["notices"].changed == []


def test_a_new_revision_keeps_the_signed_values_if_todays_tables_cannot_work_it_out(
    make_project, people, designer_client, quick_pdf
):
    design = line(gravity(), segment(pipe=pipe(2, "Maker's own")))
    bore = {"series": "Maker's own", "nominal_in": 2, "material": "PVC", "inside_diameter_in": 2.1}
    project = make_project(design | {"reference": {"pipes": [bore]}})
    revision = advance(project, people)
    workflow.start_revision(revision, people.designer)
    with editing(project, people.designer):
        Segment.objects.update(pipe=pipe())
    answer_notice(designer_client, project, "use-todays")
    assert Project.objects.get().pinned_reference is None
    workflow.go_back(revision, people.designer, Project.objects.get().version)
    workflow.start_revision(revision, people.designer)
    results = designer_client.get(project.get_absolute_url()).context["results"]
    assert results.pipelines[0].segments[0].segment.pipe.inside_diameter_in == 2.1


def test_going_back_never_discards_a_change_that_the_page_did_not_show(make_project, people, quick_pdf):
    project = make_project()
    revision = advance(project, people)
    workflow.start_revision(revision, people.designer)
    seen = project.version
    lengthen_the_main(project, people.checker)
    with pytest.raises(workflow.Refused, match="after your page was drawn"):
        workflow.go_back(revision, people.designer, seen)
    assert Segment.objects.get(name="Main").length_ft == 500


@pytest.mark.parametrize(("state", "step"), [("designed", workflow.check), ("checked", workflow.approve)])
def test_a_version_that_computes_other_results_says_so_and_signs_nothing(
    make_project, people, client, state, step
):
    project = make_project()
    revision = advance(project, people, state)
    client.force_login(people.approver)
    with patch.object(formulas, "FLOW_EXPONENT", 1.85):
        with pytest.raises(workflow.Refused, match=r"computes other results .*Tank to field, Main"):
            step(revision, people.approver, revision.fingerprint)
        page = client.get(reverse("signoff:pdf", args=[project.pk]), follow=True).text
        assert "It cannot be checked or approved" in page
        for url in (project.get_absolute_url(), project.pipelines.get().get_absolute_url()):
            assert "may not be the ones that were signed" in client.get(url).text
        workflow.send_back(revision, people.approver, "Sign it again.")


def test_a_version_that_only_adds_keys_and_rewords_messages_still_reads_a_revision(make_project, people):
    revision = advance(make_project(), people, "designed")
    later = json.loads(revision.results) | {"new_key": 1}
    later["pipelines"][0]["checks"][0]["message"] = "Reworded."
    later["materials"]["items"][0] |= {"description": "Reworded", "note": "Reworded."}
    with patch("apps.projects.designfile.stored.figures_document", return_value=later):
        workflow.check(revision, people.checker, revision.fingerprint)
    assert Project.objects.get().status == "checked"


def test_a_damaged_revision_is_not_worked_out(make_project, people):
    revision = advance(make_project(), people, "designed")
    revision.design_file = revision.design_file.replace("430", "480")
    with pytest.raises(workflow.Refused, match="does not match its fingerprint"):
        workflow.check(revision, people.checker, revision.fingerprint)


def test_a_revision_keeps_an_attachment_that_the_draft_has_dropped(
    make_project, people, quick_pdf, designer_client
):
    project = full_project(make_project, people)
    revision = project.revisions.get()
    picture = bytes(project.attachments.get().file.content)
    with editing(project, people.designer):
        project.attachments.all().delete()
    sent = designer_client.get(f"{revision.get_absolute_url()}design.json", {"attachments": 1}).json()
    assert b64decode(sent["attachments"][0]["data"]) == picture

    workflow.go_back(revision, people.designer, project.version)
    assert freeze(project).fingerprint == revision.fingerprint
    assert bytes(project.attachments.get().file.content) == picture


def test_dates_are_those_of_the_offices_own_time_zone(make_project, people, office, designer_client):
    office.time_zone = "Pacific/Honolulu"
    office.save()
    project = make_project()

    class Evening(datetime):
        @classmethod
        def now(cls, tz=None):
            return datetime(2026, 10, 1, 4, 30, tzinfo=UTC)  # 18:30 on September 30 there

    with patch("django.utils.timezone.datetime", Evening):
        advance(project, people, "checked")
    page = designer_client.get(f"/projects/{project.pk}/sign-off/").text
    assert "Sep 30, 2026" in page and "Oct 1, 2026" not in page
    printed = text_of(designer_client.get(f"/projects/{project.pk}/pdf/").getvalue())
    assert re.search("Sep.* 30, 2026|2026-09-30", printed) and not re.search(
        "Oct.* 1, 2026|2026-10-01", printed
    )


def test_emptying_the_database_spares_signed_records(make_project, people, quick_pdf):
    advance(make_project(), people)
    tables = [Signature._meta.db_table]
    with (
        pytest.raises(DatabaseError, match="cannot be changed"),
        transaction.atomic(),
        connection.cursor() as cursor,
    ):
        connection.check_constraints()
        for statement in connection.ops.sql_flush(no_style(), tables, allow_cascade=True):
            cursor.execute(statement)
    assert Signature.objects.count() == 3
