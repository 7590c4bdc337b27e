"""Slow requests run in other processes. Here they wait on a file, so nothing depends on the clock."""

import json
import os
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from apps.operations.lanes.dispatch import lane_of
from tests.installations import wait_until

PIPELINE = "/projects/1/pipelines/00000000-0000-0000-0000-000000000000"
FORM_WITH_FILE = {"CONTENT_TYPE": "multipart/form-data; boundary=x"}

# Settings under which each PDF leaves its process id in a file, and then waits until "go" exists.
HELD_PDFS = """
import os, time
import weasyprint
from config.settings import *

def write_pdf(*args, real=weasyprint.HTML.write_pdf, **options):
    (DATA_DIR / f"{os.getpid()}.pid").touch()
    while not (DATA_DIR / "go").exists():
        time.sleep(0.05)
    return real(*args, **options)

weasyprint.HTML.write_pdf = write_pdf
"""


@pytest.mark.parametrize(
    ("path", "more", "lane"),
    [
        ("/projects/1/pdf/", {}, "pdf"),
        ("/projects/1/revisions/2/pdf/", {}, "pdf"),
        ("/projects/1/revisions/2/approve/", {}, "pdf"),
        ("/blank-worksheets/surge.pdf", {}, "pdf"),
        (f"{PIPELINE}/sizes/", {}, "long"),
        (f"{PIPELINE}/import/", {}, "long"),
        ("/projects/1/survey/", {}, "long"),
        ("/projects/1/export.xlsx", {}, "long"),
        ("/projects/1/design.json", {}, "long"),
        ("/projects/upload/", FORM_WITH_FILE, "long"),
        ("/projects/1/attachments/add/", FORM_WITH_FILE, "long"),
        (f"{PIPELINE}/save/", {"CONTENT_LENGTH": "5000000"}, "long"),
        (f"{PIPELINE}/save/", FORM_WITH_FILE | {"HTTP_ACCEPT": "application/json"}, "quick"),
        ("/projects/upload/", FORM_WITH_FILE | {"CONTENT_LENGTH": "150000000"}, "quick"),
        ("/health/", {"CONTENT_LENGTH": "many"}, "quick"),
    ],
)
def test_each_request_has_its_lane(path, more, lane):
    assert lane_of({"PATH_INFO": path, **more}) == lane


def has_ended(pid):
    with suppress(ProcessLookupError):
        os.kill(pid, 0)
        return False
    return True


@pytest.mark.installation
def test_saves_pass_waiting_pdfs_and_a_dropped_pdf_is_stopped(install, database, tmp_path):
    site = install(database, WEB_CONCURRENCY="1")
    work = json.loads(site.python("from tests.operations.filling import busy_office; busy_office(1, 0)"))
    (tmp_path / "held.py").write_text(HELD_PDFS)
    site.environment |= {"PYTHONPATH": str(tmp_path), "DJANGO_SETTINGS_MODULE": "held"}
    server = (site.serve if database == "sqlite" else site.serve_as_container)().ready()
    data, sessions = site.folder / "data", work["sessions"]
    designer = server.visitor()
    designer.cookies["sessionid"] = sessions["designer"]
    designer.get("/account/")

    request = f"Host: localhost\r\nCookie: sessionid={sessions['approver']}\r\n\r\n"
    waiting = [socket.create_connection(("127.0.0.1", server.port)) for _ in range(12)]
    for connection in waiting:
        connection.sendall(f"GET /blank-worksheets/surge.pdf HTTP/1.1\r\n{request}".encode())
    (held,) = wait_until(lambda: list(data.glob("*.pid")), "a PDF to start")
    assert int(held.stem) != server.process.pid
    assert designer.save_length(*work["worksheets"][0], 1, 1234).status == 200
    assert server.is_healthy()

    for connection in waiting:
        connection.close()
    wait_until(lambda: has_ended(int(held.stem)), "the dropped PDF's process to end")
    (data / "go").touch()
    with ThreadPoolExecutor(3) as pool:
        replies = list(pool.map(designer.get, ["/blank-worksheets/surge.pdf"] * 3))
    assert [reply.content[:4] for reply in replies] == [b"%PDF"] * 3
    assert server.stop() == 0
    assert "ERROR" not in server.log and "Traceback" not in server.log
