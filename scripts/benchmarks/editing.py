"""Changing one cell of a worksheet, and opening one."""

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from scripts.benchmarks import harness
from scripts.benchmarks.harness import Row, at_most


def editor(document: dict[str, Any]) -> tuple[str, Callable[[], None]]:
    """A worksheet's address, and a function that changes a length on it: save, solve and redraw."""
    client, pipeline = harness.client(), harness.project_of(document).pipelines.get()
    url, segment, versions = (
        pipeline.get_absolute_url(),
        pipeline.segments.all()[pipeline.segments.count() // 2],
        count(1),
    )

    def edit() -> None:
        version = next(versions)
        fields = f"sheet=segments&id={segment.pk}&version={version}&cell.length_ft={100 + version}"
        answer = client.post(f"{url}save/", fields, "application/x-www-form-urlencoded")
        assert answer.status_code == 200

    return url, edit


def _queries(work: Callable[[], None]) -> int:
    with CaptureQueriesContext(connection) as counted:
        work()
    return len(counted)


def run() -> Iterator[Row]:
    (url, edit_20), (_, edit_200) = editor(harness.design(20)), editor(harness.design(200))
    stranger = Client(headers={"Host": "localhost"})
    short_s, long_s, sign_in_s = harness.median_seconds(
        edit_20, edit_200, lambda: stranger.get("/sign-in/"), repeat=41
    )
    work = "Change one cell of 20 rows"
    yield at_most(work, short_s * 1000, 50, "ms")
    yield at_most(work, short_s / sign_in_s, 8, "times the sign-in page", f"{sign_in_s * 1000:.1f} ms")
    yield at_most(
        "Change one cell of 200 rows", long_s / short_s, 10, "times 20 rows", f"{long_s * 1000:.0f} ms"
    )
    few, many = _queries(edit_20), _queries(edit_200)
    yield Row("Queries for one cell, 20 and 200 rows", "no growth", f"{few} and {many}", many <= few)
    yield at_most("Open a 20-row worksheet", len(harness.client().get(url).content) / 1000, 150, "kB")
