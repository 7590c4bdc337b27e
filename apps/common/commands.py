"""What every one of Gradeline's commands shares."""

import io
import os
import secrets
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import DatabaseError, IntegrityError, connection

from apps.common import database
from apps.common.errors import BadInput
from apps.common.limits import MAX_DESIGN_FILE_BYTES, check_design_size

BAD_INPUT = 2


class Command(BaseCommand):
    """Prepares the database before `handle`, and turns BadInput into a message and exit status 2.

    The first line of `help` is the command's line in `gradeline --help`.
    """

    prepares_database = True
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version",
        "--verbosity",
        "--settings",
        "--pythonpath",
        "--traceback",
        "--no-color",
        "--force-color",
    }

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        return super().create_parser("gradeline", subcommand, allow_abbrev=False, **kwargs)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.prepares_database:
                database.prepare()
            return super().execute(*args, **options)
        except BadInput as error:
            raise CommandError(str(error), returncode=BAD_INPUT) from error

    def run_from_argv(self, argv: list[str]) -> None:
        self._called_from_command_line = True
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
        options = vars(self.create_parser(argv[0], argv[1]).parse_args(argv[2:]))
        try:
            self.execute(**options)
            sys.stdout.flush()
        except CommandError as error:
            _exit(error.returncode, str(error))
        except IntegrityError:
            raise
        except DatabaseError as error:
            _exit(BAD_INPUT, f"Cannot use the database {connection.settings_dict['NAME']}: {error}")
        except BrokenPipeError:
            # The reader, such as `head`, has all that it wants. Python must not flush again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except KeyboardInterrupt:
            _exit(130, "Stopped.")
        finally:
            connection.close()


def _exit(status: int, message: str) -> None:
    print(message.strip(), file=sys.stderr)
    sys.exit(status)


def read_input(path: str | Path) -> bytes:
    """A file's bytes, within the upload limit. `-` is standard input."""
    try:
        if str(path) == "-":
            content = sys.stdin.buffer.read(MAX_DESIGN_FILE_BYTES + 1)
        else:
            with Path(path).open("rb") as file:
                content = file.read(MAX_DESIGN_FILE_BYTES + 1)
    except OSError as error:
        raise cannot("read", path, error) from None
    check_design_size(content, str(path))
    return content


def write_output(path: str | Path, content: bytes) -> None:
    with output_file(path) as file:
        file.write(content)


@contextmanager
def output_file(path: str | Path, mode: int = 0o666) -> Iterator[IO[bytes]]:
    """A file that appears whole or not at all, so a failure never spoils one that was there."""
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # A device or a pipe; a folder fails here.
            with target.open("wb") as file:
                yield file
            return
        target = Path(os.path.realpath(target))
        _remove_abandoned(target.parent)
        partial = target.with_name(f".gradeline-{secrets.token_hex(6)}.partial")
        try:
            with open(partial, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
                _claim(file)
                yield file
                file.flush()
                os.fsync(file.fileno())
                if sys.platform != "win32":
                    partial.replace(target)  # while it is still locked
            if sys.platform == "win32":
                partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise cannot("write", path, error) from None


def _claim(file: IO[bytes]) -> bool:
    """Lock a file until it is closed, or its process ends.

    Windows itself keeps an open file from deletion.
    """
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError:
            return False
    return True


def _remove_abandoned(folder: Path) -> None:
    """Delete the partial files that killed commands have left. One that is being written is locked."""
    for path in folder.glob(".gradeline-*.partial"):
        with suppress(OSError):
            with path.open("rb") as file:
                # An empty one may be so new that it is not locked yet.
                is_new = not path.stat().st_size and time.time() - path.stat().st_mtime < 1
                is_abandoned = not is_new and _claim(file)
            if is_abandoned:
                path.unlink()


def cannot(verb: str, path: str | Path, error: OSError) -> BadInput:
    return BadInput(f"Cannot {verb} {path}: {(error.strerror or str(error)).lower()}.")
