"""How long a save takes on `gradeline serve` while someone else asks for the slowest things."""

import socket
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from django.conf import settings
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import reverse

from scripts.benchmarks import harness, load
from scripts.benchmarks.refusals import UPLOADS, upload_page
from tests.installations import Installation, Server


def _bother(server: Server) -> None:
    project, visitor = harness.project(200), load.signed_in(server, "other")
    base, sheet = project.get_absolute_url(), project.pipelines.get().get_absolute_url()
    request = (
        f"GET {base}pdf/ HTTP/1.1\r\nHost: localhost\r\nCookie: "
        f"sessionid={visitor.cookies['sessionid']}\r\n\r\n"
    )
    for _ in range(9):
        with socket.create_connection(("127.0.0.1", server.port)) as dropped:
            dropped.sendall(request.encode())
            time.sleep(0.3)
    largest = harness.project(1000)
    for path in (
        f"{base}pdf/",
        f"{sheet}sizes/",
        largest.pipelines.get().get_absolute_url(),
        f"{largest.get_absolute_url()}sign-off/",
        f"{largest.get_absolute_url()}materials/",
        reverse("exchange:export", args=[largest.pk, "xlsx"]),
    ):
        assert visitor.get(path).status == 200, path
    for make in UPLOADS.values():
        kind, content = make()
        fields = {
            "file": SimpleUploadedFile("file", content),
            "csrfmiddlewaretoken": visitor.cookies["csrftoken"],
        }
        body = encode_multipart(BOUNDARY, fields | {"office": project.office_id})
        reply = visitor.request(
            "POST", upload_page(kind, project), body, **{"Content-Type": MULTIPART_CONTENT}
        )
        assert reply.status in (400, 422), reply.status


def run() -> Iterator[harness.Row]:
    with closing(Installation(settings.DATA_DIR, GRADELINE_DATA=str(settings.DATA_DIR))) as site:
        server = site.serve().ready()
        editor, times_s = load.Editor(server, 1), []
        editor.visitor.get(editor.url)
        with ThreadPoolExecutor(1) as pool:
            bothering = pool.submit(_bother, server)
            while not bothering.done():
                started = time.perf_counter()
                assert editor.edit().status == 200
                times_s.append(time.perf_counter() - started)
                time.sleep(0.1)
            bothering.result()
    work = "A save, beside dropped PDFs, 1,000-row pages and oversized files"
    yield harness.at_most(work, max(times_s), 1, "s", f"slowest of {len(times_s)}")
