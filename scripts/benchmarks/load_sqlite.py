"""The same fifty people as in `load`, on the one process of `gradeline serve` and SQLite."""

from collections.abc import Iterator
from contextlib import closing

from django.conf import settings

from scripts.benchmarks import harness, load
from tests.installations import Installation


def run() -> Iterator[harness.Row]:
    with closing(Installation(settings.DATA_DIR, GRADELINE_DATA=str(settings.DATA_DIR))) as site:
        yield from load.measure(site.serve().ready(), "gradeline serve on SQLite")
