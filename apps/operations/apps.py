from typing import Any

from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "apps.operations"

    def ready(self) -> None:
        from apps.common.database import migrated

        migrated.connect(_seed)


def _seed(**_: Any) -> None:
    from apps.reference.seeding import seed

    seed()
