"""A second process for work that would hold Python's lock for a second or more."""

import _thread
import logging.config
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import IO, Any, TypeVar

from django.conf import settings

T = TypeVar("T")
_TIDY_UP_S = 3  # how long a process has to remove its temporary files before it is killed


class WorkerFailed(RuntimeError):
    """The work raised an exception, or its process died."""


class Worker:
    """Started when first needed, and again if it dies. It ends with its parent. One call at a time."""

    def __init__(self) -> None:
        self._process: Any = None

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        """`function` must be importable without Django's apps being set up."""
        if self._process is None or self._process.poll() is not None or self._process.stdin.closed:
            self._start()
        process = self._process
        try:
            pickle.dump((function, arguments), process.stdin)
            process.stdin.flush()
            result, fault = pickle.load(process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            self.stop()
            raise WorkerFailed("The worker process died.") from error
        if fault:
            raise WorkerFailed(fault)
        return result

    def interrupt(self) -> None:
        """From another thread, make the call that is under way raise WorkerFailed."""
        if process := self._process:
            with suppress(OSError):
                process.stdin.close()

    def stop(self) -> None:
        self.interrupt()
        process, self._process = self._process, None
        if process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_TIDY_UP_S)
            with suppress(OSError), process:
                process.kill()

    def _start(self) -> None:
        self.stop()
        # -P keeps the current folder off its import path.
        command = [sys.executable, "-P", "-m", __name__]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)


def _work() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl+C, the parent finishes its requests first.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    # The pipes move off the standard streams, where a library could read or print.
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    logging.config.dictConfig(settings.LOGGING)
    waiting: SimpleQueue[Any] = SimpleQueue()
    threading.Thread(target=_listen, args=(calls, waiting), daemon=True).start()
    with suppress(BrokenPipeError):
        while call := waiting.get():
            pickle.dump(_outcome(*call), answers)
            answers.flush()


def _outcome(function: Callable[..., Any], arguments: tuple[Any, ...]) -> tuple[Any, str]:
    try:
        return function(*arguments), ""
    except Exception:
        return None, traceback.format_exc()


def _listen(calls: IO[bytes], waiting: SimpleQueue[Any]) -> None:
    """Pass on each call. When the parent closes the pipe or dies, end the process, even amid its work."""
    try:
        with suppress(EOFError, pickle.UnpicklingError):
            while True:
                waiting.put(pickle.load(calls))
    except Exception:
        traceback.print_exc()
    _thread.interrupt_main(signal.SIGTERM)
    waiting.put(None)
    time.sleep(_TIDY_UP_S)
    os._exit(0)


if __name__ == "__main__":
    _work()
