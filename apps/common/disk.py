"""Telling a full disk from other failures."""

import errno
import shutil
import sqlite3
import time
from contextlib import suppress
from pathlib import Path

from django.db import connection

LEAST_FREE_BYTES = 1024 * 1024
_REMEMBER_S = 60
_POSTGRESQL_DISK_FULL = "53100"
_NO_ROOM = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
_full_until = 0.0


def caused(error: BaseException | None) -> bool:
    """Whether `error`, or one that led to it, came from a full disk or a used-up quota."""
    while error:
        code = getattr(error, "sqlite_errorcode", 0)
        if code == sqlite3.SQLITE_FULL or getattr(error, "sqlstate", "") == _POSTGRESQL_DISK_FULL:
            return True
        if isinstance(error, OSError) and error.errno in _NO_ROOM:
            return True
        # With no room for its log or its index, SQLite says only "disk I/O error" or "unable to open".
        if code & 0xFF in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN) and _has_no_room():
            return True
        error = error.__cause__ or error.__context__
    return False


def is_full() -> bool:
    """PostgreSQL's disk and a quota cannot be measured from here, so a write that just failed counts too."""
    return time.monotonic() < _full_until or _has_no_room()


def note_full() -> None:
    global _full_until
    _full_until = time.monotonic() + _REMEMBER_S


def note_written() -> None:
    global _full_until
    _full_until = 0.0


def _has_no_room() -> bool:
    if connection.vendor == "sqlite":
        with suppress(OSError):
            return shutil.disk_usage(Path(connection.settings_dict["NAME"]).parent).free < LEAST_FREE_BYTES
    return False
