from typing import Any

from django.core.management.base import CommandParser

from apps.common import commands
from apps.common.spreadsheets import write_csv
from apps.exchange.choices import HIDDEN_ROWS
from apps.exchange.surveys.agreement import DISTANCES
from apps.exchange.surveys.columns import FIGURES, ROLES, SurveyChoices
from apps.exchange.surveys.order import ORDERS
from apps.exchange.surveys.reading import DIRECTIONS, read_survey
from apps.exchange.surveys.shapes import Survey
from apps.exchange.surveys.strays import SIDE_SHOTS
from apps.exchange.units import ALONG_FEET_IN, FEET_IN

FLAGS: dict[str, dict[str, Any]] = {
    "line": {"help": 'which line, where the file holds several: its number, its name, "waypoints" or "all"'},
    "sheet": {"help": "which sheet of a workbook: its number or its name"},
    "hidden_rows": {"choices": list(HIDDEN_ROWS), "help": "what to do with rows that a workbook hides"},
    "horizontal_unit": {
        "choices": list(ALONG_FEET_IN),
        "metavar": "UNIT",
        "help": "of stations or coordinates: ft or m; also km, mi or deg",
    },
    "vertical_unit": {"choices": list(FEET_IN), "metavar": "UNIT", "help": "of elevations: ft or m"},
    "columns": {"metavar": "ROLES", "help": f"what each column holds, parted by commas: {', '.join(ROLES)}"},
    "decimal": {
        "choices": ["point", "comma"],
        "help": "the decimal mark, where 1,250 could be read two ways",
    },
    "distances": {"choices": list(DISTANCES), "help": "which to measure by, where a table has both"},
    "side_shots": {"choices": list(SIDE_SHOTS), "help": "what to do with shots that are off the line"},
    "order": {"choices": list(ORDERS), "help": "how to take points that double back"},
    "direction": {"choices": list(DIRECTIONS), "help": "reverse starts at the survey's far end"},
}


class Command(commands.Command):
    help = """Print a survey's stations and elevations, in feet, as CSV.

    It reads station tables and point files (CSV, TSV, XLSX), GPX, KML, KMZ and GeoJSON. What it
    took the file to mean, its warnings and each row that it left out, go to standard error."""
    prepares_database = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="FILE", help='the survey, or "-" for standard input')
        for key, settings in FLAGS.items():
            parser.add_argument(f"--{key.replace('_', '-')}", **settings)

    def handle(self, *args: Any, **options: Any) -> None:
        choices = SurveyChoices({key: options[key] for key in FLAGS if options[key]})
        survey = read_survey(commands.read_input(options["file"]), choices)
        self.stdout.write(
            write_csv([("station_ft", "elevation_ft"), *survey.points], for_excel=False).decode()
        )
        for note in _notes(survey, choices):
            self.stderr.write(note, style_func=str)


def _notes(survey: Survey, choices: SurveyChoices) -> list[str]:
    notes = [f"{survey.kind}: {len(survey.points):,} points."]
    if used := [
        f"{f'“{each.heading[:40]}”' if each.heading else f'column {number}'} is the {role}"
        for number, each in enumerate(choices.columns, 1)
        if (role := each.answer or each.found) in FIGURES
    ]:
        notes.append(f"Columns: {', '.join(used)} (--columns changes it).")
    notes += [
        f"{each.label}: {each.found_text} ({each.reason}; {each.flag} changes it)."
        for each in choices.made
        if not each.answer and each.key != "direction"
    ]
    notes += [f"Warning: {each}" for each in survey.warnings]
    return notes + [f"Left out {survey.numbering} {line}: {reason}" for line, reason in survey.left_out]
