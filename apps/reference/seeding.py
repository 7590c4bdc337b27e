"""Bringing the database's tables up to the shipped ones, without undoing an admin's edit."""

from typing import Any
from uuid import UUID, uuid4

from django.db import DEFAULT_DB_ALIAS, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from apps.reference import changes
from apps.reference.models import TABLES, Edition, TableRow, Values
from apps.reference.shipped import fixtures_sha256, shipped_values

REASON = "Shipped with a new version of Gradeline"


def seed() -> None:
    """One query when the fixtures are those last loaded. Safe when two processes start at once."""
    digest = fixtures_sha256()
    loaded = Edition.objects.filter(fixtures_sha256=digest)
    if loaded.exists():
        return
    with transaction.atomic():
        Edition.renew()
        if not loaded.exists():
            batch = uuid4()
            for model in TABLES:
                _seed_table(model, batch)
            Edition.objects.update(fixtures_sha256=digest)


def seed_after_migrating(using: str, plan: Any = None, **_: Any) -> None:
    """Django also sends this after a flush, with no plan."""
    if using != DEFAULT_DB_ALIAS:
        return
    if plan is not None:
        executor = MigrationExecutor(connection)
        if executor.migration_plan(executor.loader.graph.leaf_nodes("reference")):
            return
    seed()


def held_rows() -> list[TableRow]:
    """Rows that kept an admin's values when a new version shipped others."""
    return [row for model in TABLES for row in model.objects.filter(update_held=True).order_by("pk")]


def _seed_table(model: type[TableRow], batch: UUID) -> None:
    shipped = {model.key_of(values): values for values in shipped_values(model)}
    stored = {row.key: row for row in model.objects.all()}
    added = model.objects.bulk_create(
        model(key=key, shipped=values, **values) for key, values in shipped.items() if key not in stored
    )
    if stored:
        for row in added:
            changes.record(row, None, None, REASON, batch)
    for key, row in stored.items():
        if key in shipped:
            _update(row, shipped[key], batch)
        elif row.shipped is not None and not model.fixed_rows:
            _update(row, row.shipped | {"retired": True}, batch)


def _update(row: TableRow, values: Values, batch: UUID) -> None:
    # Designs name the row as it was first spelt.
    values = values | {name: getattr(row, name) for name in row.key_fields}
    if values == row.shipped:
        return
    before = row.values()
    if row.shipped is None or row.edited:
        row.update_held = True
        # A column that is new in this version holds nobody's edit.
        row.take({name: value for name, value in values.items() if name not in (row.shipped or values)})
    else:
        row.take(values)
    row.shipped = values
    row.save()
    if row.values() != before:
        changes.record(row, before, None, REASON, batch)
