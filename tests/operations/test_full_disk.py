"""A full disk is called one, and killed commands leave nothing behind for long."""

import sqlite3

from django.db import OperationalError
from django.test import Client

from apps.common import commands, disk


def test_a_full_disk_is_named_and_fails_the_health_check(make_project, people, monkeypatch):
    def full(*_, **__):
        cause = sqlite3.OperationalError("database or disk is full")
        cause.sqlite_errorcode = sqlite3.SQLITE_FULL
        raise OperationalError("database or disk is full") from cause

    project, client = make_project(), Client(raise_request_exception=False)
    client.force_login(people.designer)
    monkeypatch.setattr("apps.projects.models.Project.save", full)
    try:
        answer = client.post(f"{project.get_absolute_url()}archive/")
        assert answer.status_code == 507 and "disk is full" in answer.text
        assert client.get("/health/").status_code == 503
    finally:
        disk.note_written()


def test_the_next_backup_removes_a_killed_ones_file_and_spares_a_running_ones(tmp_path):
    killed = tmp_path / ".gradeline-0123456789ab.partial"
    killed.write_bytes(b"half")
    with commands.output_file(tmp_path / "running.zip") as running:
        running.write(b"one")
        running.flush()
        with commands.output_file(tmp_path / "next.zip") as file:
            file.write(b"two")
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        "running.zip": b"one",
        "next.zip": b"two",
    }
