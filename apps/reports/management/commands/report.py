from pathlib import Path
from typing import Any

from django.core.management.base import CommandParser

from apps.common import commands
from apps.common.errors import BadInput
from apps.common.pdf import PangoMissing
from apps.projects import attachments
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.reference.live import live_tables
from apps.reports.package import NoSuchSheet, render_package


class Command(commands.Command):
    help = "Write a design file's package as a PDF, as an unsigned draft."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a design file, or - for standard input")
        parser.add_argument("-o", "--output", required=True, metavar="OUT.pdf", help="the PDF to write")
        parser.add_argument(
            "--sheet",
            metavar="NAME",
            help="one worksheet alone: pipeline-N or well-N (N counts the pipelines from 1), "
            "thrust, surge or materials",
        )

    def handle(self, *args: Any, file: str, output: str, sheet: str | None, **options: Any) -> None:
        design = io.read(commands.read_input(file))
        if file != "-" and Path(output).exists() and Path(output).samefile(file):
            raise BadInput(f"{output} is the design file itself; name another file for the PDF.")
        contents = attachments.carried(design)
        try:
            pdf = render_package(calculate(design, live_tables()), sheet=sheet, contents=contents)
        except (NoSuchSheet, PangoMissing) as error:
            raise BadInput(str(error)) from None
        commands.write_output(output, pdf)
        if sheet is None and (note := attachments.missing_note(design, contents)):
            self.stderr.write(note)
