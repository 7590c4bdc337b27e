from django.apps import AppConfig
from django.db.models.signals import post_migrate


class ReferenceConfig(AppConfig):
    name = "apps.reference"
    verbose_name = "Reference tables"

    def ready(self) -> None:
        from apps.reference.seeding import seed_after_migrating

        post_migrate.connect(seed_after_migrating, sender=self)
