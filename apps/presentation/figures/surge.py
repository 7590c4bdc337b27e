"""The surge worksheet, Table 15."""

from apps.hydraulics.design import Criteria
from apps.hydraulics.results import SurgeResult
from apps.hydraulics.text import fixed, plain
from apps.presentation.figures import working as lines
from apps.presentation.figures.shapes import Column, Section, Step, tested

COLUMNS: list[Column[SurgeResult]] = [
    Column("wave_speed_fps", "Wave speed", "ft/s", 1, lambda row: row.wave_speed_fps, "1"),
    Column("velocity_fps", "Velocity change", "ft/s", 2, lambda row: row.velocity_fps, "2"),
    Column("critical_time_s", "2L/a", "s", 2, lambda row: row.critical_time_s),
    Column("surge_psi", "Surge", "psi", 1, lambda row: row.surge_psi, "3"),
    Column("allowable_psi", "Allowable", "psi", 1, lambda row: row.allowable_psi),
    Column("total_psi", "Working + surge", "psi", 1, lambda row: row.total_psi),
    Column("derated_rating_psi", "Derated rating", "psi", 1, lambda row: row.derated_rating_psi),
]
TESTS = ("Surge within the allowable", "Working + surge within the rating")
CLOSING_NOTE = (
    "The closing time is the effective one. A gate valve throttles mostly in the last part of its "
    "travel, so count only that part."
)


def statuses(row: SurgeResult) -> tuple[str, str]:
    """The workbook's test, and the one that matters."""
    if row.check.derating.service_limit_f is not None:
        return row.status, row.status
    return tested(row.passes_paper_test), tested(row.passes_total_test)


def working(row: SurgeResult, criteria: Criteria) -> list[Section]:
    pipe = row.check.pipe
    if row.flow_gpm is None:
        velocity = [Step("Velocity change, ΔV", answer=f"{plain(row.velocity_fps)} ft/s", source="typed")]
    else:
        velocity = [
            lines.bore_step(pipe),
            lines.velocity_step(row.flow_gpm, pipe, row.velocity_fps, "Velocity change, ΔV"),
        ]
    return [
        Section("1. Pressure wave velocity", [lines.wave_step(pipe, row.wave_speed_fps)]),
        Section("2. Change in velocity", velocity),
        Section("3. Surge pressure", _surge(row)),
        Section("4. Will the pipe hold?", _tests(row, criteria)),
    ]


def _surge(row: SurgeResult) -> list[Step]:
    if row.wave_speed_fps is None or row.instant_surge_psi is None:
        return [Step("Surge, Ps", "a ΔV / (2.31 g)", answer="not evaluated")]
    steps = [lines.instant_surge_step(row.wave_speed_fps, row.velocity_fps, row.instant_surge_psi)]
    critical, closing_s = fixed(row.critical_time_s, 2), row.check.closing_time_s
    if row.critical_time_s is not None:
        numbers = f"2 × {plain(row.length_ft)} / {fixed(row.wave_speed_fps)}"
        steps.append(Step("Critical time", "2L / a", numbers, f"{critical} s"))
        if closing_s is not None:
            numbers = f"{fixed(row.instant_surge_psi, 2)} × {critical} / {plain(closing_s)}"
            if closing_s <= row.critical_time_s:
                numbers = f"{plain(closing_s)} s is within 2L/a, so the stop counts as instant"
            steps.append(
                Step("Surge from this stop", "Ps × (2L/a) / t", numbers, f"{fixed(row.surge_psi)} psi")
            )
    return steps


def _tests(row: SurgeResult, criteria: Criteria) -> list[Step]:
    check, surge = row.check, fixed(row.surge_psi)
    paper, total = statuses(row)
    source = "static pressure on its segment" if check.follows else "the pipe's allowable"
    rating = fixed(row.derated_rating_psi)
    total_numbers = f"{fixed(row.working_psi)} + {surge} = {fixed(row.total_psi)} against {rating}"
    return [
        lines.allowable_step(check.pipe, check.derating, criteria, row.allowable_psi),
        Step(
            "Working pressure",
            answer=f"{fixed(row.working_psi)} psi",
            source=source if check.working_psi is None else "typed",
        ),
        Step(
            "The workbook's test",
            "Ps ≤ allowable",
            f"{surge} against {fixed(row.allowable_psi)}",
            status=paper,
        ),
        Step("The test that matters", "working + Ps ≤ derated rating", total_numbers, status=total),
    ]
