"""The grid of the friction-loss worksheet, with the columns of form WVENG-93."""

import re

from django.utils.text import Truncator

from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import plain
from apps.hydraulics.vocabulary import ROLES
from apps.presentation.figures import friction
from apps.reports.checks import Checks
from apps.reports.grids import STATUS_WORDS, Cell, Grid, Heading, Remark, Row

MOST_NOTE_IN_CELL = 34  # characters, or twice that with no fittings; a longer note goes under its row
_INSIDE_A_FITTING = re.compile(r"(?<!,) (?!\()")  # spaces at which a line should not break

HEADINGS = [
    Heading("Name, type and start", share=9),
    Heading("Pipe size and material", share=9),
    Heading("Design flow", "gpm", typed=True),
    Heading("End elev.", "ft", typed=True),
    Heading("Pipe length", "ft", "a", typed=True),
    Heading("Fittings, devices and outlet", share=10),
    *(Heading.of(column, unit=column.unit.replace("/100 ", " per 100\xa0")) for column in friction.COLUMNS),
    Heading("Check"),
]


def friction_grid(result: PipelineResult, index: int, checks: Checks) -> Grid:
    return Grid(HEADINGS, [_row(result, row, checks.on(index, row.index)) for row in result.segments])


def _row(result: PipelineResult, row: SegmentResult, checks: list[Remark]) -> Row:
    segment, notes = row.segment, ". ".join(friction.notes(row))
    fittings = _INSIDE_A_FITTING.sub("\N{NO-BREAK SPACE}", friction.fittings_text(segment))
    is_short = len(notes) <= MOST_NOTE_IN_CELL * (1 if fittings else 2)
    start = "the source" if segment.parent is None else Truncator(friction.start_name(result, row)).chars(40)
    flow = plain(row.flow_gpm, 2)
    cells: list[Cell] = [
        (segment.name, f"{ROLES[segment.role]}, from {start}"),
        (
            segment.pipe.label,
            f"Bore {plain(segment.pipe.inside_diameter_in)} in, C {plain(segment.c_factor)}",
        ),
        flow if segment.typed_flow_gpm is None else (flow, "typed"),
        plain(segment.end_elevation_ft, 2),
        plain(segment.length_ft, 2),
        (fittings, notes) if notes and is_short else fittings,
        *(column.text(row) for column in friction.COLUMNS),
        STATUS_WORDS[row.status],
    ]
    return Row(cells, checks if is_short else [Remark(f"{notes}."), *checks])
