"""Every state, action and role, through the pages' own addresses."""

import pytest
from django.db import transaction
from django.test import Client
from django.urls import reverse

from apps.accounts.models import Office, User
from apps.hydraulics.findings import findings
from apps.projects.models import Project
from apps.signoff import workflow
from apps.signoff.freezing import freeze
from apps.signoff.models import Event, Signature
from tests.designs import document, example
from tests.signing import advance, sign

pytestmark = pytest.mark.usefixtures("quick_pdf")

STATES = ["draft", "designed", "checked", "approved", "returned", "withdrawn", "revising"]
ACTIONS = ["sign", "check", "approve", "return", "withdraw", "revise", "go-back"]
STAFF = {"designer", "checker", "approver", "junior", "admin"}
ROLES = [*sorted(STAFF), "reader", "editor", "outsider", "former", "stranger"]
COLLEAGUES = STAFF - {"designer"}
# Whatever is not here is refused.
ALLOWED = {
    ("draft", "sign"): (STAFF, "designed"),
    ("returned", "sign"): (STAFF, "designed"),
    ("withdrawn", "sign"): (STAFF, "designed"),
    ("revising", "sign"): (STAFF, "designed"),
    ("designed", "check"): (COLLEAGUES, "checked"),
    ("designed", "return"): (COLLEAGUES, "draft"),
    ("designed", "withdraw"): ({"designer"}, "draft"),
    ("checked", "approve"): ({"approver"}, "approved"),
    ("checked", "return"): (COLLEAGUES, "draft"),
    ("checked", "withdraw"): ({"designer"}, "draft"),
    ("approved", "revise"): (STAFF, "draft"),
    ("revising", "go-back"): (STAFF, "approved"),
}


def reach(state, project, people):
    if state in ("designed", "checked", "approved"):
        advance(project, people, state)
    elif state == "returned":
        workflow.send_back(advance(project, people, "designed"), people.checker, "Too small.")
    elif state == "withdrawn":
        workflow.withdraw(advance(project, people, "checked"), people.designer)
    elif state == "revising":
        workflow.start_revision(advance(project, people), people.designer)


@pytest.fixture
def clients(people, office):
    people.junior = User.objects.create_user("junior", first_name="Jo", last_name="Junior")
    people.former = User.objects.create_user("former", first_name="Fran", last_name="Former")
    office.members.add(people.junior, people.former)
    # The job is practice 430, class II.
    people.junior.authorities.create(practice="430", job_class=1)
    people.junior.authorities.create(practice="516", job_class=5)
    for person in (people.reader, people.editor, people.outsider, people.former):
        person.authorities.create(practice="430", job_class=5)
    made = {role: Client() for role in ROLES}
    for role in set(ROLES) - {"stranger"}:
        made[role].force_login(getattr(people, role))
    User.objects.filter(username="former").update(is_active=False)
    return made


@pytest.mark.parametrize("archived", [False, True], ids=["live", "archived"])
@pytest.mark.parametrize("state", STATES)
def test_only_the_listed_steps_are_taken(make_project, people, clients, state, archived):
    project = make_project()
    reach(state, project, people)
    Project.objects.filter(pk=project.pk).update(archived=archived)
    project.refresh_from_db()
    frozen = freeze(project)
    typed = {f"why-{each.code}": "Accepted." for each in findings(frozen.calculation.results)}
    typed |= {"fingerprint": frozen.fingerprint, "comment": "See me.", "version": project.version}

    def record():
        row = Project.objects.values_list("status", "version").get()
        return *row, Event.objects.count(), Signature.objects.count()

    before, wrong = record(), []
    for action in ACTIONS:
        url = reverse(f"signoff:{action}", args=[project.pk] if action == "sign" else [project.pk, 1])
        who, status = ((), None) if archived else ALLOWED.get((state, action), ((), None))
        for role in ROLES:
            with transaction.atomic():
                response = clients[role].post(url, typed)
                after = record()
                if role in who:
                    right = (after[0], after[2], response.status_code) == (status, before[2] + 1, 302)
                    right = right and Event.objects.last().user == getattr(people, role)
                else:
                    right = after == before
                if not right:
                    wrong.append((action, role, response.status_code, after))
                transaction.set_rollback(True)
    assert wrong == []


@pytest.mark.parametrize("state", STATES)
def test_the_tab_offers_each_person_just_the_steps_that_they_may_take(make_project, people, clients, state):
    project = make_project()
    reach(state, project, people)
    for role in [*STAFF, "reader"]:
        page = clients[role].get(reverse("signoff:page", args=[project.pk])).text
        offered = {action for action in ACTIONS if f'/{action}/"' in page}
        assert offered == {action for action in ACTIONS if role in ALLOWED.get((state, action), [()])[0]}, (
            role
        )


def test_a_link_signs_nothing(make_project, people, client):
    project = make_project()
    revision = advance(project, people, "designed")
    client.force_login(people.checker)
    response = client.get(
        reverse("signoff:check", args=[project.pk, 1]), {"fingerprint": revision.fingerprint}
    )
    assert response.url == reverse("signoff:page", args=[project.pk])
    assert Project.objects.get().status == "designed"


def test_the_workflow_itself_refuses_another_offices_member(make_project, people):
    revision = advance(make_project(), people, "designed")
    with pytest.raises(workflow.Refused, match="office that you are not in"):
        workflow.check(revision, people.outsider, revision.fingerprint)


def test_one_person_may_sign_all_three_where_the_office_allows_it(make_project, people, quick_pdf):
    Office.objects.update(allows_self_check=True)
    revision = sign(make_project(), people.approver)
    workflow.check(revision, people.approver, revision.fingerprint)
    workflow.approve(revision, people.approver, revision.fingerprint)
    assert Project.objects.get().status == "approved"
    assert "own designer" in quick_pdf.call_args.args[1].self_check_note


@pytest.mark.parametrize(("job_class", "status"), [(2, "approved"), (3, "approved"), (4, "checked")])
def test_class_three_authority_reaches_class_three_and_no_higher(make_project, people, job_class, status):
    design = example("tank-to-drip")
    design["project"]["job_class"] = job_class
    try:
        advance(make_project(design), people)
    except workflow.Refused as refusal:
        assert "class IV or above. Yours is class III" in str(refusal)
    assert Project.objects.get().status == status


@pytest.mark.parametrize(
    ("design", "cause"),
    [
        (example("tank-to-drip"), "needs the job class"),
        (example("tank-to-drip") | {"project": {"name": "Bare"}}, "needs the practice and the job class"),
        (document(), "nothing to sign"),
    ],
)
def test_an_unfinished_design_cannot_be_signed(make_project, people, design, cause):
    with pytest.raises(workflow.Refused, match=cause):
        sign(make_project(design), people.designer)


def test_a_return_needs_a_comment(make_project, people):
    with pytest.raises(workflow.Refused, match="Write a comment"):
        workflow.send_back(advance(make_project(), people, "designed"), people.checker, " \n\x0b")


def test_a_page_of_a_withdrawn_revision_cannot_sign_its_identical_successor(make_project, people):
    project = make_project()
    first = advance(project, people, "designed")
    workflow.withdraw(first, people.designer)
    second = sign(project, people.designer)
    assert (second.number, second.fingerprint) == (2, first.fingerprint)
    with pytest.raises(workflow.Refused, match="no longer the current one"):
        workflow.check(first, people.checker, first.fingerprint)


@pytest.mark.parametrize("seen", ["", "0" * 64])
def test_a_signature_needs_the_fingerprint_that_was_shown(make_project, people, seen):
    project = make_project()
    with pytest.raises(workflow.Refused, match="after your page was drawn"):
        workflow.sign(project, people.designer, seen)
    revision = sign(project, people.designer)
    with pytest.raises(workflow.Refused, match="not the version"):
        workflow.check(revision, people.checker, seen)
    workflow.check(revision, people.checker, revision.fingerprint)
    with pytest.raises(workflow.Refused, match="not the version"):
        workflow.approve(revision, people.approver, seen)
