"""The home page: what waits for me, then the office's projects."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from apps.accounts.models import Office
from apps.projects.models import Project
from apps.signoff import workflow
from tests.signing import advance, sign


@pytest.fixture
def add(people, office):
    def add(name, **fields):
        fields.setdefault("office", office)
        return Project.objects.create(
            name=name, created_by=people.designer, updated_by=people.designer, **fields
        )

    return add


def listed(client, **query):
    return [each["name"] for each in client.get("/", query).context["projects"]]


def waiting(client, person):
    client.force_login(person)
    context = client.get("/").context
    found = {queue["verb"]: queue["projects"] for queue in context.get("queues") or ()}
    return found | (
        {"Returned": [each.project for each in context["returned"]]} if context.get("returned") else {}
    )


def test_a_design_waits_for_whoever_can_take_the_next_step(make_project, people, client):
    project = make_project()
    revision = advance(project, people, "designed")
    assert waiting(client, people.checker) == {"Check": [project]}
    assert [waiting(client, each) for each in (people.designer, people.reader, people.outsider)] == [{}] * 3

    workflow.check(revision, people.checker, revision.fingerprint)
    people.checker.authorities.create(practice="430", job_class=1)
    assert waiting(client, people.approver) == {"Approve": [project]}
    assert waiting(client, people.checker) == {}

    workflow.send_back(revision, people.approver, "Use 1-1/4 in.")
    assert waiting(client, people.designer) == {"Returned": [project]}
    assert "Use 1-1/4 in." in client.get("/").text
    assert waiting(client, people.approver) == {}

    sign(project, people.checker)
    assert waiting(client, people.designer) == {"Check": [project]}
    Project.objects.update(archived=True)
    assert waiting(client, people.designer) == {}


def test_a_designer_who_may_check_their_own_work_is_asked_to(make_project, people, client):
    Office.objects.update(allows_self_check=True)
    project = make_project()
    sign(project, people.designer)
    assert waiting(client, people.designer) == {"Check": [project]}


def test_someone_who_left_the_office_no_longer_sees_what_was_returned(make_project, people, client):
    workflow.send_back(advance(make_project(), people, "designed"), people.checker, "No.")
    people.designer.offices.set(people.outsider.offices.all())
    assert waiting(client, people.designer) == {}


@pytest.mark.parametrize(
    ("typed", "names"),
    [
        ("TROUGH", ["Spring to troughs"]),
        ("o'dell randolph", ["Spring to troughs"]),
        ("O'Dell, Pat", ["Spring to troughs"]),
        ("4821", ["Drip at 50% flow"]),
        ("50%", ["Drip at 50% flow"]),
        ("%", []),
        ("spr_ng", []),
        ("dr", ["Drip at 50% flow"]),
        ("spring drip", []),
        ("\\'", []),
    ],
)
def test_search_finds_every_word_in_any_detail(add, designer_client, typed, names):
    add("Spring to troughs", operator="Pat O'Dell", county="Randolph")
    add("Drip at 50% flow", farm="T4821", county="Randolph")
    assert listed(designer_client, q=typed) == names


def test_filters_keep_to_my_offices_and_put_the_archive_aside(add, people, designer_client):
    other = people.outsider.offices.get()
    add("Draft")
    add("Done", status="approved", signed_reference={})
    add("Old", archived=True)
    add("Theirs", office=other)
    assert listed(designer_client) == listed(designer_client, office=other.pk) == ["Done", "Draft"]
    assert listed(designer_client, status="approved") == ["Done"]
    assert listed(designer_client, status="archived") == ["Old"]
    people.designer.offices.add(other)
    assert listed(designer_client, office=other.pk) == ["Theirs"]


def test_paging_reaches_each_project_once_with_no_more_queries_and_no_count(add, designer_client):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            designer_client.get("/")
        return [each["sql"] for each in captured]

    add("0")
    with_one = queries()
    for number in range(1, 60):
        add(str(number))
    assert len(queries()) == len(with_one)
    assert not any("COUNT(" in sql for sql in with_one)
    pages = [listed(designer_client, page=page) for page in (1, 2, 3, 4)]
    assert [int(name) for page in pages for name in page] == list(range(59, -1, -1))
    assert [listed(designer_client, page=page) for page in ("0", "-1", "x", "²")] == [pages[0]] * 4


def test_an_empty_home_offers_a_start_only_to_those_who_can_design(people, client):
    client.force_login(people.designer)
    assert "Open the example" in client.get("/").text
    client.force_login(people.reader)
    assert "New project" not in client.get("/").text


def test_a_reference_editors_home_is_the_reference_section(people, client):
    client.force_login(people.editor)
    assert client.get("/").url == "/reference/"


@pytest.mark.parametrize(
    ("stored", "typed"),
    [("O’Brien", "O'Brien"), ("PEÑA", "peña"), ("Muñoz", "munoz"), ("Munoz", "MUÑOZ"), ("T-45", "45")],
)
def test_search_overlooks_accents_apostrophes_and_hyphens(add, designer_client, stored, typed):
    add("Found", operator=stored)
    add("Other", operator="Smith")
    assert listed(designer_client, q=typed) == ["Found"]


def test_the_approved_filter_keeps_a_design_that_is_being_revised(
    make_project, people, designer_client, quick_pdf
):
    make_project("well-to-tank")
    project = make_project()
    workflow.start_revision(advance(project, people), people.designer)
    assert listed(designer_client, status="approved") == [project.name]
