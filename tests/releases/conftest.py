"""The database that release 1.0.0 filled, for any test in this folder."""

from io import BytesIO, StringIO
from types import SimpleNamespace

import pytest
from django.core.management import call_command
from pypdf import PdfWriter

from apps.accounts.models import User
from apps.reports import package
from tests.releases.kept import FOLDER

pytest.register_assert_rewrite("tests.releases.as_signed")


@pytest.fixture(scope="module")
def _restored(django_db_setup, django_db_blocker):
    """Restoring takes seconds, so a module's tests share it."""
    with django_db_blocker.unblock():
        call_command("flush", interactive=False)
        call_command("restore", str(FOLDER / "backup.zip"), stdout=StringIO())
    yield
    with django_db_blocker.unblock():
        call_command("flush", interactive=False)


@pytest.fixture
def kept_office(_restored, db, client):
    """Every kept project, restored and migrated. What a test changes is rolled back.

    It gives the `designer`, `checker`, `approver` and `admin`, and signs `client` in as the designer.
    """
    names = ("designer", "checker", "approver", "admin")
    people = SimpleNamespace(**{name: User.objects.get(username=f"kept-{name}") for name in names})
    client.force_login(people.designer)
    return people


@pytest.fixture
def printed_html(monkeypatch):
    """The HTML of each package that is printed. Its PDF is one blank page, since layout takes seconds."""
    printed = []

    def render_pdf(html, *_, **__):
        printed.append(html)
        writer = PdfWriter()
        writer.add_blank_page(792, 612)
        writer.write(pdf := BytesIO())
        return pdf.getvalue()

    monkeypatch.setattr(package, "render_pdf", render_pdf)
    return printed
