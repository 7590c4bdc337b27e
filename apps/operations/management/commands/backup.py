import os
import stat
import sys
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management.base import CommandParser
from django.db import connection

from apps.common import commands
from apps.common.errors import BadInput
from apps.operations.backup import writing


class Command(commands.Command):
    help = "Write everything to one file. It is safe while the server runs."
    prepares_database = False  # `write` prepares a new one, and leaves an older one as it is.

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("out", metavar="OUT", help="the file to write, or - for standard output")

    def handle(self, *, out: str, **_: Any) -> None:
        if out == "-":
            if sys.stdout.isatty():
                raise BadInput("A backup is not text. Name a file, or redirect the output to one.")
            if sys.platform == "win32" and not stat.S_ISREG(os.fstat(sys.stdout.fileno()).st_mode):
                raise BadInput(
                    "PowerShell would pass the backup on as text, and spoil it. Name a file instead."
                )
            try:
                manifest, damaged = writing.write(sys.stdout.buffer)
                sys.stdout.buffer.flush()
            except OSError as error:  # Half a backup is a failure, even if the reader closed the pipe.
                raise commands.cannot("write", "the backup", error) from None
        else:
            _refuse_own_files(out)
            # It holds password hashes and every office's designs.
            with commands.output_file(out, mode=0o600) as file:
                manifest, damaged = writing.write(file)
        for fault in damaged:
            self.stderr.write(f"Warning: {fault} It was backed up as it is.")
        report = self.stderr if out == "-" else self.stdout
        report.write(f"Backed up {manifest.summary()}{'' if out == '-' else f' to {out}'}.", str)


def _refuse_own_files(out: str) -> None:
    own = [f"{connection.settings_dict['NAME']}{suffix}" for suffix in ("", "-wal", "-shm", ".lock")]
    if Path(out).resolve() in [Path(each).resolve() for each in (*own, f"{settings.DATA_DIR}/secret-key")]:
        raise BadInput(f"{out} is one of Gradeline's own files. Name another for the backup.")
