"""Search works on a PostgreSQL whose pg_trgm cannot be used."""

import psycopg
import pytest

pytestmark = pytest.mark.installation


def test_the_server_starts_and_searches_without_trigrams(install, cluster):
    with psycopg.connect(cluster.url, autocommit=True) as database:
        # It is installed, but not where Gradeline looks.
        database.execute("CREATE SCHEMA elsewhere")
        database.execute("CREATE EXTENSION pg_trgm SCHEMA elsewhere")
    server = install("postgresql").serve("--demo").ready()
    page = server.demo_visitor("designer").get("/?q=TROUGH")
    assert page.status == 200 and "roughs</a>" in page.text
    assert "Search has no index" in server.log and "Traceback" not in server.log
