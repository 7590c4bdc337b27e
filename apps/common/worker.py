"""A second process for work that would hold Python's lock for a second or more."""

import logging.config
import pickle
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from django.conf import settings

T = TypeVar("T")


class WorkerFailed(RuntimeError):
    """The work raised an exception, or its process died."""


class Worker:
    """Started when first needed, and again if it dies. It ends with its parent. One call at a time."""

    def __init__(self) -> None:
        self._process: Any = None

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """`function` must be importable without Django's apps being set up."""
        if self._process is None or self._process.poll() is not None:
            self._start()
        try:
            pickle.dump((function, arguments), self._process.stdin)
            self._process.stdin.flush()
            result, fault = pickle.load(self._process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            self.stop()
            raise WorkerFailed("The worker process died.") from error
        if fault:
            raise WorkerFailed(fault)
        return result

    def stop(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()

    def _start(self) -> None:
        self.stop()
        # -P keeps the current folder off its import path.
        command = [sys.executable, "-P", "-m", __name__]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _work() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl+C, the parent finishes its requests first.
    answers, sys.stdout = sys.stdout.buffer, sys.stderr
    logging.config.dictConfig(settings.LOGGING)
    with suppress(EOFError, BrokenPipeError):
        while True:
            function, arguments = pickle.load(sys.stdin.buffer)
            try:
                answer = function(*arguments), ""
            except Exception:
                answer = None, traceback.format_exc()
            pickle.dump(answer, answers)
            answers.flush()


if __name__ == "__main__":
    _work()
