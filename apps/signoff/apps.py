from django.apps import AppConfig
from django.db import connection
from django.db.backends.signals import connection_created
from django.db.models.signals import pre_migrate


class SignoffConfig(AppConfig):
    name = "apps.signoff"

    def ready(self) -> None:
        from apps.projects import loading
        from apps.signoff import freezing, search

        connection_created.connect(search.teach_sqlite)
        if connection.connection is not None:
            search.teach_sqlite(connection)
        pre_migrate.connect(search.skip_first_index, sender=self)
        loading.read_signed_projects_with(freezing.current_calculation)
