import logging
from unittest.mock import patch

import pytest
from django.db import OperationalError
from django.test import Client

from apps.accounts.setup import first_admin_path
from config.logs import Formatter
from tests.accessibility import EVERY_RULE, violations
from tests.conftest import PASSWORD


def failing_with(error):
    return patch("apps.accounts.access.AccessMiddleware.process_view", side_effect=error)


def test_a_missing_page_keeps_the_menu_and_suggests_why(designer_client):
    response = designer_client.get("/no/<b>such</b>/page/")
    assert response.status_code == 404
    assert "another office" in response.text and "Dana Designer" in response.text
    assert "<b>" not in response.text


def test_a_refusal_gives_its_reason(client, people):
    client.force_login(people.editor)
    response = client.get("/projects/1/")
    assert response.status_code == 403
    assert "does not open projects" in response.text


def test_a_crash_shows_the_time_and_nothing_of_the_code(db, django_assert_num_queries):
    with failing_with(ValueError("inner detail")), django_assert_num_queries(0):
        response = Client(raise_request_exception=False).get("/")
    assert response.status_code == 500
    assert "find it in the log" in response.text and "inner detail" not in response.text


def test_a_database_that_is_down_is_a_passing_fault_that_a_script_can_read(db):
    with failing_with(OperationalError("connection refused")):
        response = Client(raise_request_exception=False).get("/", headers={"Accept": "application/json"})
    assert (response.status_code, response["Retry-After"]) == (503, "5")
    assert response.json()["message"].startswith("The database is not answering.")


def test_a_form_from_before_a_sign_in_gives_back_what_was_typed_but_no_password(db):
    typed = {"notes": "Spring is <dry> in August", "password": PASSWORD}
    client = Client(enforce_csrf_checks=True)
    response = client.post("/sign-in/", typed, headers={"Origin": "http://testserver"})
    assert response.status_code == 403
    assert "Spring is &lt;dry&gt; in August" in response.text and PASSWORD not in response.text

    for origin in ("https://elsewhere.example", "null"):
        response = client.post("/sign-in/", typed, headers={"Origin": origin})
        assert response.status_code == 403
        assert "came from another address" in response.text and "August" not in response.text


def test_an_unknown_host_name_is_told_which_setting_to_change(client, db):
    response = client.get("/sign-in/", headers={"Host": "gradeline.example.org"})
    assert response.status_code == 400
    assert "GRADELINE_URL" in response.text


@pytest.mark.parametrize("path", ["/?q=%00", "/password/a%00/b/"])
def test_a_nul_in_an_address_is_bad_input(designer_client, path):
    assert designer_client.get(path).status_code == 400


@pytest.mark.parametrize("path", ["/sign-in/", "/admin/", "/missing/"])
def test_every_page_forbids_inline_script_and_other_hosts(client, people, path):
    client.force_login(people.admin)
    policy = client.get(path)["Content-Security-Policy"]
    assert "default-src 'self'" in policy and "frame-ancestors 'none'" in policy
    assert "unsafe" not in policy and "http" not in policy


def test_the_log_hides_one_time_links_wherever_they_stand(db, caplog):
    first_admin = first_admin_path()
    password_link = "/password/MQ/cz1abc-0123456789abcdef0123456789abcdef/"
    client = Client(enforce_csrf_checks=True, raise_request_exception=False)
    for path in (first_admin, password_link):
        client.post(path)
        client.get(f"{path}mistyped")
    with failing_with(ValueError(f"at {password_link}")):
        Client(raise_request_exception=False).get(first_admin)
    lines = [Formatter().format(record) for record in caplog.records]
    assert len(lines) == 5 and all("[hidden]" in line for line in lines)
    assert first_admin.split(".")[-1][:20] not in str(lines) and "0123456789" not in str(lines)


def test_the_log_hides_the_secret_key_and_passwords(settings):
    settings.EMAIL_HOST_PASSWORD = "mail-password"
    message = f"{settings.SECRET_KEY} mail-password postgres://me:pw@db/gradeline"
    line = Formatter().format(logging.makeLogRecord({"msg": message}))
    assert line == "[hidden] [hidden] postgres://me:[hidden]@db/gradeline"


@pytest.mark.browser
def test_an_error_page_is_accessible(open_as, people):
    page = open_as(people.designer, "/missing/")
    assert page.get_by_role("heading", name="That page was not found").is_visible()
    assert violations(page, EVERY_RULE) == []
