import gc

from django.apps import AppConfig


class OperationsConfig(AppConfig):
    name = "apps.operations"

    def ready(self) -> None:
        # A long survey is many small objects, none of them garbage; looking every 700 costs a tenth more.
        gc.set_threshold(30_000)
