"""Two people at once, in real threads, and a renderer that fails."""

import pytest
from django.db import connection
from django.test import Client
from django.urls import reverse

from apps.common.errors import BadInput
from apps.common.pdf import PANGO_HELP, PangoMissing
from apps.hydraulics.findings import findings
from apps.projects.editing import editing
from apps.projects.models import Project, Segment, StoredFile
from apps.signoff import workflow
from apps.signoff.freezing import freeze
from apps.signoff.models import Event, Revision, Signature
from tests.signing import advance
from tests.threads import race

ROUNDS = 6


def signer(project, by):
    frozen = freeze(project)
    reasons = {each.key: "Accepted." for each in findings(frozen.calculation.results)}
    return lambda: workflow.sign(Project.objects.get(pk=project.pk), by, frozen.fingerprint, reasons)


def stepper(step, revision, by, text=None):
    """Each thread has its own copy of the revision, as each request would."""
    own = Revision.objects.select_related("project").get(pk=revision.pk)
    return lambda: step(own, by, text or revision.fingerprint)


def winners(outcomes):
    return [index for index, each in enumerate(outcomes) if not isinstance(each, BadInput)]


def test_designers_who_sign_at_once_make_one_revision(transactional_db, make_project, people):
    staff = [people.designer, people.checker, people.approver]
    for _ in range(ROUNDS):
        project = make_project()
        (won,) = winners(race(*(signer(project, each) for each in staff)))
        assert project.revisions.get().signatures.get().user == staff[won]


def test_checkers_who_sign_at_once_leave_one_signature(transactional_db, make_project, people):
    staff = [people.checker, people.approver, people.admin]
    for _ in range(ROUNDS):
        revision = advance(make_project(), people, "designed")
        (won,) = winners(race(*(stepper(workflow.check, revision, each) for each in staff)))
        assert revision.signatures.get(step="checked").user == staff[won]


def test_approvals_racing_a_withdrawal_end_one_way(transactional_db, make_project, people, quick_pdf):
    people.admin.authorities.create(practice="430", job_class=5)
    for _ in range(ROUNDS):
        project = make_project()
        revision = advance(project, people, "checked")
        (won,) = winners(
            race(
                stepper(workflow.approve, revision, people.approver),
                stepper(workflow.approve, revision, people.admin),
                stepper(workflow.withdraw, revision, people.designer, "Wait."),
            )
        )
        project.refresh_from_db()
        assert project.status == ["approved", "approved", "draft"][won]
        pdf = revision.approved_pdf()
        assert pdf is None if won == 2 else [b"Avery Approver", b"Alex Admin"][won] in pdf


def test_an_edit_racing_a_signature_is_never_signed_unseen(transactional_db, make_project, people):
    for turn in range(ROUNDS):
        project = make_project()
        main = Segment.objects.filter(pipeline__project=project, name="Main")

        def edit(project=project, main=main):
            with editing(Project.objects.get(pk=project.pk), people.checker):
                main.update(length_ft=500)

        works = [signer(project, people.designer), edit]
        assert len(winners(race(*(works if turn % 2 else reversed(works))))) == 1
        project.refresh_from_db()
        outcome = (project.status, main.get().length_ft, project.revisions.count())
        assert outcome in [("designed", 430, 1), ("draft", 500, 0)]


def test_a_double_click_signs_once_and_reads_as_success(transactional_db, make_project, people, quick_pdf):
    project = make_project()
    typed = {
        "fingerprint": freeze(project).fingerprint,
        "why-delivery": "Yes.",
        "why-negative_pressure": "Yes.",
    }
    for action, by in (("sign", people.designer), ("check", people.checker), ("approve", people.approver)):
        url = reverse(f"signoff:{action}", args=[project.pk] if action == "sign" else [project.pk, 1])
        clicks = [Client(), Client()]
        for each in clicks:
            each.force_login(by)
        answers = race(*(lambda each=each, url=url: each.post(url, typed) for each in clicks))
        assert [each.status_code for each in answers] == [302, 302]
    assert [each.action for each in Event.objects.all()] == ["sign", "check", "approve"]
    assert (Revision.objects.count(), Signature.objects.count(), StoredFile.objects.count()) == (1, 3, 1)


@pytest.mark.parametrize("meanwhile", ["withdrawn", "authority lost"])
def test_what_happens_while_the_pdf_is_made_stops_the_approval(
    transactional_db, make_project, people, quick_pdf, meanwhile
):
    revision = advance(make_project(), people, "checked")

    def render(*_):
        assert not connection.in_atomic_block
        if meanwhile == "withdrawn":
            race(stepper(workflow.withdraw, revision, people.designer, "Wait."))
        else:
            race(people.approver.authorities.all().delete)
        return b"%PDF"

    quick_pdf.side_effect = render
    with pytest.raises(workflow.Refused, match=r"no longer the current one|You have none"):
        workflow.approve(revision, people.approver, revision.fingerprint)
    assert revision.approved_pdf() is None
    assert not StoredFile.objects.exists()


@pytest.mark.parametrize(
    ("fault", "words"),
    [(MemoryError(), "The PDF could not be made"), (PangoMissing(PANGO_HELP), "apt install libpango")],
)
def test_a_failing_renderer_approves_nothing_and_a_retry_works(
    make_project, people, client, quick_pdf, fault, words
):
    project = make_project()
    revision = advance(project, people, "checked")
    client.force_login(people.approver)
    url, typed = reverse("signoff:approve", args=[project.pk, 1]), {"fingerprint": revision.fingerprint}
    quick_pdf.side_effect = [fault, fault, b"%PDF"]

    page = client.post(url, typed).text
    assert "Nothing was approved" in page
    assert words in page
    assert (Project.objects.get().status, Signature.objects.count(), Event.objects.count()) == (
        "checked",
        2,
        2,
    )
    assert words in client.get(reverse("signoff:pdf", args=[project.pk]), follow=True).text

    client.post(url, typed)
    assert (Project.objects.get().status, revision.approved_pdf()) == ("approved", b"%PDF")
