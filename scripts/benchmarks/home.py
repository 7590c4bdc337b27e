"""The home page and search with 100,000 projects, against the same with 100.

Both sets stand in one database, in two schemas, so that their requests can take turns. Half of the
projects are in one office and the rest are spread over 49. Each page is timed for a member of the big
office, of a small one, and of all 50; the worst ratio is reported.
"""

import gc
import random
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any

from django.db import connection
from django.db.models import Model
from django.test import Client
from django.utils import timezone

from apps.accounts.models import Office, User
from apps.projects.models import Project, Status
from apps.signoff import search
from apps.signoff.models import Revision, Signature, Step
from scripts.benchmarks import harness

POSTGRESQL = True
FEW, MANY = 100, 100_000
JOBS = ["Spring to troughs", "Well and tank", "Drip lines", "Orchard main", "Upper pasture", "Pond to barn"]
SYLLABLES = [
    "har",
    "man",
    "mil",
    "ler",
    "ben",
    "nett",
    "kis",
    "mor",
    "ell",
    "wood",
    "ford",
    "van",
    "ro",
    "dy",
]
PAGES = {
    "Home page": [{}, {"status": "checked"}, {"status": "archived"}, {"page": "2"}],
    "Search": [
        {"q": words} for words in ("spring", "harmil", "tract 4242", "well woodford", "nowhere", "zq")
    ],
}


def run() -> Iterator[harness.Row]:
    offices = Office.objects.bulk_create(Office(name=f"Office {number}") for number in range(50))
    designer = User.objects.create_user("designer")
    clients = {}
    for who, theirs in (
        ("big office", offices[:1]),
        ("small office", offices[1:2]),
        ("all offices", offices),
    ):
        user = User.objects.create_user(who)
        user.offices.set(theirs)
        user.authorities.create(practice="516", job_class=3)
        clients[who] = harness.client(user)

    _execute("CREATE SCHEMA few")
    for model in (Project, Revision, Signature):
        table = model._meta.db_table
        _execute(f"CREATE TABLE few.{table} (LIKE public.{table} INCLUDING ALL)")
    _execute("DROP INDEX public.project_search")  # It is far quicker to build once the rows are in.
    for schema, count in (("few", FEW), ("public", MANY)):
        _execute(f"SET search_path = {schema}, public")
        _fill(count, offices, designer)
    with connection.schema_editor() as editor:
        search.add_index(None, editor)
    _execute("VACUUM ANALYZE")

    gc.freeze()  # Or the collection before each timing takes longer than the page.
    for work, queries in PAGES.items():
        timed = []
        for who, client in clients.items():
            for query in queries:
                few, many = harness.median_seconds(
                    *(_getter(each, client, query) for each in ("few", "public"))
                )
                asked = " ".join(f"{key}={value}" for key, value in query.items()) or "first page"
                timed.append(
                    (many / few, f"worst: {who}, {asked}; {many * 1e3:.1f} ms against {few * 1e3:.1f}")
                )
        ratio, detail = max(timed)
        yield harness.at_most(f"{work}, {MANY:,} projects on PostgreSQL", ratio, 2, f"times {FEW}", detail)


def _execute(sql: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(sql)


def _getter(schema: str, client: Client, query: dict[str, str]) -> Callable[[], None]:
    def get() -> None:
        _execute(f"SET search_path = {schema}, public")
        if (status := client.get("/", query).status_code) != 200:
            raise RuntimeError(f"The home page answered {status}.")

    return get


def _fill(count: int, offices: list[Office], designer: User) -> None:
    chance, now = random.Random(1), timezone.now()

    def word() -> str:
        return "".join(chance.choices(SYLLABLES, k=chance.choice((2, 3)))).capitalize()

    projects = []
    for number in range(count):
        (status,) = chance.choices(Status.values, weights=(30, 10, 10, 50))
        projects.append(
            {
                "id": number,
                "office_id": (offices[0] if number % 2 else offices[1 + number // 2 % 49]).pk,
                "name": f"{chance.choice(JOBS)}, {word()}",
                "operator": f"{word()} {word()}",
                "farm": f"Tract {chance.randrange(10_000)}",
                "county": f"County {chance.randrange(55)}",
                "practice": chance.choice(("430", "516")),
                "job_class": chance.randint(1, 5),
                "status": status,
                "signed_reference": None if status == Status.DRAFT else "{}",
                "archived": chance.random() < 0.1,
                "updated_at": now - timedelta(hours=count - number),
            }
        )
    signed = [each["id"] for each in projects if each["status"] != Status.DRAFT]
    _copy(Project(created_by=designer, updated_by=designer), projects)
    _copy(Revision(number=1), [{"id": each, "project_id": each} for each in signed])
    _copy(
        Signature(step=Step.DESIGNED, user=designer), [{"id": each, "revision_id": each} for each in signed]
    )


def _copy(pattern: Model, rows: list[dict[str, Any]]) -> None:
    """Insert `rows`, with `pattern`'s values in their other columns."""
    fields = pattern._meta.fields
    usual = {
        each.column: each.get_db_prep_save(getattr(pattern, each.attname), connection) for each in fields
    }
    sql = f"COPY {pattern._meta.db_table} ({', '.join(usual)}) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(sql) as copy:
        for row in rows:
            copy.write_row(tuple((usual | row).values()))
