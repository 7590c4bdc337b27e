"""The lists that go with a pipeline's profiles: its vents and drains, and pressures along its survey."""

from collections.abc import Iterator, Sequence
from itertools import groupby, zip_longest
from operator import attrgetter

from django.utils.text import Truncator

from apps.hydraulics.advice import Advice
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import counted, fixed, station
from apps.presentation import charts
from apps.projects.designfile import schema
from apps.reports.grids import STATUS_WORDS, Grid, Heading, Row

STATIONS_ON_A_PAGE, STATIONS_A_SEGMENT = 56, 10  # A pipeline lists about as many as the greater gives.

_ADVICE_HEADINGS = [
    Heading("Advice", share=2),
    Heading("Segment, station and (elevation in ft)", share=15),
    Heading("Why", share=7),
    Heading("Source", share=8),
]
_STATION_HEADINGS = [
    Heading("Station", typed=True),
    Heading("Point", share=1),
    Heading("Ground", "ft", typed=True),
    Heading("Grade line", "ft"),
    Heading("Flowing", "psi"),
    Heading("Static", "psi"),
    Heading("Check"),
]


def advice_grid(result: PipelineResult, advised: Sequence[Advice]) -> Grid:
    """A row for each reason, with all the places that it applies to."""
    reasons: dict[tuple[str, str, str], list[Advice]] = {}
    for each in sorted(advised, key=attrgetter("label")):
        reasons.setdefault((each.label, each.message, each.source), []).append(each)
    rows = [
        Row([label, "; ".join(_places(result, found)), message, source])
        for (label, message, source), found in reasons.items()
    ]
    return Grid(_ADVICE_HEADINGS, rows)


def _places(result: PipelineResult, advised: list[Advice]) -> Iterator[str]:
    for index, found in groupby(advised, attrgetter("index")):
        spots = (
            f"{station(each.station_ft)}\N{NO-BREAK SPACE}({fixed(each.elevation_ft)})" for each in found
        )
        yield f"{Truncator(result.segments[index].segment.name).chars(40)} at {', '.join(spots)}"


def survey_grid(surveyed: Sequence[SegmentResult], typed: schema.Pipeline) -> Grid:
    surveyed = sorted(surveyed, key=attrgetter("index"))
    described = {row.index: dict(typed.segments[row.index].profile_descriptions) for row in surveyed}
    limit = max(STATIONS_ON_A_PAGE, STATIONS_A_SEGMENT * len(surveyed))
    tables = charts.survey_tables(surveyed, described, limit)
    rows = [each for row in surveyed for each in _segment_rows(row, tables[row.index])]
    return Grid(_STATION_HEADINGS * 2, rows, least_digits=9, is_two_up=True)


def _segment_rows(row: SegmentResult, points: list[charts.ProfileRow]) -> Iterator[Row]:
    """Down the left half, and then down the right."""
    segment = row.segment
    title = f"{segment.name}: {segment.pipe.label}, working pressure {fixed(row.allowable_psi)} psi"
    if len(points) < len(set(row.ground)):
        title += (
            f". Chosen from {counted(len(segment.profile), 'survey point')}, with the highest and the lowest"
        )
    cells = [
        [
            station(each.station_ft),
            each.place,
            *map(fixed, (each.ground_ft, each.grade_line_ft, each.flowing_psi, each.static_psi)),
            STATUS_WORDS[each.status],
        ]
        for each in points
    ]
    half = (len(cells) + 1) // 2
    halves = zip_longest(cells[:half], cells[half:], fillvalue=[""] * len(_STATION_HEADINGS))
    for number, (left, right) in enumerate(halves):
        yield Row([*left, *right], title="" if number else title)
