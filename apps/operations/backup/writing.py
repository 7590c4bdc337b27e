"""Taking a backup while people work."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from datetime import date, time
from hashlib import sha256
from importlib.metadata import version
from typing import IO, Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection, transaction
from django.db.models import Model
from django.utils import timezone

from apps.common import database
from apps.common.errors import BadInput
from apps.operations.backup import layout


def write(file: IO[bytes]) -> tuple[layout.Manifest, list[str]]:
    """The database as it was at one instant. Also returns the records that were already damaged there.

    An older database is not upgraded first, so a new version can take the backup that precedes an upgrade.
    """
    with ExitStack() as stack:
        with database.exclusively():
            if not layout.applied_migrations():
                database.bring_up_to_date()
            migrations = layout.applied_migrations()
            if unknown := layout.unknown_migrations(migrations):
                raise BadInput(
                    f"A later version of Gradeline has upgraded this database (migration {unknown[0]}). "
                    "Take the backup with that version."
                )
            models = layout.models_at(migrations)
            stack.enter_context(_snapshot(list(models.values())))
        archive = stack.enter_context(ZipFile(file, "w", ZIP_DEFLATED))
        damaged: list[str] = []
        manifest = layout.Manifest(
            gradeline_version=version("gradeline"),
            made_at=timezone.localtime().isoformat(timespec="seconds"),
            migrations=sorted(migrations),
            rows={label: _write_table(archive, model, damaged) for label, model in models.items()},
        )
        archive.writestr(layout.MANIFEST, manifest.model_dump_json(indent=2))
    return manifest, damaged


@contextmanager
def _snapshot(models: list[type[Model]]) -> Iterator[None]:
    """A transaction that sees no later write and holds up no writer."""
    with ExitStack() as stack:
        if connection.vendor == "sqlite":
            sqlite: Any = connection
            stack.callback(setattr, sqlite, "transaction_mode", sqlite.transaction_mode)
            sqlite.transaction_mode = "DEFERRED"
        stack.enter_context(transaction.atomic(durable=True))
        with connection.cursor() as cursor:
            if connection.vendor == "postgresql":
                tables = ", ".join(connection.ops.quote_name(model._meta.db_table) for model in models)
                cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
                cursor.execute(f"LOCK TABLE {tables} IN ACCESS SHARE MODE")  # A migration must wait.
            cursor.execute("SELECT count(*) FROM django_migrations")  # The first read fixes the instant.
        yield


def _write_table(archive: ZipFile, model: type[Model], damaged: list[str]) -> int:
    label, fields = model._meta.label_lower, layout.columns(model)
    binary = [field.attname for field in fields if layout.is_binary(field)]
    records = model._base_manager.order_by("pk").values(*(field.attname for field in fields))
    count = 0
    # A ZIP file is written a member at a time, and the rows' files go in as they are met.
    with tempfile.TemporaryFile() as lines:
        for record in records.iterator(chunk_size=2 if binary else 50):
            for name in binary:
                if record[name] is not None:
                    record[name] = _write_file(archive, bytes(record[name]))
            if fault := layout.damage(label, record):
                damaged.append(fault)
            lines.write(json.dumps(record, default=_as_text).encode() + b"\n")
            count += 1
        lines.seek(0)
        with archive.open(layout.table_path(label), "w", force_zip64=True) as member:
            shutil.copyfileobj(lines, member)
    return count


def _write_file(archive: ZipFile, content: bytes) -> str:
    digest = sha256(content).hexdigest()
    if layout.file_path(digest) not in archive.NameToInfo:
        archive.writestr(layout.file_path(digest), content, compresslevel=1)
    return digest


def _as_text(value: Any) -> str:
    """Django's own encoder would cut times to the millisecond."""
    return value.isoformat() if isinstance(value, date | time) else str(value)
