"""What runs in a child process: one whole request at a time, through all of Django's middleware."""

import sys
import time
from dataclasses import dataclass
from io import BytesIO
from typing import Any

from django.conf import settings
from django.core.servers.basehttp import get_internal_wsgi_application


@dataclass(frozen=True)
class Answer:
    status: str
    headers: list[tuple[str, str]]
    body: bytes
    processor_s: float = 0


def warm_up() -> None:
    get_internal_wsgi_application()


def answer(environ: dict[str, Any], body: bytes, allowed_hosts: list[str]) -> Answer:
    """`gradeline serve` adds to ALLOWED_HOSTS as it starts, so they come with the request."""
    application: Any = get_internal_wsgi_application()
    settings.ALLOWED_HOSTS = allowed_hosts
    started: list[Any] = []
    start_s = time.process_time()
    streams = {"wsgi.input": BytesIO(body), "wsgi.errors": sys.stderr}
    response = application(environ | streams, lambda *status_and_headers: started.extend(status_and_headers))
    try:
        content = b"".join(response)
    finally:
        response.close()
    return Answer(started[0], started[1], content, time.process_time() - start_s)
