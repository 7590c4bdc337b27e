"""Finding projects by words, at a cost that does not grow with their number."""

import logging
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.db.models import TextField, Value
from django.db.models.expressions import RawSQL
from django.db.models.lookups import Contains

from apps.common.folding import DROPPED, REPLACED, folded
from apps.projects.models import ProjectQuerySet

MOST_WORDS = 8
# The expression of the first index, which a released migration makes.
_TEXT = (
    "lower(' ' || {0}name || ' ' || {0}operator || ' ' || {0}farm || ' ' || {0}county"
    " || ' ' || {0}field_office)"
)
_WORDS = "{0}name || ' ' || {0}operator || ' ' || {0}farm || ' ' || {0}county || ' ' || {0}field_office"
logger = logging.getLogger(__name__)


def _folded_sql(vendor: str, table: str = "") -> str:
    """`folded`, in SQL.

    PostgreSQL uses its index only for this very expression, so a change needs a migration.
    """
    words = "' ' || " + _WORDS.format(table)
    if vendor != "postgresql":
        return f"gradeline_folded({words})"
    found = ("".join(REPLACED) + DROPPED).replace("'", "''")
    return f"lower(translate({words}, '{found}', '{''.join(REPLACED.values())}'))"


def matching(projects: ProjectQuerySet, typed: str) -> ProjectQuerySet:
    """Those that hold every word. One or two letters must start a word, which is what trigrams can find."""
    text = RawSQL(_folded_sql(connection.vendor, "projects_project."), (), TextField())
    for word in folded(typed).split()[:MOST_WORDS]:
        projects = projects.filter(Contains(text, Value(word if len(word) > 2 else f" {word}")))
    return projects


def teach_sqlite(connection: Any, **_: Any) -> None:
    """For the `connection_created` signal."""
    if connection.vendor == "sqlite":
        connection.connection.create_function("gradeline_folded", 1, folded, deterministic=True)


def has_trigrams() -> bool:
    """Whether PostgreSQL's pg_trgm is there, or can be added. Search works without it, only more slowly."""
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
            cursor.execute("CREATE TEMPORARY TABLE trigram_trial (words text)")
            cursor.execute("CREATE INDEX ON trigram_trial USING gin (words gin_trgm_ops)")
            cursor.execute("DROP TABLE trigram_trial")
    except DatabaseError as error:
        logger.warning("Search has no index, since pg_trgm cannot be used: %s", str(error).splitlines()[0])
        return False
    return True


def skip_first_index(plan: Any = None, **_: Any) -> None:
    """Leave the first index out of a plan of migrations.

    It fails without pg_trgm, and a later one replaces it.
    """
    for migration, _backward in plan or ():
        if (migration.app_label, migration.name) == ("signoff", "0003_project_search"):
            migration.operations = []


def add_folded_index(apps: Any, editor: Any) -> None:
    """For a migration's RunPython. SQLite serves one office, and simply reads the rows."""
    remove_index(apps, editor)
    if editor.connection.vendor == "postgresql" and has_trigrams():
        editor.execute(
            f"CREATE INDEX project_search ON projects_project USING gin (({_folded_sql('postgresql')}) "
            "gin_trgm_ops) "
            "WITH (fastupdate = off)"
        )
        editor.execute("ALTER INDEX project_search ALTER COLUMN 1 SET STATISTICS 1000")


def add_index(_apps: Any, editor: Any) -> None:
    """For a migration's RunPython. SQLite serves one office, and simply reads the rows."""
    if editor.connection.vendor == "postgresql":
        editor.execute("CREATE EXTENSION IF NOT EXISTS pg_trgm")
        editor.execute(
            f"CREATE INDEX project_search ON projects_project USING gin (({_TEXT.format('')}) gin_trgm_ops) "
            "WITH (fastupdate = off)"
        )
        # The usual 100 samples often make a rare word look common, and the index is then passed over.
        editor.execute("ALTER INDEX project_search ALTER COLUMN 1 SET STATISTICS 1000")


def remove_index(_apps: Any, editor: Any) -> None:
    editor.execute("DROP INDEX IF EXISTS project_search")
