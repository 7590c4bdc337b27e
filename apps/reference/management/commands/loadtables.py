from typing import Any

from apps.common import commands
from apps.hydraulics.text import counted
from apps.reference import seeding
from apps.reference.models import TABLES


class Command(commands.Command):
    help = "Bring the reference tables up to the shipped ones, keeping every admin's edit."

    def handle(self, *args: Any, **options: Any) -> None:
        seeding.seed()
        rows = sum(model.objects.count() for model in TABLES)
        self.stdout.write(f"The reference tables are up to date, with {counted(rows, 'row')}.")
        for row in seeding.held_rows():
            self.stdout.write(f"Kept an admin's values in place of the shipped ones: {row}")
