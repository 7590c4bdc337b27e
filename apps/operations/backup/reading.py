"""Opening a backup, and checking all of it before any of it is used."""

import json
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from typing import IO, Any
from zipfile import BadZipFile, ZipFile

from django.core.exceptions import ValidationError

from apps.common.errors import BadInput
from apps.operations.backup import layout

# Several times the largest record or file that Gradeline stores.
_LARGEST_BYTES = 512 * 1024 * 1024
_UNREADABLE = (BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, TypeError, KeyError)


class Backup:
    """Raises BadInput for anything but a whole backup from this version or an earlier one."""

    def __init__(self, file: IO[bytes], name: str) -> None:
        self.name = name
        try:
            self._archive = ZipFile(file)
            document = json.loads(self._read(layout.MANIFEST))
            is_backup = document["format"] == layout.FORMAT
        except _UNREADABLE:
            is_backup = False
        if not is_backup:
            raise BadInput(f"{name} is not a Gradeline backup, or it is cut off or damaged.")
        with self._reading(layout.MANIFEST):
            if document["version"] > 1 or layout.unknown_migrations(map(tuple, document["migrations"])):
                raise BadInput(
                    f"{name} was made by a later version of Gradeline ({document['gradeline_version']}). "
                    "Install that version or a newer one, and restore it with that."
                )
            self.manifest = layout.Manifest.model_validate(document)
            self.models = layout.models_at(self.manifest.migrations)
            if not self.models or self.models.keys() != self.manifest.rows.keys():
                raise ValueError

    def check(self) -> list[str]:
        """Read every record and file. Returns the records that fail their own fingerprints."""
        damaged: list[str] = []
        for label in self.models:
            with self._reading(layout.table_path(label)):
                for record in self._records(label):
                    self._values(label, record)
                    damaged += filter(None, [layout.damage(label, record)])
        return damaged

    def rows(self, label: str) -> Iterator[list[Any]]:
        """A table's rows, as Python values in the order of `layout.columns`."""
        with self._reading(layout.table_path(label)):
            for record in self._records(label):
                yield self._values(label, record)

    def _records(self, label: str) -> Iterator[layout.Record]:
        count = 0
        with self._archive.open(layout.table_path(label)) as member:
            while line := member.readline(_LARGEST_BYTES):
                count += 1
                yield json.loads(line)
        if count != self.manifest.rows[label]:
            raise BadInput(
                f"{self.name} is damaged: {label} has {count:,} rows, not {self.manifest.rows[label]:,}."
            )

    def _values(self, label: str, record: layout.Record) -> list[Any]:
        values = []
        for field in layout.columns(self.models[label]):
            value = record[field.attname]
            if value is not None:
                value = self._file(value) if layout.is_binary(field) else field.to_python(value)
            values.append(value)
        return values

    def _file(self, digest: str) -> bytes:
        with self._reading(layout.file_path(digest)):
            content = self._read(layout.file_path(digest))
        if sha256(content).hexdigest() != digest:
            raise BadInput(f"{self.name} is damaged: {layout.file_path(digest)} does not match its hash.")
        return content

    def _read(self, path: str) -> bytes:
        with self._archive.open(path) as member:
            return member.read(_LARGEST_BYTES)

    @contextmanager
    def _reading(self, path: str) -> Iterator[None]:
        try:
            yield
        except (*_UNREADABLE, ValidationError):
            raise BadInput(f"{self.name} is damaged: {path} is missing or cannot be read.") from None
