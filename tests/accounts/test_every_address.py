"""Every address in the URL table, as each kind of person who should be kept out."""

from contextlib import contextmanager
from dataclasses import replace
from unittest.mock import patch

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.http import HttpResponse
from django.test import Client

from apps.accounts import access
from apps.projects.models import Project
from apps.projects.undoing import snapshot
from tests.addresses import addresses, full_project

PRIVATE = "Private job 7731"
PUBLIC = {
    f"accounts:{name}" for name in ("sign-in", "sign-out", "forgot-password", "set-password", "first-admin")
}
SIGNS_OUT = {"accounts:sign-out", "admin:logout"}


@pytest.fixture
def project(make_project, people):
    with patch("apps.reports.package.render_package", return_value=f"%PDF {PRIVATE}".encode()):
        yield full_project(make_project, people, PRIVATE)


@contextmanager
def nothing_written():
    written = []

    def watch(execute, sql, *more):
        of_signing_in = "django_session" in sql or 'SET "last_login"' in sql
        if sql.lstrip().startswith(("INSERT", "UPDATE", "DELETE")) and not of_signing_in:
            written.append(sql)
        return execute(sql, *more)

    with connection.execute_wrapper(watch):
        yield
    assert written == []


def walk(person, found, methods=("get", "post")):
    """Each address's answers, as (address, method, response)."""
    client = Client()
    if person:
        client.force_login(person)
    for address in found:
        if address.name not in SIGNS_OUT:
            for method in methods:
                yield address, method, getattr(client, method)(address.path)


def shows_the_project(response):
    return PRIVATE.encode() in response.getvalue()


def test_every_view_declares_who_may_use_it_and_only_signing_in_is_public(project):
    own = [each for each in addresses(project) if not each.is_admin]
    assert [each.name for each in own if each.rule is None] == []
    assert {each.name for each in own if each.rule is access.public} == PUBLIC


def test_a_view_that_declares_nothing_is_denied_to_an_admin(people, rf):
    request = rf.get("/")
    request.user = people.admin
    with pytest.raises(PermissionDenied):
        access.AccessMiddleware(HttpResponse).process_view(request, lambda request: HttpResponse())


def test_the_walk_reaches_real_pages(project, people):
    """Otherwise a "not found" below would prove nothing."""
    found = [each for each in addresses(project) if each.is_of_a_project]
    answers = list(walk(people.designer, found, ["get"]))
    assert [
        (each.path, answer.status_code) for each, _, answer in answers if answer.status_code in (403, 404)
    ] == []
    assert sum(shows_the_project(answer) for _, _, answer in answers) > 15


def test_a_stranger_is_sent_to_sign_in(project):
    found = [each for each in addresses(project) if each.name not in PUBLIC]
    with nothing_written():
        for address, _, answer in walk(None, found):
            assert answer.status_code == 302, address.path
            assert answer.url.startswith(("/sign-in/?next=", "/admin/login/?next=")), address.path


def test_another_offices_member_finds_nothing_of_this_offices_project(project, people):
    found = addresses(project)
    with nothing_written():
        for address, _, answer in walk(people.outsider, found, ["get"]):
            assert not shows_the_project(answer), address.path
        for address, method, answer in walk(
            people.outsider, [each for each in found if each.is_of_a_project]
        ):
            assert answer.status_code in (404, 405), (method, address.path)


def test_an_admin_of_another_office_finds_nothing_either(project, people):
    people.admin.offices.clear()
    found = [each for each in addresses(project) if not each.name.startswith("admin:reference_")]
    for address, _, answer in walk(people.admin, found, ["get"]):
        assert not shows_the_project(answer), address.path
        assert not address.is_of_a_project or answer.status_code in (404, 405), address.path


def test_a_row_is_not_reached_through_ones_own_project(project, make_project, people):
    own = make_project()
    Project.objects.filter(pk=own.pk).update(office=people.outsider.offices.get())
    rows_of_another = [
        replace(each, arguments=each.arguments | {"pk": own.pk})
        for each in addresses(project)
        if each.is_of_a_project and each.arguments.keys() - {"pk", "extension", "key"}
    ]
    before = snapshot(project), project.undos.count(), project.revisions.count()
    for address, method, answer in walk(people.outsider, rows_of_another):
        assert not shows_the_project(answer), address.path
        assert method == "post" or answer.status_code in (404, 405), address.path
    assert (snapshot(project), project.undos.count(), project.revisions.count()) == before


def test_a_read_only_user_reads_and_changes_nothing(project, people):
    found = [each for each in addresses(project) if each.name not in PUBLIC]
    with nothing_written():
        answers = {(each.path, method): answer for each, method, answer in walk(people.reader, found)}
    for address in (each for each in found if each.name not in SIGNS_OUT):
        got, posted = (answers[address.path, method].status_code for method in ("get", "post"))
        if address.is_admin:
            assert {got, posted} <= {302, 403}, address.path
        elif address.rule is access.designers:
            assert (got, posted) == (403, 403), address.path
        else:
            # A page that they may read either refuses a POST or treats it as a GET.
            assert got in (200, 302), address.path
            assert posted in (got, 403, 405), address.path


def test_a_reference_editor_touches_no_project_and_no_account(project, people):
    found = [
        each for each in addresses(project) if not each.name.startswith(("admin:reference_", "reference:"))
    ]
    with nothing_written():
        for address, method, answer in walk(people.editor, found):
            assert not shows_the_project(answer), address.path
            if address.path.startswith(("/projects/", "/verify/", "/admin/accounts/")):
                assert answer.status_code in (403, 404), (method, address.path)
