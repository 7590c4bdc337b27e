from typing import Any

from django.core.management.base import CommandParser

from apps.common import commands
from apps.common.errors import BadInput
from apps.hydraulics.sizing.suggest import NoHeadLimit
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.errors import problem
from apps.projects.designfile.sizes import suggest_sizes, with_sizes
from apps.reference.live import live_tables


class Command(commands.Command):
    help = (
        "Print a design file with the least-cost pipe sizes.\n"
        "A pipeline that no sizes can make pass is left as it is, and standard error says why."
    )

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help="a design file, or - for standard input")

    def handle(self, *args: Any, **options: Any) -> None:
        file = io.read(commands.read_input(options["file"]))
        calculation = calculate(file, live_tables())
        suggestions = {}
        for number in range(len(file.pipelines)):
            try:
                suggestions[number] = suggest_sizes(calculation, number)
            except NoHeadLimit:
                cause = "a pump needs a head limit to size against; give its curve, or head_limit_ft"
                raise BadInput(str(problem(file, ("pipelines", number, "source"), cause))) from None
        for pipeline, suggestion in zip(file.pipelines, suggestions.values(), strict=True):
            notes = [
                f"{each.title} at “{pipeline.segments[each.index].name}”: {each.message}"
                for each in suggestion.obstacles
            ]
            if notes:
                notes.insert(0, "no sizes pass, so it is unchanged.")
            elif suggestion.caveats:
                notes = ["sized.", *suggestion.caveats]
            if notes:
                self.stderr.write(f"Pipeline “{pipeline.name}”: " + "\n  ".join(notes))
        self.stdout.write(io.write(with_sizes(calculation, suggestions)).decode(), ending="")
