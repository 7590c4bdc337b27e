"""Reading the installation's settings, with a plain message for each that cannot be used."""

import os
import secrets
import sys
import tempfile
import zoneinfo
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path

SHORTEST_SECRET_KEY = 32
_DATA_FILES = ("gradeline.sqlite3", "secret-key")


def text(name: str, default: str = "") -> str:
    """A variable that is set but empty counts as unset, which is how Compose passes one on."""
    return os.environ.get(name, "").strip() or default


def data_folder() -> Path:
    folder = Path(text("GRADELINE_DATA") or _usual_folder())
    folder = folder.expanduser().absolute()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise _unusable(folder, error) from None
    return folder


def _usual_folder() -> Path:
    """The data folder. On Windows it is under the user's home, unless %LOCALAPPDATA% already has the data.

    The Microsoft Store's Python hides its own %LOCALAPPDATA%, and deletes it when it is uninstalled.
    """
    local, home = user_data_path("gradeline", appauthor=False), Path.home() / "Gradeline"
    if sys.platform != "win32":
        return local
    # Another Python can find what the Store's wrote only under that one's package.
    stores = sorted(local.parent.glob("Packages/PythonSoftwareFoundation.Python*/LocalCache/Local/gradeline"))
    held = (
        folder for folder in (home, local, *stores) if any((folder / name).exists() for name in _DATA_FILES)
    )
    return next(held, home)


def secret_key(folder: Path) -> str:
    """GRADELINE_SECRET_KEY, or else a key that is made once and kept in the data folder."""
    path = folder / "secret-key"
    key, place = text("GRADELINE_SECRET_KEY"), "GRADELINE_SECRET_KEY"
    if not key:
        try:
            if not path.exists():
                _keep_new_key(path)
            key, place = path.read_text(errors="replace").strip(), str(path)
        except OSError as error:
            raise _unusable(folder, error) from None
    if len(key) < SHORTEST_SECRET_KEY:
        raise ImproperlyConfigured(
            f"The secret key in {place} is shorter than {SHORTEST_SECRET_KEY} characters. Make one with: "
            'python3 -c "import secrets; print(secrets.token_urlsafe(48))"'
        )
    return key


def _keep_new_key(path: Path) -> None:
    """Linking a finished file into place lets two first starts agree on one whole key."""
    handle, name = tempfile.mkstemp(dir=path.parent)
    draft = Path(name)
    with os.fdopen(handle, "w") as file:
        file.write(secrets.token_urlsafe(48) + "\n")
        file.flush()
        os.fsync(handle)
    try:
        with suppress(FileExistsError):
            os.link(draft, path)
    except OSError:  # A file system with no hard links, such as a memory stick's.
        draft.replace(path)
    draft.unlink(missing_ok=True)


def _unusable(folder: Path, error: OSError) -> ImproperlyConfigured:
    cause = "it is a file" if isinstance(error, FileExistsError) else str(error.strerror).lower()
    return ImproperlyConfigured(
        f"Cannot use the data folder {folder}: {cause}. Set GRADELINE_DATA to a folder that you can write to."
    )


def database(folder: Path) -> dict[str, Any]:
    config: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": folder / "gradeline.sqlite3"}
    if url := text("DATABASE_URL"):
        config = {}
        if url.partition("://")[0] in ("postgres", "postgresql", "sqlite"):
            with suppress(ValueError):
                config = environ.Env.db_url_config(url)
        if not config.get("NAME") or config["NAME"] == ":memory:":
            # The address is not repeated, since it may hold a password.
            raise ImproperlyConfigured(
                "DATABASE_URL must look like postgres://USER:PASSWORD@HOST:5432/NAME, "
                "with any of : / ? # @ in the password percent-encoded."
            )
    if "sqlite" in config["ENGINE"]:
        options = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        }
    else:
        options = {"connect_timeout": 5}
    # A kept connection is tested before each request, so a restarted database needs no restart here.
    kept = {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
    return kept | config | {"OPTIONS": options | config.get("OPTIONS", {})}


def site_url() -> str:
    """The address that people type, such as https://gradeline.example.org, or nothing."""
    url = text("GRADELINE_URL").rstrip("/").lower()
    with suppress(ValueError):
        parts = urlsplit(url)
        if not url or (parts.scheme in ("http", "https") and url == f"{parts.scheme}://{parts.netloc}"):
            return url
    raise ImproperlyConfigured(
        f"GRADELINE_URL must look like https://gradeline.example.org, with no path; it is {url!r}."
    )


def email(site: str) -> dict[str, Any]:
    """Django's EMAIL_ settings, or nothing where no mail server is named."""
    url = text("GRADELINE_EMAIL_URL")
    if not url:
        return {}
    if not site:
        raise ImproperlyConfigured("GRADELINE_EMAIL_URL needs GRADELINE_URL, for the links that are sent.")
    with suppress(ValueError):
        if url.partition("://")[0] in ("smtp", "smtp+tls", "smtp+ssl") and urlsplit(url).hostname:
            return dict(environ.Env.email_url_config(url))
    raise ImproperlyConfigured("GRADELINE_EMAIL_URL must look like smtp+tls://USER:PASSWORD@HOST:587.")


def time_zone() -> str:
    name = text("GRADELINE_TIME_ZONE", "America/New_York")
    try:
        zoneinfo.ZoneInfo(name)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise ImproperlyConfigured(
            f"GRADELINE_TIME_ZONE must name a time zone such as America/Chicago; it is {name!r}."
        ) from None
    return name
