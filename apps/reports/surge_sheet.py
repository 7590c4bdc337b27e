"""The surge worksheet, Table 15, with its four steps across the page."""

from collections.abc import Callable
from typing import Any

from apps.hydraulics.results import FAIL, SurgeResult
from apps.hydraulics.text import fixed, plain
from apps.presentation.figures import surge
from apps.projects.designfile.calculation import Calculation
from apps.reports.checks import Checks
from apps.reports.grids import STATUS_WORDS, Grid, Heading, Remark, Row

TITLE = "Water hammer or surge pressure"
_WAVE, _VELOCITY, _SURGE, _TESTS = (
    "1. Wave velocity",
    "2. Change in velocity",
    "3. Surge pressure",
    "4. Will the pipe hold?",
)
_Cell = tuple[Heading, Callable[[SurgeResult], str]]


def _worked(key: str, group: str, **changes: str) -> _Cell:
    column = next(each for each in surge.COLUMNS if each.key == key)
    return Heading.of(column, **{"group": group, "letter": ""} | changes), column.text


def _given(label: str, unit: str, letter: str, group: str) -> Heading:
    return Heading(label, unit, letter, typed=True, group=group)


_CELLS: list[_Cell] = [
    (Heading("Name", share=1), lambda row: row.check.name),
    (Heading("Pipe", share=1), lambda row: row.check.pipe.label),
    (_given("Wall ratio", "", "DR", _WAVE), lambda row: plain(row.check.pipe.dimension_ratio)),
    (_given("Modulus", "psi", "E", _WAVE), lambda row: plain(row.check.pipe.modulus_psi)),
    _worked("wave_speed_fps", _WAVE, letter="a"),
    (_given("Flow", "gpm", "Q", _VELOCITY), lambda row: plain(row.flow_gpm, 2)),
    (_given("Bore", "in", "D", _VELOCITY), lambda row: plain(row.check.pipe.inside_diameter_in)),
    _worked("velocity_fps", _VELOCITY, letter="ΔV"),
    (_given("Length", "ft", "L", _SURGE), lambda row: plain(row.length_ft, 1)),
    (_given("Closing time", "s", "t", _SURGE), lambda row: plain(row.check.closing_time_s)),
    _worked("critical_time_s", _SURGE),
    _worked("surge_psi", _SURGE, letter="Ps"),
    _worked("allowable_psi", _TESTS),
    (Heading(surge.TESTS[0], group=_TESTS), lambda row: STATUS_WORDS[surge.statuses(row)[0]]),
    (_given("Working pressure", "psi", "", _TESTS), lambda row: fixed(row.working_psi)),
    _worked("total_psi", _TESTS),
    _worked("derated_rating_psi", _TESTS),
    (Heading(surge.TESTS[1], group=_TESTS), lambda row: STATUS_WORDS[surge.statuses(row)[1]]),
]
HEADINGS = [heading for heading, _ in _CELLS]


def context(calculation: Calculation, checks: Checks) -> dict[str, Any]:
    rows = calculation.results.surge_checks
    worst = max(
        rows, key=lambda row: (row.status == FAIL, (row.total_psi or 0) / (row.derated_rating_psi or 1))
    )
    return {
        "grid": Grid(
            HEADINGS, [_row(row, checks.on(None, index)) for index, row in enumerate(rows)], least_digits=7
        ),
        "closing_note": surge.CLOSING_NOTE,
        "example": worst.check.name,
        "working": surge.working(worst, calculation.design.criteria),
    }


def _row(row: SurgeResult, remarks: list[Remark]) -> Row:
    check = row.check
    if check.derating.factor not in (1, None):
        derated = (
            f"At {plain(check.temperature_f)} °F the rating is multiplied by {plain(check.derating.factor)}."
        )
        remarks = [Remark(derated), *remarks]
    return Row([text(row) for _, text in _CELLS], remarks)
