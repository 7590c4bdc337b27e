"""Signing in, lock-out, passwords and the first admin."""

import re
from datetime import timedelta
from unittest.mock import patch

import pytest
from axes.models import AccessAttempt
from django.contrib.auth import get_user
from django.db.models import F
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from apps.accounts import setup
from apps.accounts.models import Office, User
from tests.conftest import PASSWORD
from tests.threads import race

NEW = "trough gravel spring lantern"


def sign_in(username, password=PASSWORD, **more):
    client = Client()
    return client, client.post("/sign-in/", {"username": username, "password": password, **more})


def gets_in(username, password=PASSWORD):
    return get_user(sign_in(username, password)[0]).is_authenticated


def set_password(link, password=NEW):
    client = Client()
    page = client.get(link, follow=True)
    client.post(page.request["PATH_INFO"], {"new_password1": password, "new_password2": password})
    return get_user(client).is_authenticated


def admins_link(client, person):
    return client.post(reverse("admin:accounts_user_password_link", args=[person.pk])).context["link"]


def test_a_username_may_be_typed_in_any_case(people):
    assert gets_in("Designer")


def test_a_deactivated_account_is_signed_out_and_stays_out(people, designer_client):
    User.objects.filter(username="designer").update(is_active=False)
    assert designer_client.get("/").url.startswith("/sign-in/")
    assert not gets_in("designer")


def test_five_wrong_passwords_lock_one_account_for_a_quarter_of_an_hour(people):
    for spelling in ("designer", "DESIGNER", " designer", "ｄesigner", "Designer"):
        sign_in(spelling, "wrong")
    _, answer = sign_in("designer")
    assert answer.status_code == 429
    assert "Try again in 15 minutes" in answer.text
    assert gets_in("checker")
    AccessAttempt.objects.update(attempt_time=F("attempt_time") - timedelta(minutes=16))
    assert gets_in("designer")


def test_a_right_password_clears_the_count_and_no_wrong_one_is_stored(people):
    for _ in range(2):
        for _ in range(4):
            sign_in("designer", "nearly my password")
        assert "nearly" not in str(AccessAttempt.objects.values())
        assert gets_in("designer")


@pytest.mark.parametrize("username", ["", "x" * 5000, "a\0b"])
def test_an_impossible_username_is_simply_refused(people, username):
    assert sign_in(username, "wrong")[1].status_code == 200


def test_an_admin_sees_a_lock_out_and_lifts_it(people, client):
    for _ in range(5):
        sign_in("designer", "wrong")
    client.force_login(people.admin)
    assert (
        "is locked out" in client.get(reverse("admin:accounts_user_change", args=[people.designer.pk])).text
    )
    client.post(reverse("admin:accounts_user_unlock", args=[people.designer.pk]))
    assert gets_in("designer")


def test_the_admin_site_has_no_sign_in_of_its_own(people, client):
    answer = client.post("/admin/login/?next=/admin/", {"username": "admin", "password": PASSWORD})
    assert answer.url == "/sign-in/?next=/admin/"
    assert not get_user(client).is_authenticated


def test_signing_in_leads_only_to_this_site(people):
    assert sign_in("designer", next="https://elsewhere.invalid/")[1].url == "/"


def test_changing_a_password_needs_the_old_one_and_signs_other_browsers_out(people):
    (here, _), (there, _) = sign_in("designer"), sign_in("designer")
    for old, new, works in (("wrong", NEW, False), (PASSWORD, "short", False), (PASSWORD, NEW, True)):
        here.post("/account/password/", {"old_password": old, "new_password1": new, "new_password2": new})
        assert gets_in("designer", new) == works
    assert [each.get("/account/").status_code for each in (here, there)] == [200, 302]


def test_an_admins_link_sets_a_password_once_and_lifts_a_lock_out(people, client):
    for _ in range(5):
        sign_in("designer", "wrong")
    client.force_login(people.admin)
    link = admins_link(client, people.designer)
    assert set_password(link)
    assert not set_password(link, "another long password")
    assert gets_in("designer", NEW)


def test_a_link_dies_with_the_account(people, client):
    client.force_login(people.admin)
    link = admins_link(client, people.designer)
    User.objects.filter(username="designer").update(is_active=False)
    assert "no longer works" in Client().get(link, follow=True).text


def test_a_reset_is_emailed_with_the_sites_own_address(people, client, settings, mailoutbox):
    User.objects.filter(username="designer").update(email="dana@example.org")
    assert "Ask an admin" in client.post("/password/", {"email": "dana@example.org"}).text
    assert mailoutbox == []

    settings.EMAIL_CONFIGURED, settings.SITE_URL = True, "https://gradeline.example.org"
    known, unknown = (
        client.post("/password/", {"email": f"{name}@example.org"}) for name in ("dana", "nobody")
    )
    assert known.text == unknown.text
    (mail,) = mailoutbox
    assert set_password(re.search(r"https://gradeline\.example\.org(/\S+)", mail.body)[1])


def test_a_mailbox_gets_one_reset_in_five_minutes(people, client, settings, mailoutbox):
    User.objects.filter(username="designer").update(email="dana@example.org")
    settings.EMAIL_CONFIGURED, settings.SITE_URL = True, "https://gradeline.example.org"
    first, second = (client.post("/password/", {"email": "dana@example.org"}).text for _ in range(2))
    assert (first, len(mailoutbox)) == (second, 1)
    User.objects.update(reset_sent_at=timezone.now() - timedelta(minutes=6))
    client.post("/password/", {"email": "dana@example.org"})
    assert len(mailoutbox) == 2


def first_admin(username="pat"):
    names = {"first_name": "Pat", "last_name": "Example", "title": "State Engineer", "username": username}
    return names | {"office": "State Office", "password1": NEW, "password2": NEW}


def test_the_first_admins_link_works_once(db, client):
    path = setup.first_admin_path()
    assert client.post(path, first_admin()).url == "/"
    admin = get_user(client)
    assert (admin.is_admin, admin.is_staff, admin.offices.get().name) == (True, True, "State Office")
    assert setup.first_admin_path() is None
    assert Client().post(path, first_admin("late")).status_code == 404
    assert User.objects.count() == 1


def test_an_altered_or_old_link_makes_no_admin(db, client):
    with patch("time.time", return_value=1_000_000_000):
        old = setup.first_admin_path()
    for path in (old, setup.first_admin_path()[:-2] + "/", "/setup/admin/"):
        assert client.post(path, first_admin()).status_code == 404
    assert not User.objects.exists()


def test_two_people_who_use_the_link_at_once_make_one_admin(transactional_db):
    path = setup.first_admin_path()
    answers = race(
        *(lambda name=name: Client().post(path, first_admin(name)) for name in ("one", "two", "three"))
    )
    assert sorted(each.status_code for each in answers) == [302, 404, 404]
    assert (User.objects.count(), Office.objects.count()) == (1, 1)


def test_a_second_link_ends_the_first(people, client):
    client.force_login(people.admin)
    first, second = (admins_link(client, people.designer) for _ in range(2))
    assert not set_password(first)
    assert set_password(second)


def test_reactivating_a_person_does_not_sign_their_old_browser_in(people, designer_client):
    for is_active in (False, True):
        people.designer.is_active = is_active
        people.designer.save()
    assert designer_client.get("/").status_code == 302


def test_someone_who_never_set_a_password_can_ask_for_a_link(people, client, settings, mailoutbox):
    settings.EMAIL_CONFIGURED, settings.SITE_URL = True, "https://gradeline.example.org"
    people.designer.email = "dana@example.org"
    people.designer.set_unusable_password()
    people.designer.save()
    client.post("/password/", {"email": "Dana@example.org"})
    assert [mail.to for mail in mailoutbox] == [["dana@example.org"]]


def test_signing_in_after_a_refused_post_leads_back_to_its_page(people, client, make_project):
    sheet = f"{make_project().get_absolute_url()}surge/"
    refused = client.post(f"{sheet}fill/", headers={"Referer": f"http://testserver{sheet}"})
    page = client.post(refused.url, {"username": "designer", "password": PASSWORD}, follow=True)
    assert (page.status_code, page.request["PATH_INFO"]) == (200, sheet)
    assert "that was not done" in page.text
