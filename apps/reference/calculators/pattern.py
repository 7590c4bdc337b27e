"""A calculator is a form with a `work` method. Add it to CALCULATORS and it has a page."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

from apps.common.errors import BadInput
from apps.hydraulics import text
from apps.hydraulics.design import Derating, Pipe
from apps.hydraulics.formulas import RATING_TEMPERATURE_F
from apps.hydraulics.rows import PipeRow
from apps.reference.inputs import Amount, Pick, UrlForm


@dataclass(frozen=True)
class Line:
    """One line of working. Those marked `result` are also shown as the answer."""

    label: str
    formula: str
    numbers: str
    answer: str
    source: str = ""
    result: bool = False


@dataclass(frozen=True)
class Verdict:
    status: str  # "pass", "warn" or "fail"
    sentence: str


Working = Iterator[Line | Verdict]


@dataclass(frozen=True)
class Answer:
    lines: list[Line]
    verdicts: list[Verdict]

    @property
    def results(self) -> list[Line]:
        return [line for line in self.lines if line.result]


class CannotWork(BadInput):
    def __init__(self, field: str, cause: str) -> None:
        super().__init__(cause)
        self.field = field


class Calculator(UrlForm):
    slug: ClassVar[str]
    title: ClassVar[str]
    summary: ClassVar[str]

    def work(self, *args: Any, **kwargs: Any) -> Working:
        """Takes the fields by name. Raises CannotWork."""
        raise NotImplementedError

    def answer(self) -> Answer | None:
        """None when the form has errors."""
        if not self.is_valid():
            return None
        try:
            found = list(self.work(**self.cleaned_data))
        except CannotWork as fault:
            self.add_error(fault.field, str(fault))
            return None
        lines = [each for each in found if isinstance(each, Line)]
        return Answer(lines, [each for each in found if isinstance(each, Verdict)])

    def derating(self, material: str, temperature_f: float) -> tuple[Derating, Line]:
        derating = self.lookup.derating(material, temperature_f)
        if derating.service_limit_f:
            raise CannotWork(
                "temperature_f", f"{material} may not be used above {derating.service_limit_f:g} °F."
            )
        if derating.factor is None:
            raise CannotWork(
                "temperature_f", f"The tables have no factor for {material} this warm. Ask its maker."
            )
        source = derating.source or f"Pipe is rated at {RATING_TEMPERATURE_F} °F"
        return derating, read("Temperature factor", text.fixed(derating.factor, 2), source)


class SeriesCalculator(Calculator):
    series = Pick("Pipe", "PVC Sch 40 1120")

    @cached_property
    def _series(self) -> dict[str, list[PipeRow]]:
        found: dict[str, list[PipeRow]] = {}
        for row in self.lookup.tables.all(PipeRow):
            if row.status != "retired":
                found.setdefault(f"{row.series} {row.material_code}".strip(), []).append(row)
        return found

    def series_choices(self) -> list[Any]:
        groups: dict[str, list[tuple[str, str]]] = {"Current": [], "Legacy": []}
        for name, rows in self._series.items():
            label = f"{rows[0].series} ({rows[0].material_code})" if rows[0].material_code else name
            current = any(row.status == "current" for row in rows)
            groups["Current" if current else "Legacy"].append((name, label))
        return [group for group in groups.items() if group[1]]

    def pipes(self, series: str) -> list[Pipe]:
        return [self.lookup.pipe(row) for row in sorted(self._series[series], key=lambda row: row.nominal_in)]


def size_field(example: str = "2") -> Amount:
    return Amount("Nominal size", "in", 0.05, 120, example)


def flow_field(example: float = 40) -> Amount:
    return Amount("Flow", "gpm", 0.01, 100_000, example)


def length_field(example: float = 100) -> Amount:
    return Amount("Length", "ft", 0.01, 1_000_000, example)


def temperature_field(label: str = "Temperature", example: float = RATING_TEMPERATURE_F) -> Amount:
    return Amount(label, "°F", 32, 250, example)


def override(label: str, unit: str, low: float, high: float) -> Amount:
    return Amount(label, unit, low, high, about="Leave empty to use the tables.")


class PipeCalculator(SeriesCalculator):
    nominal_in = size_field()

    def pipe(self, series: str, nominal_in: float) -> Pipe:
        pipes = {pipe.nominal_in: pipe for pipe in self.pipes(series)}
        if nominal_in not in pipes:
            raise not_made(pipes)
        return pipes[nominal_in]


def not_made(sizes_in: Any, field: str = "nominal_in") -> CannotWork:
    return CannotWork(field, f"The tables have it in {text.listed([*map(text.size, sorted(sizes_in))])} in.")


def read(label: str, answer: str, source: str) -> Line:
    """A value that is looked up or typed, not worked out."""
    return Line(label, "", "", answer, source)


def given(
    field: str, label: str, unit: str, typed: float | None, tabled: float | None, source: str
) -> tuple[float, Line]:
    """The typed value, or else the table's. A missing one is asked for by name."""
    value = tabled if typed is None else typed
    if value is None:
        raise CannotWork(field, "The tables have no figure for this. Type the maker's.")
    return value, read(label, f"{text.plain(value, 8)} {unit}".strip(), source if typed is None else "typed")
