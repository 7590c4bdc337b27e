"""Finding projects by words, at a cost that does not grow with their number."""

from typing import Any

from django.db.models import TextField, Value
from django.db.models.expressions import RawSQL
from django.db.models.functions import Lower
from django.db.models.lookups import Contains

from apps.projects.models import ProjectQuerySet

MOST_WORDS = 8
# PostgreSQL uses the index only for this very expression, so a change here needs a migration.
_TEXT = (
    "lower(' ' || {0}name || ' ' || {0}operator || ' ' || {0}farm || ' ' || {0}county"
    " || ' ' || {0}field_office)"
)


def matching(projects: ProjectQuerySet, typed: str) -> ProjectQuerySet:
    """Those that hold every word. One or two letters must start a word, which is what trigrams can find."""
    words = typed.replace(",", " ").split()[:MOST_WORDS]
    text = RawSQL(_TEXT.format("projects_project."), (), TextField())
    for word in words:
        projects = projects.filter(Contains(text, Lower(Value(word if len(word) > 2 else f" {word}"))))
    return projects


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
