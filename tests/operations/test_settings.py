import logging
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.core.exceptions import ImproperlyConfigured

from config import environment, logs

STORE_FOLDER = "Local/Packages/PythonSoftwareFoundation.Python.3.12_qbz5n2kfra8p0/LocalCache/Local/gradeline"


def test_a_secret_key_is_made_once_kept_private_and_differs_between_installations(tmp_path, monkeypatch):
    monkeypatch.delenv("GRADELINE_SECRET_KEY", raising=False)
    with ThreadPoolExecutor(8) as pool:
        (key,) = set(pool.map(environment.secret_key, [tmp_path] * 8))
    assert len(key) >= 50
    assert [(each.name, stat.S_IMODE(each.stat().st_mode)) for each in tmp_path.iterdir()] == [
        ("secret-key", 0o600)
    ]
    (tmp_path / "other").mkdir()
    assert environment.secret_key(tmp_path / "other") != key


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("GRADELINE_SECRET_KEY", "hunter2"),
        ("DATABASE_URL", "mysql://me:hunter2@db/gradeline"),
        ("DATABASE_URL", "postgres://me:hunter2@db"),
        ("DATABASE_URL", "postgres://me:hunter2@db:port/gradeline"),
        ("DATABASE_URL", "postgres://me:hunter2/x@db/gradeline"),
        ("DATABASE_URL", "sqlite://"),
        ("GRADELINE_URL", "gradeline.example.org"),
        ("GRADELINE_URL", "https://example.org/gradeline"),
        ("GRADELINE_URL", "https://"),
        ("GRADELINE_EMAIL_URL", "me:hunter2@mail.example.org"),
        ("GRADELINE_TIME_ZONE", "Eastern"),
    ],
)
def test_a_setting_that_cannot_be_used_is_named_without_its_password(name, value, tmp_path, monkeypatch):
    monkeypatch.setenv(name, value)
    with pytest.raises(ImproperlyConfigured, match=name) as refusal:
        environment.secret_key(tmp_path)
        environment.database(tmp_path)
        environment.site_url()
        environment.email("https://gradeline.example.org")
        environment.time_zone()
    assert "hunter2" not in str(refusal.value)


def test_a_database_address_keeps_its_options_and_decodes_its_password(tmp_path, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgresql://me:p%40ss@db.example.org:5433/designs?sslmode=require")
    config = environment.database(tmp_path)
    assert (config["HOST"], config["PORT"], config["PASSWORD"]) == ("db.example.org", 5433, "p@ss")
    assert config["OPTIONS"]["sslmode"] == "require"


def test_email_needs_the_sites_address_since_a_link_must_not_trust_the_host_header(monkeypatch):
    monkeypatch.setenv("GRADELINE_EMAIL_URL", "smtp+tls://me%40example.org:secret@mail.example.org:587")
    with pytest.raises(ImproperlyConfigured, match="needs GRADELINE_URL"):
        environment.email("")
    found = environment.email("https://gradeline.example.org")
    assert (found["EMAIL_HOST_USER"], found["EMAIL_USE_TLS"]) == ("me@example.org", True)


@pytest.mark.installation
def test_the_deployment_check_is_clean_behind_https(install):
    site = install(GRADELINE_URL="https://gradeline.example.org")
    assert b"no issues" in site.run("check", "--deploy", "--fail-level", "WARNING").out


def test_a_mail_server_with_no_password_leaves_links_hidden_in_the_log(settings):
    settings.EMAIL_HOST_PASSWORD = None
    record = logging.makeLogRecord({"msg": "Not Found: /password/MQ/cx1abc-0123456789abcdef/"})
    assert "0123456789abcdef" not in logs.Formatter().format(record)


@pytest.mark.parametrize(
    ("held_in", "expected"),
    [
        (None, "Gradeline"),
        ("Local/gradeline", "Local/gradeline"),
        (STORE_FOLDER, STORE_FOLDER),
    ],
)
def test_on_windows_new_data_goes_under_the_home_folder_and_old_data_is_found(
    tmp_path, monkeypatch, held_in, expected
):
    monkeypatch.delenv("GRADELINE_DATA", raising=False)
    monkeypatch.setattr(environment, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(environment, "user_data_path", lambda *_, **__: tmp_path / "Local" / "gradeline")
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    if held_in:
        (tmp_path / held_in).mkdir(parents=True)
        (tmp_path / held_in / "gradeline.sqlite3").touch()
    assert environment.data_folder() == tmp_path / expected
