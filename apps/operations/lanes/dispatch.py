"""The WSGI application that sends each request to its lane."""

import logging
import select
import socket
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext, suppress
from functools import partial
from typing import Any
from weakref import WeakValueDictionary

from django.conf import settings
from django.core.handlers.wsgi import WSGIRequest, get_path_info
from django.http import HttpResponse, parse_cookie
from django.urls import Resolver404, resolve

from apps.common import disk, slow
from apps.common.limits import MAX_DESIGN_FILE_BYTES
from apps.common.worker import WorkerFailed
from apps.operations import errors
from apps.operations.lanes.child import Answer
from apps.operations.lanes.pool import POLL_S, Dropped, ProcessPool

QUICK = "quick"
SERVER_THREADS = 64
MOST_SLOW_REQUESTS = 40  # running or waiting; the rest of the server's threads are for quick ones
_SHARE_PER_BROWSER = {QUICK: 2, slow.LONG: 1, slow.PDF: 1}
_LARGE_BODY_BYTES = 256 * 1024
_LARGEST_BODY_BYTES = MAX_DESIGN_FILE_BYTES + 1024 * 1024

Environ = dict[str, Any]
logger = logging.getLogger(__name__)


def lane_of(environ: Environ) -> str:
    length = _content_length(environ)
    if length > _LARGEST_BODY_BYTES:
        return QUICK  # Django streams it to a temporary file and refuses it, with none of it in memory.
    with suppress(Resolver404):
        if marked := getattr(resolve(get_path_info(environ)).func, "lane", None):
            return marked
    is_form_with_file = environ.get("CONTENT_TYPE", "").startswith("multipart/")
    # A script's save may be multipart too, but it asks for JSON.
    is_upload = is_form_with_file and environ.get("HTTP_ACCEPT") != "application/json"
    return slow.LONG if is_upload or length > _LARGE_BODY_BYTES else QUICK


class Lanes:
    """Wraps Django's `application`. The server must have SERVER_THREADS threads."""

    def __init__(self, application: Any, quick_threads: int, processes_per_lane: int) -> None:
        self._application = application
        self._quick = ThreadPoolExecutor(quick_threads, QUICK)
        self._pools = {lane: ProcessPool(processes_per_lane) for lane in (slow.LONG, slow.PDF)}
        self._slow_places = threading.Semaphore(MOST_SLOW_REQUESTS)
        self._shares: WeakValueDictionary[tuple[str, str], threading.Semaphore] = WeakValueDictionary()
        self._shares_lock = threading.Lock()
        # After each row that a query reads, a save waits this long for a thread that draws a large page.
        sys.setswitchinterval(0.0005)

    def warm_up(self) -> None:
        self._pools[slow.LONG].warm_up()

    def close(self) -> None:
        self._quick.shutdown(wait=False, cancel_futures=True)
        for pool in self._pools.values():
            pool.close()

    def __call__(self, environ: Environ, start_response: Callable[..., Any]) -> Iterable[bytes]:
        lane = lane_of(environ)
        session = parse_cookie(environ.get("HTTP_COOKIE", "")).get(settings.SESSION_COOKIE_NAME, "")
        try:
            if lane == QUICK:
                with self._share(lane, session, environ) if session else nullcontext():
                    return self._quick.submit(self._application, environ, start_response).result()
            answer = self._answer_in_child(lane, session, environ)
        except Dropped:
            answer = Answer("503 Service Unavailable", [("Content-Length", "0")], b"")
        start_response(answer.status, answer.headers)
        return [answer.body]

    def _answer_in_child(self, lane: str, session: str, environ: Environ) -> Answer:
        if not self._slow_places.acquire(blocking=False):
            return _as_answer(errors.busy(WSGIRequest(environ)))
        try:
            with self._share(lane, session, environ):
                body = environ["wsgi.input"].read(_content_length(environ))
                plain = {key: value for key, value in environ.items() if isinstance(value, str)}
                answer = self._pools[lane].answer(plain, body, partial(_is_dropped, environ))
        except WorkerFailed:
            logger.exception("The process that was answering %s failed", environ["PATH_INFO"])
            return _as_answer(errors.server_error(WSGIRequest(environ)))
        finally:
            self._slow_places.release()
        if answer.status.startswith(str(errors.DISK_FULL)):
            disk.note_full()
        return answer

    @contextmanager
    def _share(self, lane: str, session: str, environ: Environ) -> Iterator[None]:
        """Wait until this browser has less than its share of the lane. Raises Dropped."""
        with self._shares_lock:
            share = self._shares.setdefault((lane, session), threading.Semaphore(_SHARE_PER_BROWSER[lane]))
        while not share.acquire(timeout=POLL_S):
            if _is_dropped(environ):
                raise Dropped
        try:
            yield
        finally:
            share.release()


def _content_length(environ: Environ) -> int:
    try:
        return max(0, int(environ.get("CONTENT_LENGTH") or 0))
    except ValueError:
        return 0


def _is_dropped(environ: Environ) -> bool:
    """Whether the browser has left a request that only reads. One that changes something is carried out."""
    if environ["REQUEST_METHOD"] not in ("GET", "HEAD"):
        return False
    if connection := environ.get("gunicorn.socket"):
        try:
            return bool(select.select([connection], [], [], 0)[0]) and not connection.recv(1, socket.MSG_PEEK)
        except OSError:
            return True
        except ValueError:  # A TLS socket cannot be peeked at.
            return False
    return environ.get("waitress.client_disconnected", bool)()


def _as_answer(response: HttpResponse) -> Answer:
    return Answer(f"{response.status_code} {response.reason_phrase}", [*response.items()], response.content)
