"""Admins keep people, offices and authority."""

import re

import pytest
from django.contrib import admin
from django.urls import reverse

from apps.accounts.models import Office, User


@pytest.fixture
def as_admin(client, people):
    client.force_login(people.admin)
    return client


def person(office, **fields):
    names = {"first_name": "Sam", "last_name": "Sample", "title": "Technician", "username": "sam"}
    return names | {"role": "member", "offices": [office.pk], "is_active": "on"} | fields


def seen(response):
    return response.context["adminform"].form["seen"].value()


def test_an_admin_adds_a_person_with_authority_and_no_password(as_admin, office):
    answer = as_admin.post(reverse("admin:accounts_user_add"), person(office, authority_516=2))
    sam = User.objects.get(username="sam")
    assert answer.url == reverse("admin:accounts_user_password_link", args=[sam.pk])
    assert (sam.authority_for("516"), sam.authority_for("430"), sam.has_usable_password()) == (2, 0, False)


def test_a_new_person_starts_in_the_only_office(as_admin, office, people):
    people.outsider.offices.get().delete()
    form = as_admin.get(reverse("admin:accounts_user_add")).context["adminform"].form
    assert form["offices"].value() == [office.pk]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"username": "DESIGNER"}, "Someone already has that username"),
        ({"title": ""}, "needs a title"),
        ({"offices": []}, "Choose at least one"),
    ],
)
def test_an_account_that_could_not_work_is_refused(as_admin, office, fields, cause):
    assert cause in as_admin.post(reverse("admin:accounts_user_add"), person(office, **fields)).text


def test_an_admin_cannot_demote_or_deactivate_themselves(as_admin, people, office):
    url = reverse("admin:accounts_user_change", args=[people.admin.pk])
    as_admin.post(url, person(office, role="reader", is_active="", seen=seen(as_admin.get(url))))
    assert User.objects.values_list("first_name", "role", "is_active").get(pk=people.admin.pk) == (
        "Sam",
        "admin",
        True,
    )


def test_accounts_and_offices_with_projects_are_never_deleted(as_admin, people, office, make_project):
    make_project()
    for model, pk in (("user", people.reader.pk), ("office", office.pk)):
        assert (
            as_admin.post(reverse(f"admin:accounts_{model}_delete", args=[pk]), {"post": "yes"}).status_code
            == 403
        )
    typo = Office.objects.create(name="Elknis")
    as_admin.post(reverse("admin:accounts_office_delete", args=[typo.pk]), {"post": "yes"})
    assert not Office.objects.filter(name="Elknis").exists()


def test_the_admin_site_holds_no_project_signature_or_group():
    assert {model._meta.app_label for model in admin.site._registry} <= {"accounts", "reference"}


def test_the_admin_site_follows_the_role(people, client):
    def opens(user):
        client.force_login(user)
        return [client.get(url, follow=True).status_code for url in ("/admin/", "/admin/accounts/user/")]

    assert [opens(each) for each in (people.admin, people.editor, people.designer)] == [
        [200, 200],
        [200, 403],
        [403, 403],
    ]


def test_an_admin_raises_one_authority_and_takes_another_away(as_admin, people, office):
    url = reverse("admin:accounts_user_change", args=[people.approver.pk])
    assert as_admin.get(url).text.count('value="3" selected>Up to class III') == 2
    as_admin.post(url, person(office, authority_430=5, seen=seen(as_admin.get(url))))
    assert [people.approver.authority_for(practice) for practice in ("430", "516")] == [5, 0]


def test_a_stale_page_does_not_give_back_authority_that_another_admin_took_away(as_admin, people, office):
    url = reverse("admin:accounts_user_change", args=[people.approver.pk])
    typed = person(office, authority_430=3, authority_516=3, seen=seen(as_admin.get(url)))
    people.approver.authorities.filter(practice="430").delete()
    people.approver.offices.set([people.outsider.offices.get()])

    refused = as_admin.post(url, typed)
    assert "430 Irrigation Pipeline: theirs is blank, yours is Up to class III" in refused.text
    assert "theirs is Ripley Field Office, yours is Elkins Field Office" in refused.text
    assert people.approver.authority_for("430") == 0

    as_admin.post(url, typed | {"seen": seen(refused)})
    assert people.approver.authority_for("430") == 3


def test_a_stale_page_or_one_with_no_version_does_not_let_an_office_check_its_own_work(as_admin, office):
    Office.objects.filter(pk=office.pk).update(allows_self_check=True)
    url = reverse("admin:accounts_office_change", args=[office.pk])
    typed, then = {"name": "Elkins", "allows_self_check": "on"}, seen(as_admin.get(url))
    Office.objects.update(allows_self_check=False)
    for version in ({"seen": then}, {}):
        assert "theirs is no, yours is yes" in as_admin.post(url, typed | version).text
    assert not Office.objects.get(pk=office.pk).allows_self_check


def test_office_names_must_differ_by_more_than_case(as_admin, office):
    page = as_admin.post(reverse("admin:accounts_office_add"), {"name": "ELKINS  field office"})
    assert "There is already an office named “Elkins Field Office”" in page.text


def test_an_office_with_staff_cannot_be_deleted(as_admin, people):
    office = people.outsider.offices.get()
    answer = as_admin.post(reverse("admin:accounts_office_delete", args=[office.pk]), {"post": "yes"})
    assert answer.status_code == 403 and Office.objects.filter(pk=office.pk).exists()


def test_a_persons_history_gives_old_and_new_values(as_admin, office):
    as_admin.post(reverse("admin:accounts_user_add"), person(office, authority_516=2))
    sam = User.objects.get(username="sam")
    address = reverse("admin:accounts_user_change", args=[sam.pk])
    changed = person(office, title="Engineer", authority_516=4, seen=seen(as_admin.get(address)))
    assert as_admin.post(address, changed).status_code == 302
    history = as_admin.get(reverse("admin:accounts_user_history", args=[sam.pk])).text
    assert "Title: from Technician to Engineer." in history
    assert re.search(r"516[^.]*: from [^.]*II to [^.]*IV\.", history)
