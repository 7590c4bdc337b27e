"""Fifty people each edit a cell of their own 20-row worksheet every 2 s, while a PDF is made every 10 s.

The server is the container's, on PostgreSQL; it shares this machine with the people, over loopback.
"""

import os
import statistics
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass

from django.conf import settings
from django.urls import reverse

from apps.projects.models import Segment
from scripts.benchmarks import harness
from tests.installations import NO_ANSWER, Installation, Reply, Server, Visitor

POSTGRESQL = True
PEOPLE, ROWS = 50, 20
EDIT_EVERY_S, PDF_EVERY_S, DURATION_S = 2, 10, 120
GRACE_S = 30  # An overloaded server is given this long to catch up, and then the run stops.


@dataclass(frozen=True)
class Attempt:
    seconds: float
    succeeded: bool


def run() -> Iterator[harness.Row]:
    variables = {"DATABASE_URL": os.environ["DATABASE_URL"], "GRADELINE_SECRET_KEY": settings.SECRET_KEY}
    with closing(Installation(settings.DATA_DIR, WEB_CONCURRENCY="4", **variables)) as site:
        yield from measure(site.serve_as_container().ready(), "gunicorn on PostgreSQL")


def measure(server: Server, name: str) -> Iterator[harness.Row]:
    editors = [Editor(server, number) for number in range(PEOPLE)]
    pdf_url = reverse("signoff:pdf", args=[harness.project(ROWS).pk])
    printer = signed_in(server, "printer")
    for editor in editors:
        editor.visitor.get(editor.url)

    start = time.monotonic() + 1
    with ThreadPoolExecutor(PEOPLE + 1) as pool:
        printing = pool.submit(_repeat, lambda: printer.get(pdf_url), start, PDF_EVERY_S)
        editing = [
            pool.submit(_repeat, editor.edit, start + EDIT_EVERY_S * number / PEOPLE, EDIT_EVERY_S)
            for number, editor in enumerate(editors)
        ]
    edits, pdfs = [each for job in editing for each in job.result()], printing.result()

    errors = sum(not each.succeeded for each in edits + pdfs)
    unsent = PEOPLE * DURATION_S // EDIT_EVERY_S - len(edits)
    lost = sum(editor.lost() for editor in editors)
    work = f"{PEOPLE} people editing for {DURATION_S} s, {name}"
    counts = f"{errors} errors and {lost} lost in {len(edits):,} edits and {len(pdfs)} PDFs"
    counts += f"; {unsent:,} edits never had their turn" if unsent else ""
    yield harness.Row(work, "no error, no lost edit", counts, not (errors or lost or unsent))
    percentiles_ms = [1000 * each for each in statistics.quantiles([each.seconds for each in edits], n=100)]
    detail = f"median {percentiles_ms[49]:,.0f} ms; a PDF {statistics.median(x.seconds for x in pdfs):.1f} s"
    yield harness.at_most(f"{work}: 95% of edits", percentiles_ms[94], 300, "ms", detail)


class Editor:
    def __init__(self, server: Server, number: int) -> None:
        pipeline = harness.project(ROWS).pipelines.get()
        self.visitor, self.url = signed_in(server, f"editor-{number}"), pipeline.get_absolute_url()
        self.rows = list(pipeline.segments.all())  # as the server has acknowledged them
        self.turn = 0

    def edit(self) -> Reply:
        self.turn += 1
        row, length_ft = self.rows[self.turn % ROWS], 300 + self.turn
        reply = self.visitor.save_length(self.url, row.pk, row.version, length_ft)
        if reply.status == 200:
            row.version, row.length_ft = row.version + 1, length_ft
        return reply

    def lost(self) -> int:
        """Each edit adds 1 to its row's version, so one that was later typed over is still counted."""
        stored = Segment.objects.in_bulk([row.pk for row in self.rows])
        return sum(
            max(row.version - stored[row.pk].version, row.length_ft != stored[row.pk].length_ft)
            for row in self.rows
        )


def signed_in(server: Server, username: str) -> Visitor:
    visitor = server.visitor()
    visitor.cookies["sessionid"] = harness.client(harness.person(username)).cookies["sessionid"].value
    return visitor


def _repeat(send: Callable[[], Reply], start: float, every_s: int) -> list[Attempt]:
    """Time counts from when a request was due, so a server that falls behind is charged for the wait."""
    attempts = []
    for due in (start + offset_s for offset_s in range(0, DURATION_S, every_s)):
        if time.monotonic() > start + DURATION_S + GRACE_S:
            break
        time.sleep(max(0, due - time.monotonic()))
        try:
            succeeded = send().status == 200
        except NO_ANSWER:
            succeeded = False
        attempts.append(Attempt(time.monotonic() - due, succeeded))
    return attempts
