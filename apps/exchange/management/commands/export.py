from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.common import commands
from apps.common.errors import BadInput
from apps.exchange.exports import epanet
from apps.exchange.exports.formats import FORMATS
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.reference.live import live_tables


class Command(commands.Command):
    help = """Write a design as .inp (EPANET), .xlsx (worksheets) or .csv (materials).

    What an EPANET file cannot carry is listed in the file and on standard error."""

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help='the design file, or "-" for standard input')
        parser.add_argument(
            "-o", "--output", metavar="OUT", required=True, help="its extension picks the format"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        extension = Path(options["output"]).suffix.lower().removeprefix(".")
        if extension not in FORMATS:
            raise BadInput(
                f"{options['output']} must end in .inp (EPANET), .xlsx (worksheets) or .csv (materials)."
            )
        calculation = calculate(io.read(commands.read_input(options["file"])), live_tables())
        commands.write_output(options["output"], FORMATS[extension].write(calculation))
        if extension == "inp":
            notes = [f"- {note}" for note in epanet.omissions(calculation)]
            self.stderr.write("\n".join(["Not carried, or carried in another form:", *notes]), style_func=str)
