"""Real servers are killed and a real PostgreSQL is crashed, while people save and approve."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from hashlib import sha256
from threading import Event

import pytest

from tests.installations import NO_ANSWER, PATIENCE_S, kill, wait_until

pytestmark = pytest.mark.installation
EDITORS = 3

# Settings that make the first render fail, and the process die in the first approval that gets further.
FAULTY_SETTINGS = """
import os, signal
from django.db.models.signals import post_save
import weasyprint
from config.settings import *

def first_time(name):
    return not (DATA_DIR / name).exists() and not (DATA_DIR / name).touch()

def write_pdf(*args, real=weasyprint.HTML.write_pdf, **options):
    if first_time("failed"):
        raise MemoryError
    return real(*args, **options)

def die(instance, **_):
    if instance._meta.label == "signoff.Signature" and first_time("died"):
        os.kill(os.getpid(), signal.SIGKILL)

weasyprint.HTML.write_pdf = write_pdf
post_save.connect(die)
"""


class Office:
    """People who keep at their work, and send it again when there is no answer, as the page does."""

    def __init__(self, site, to_approve):
        code = f"from tests.operations.filling import busy_office; busy_office({EDITORS}, {to_approve})"
        self.site, self.work = site, json.loads(site.python(code))
        self.saved = {}  # the last version acknowledged, by row
        self.approved = []
        self.unanswered = 0
        self._closing = Event()

    def visitor(self, server, role):
        visitor = server.visitor()
        visitor.cookies["sessionid"] = self.work["sessions"][role]
        visitor.get("/account/")
        return visitor

    @contextmanager
    def working(self, server):
        designer, approver = self.visitor(server, "designer"), self.visitor(server, "approver")
        with ThreadPoolExecutor(EDITORS + 1) as pool:
            self._jobs = [pool.submit(self._edit, designer, each) for each in self.work["worksheets"]]
            self._jobs.append(pool.submit(self._approve, approver))
            try:
                yield
            finally:
                self._closing.set()
        for job in self._jobs:
            job.result()

    def wait_for_progress(self):
        before, approved = dict(self.saved), len(self.approved)

        def moved_on():
            for job in self._jobs:
                if job.done():
                    job.result()
            saving = sum(version > before.get(row, 1) + 2 for row, version in dict(self.saved).items())
            return saving == EDITORS and len(self.approved) > min(approved, len(self.work["checked"]) - 1)

        wait_until(moved_on, "saves and an approval")

    def _until_answered(self, send, *arguments, **fields):
        deadline = time.monotonic() + PATIENCE_S
        while time.monotonic() < deadline:
            with suppress(*NO_ANSWER):
                if (reply := send(*arguments, **fields)).status != 503:
                    return reply
            self.unanswered += 1
            time.sleep(0.2)
        raise AssertionError("The server did not recover.")

    def _edit(self, visitor, worksheet):
        path, row_id = worksheet
        for version in range(1, 5_000):
            # Had an acknowledged save been lost, the next would be refused as stale.
            reply = self._until_answered(visitor.save_length, path, row_id, version, 1001 + version)
            assert reply.status == 200, reply.text
            self.saved[row_id] = version + 1
            if self._closing.is_set():
                return

    def _approve(self, visitor):
        for path, fingerprint in self.work["checked"]:
            reply = self._until_answered(visitor.post, f"{path}approve/", fingerprint=fingerprint)
            assert reply.status == 302, reply.text
            self.approved.append(fingerprint)
            if self._closing.is_set():
                return

    def assert_nothing_is_lost(self):
        stored = self.site.contents()
        rows = {each["id"]: (each["version"], each["length_ft"]) for each in stored["projects.segment"]}
        for row_id, version in self.saved.items():
            assert rows[row_id] == (version, 1000 + version)

        revisions = {each["id"]: each for each in stored["signoff.revision"]}
        approvals = [each for each in stored["signoff.signature"] if each["step"] == "approved"]
        approved = [revisions[each["revision_id"]] for each in approvals]
        assert [each["fingerprint"] for each in approved] == self.approved
        assert {each["project_id"] for each in approved} == {
            each["id"] for each in stored["projects.project"] if each["status"] == "approved"
        }
        assert {each["pdf_id"] for each in approvals} == stored["files"].keys()
        for name, pdf in stored["files"].items():
            assert sha256(pdf).hexdigest() == name and pdf.rstrip().endswith(b"%%EOF")


def test_killing_the_server_amid_saves_and_approvals_loses_nothing_that_it_acknowledged(install, database):
    site = install(database, WEB_CONCURRENCY="2")
    start = site.serve if database == "sqlite" else site.serve_as_container
    office = Office(site, to_approve=8)
    server = start().ready()
    with office.working(server):
        for _ in range(2):
            office.wait_for_progress()
            kill(server.process)
            server = start(port=server.port)
        office.wait_for_progress()
    assert office.unanswered
    office.assert_nothing_is_lost()


def test_the_server_rides_out_a_postgresql_crash_under_load_unaided(install, cluster):
    site = install("postgresql", WEB_CONCURRENCY="2")
    office = Office(site, to_approve=8)
    server = site.serve_as_container().ready()
    onlooker = office.visitor(server, "designer")
    with office.working(server):
        office.wait_for_progress()
        cluster.crash()
        health, page = onlooker.get("/health/"), onlooker.get("/")
        cluster.start()
        office.wait_for_progress()
    assert (health.status, page.status) == (503, 503)
    assert "The database is not answering" in page.text
    assert server.is_healthy() and onlooker.get("/").status == 200
    office.assert_nothing_is_lost()


def test_an_approval_whose_pdf_fails_or_whose_process_dies_leaves_nothing_and_can_be_made_again(
    install, database, tmp_path
):
    site = install(database)
    office = Office(site, to_approve=1)
    ((path, fingerprint),) = office.work["checked"]
    (tmp_path / "faulty.py").write_text(FAULTY_SETTINGS)
    site.environment |= {"PYTHONPATH": str(tmp_path), "DJANGO_SETTINGS_MODULE": "faulty"}
    server = site.serve().ready()
    approver = office.visitor(server, "approver")

    assert "Nothing was approved" in approver.post(f"{path}approve/", fingerprint=fingerprint).text
    died = approver.post(f"{path}approve/", fingerprint=fingerprint)
    assert died.status == 500 and "Something went wrong" in died.text
    office.assert_nothing_is_lost()

    assert approver.post(f"{path}approve/", fingerprint=fingerprint).status == 302
    office.approved.append(fingerprint)
    office.assert_nothing_is_lost()
