"""A bounded number of child processes that answer requests."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from queue import Empty, LifoQueue
from typing import Any

from django.conf import settings

from apps.common.worker import Worker, WorkerFailed
from apps.operations.lanes import child

POLL_S = 0.2  # how often a request that waits looks for its browser
# Python keeps the memory that it has used, so a process is replaced after a request as large as these.
_LARGE_S, _LARGE_BYTES = 5, 4 * 1024 * 1024


class Dropped(Exception):
    """The browser left before it was answered."""


class ProcessPool:
    def __init__(self, size: int) -> None:
        self._workers = [Worker() for _ in range(size)]
        # The process that was used last is used next, so the others start only under load.
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(size, "pool")
        self._closed = threading.Event()

    def warm_up(self) -> None:
        """Start one process in the background, so that the first request does not wait for Django to load."""
        self._threads.submit(self._replace, self._idle.get())

    def answer(self, environ: dict[str, Any], body: bytes, is_dropped: Callable[[], bool]) -> child.Answer:
        """Raises WorkerFailed if the process dies, and Dropped, which stops the work, once `is_dropped`."""
        worker = self._take(is_dropped)
        spent = True
        try:
            call = self._threads.submit(worker.call, child.answer, environ, body, settings.ALLOWED_HOSTS)
            while not wait([call], POLL_S).done:
                if is_dropped():
                    worker.interrupt()
                    wait([call])
                    raise Dropped
            answer = call.result()
            spent = answer.processor_s > _LARGE_S or len(body) + len(answer.body) > _LARGE_BYTES
            return answer
        finally:
            if spent and not self._closed.is_set():
                self._threads.submit(self._replace, worker)
            else:
                self._idle.put(worker)

    def close(self) -> None:
        self._closed.set()
        for worker in self._workers:
            worker.interrupt()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.stop()

    def _take(self, is_dropped: Callable[[], bool]) -> Worker:
        while not (is_dropped() or self._closed.is_set()):
            with suppress(Empty):
                return self._idle.get(timeout=POLL_S)
        raise Dropped

    def _replace(self, worker: Worker) -> None:
        try:
            worker.stop()
            if not self._closed.is_set():
                with suppress(WorkerFailed):  # The next request starts it again, and reports the failure.
                    worker.call(child.warm_up)
        finally:
            self._idle.put(worker)
