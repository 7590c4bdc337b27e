"""What a backup holds. It is a ZIP file:

    manifest.json            the migrations that had been applied, and each table's count of rows
    tables/APP.MODEL.jsonl   a row a line, by field name
    files/SHA256             each PDF and attachment, which its row names by hash

Tables are read and written through the models as those migrations left them, never today's. So a later
version restores a backup by migrating to that state, loading it, and migrating on.
"""

from collections.abc import Iterable
from typing import Any, Literal

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from pydantic import BaseModel

from apps.hydraulics.text import counted
from apps.signoff.models import fingerprint_of

FORMAT = "gradeline-backup"
MANIFEST = "manifest.json"
# Who is signed in, and failed attempts. A session's key would let a backup's reader in.
_PASSING_APPS = ("sessions", "axes")

Migration = tuple[str, str]
Record = dict[str, Any]


class Manifest(BaseModel):
    format: Literal["gradeline-backup"] = "gradeline-backup"
    version: int = 1
    gradeline_version: str
    made_at: str
    migrations: list[Migration]
    rows: dict[str, int]

    def summary(self) -> str:
        kinds = {
            "projects.project": ("project", "projects"),
            "signoff.revision": ("revision", "revisions"),
            "projects.storedfile": ("stored file", "stored files"),
            "accounts.user": ("person", "people"),
        }
        return ", ".join(counted(self.rows.get(label, 0), *nouns) for label, nouns in kinds.items())


def table_path(label: str) -> str:
    return f"tables/{label}.jsonl"


def file_path(sha256: str) -> str:
    return f"files/{sha256}"


def applied_migrations() -> set[Migration]:
    loader = MigrationLoader(connection)
    return {
        each for each in loader.applied_migrations if is_kept(each[0]) and each[0] in loader.migrated_apps
    }


def is_kept(app: str) -> bool:
    return app not in _PASSING_APPS


def unknown_migrations(migrations: Iterable[Migration]) -> list[str]:
    known = MigrationLoader(None).graph.nodes
    return sorted(f"{app}.{name}" for app, name in migrations if (app, name) not in known)


def models_at(migrations: Iterable[Migration]) -> dict[str, type[Model]]:
    """Every table that these migrations make, many-to-many ones included, by label."""
    state = MigrationLoader(None).project_state(sorted(migrations))
    found = state.apps.get_models(include_auto_created=True)
    return {
        model._meta.label_lower: model
        for model in sorted(found, key=lambda model: model._meta.label_lower)
        if model._meta.managed and not model._meta.proxy
    }


def columns(model: type[Model]) -> list[Any]:
    return [field for field in model._meta.local_concrete_fields if not field.generated]


def is_binary(field: Any) -> bool:
    return field.get_internal_type() == "BinaryField"


def damage(label: str, record: Record) -> str:
    """How a record fails its own fingerprint, or ""."""
    if label == "signoff.revision":
        if fingerprint_of(record["design_file"], record["results"]) != record["fingerprint"]:
            revision = f"Revision {record['number']} of project {record['project_id']}"
            return f"{revision} does not match its fingerprint."
    elif label == "projects.storedfile" and record["content"] != record["sha256"]:
        return f"The stored file {record['sha256'][:12]} does not match its hash."
    return ""
