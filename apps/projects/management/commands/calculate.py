from typing import Any

from django.core.management.base import CommandParser

from apps.common import commands
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.output import results_json
from apps.reference.live import live_tables


class Command(commands.Command):
    help = "Print a design file's results as JSON."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="the design file, or - for standard input")

    def handle(self, *args: Any, **options: Any) -> None:
        calculation = calculate(io.read(commands.read_input(options["file"])), live_tables())
        self.stdout.write(results_json(calculation))
