import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from django.core.management.base import CommandParser

from apps.common import commands
from apps.common.errors import BadInput
from apps.operations.backup.reading import Backup
from apps.operations.backup.restoring import restore


class Command(commands.Command):
    help = "Load a backup into a database that holds no data."
    prepares_database = False  # It is migrated to the backup's version first.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("source", metavar="IN", help="the backup, or - for standard input")
        parser.add_argument("--check", action="store_true", help="only check that the backup is whole")
        parser.add_argument(
            "--keep-damaged",
            action="store_true",
            help="restore it even though some records do not match their fingerprints",
        )

    def handle(self, *, source: str, check: bool, keep_damaged: bool, **_: Any) -> None:
        with _opened(source) as file:
            backup = Backup(file, "The input" if source == "-" else source)
            damaged = backup.check()
            if damaged and not keep_damaged:
                way_out = (
                    "Nothing was restored. Use an earlier backup, or --keep-damaged to restore this one."
                )
                raise BadInput("\n".join([*damaged, way_out]))
            if not check:
                restore(backup)
        for fault in damaged:
            self.stderr.write(f"Warning: {fault}")
        manifest = backup.manifest
        self.stdout.write(
            f"{'Checked' if check else 'Restored'} {manifest.summary()}, "
            f"from {manifest.made_at[:16].replace('T', ' ')} (Gradeline {manifest.gradeline_version})."
            + ("" if damaged else " Every fingerprint matches.")
        )


@contextmanager
def _opened(source: str) -> Iterator[IO[bytes]]:
    with ExitStack() as stack:
        try:
            file: IO[bytes] = (
                sys.stdin.buffer if source == "-" else stack.enter_context(Path(source).open("rb"))
            )
            if not file.seekable():  # A ZIP file is read from its end.
                pipe, file = file, stack.enter_context(tempfile.TemporaryFile())
                shutil.copyfileobj(pipe, file)
        except OSError as error:
            raise commands.cannot("read", source, error) from None
        yield file
