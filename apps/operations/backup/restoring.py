"""Loading a backup into a database that holds nothing of anyone's."""

from itertools import islice

from django.contrib.contenttypes.models import ContentType
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model

from apps.common import database
from apps.common.errors import BadInput
from apps.operations.backup import layout
from apps.operations.backup.reading import Backup
from apps.signoff import search

# What migrating and seeding put into every new database. A change to a table leaves a Change row.
_SEEDED_APPS = ("auth", "contenttypes", "reference")
_NEVER_SEEDED = ("reference.change", "reference.price")


def restore(backup: Backup) -> None:
    """Every row goes in, or none. Stopped at any point, it leaves a database that Gradeline can start on."""
    with database.exclusively():
        applied, wanted = layout.applied_migrations(), set(backup.manifest.migrations)
        if layout.unknown_migrations(applied):
            raise BadInput("A later version of Gradeline has set up this database. Restore into a new one.")
        present = layout.models_at(applied)
        _refuse_data(present)
        if applied - wanted:
            _drop(present, applied)
        _migrate_to(wanted)
        try:
            with transaction.atomic():
                _refuse_data(backup.models)
                _load(backup)
        except (DataError, IntegrityError) as error:
            cause = str(error).splitlines()[0]
            raise BadInput(f"Nothing was restored: the database refused {backup.name}. {cause}") from None
        ContentType.objects.clear_cache()
        database.bring_up_to_date()


def _refuse_data(models: dict[str, type[Model]]) -> None:
    for label, model in models.items():
        seeded = model._meta.app_label in _SEEDED_APPS and label not in _NEVER_SEEDED
        if not seeded and model._base_manager.exists():
            raise BadInput(
                f"Nothing was restored: the database {connection.settings_dict['NAME']} already holds data. "
                "Point GRADELINE_DATA at a new folder, or DATABASE_URL at an empty database."
            )


def _drop(models: dict[str, type[Model]], applied: set[layout.Migration]) -> None:
    """The empty tables are newer than the backup's, and not every migration can be run backward."""
    with connection.schema_editor() as editor:
        for model in models.values():
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(model._meta.db_table)})
        recorder = MigrationRecorder(connection)
        for app, name in applied:
            recorder.record_unapplied(app, name)


def _migrate_to(wanted: set[layout.Migration]) -> None:
    executor = MigrationExecutor(connection)
    graph, done = executor.loader.graph, executor.loader.applied_migrations
    in_order = dict.fromkeys(step for target in sorted(wanted) for step in graph.forwards_plan(target))
    plan = [(graph.nodes[step], False) for step in in_order if step not in done]
    search.skip_first_index(plan)
    executor.migrate(None, plan=plan)


def _load(backup: Backup) -> None:
    """Plain SQL, so that no default, automatic time or signal alters a row. Keys are checked at the end."""
    quote = connection.ops.quote_name
    with connection.cursor() as cursor:
        for model in backup.models.values():
            cursor.execute(f"DELETE FROM {quote(model._meta.db_table)}")
        for label, model in backup.models.items():
            fields = layout.columns(model)
            insert = (
                f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(quote(f.column) for f in fields)}) "
                f"VALUES ({', '.join(['%s'] * len(fields))})"
            )
            rows = (
                [field.get_db_prep_save(value, connection) for field, value in zip(fields, row, strict=True)]
                for row in backup.rows(label)
            )
            while batch := list(islice(rows, 1 if any(map(layout.is_binary, fields)) else 100)):
                cursor.executemany(insert, batch)
        for statement in connection.ops.sequence_reset_sql(no_style(), list(backup.models.values())):
            cursor.execute(statement)
    connection.check_constraints()
