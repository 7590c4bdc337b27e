import io
import json
import sqlite3
import threading
from contextlib import closing
from hashlib import sha256
from unittest.mock import patch
from zipfile import ZipFile

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection
from hypothesis import given
from hypothesis import strategies as st

from apps.accounts.models import Office
from apps.common.errors import BadInput
from apps.operations.backup import writing
from apps.operations.backup.reading import Backup
from tests.designs import DATA
from tests.installations import unpacked

FIRST_RELEASE = (DATA / "releases/1.0.0/backup.zip").read_bytes()


def altered(member, change):
    """The first release's backup with one member changed, or left out if `change` gives None."""
    out = io.BytesIO()
    with ZipFile(io.BytesIO(FIRST_RELEASE)) as source, ZipFile(out, "w") as target:
        for name in source.namelist():
            content = change(source.read(name)) if name.startswith(member) else source.read(name)
            if content is not None:
                target.writestr(name, content)
    return out.getvalue()


def with_manifest(**changes):
    return altered("manifest", lambda text: json.dumps(json.loads(text) | changes))


def test_a_backup_holds_every_row_of_every_table_but_sessions(
    transactional_db, designer_client, make_project
):
    make_project()
    out = io.BytesIO()
    manifest, damaged = writing.write(out)
    expected = {
        model._meta.label_lower: model._base_manager.count()
        for model in apps.get_models(include_auto_created=True)
        if model._meta.app_label not in ("sessions", "axes") and not model._meta.proxy
    }
    contents = unpacked(out.getvalue())
    assert {label: len(contents[label]) for label in manifest.rows} == manifest.rows == expected
    assert not damaged and designer_client.session.session_key not in str(contents)


def test_work_goes_on_during_a_backup_and_is_left_out_of_it_whole(transactional_db, make_project):
    make_project()
    write_table, made = writing._write_table, []

    def colleague():
        with closing(connection):
            made.append(make_project("spring-to-troughs"))

    def interrupted(archive, model, damaged):
        # Its pipelines have been passed already, and its project and segments are still to come.
        if model._meta.label_lower == "projects.project":
            thread = threading.Thread(target=colleague)
            thread.start()
            thread.join()
        return write_table(archive, model, damaged)

    with patch.object(writing, "_write_table", interrupted):
        manifest, _ = writing.write(io.BytesIO())
    assert made and manifest.rows["projects.project"] == 1


def test_a_backup_is_private_and_never_overwrites_the_secret_key(transactional_db, settings, tmp_path):
    call_command("backup", str(tmp_path / "out.zip"))
    assert (tmp_path / "out.zip").stat().st_mode & 0o077 == 0
    with pytest.raises(CommandError, match="one of Gradeline's own files"):
        call_command("backup", str(settings.DATA_DIR / "secret-key"))


def test_restore_refuses_a_database_that_holds_data(office, tmp_path):
    (tmp_path / "in.zip").write_bytes(FIRST_RELEASE)
    with pytest.raises(CommandError, match="already holds data") as refusal:
        call_command("restore", str(tmp_path / "in.zip"))
    assert refusal.value.returncode == 2 and list(Office.objects.all()) == [office]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: b"", "not a Gradeline backup"),
        (lambda: FIRST_RELEASE[:-500], "cut off"),
        (lambda: altered("manifest", lambda _: b"[]"), "not a Gradeline backup"),
        (lambda: with_manifest(version=2), "later version"),
        (lambda: with_manifest(migrations=[["projects", "0999_later"]]), "later version"),
        (lambda: with_manifest(rows={}), "manifest.json is missing or cannot be read"),
        (lambda: altered("tables/projects.segment", lambda _: None), "projects.segment.jsonl is missing"),
        (lambda: altered("tables/accounts.user.", lambda text: text.split(b"\n", 1)[1]), "accounts.user has"),
        (lambda: altered("tables/accounts.office", lambda text: text.replace(b"name", b"n")), "office.jsonl"),
        (lambda: altered("files/", lambda content: content + b" "), "does not match its hash"),
        (lambda: altered("files/", lambda _: None), "files/.* is missing"),
    ],
)
def test_a_backup_that_is_not_whole_is_refused_before_the_database_is_touched(content, message, tmp_path):
    (tmp_path / "in.zip").write_bytes(content())
    with pytest.raises(CommandError, match=message):
        call_command("restore", str(tmp_path / "in.zip"))


@pytest.mark.slow
@given(
    st.integers(0, len(FIRST_RELEASE) - 1) | st.integers(len(FIRST_RELEASE) - 4000, len(FIRST_RELEASE) - 1)
)
def test_a_flipped_byte_is_noticed_unless_it_changes_no_record(place):
    content = bytearray(FIRST_RELEASE)
    content[place] ^= 0x55
    try:
        backup = Backup(io.BytesIO(content), "in.zip")
        backup.check()
    except BadInput:
        return
    assert unpacked(bytes(content)) == unpacked(FIRST_RELEASE)


@pytest.mark.installation
def test_a_revision_that_fails_its_fingerprint_is_restored_only_on_request(install):
    site = install()
    tampered = altered("tables/signoff.revision.", lambda text: text.replace(b"Example", b"Exemple", 1))
    error = site.run("restore", "-", stdin=tampered, status=2).error
    assert "Revision 1 of project 1 does not match its fingerprint" in error
    assert b"Checked" in site.run("restore", "-", "--check", stdin=FIRST_RELEASE).out
    assert not (site.folder / "data/gradeline.sqlite3").exists()

    site.run("restore", "-", "--keep-damaged", stdin=tampered)
    assert "Warning: Revision 1 of project 1" in site.run("backup", "again.zip").error


@pytest.mark.installation
def test_a_restore_that_the_database_refuses_leaves_it_empty_for_another_try(install, database):
    site = install(database)
    orphaned = altered("tables/accounts.office", lambda text: text.replace(b'{"id": 1,', b'{"id": 99,'))
    assert "Nothing was restored" in site.run("restore", "-", stdin=orphaned, status=2).error
    site.run("restore", "-", stdin=FIRST_RELEASE)


def tables(site):
    """Every row as SQLite holds it, read with no help from Gradeline."""
    with closing(sqlite3.connect(site.folder / "data/gradeline.sqlite3")) as database:
        found = {}
        for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
            if name not in ("django_migrations", "sqlite_sequence"):
                rows = database.execute(f"SELECT * FROM {name} ORDER BY 1")
                found[name] = [[as_json(value) for value in row] for row in rows]
        return found


def as_json(value):
    """PostgreSQL keeps a JSON object's keys in an order of its own."""
    try:
        return json.loads(value) if isinstance(value, str) and value.startswith(("{", "[")) else value
    except ValueError:
        return value


@pytest.mark.installation
def test_every_record_and_pdf_byte_survives_the_move_to_postgresql_and_back(install):
    laptop, state, another_laptop = install(), install("postgresql"), install()
    laptop.python("from tests.operations.filling import fill; fill()")
    before = tables(laptop)
    assert all(before[name] for name in ("signoff_signature", "projects_attachment", "reference_change"))

    state.run("backup", "new.zip")  # That seeds its tables, which do not count as data.
    laptop.run("backup", "out.zip")
    assert b"Every fingerprint matches" in state.run("restore", laptop.folder / "out.zip").out
    another_laptop.run("restore", "-", stdin=state.run("backup", "-").out)
    assert tables(another_laptop) == before

    moved = state.contents()
    assert dict(before["projects_storedfile"]) == moved["files"]
    assert all(sha256(content).hexdigest() == name for name, content in moved["files"].items())
    for revision in moved["signoff.revision"]:
        signed = revision["design_file"] + revision["results"]
        assert sha256(signed.encode()).hexdigest() == revision["fingerprint"]
    new_office = "from apps.accounts.models import Office; print(Office.objects.create(name='New').pk)"
    assert int(state.python(new_office)) == len(before["accounts_office"]) + 1
