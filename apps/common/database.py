"""Bringing a database up to date, so that no command needs a set-up step."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext

from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.dispatch import Signal

from apps.common import disk
from apps.common.errors import BadInput

# Sent under the lock, once the schema is current. The reference tables are seeded from it.
migrated = Signal()

_ADVISORY_LOCK = int.from_bytes(b"gradelin")
_LOCK_WAIT_S = 600
_sqlite_turn = threading.RLock()


def prepare() -> None:
    """Migrate and seed. Processes that start together take turns."""
    with exclusively():
        bring_up_to_date()


def bring_up_to_date() -> None:
    """Call it inside `exclusively`."""
    executor = MigrationExecutor(connection)
    loader = executor.loader
    for app, name in sorted(loader.applied_migrations.keys() - loader.disk_migrations.keys()):
        if app in loader.migrated_apps:
            raise BadInput(
                f"A later version of Gradeline has upgraded this database (migration {app}.{name}). "
                "Install that version, or restore a backup from before the upgrade."
            )
    if executor.migration_plan(loader.graph.leaf_nodes()):
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)
    migrated.send(sender=None)


@contextmanager
def writing() -> Iterator[None]:
    """A transaction that writes. SQLite's writers would poll for their turn, so threads queue here."""
    with _sqlite_turn if connection.vendor == "sqlite" else nullcontext(), transaction.atomic():
        yield
    disk.note_written()


@contextmanager
def exclusively() -> Iterator[None]:
    """Keep out other processes that prepare or restore this database. A killed process lets go."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
        try:
            yield
        finally:
            with connection.cursor() as cursor:
                cursor.execute("SELECT pg_advisory_unlock(%s)", [_ADVISORY_LOCK])
    else:
        # A second, empty database is a file lock that works on every operating system.
        path = f"{connection.settings_dict['NAME']}.lock"
        try:
            lock = sqlite3.connect(path, timeout=_LOCK_WAIT_S, isolation_level=None)
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.Error as error:
            raise BadInput(f"Cannot use the database's lock file {path}: {error}.") from None
        with closing(lock):
            yield
