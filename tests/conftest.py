"""The standing cast of people, and the browser."""

import shutil
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from django.db.backends.base.operations import BaseDatabaseOperations
from hypothesis import HealthCheck, settings
from playwright.sync_api import expect, sync_playwright

from apps.accounts.models import Office, Role, User
from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.signoff import immutability
from tests.designs import example

PASSWORD = "a long test password"
CHROMIUM_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser")

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
expect.set_options(timeout=30_000)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests marked `installation` set up both databases for themselves."""
    for item in items:
        marks = {mark.name for mark in item.iter_markers()}
        uses_database = "django_db" in marks or {"db", "transactional_db"} & set(item.fixturenames)
        if uses_database and not marks & {"browser", "installation"}:
            item.add_marker(pytest.mark.postgresql)


@pytest.fixture(scope="session", autouse=True)
def _flush_past_the_triggers():
    """Tables are emptied between tests, which signed records refuse."""
    flush = BaseDatabaseOperations.execute_sql_flush

    def unprotected(self, statements):
        with self.connection.schema_editor() as editor:
            immutability.unprotect(None, editor)
        flush(self, statements)
        with self.connection.schema_editor() as editor:
            immutability.protect(None, editor)

    with patch.object(BaseDatabaseOperations, "execute_sql_flush", unprotected):
        yield


@pytest.fixture
def office(db):
    return Office.objects.create(name="Elkins Field Office")


@pytest.fixture
def people(office):
    def person(username, name, title, role=Role.MEMBER, at=office):
        first, last = name.split()
        user = User.objects.create_user(
            username, password=PASSWORD, first_name=first, last_name=last, title=title, role=role
        )
        user.offices.add(at)
        return user

    cast = SimpleNamespace(
        designer=person("designer", "Dana Designer", "Soil Conservation Technician"),
        checker=person("checker", "Chris Checker", "Civil Engineering Technician"),
        approver=person("approver", "Avery Approver", "Area Engineer"),
        reader=person("reader", "Robin Reader", "District Conservationist", Role.READER),
        editor=person("editor", "Eli Editor", "Design Engineer", Role.REFERENCE_EDITOR),
        admin=person("admin", "Alex Admin", "State Engineer", Role.ADMIN),
        outsider=person(
            "outsider", "Oakley Outsider", "Technician", at=Office.objects.create(name="Ripley Field Office")
        ),
    )
    for practice in ("430", "516"):
        cast.approver.authorities.create(practice=practice, job_class=3)
    return cast


@pytest.fixture
def make_project(people, office):
    """A draft from a design document, or from an example's name."""

    def make(design="tank-to-drip"):
        if isinstance(design, str):
            design = example(design)
            design["project"]["job_class"] = 2
        return create_project(io.parse(design), office, people.designer)

    return make


@pytest.fixture
def designer_client(client, people):
    client.force_login(people.designer)
    return client


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        # The shell is Chromium with no window or autofill, and takes half the time.
        path = next(filter(None, map(shutil.which, CHROMIUM_NAMES)), None)
        flags = [
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--disable-quic",
            "--disable-gpu",  # Imitating one takes most of a small machine.
            "--disable-software-rasterizer",
        ]
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def open_as(browser, live_server, transactional_db):
    """A 1366 px page, signed in through the form. A script error or a blocked style fails the test."""
    contexts, errors = [], []

    def open_page(user, path="/"):
        context = browser.new_context(base_url=live_server.url, viewport={"width": 1366, "height": 768})
        context.set_default_timeout(90_000)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on("console", lambda note: "Content Security Policy" in note.text and errors.append(note.text))
        page.goto(f"/sign-in/?next={path}")
        page.get_by_label("Username").fill(user.username)
        page.get_by_label("Password").fill(PASSWORD)
        with page.expect_navigation():
            page.keyboard.press("Enter")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors
