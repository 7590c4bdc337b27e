from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_migrate

from apps.common.database import migrated


class ReferenceConfig(AppConfig):
    name = "apps.reference"
    verbose_name = "Reference tables"

    def ready(self) -> None:
        from apps.reference import seeding

        def seed(**_: Any) -> None:
            seeding.seed()

        # A new version may correct a fixture and bring no migration.
        migrated.connect(seed, weak=False)
        post_migrate.connect(seeding.seed_after_migrating, sender=self)
