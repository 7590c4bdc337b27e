"""The surge worksheet's rows."""

from functools import partial

from django.db.models import QuerySet

from apps.common.quantities import as_typed
from apps.common.templatetags.figures import status_mark
from apps.hydraulics.design import Design
from apps.hydraulics.results import Check, SurgeResult
from apps.hydraulics.text import fixed, plain
from apps.presentation.figures import surge
from apps.projects.designfile.errors import Path
from apps.projects.loading import Worked
from apps.projects.models import SurgeCheck
from apps.worksheets.sheets.base import Cell, Line, Reading, Sheet
from apps.worksheets.sheets.pipes import pipe_text, read_pipe
from apps.worksheets.sheets.thrust import follows_note

NUMBERS = [
    Cell("flow_gpm", "Flow", "gpm"),
    Cell("velocity_change_fps", "or velocity change", "ft/s"),
    Cell("working_psi", "Working pressure", "psi", help="Leave it blank for the pipe's allowable"),
    Cell("temperature_f", "Water", "°F", inherits="temperature_f"),
    Cell("length_ft", "Length", "ft", letter="L", help="From the valve back to the source"),
    Cell("closing_time_s", "Closing time", "s", letter="t", help=surge.CLOSING_NOTE),
]


class SurgeSheet(Sheet[SurgeCheck]):
    name, noun = "surge", "Surge"
    columns, outcome_headings = surge.COLUMNS, surge.TESTS
    cells = [
        Cell("name", "Name", control="name"),
        Cell("pipe", "Pipe", control="pipe", required=True, inherits="pipe"),
        *NUMBERS,
    ]

    def rows(self) -> QuerySet[SurgeCheck]:
        return self.project.surge_checks.all()

    def path(self) -> Path:
        return ("surge_checks",)

    def new_row(self, above: SurgeCheck | None) -> SurgeCheck:
        return SurgeCheck(project=self.project)

    def read(self, row: SurgeCheck, reading: Reading) -> None:
        self.read_name(row, reading)
        reading.into(row, *(cell.key for cell in NUMBERS))
        if row.follows_id:
            return
        row.pipe = reading.value("pipe", row.pipe, partial(read_pipe, lookup=self.lookup))
        if row.flow_gpm is None and row.velocity_change_fps is None and not reading.errors:
            reading.need("flow_gpm")
        if row.closing_time_s is not None and row.length_ft is None:
            reading.need("length_ft")

    def lines(self, worked: Worked) -> list[Line]:
        pairs = zip(worked.rows.surge_checks, worked.results.surge_checks, strict=True)
        return [_line(stored, row, worked.design) for stored, row in pairs]


def _line(stored: SurgeCheck, row: SurgeResult, design: Design) -> Line:
    typed = {"name": stored.name, "pipe": pipe_text(stored.pipe, row.check.pipe)}
    hints = {"working_psi": fixed(row.working_psi), "temperature_f": plain(row.check.temperature_f)}
    hints |= {
        key: plain(getattr(row, key), 2) for key in ("flow_gpm", "length_ft") if getattr(row, key) is not None
    }
    return Line(
        stored.pk,
        stored.version,
        typed | {cell.key: as_typed(getattr(stored, cell.key)) for cell in NUMBERS},
        hints,
        ("pipe",) if row.check.follows else (),
        [column.text(row) for column in surge.COLUMNS],
        [status_mark(status) for status in surge.statuses(row)],
        checks=[Check(row.code, row.status, None, row.message)] if row.message else [],
        origin=follows_note(design, row.check.follows),
    )
