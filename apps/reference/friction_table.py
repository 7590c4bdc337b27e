"""The friction table of one series: sizes across and flows down, as the workbook prints it."""

import re
from dataclasses import dataclass
from math import ceil
from typing import Any

from django import forms

from apps.common.errors import BadInput
from apps.common.quantities import parse_quantity
from apps.common.spreadsheets import Value
from apps.hydraulics.design import Criteria
from apps.hydraulics.handbook import friction
from apps.hydraulics.text import fixed, listed, plain, size
from apps.reference.inputs import Amount, Pick, SeriesForm, plain_choices
from apps.reference.models.pipes import Pipe

CSV_HEADINGS = ("nominal_in", "flow_gpm", "velocity_fps", "loss_ft_per_100ft", "loss_psi_per_100ft")
SIZES_ACROSS = 8
MOST_ROWS = 120
# With the default flows a page leaves out what is of no use, as the printed tables do.
SLOWEST_FPS, FASTEST_FPS = 0.25, 15


class FrictionForm(SeriesForm):
    material_code = Pick("Material code")
    by = forms.ChoiceField(
        label="Rows", choices={"flow": "By flow", "velocity": "By velocity"}, initial="flow"
    )
    equation = forms.ChoiceField(
        choices={"nrcs": "NRCS", "makers": "Makers'", "makers-mean-bore": "Makers', mean bore"},
        initial="nrcs",
    )
    from_in = Amount("From size", "in", 0.05, 120)
    to_in = Amount("To size", "in", 0.05, 120)
    rows = forms.CharField(label="Only these rows", required=False, max_length=1_000)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.fields["rows"].widget.attrs["placeholder"] = "5, 10, 12.5"

    def material_code_choices(self) -> list[tuple[str, str]]:
        pipes = Pipe.objects.offered().filter(series=self.data["series"].replace("\0", ""))
        codes = pipes.exclude(material_code="").values_list("material_code", flat=True)
        return [("", "Lowest rated"), *plain_choices(codes)]

    def clean_rows(self) -> list[float]:
        unit, most = ("ft/s", 100) if self.cleaned_data.get("by") == "velocity" else ("gpm", 100_000)
        # A comma parts two rows, except as the thousands mark in the likes of 1,250.
        typed = re.sub(r"(?<![\d.,])(\d),(\d{3})(?![\d.]|,\d)", r"\1\2", self.cleaned_data["rows"])
        typed = re.sub(r"(?<![\d./])(\d+) +(\d+/\d+)", r"\1-\2", typed)  # 1 1/2 is one number
        words = re.split(r"[,;\s]+", typed.replace(unit, " "))
        try:
            values = sorted({parse_quantity(word, unit) for word in words if word})
        except BadInput as error:
            raise forms.ValidationError(str(error)) from None
        if not all(0.01 <= value <= most for value in values):
            raise forms.ValidationError(f"Each must be from 0.01 to {most:,} {unit}.")
        if len(values) > MOST_ROWS:
            raise forms.ValidationError(f"A table has at most {MOST_ROWS} rows.")
        return values

    def table(self) -> "FrictionTable | None":
        """None when the form has errors."""
        if not self.is_valid():
            return None
        asked = self.cleaned_data
        made = _one_of_each_size(asked["series"], asked["material_code"])
        pipes = [
            pipe for pipe in made if (asked["from_in"] or 0) <= pipe.nominal_in <= (asked["to_in"] or 120)
        ]
        if not pipes:
            self.add_error("from_in", f"It is made in {listed([size(pipe.nominal_in) for pipe in made])} in.")
            return None
        if asked["equation"] == "makers-mean-bore" and not all(pipe.min_wall_in for pipe in pipes):
            self.add_error("equation", "The mean bore needs a wall, and the tables have none for this pipe.")
            return None
        criteria = self.lookup.criteria()
        columns = [self._column(pipe, asked["equation"], criteria) for pipe in pipes]
        return FrictionTable(
            asked["series"], asked["by"] == "velocity", asked["equation"], asked["rows"], columns, criteria
        )

    def _column(self, pipe: Pipe, equation: str, criteria: Criteria) -> "Column":
        bore_in, c_factor = pipe.inside_diameter_in, friction.MAKERS_C
        if equation == "nrcs":
            design_c, _ = self.lookup.design_c(
                self.lookup.material(pipe.material, pipe.material_code), pipe.nominal_in
            )
            assert design_c is not None
            c_factor = design_c
        elif equation == "makers-mean-bore":
            bore_in = friction.mean_bore_in(bore_in, pipe.min_wall_in)
        return Column(pipe, bore_in, c_factor, criteria.allowable_psi(pipe.rating_psi))


def _one_of_each_size(series: str, material_code: str) -> list[Pipe]:
    """With no code, each size is its lowest-rated current compound, which is the safe side."""
    pipes = Pipe.objects.offered().filter(series=series)
    if material_code:
        pipes = pipes.filter(material_code=material_code)
    chosen: dict[float, Pipe] = {}
    for pipe in sorted(
        pipes, key=lambda p: (p.nominal_in, p.status != "current", p.rating_psi or 0, p.material_code)
    ):
        chosen.setdefault(pipe.nominal_in, pipe)
    return list(chosen.values())


@dataclass(frozen=True)
class Column:
    pipe: Pipe
    bore_in: float
    c_factor: float
    allowable_psi: float | None


@dataclass(frozen=True)
class Cell:
    first: str  # the velocity; or the flow, in a table by velocity
    psi: str
    ft: str
    over: bool

    @property
    def on_paper(self) -> str:
        """The three figures as one cell of fixed-width text, since a PDF's cost goes by its cells."""
        return f"{'*' * self.over + self.first:>6} {self.psi:>6} {self.ft:>6}"


@dataclass(frozen=True)
class Block:
    """As many sizes as fit across a page."""

    columns: list[Column]
    rows: list[tuple[str, list[Cell | None]]]

    @property
    def title(self) -> str:
        ends = dict.fromkeys(size(self.columns[end].pipe.nominal_in) for end in (0, -1))
        return f"{' to '.join(ends)} in"


@dataclass(frozen=True)
class FrictionTable:
    series: str
    by_velocity: bool
    equation: str
    typed_rows: list[float]
    columns: list[Column]
    criteria: Criteria

    @property
    def row_values(self) -> list[float]:
        usual = friction.DEFAULT_VELOCITIES_FPS if self.by_velocity else friction.DEFAULT_FLOWS_GPM
        return self.typed_rows or list(usual)

    @property
    def shown_fps(self) -> tuple[float, float]:
        return SLOWEST_FPS, max(FASTEST_FPS, self.criteria.velocity_fps)

    @property
    def sources(self) -> list[str]:
        cited = (part for column in self.columns for part in column.pipe.cited_source.split("; "))
        return list(dict.fromkeys(cited))

    @property
    def too_smooth(self) -> bool:
        """Whether the makers' C for plastic pipe is being applied to something else."""
        return self.equation != "nrcs" and any(c.pipe.material in ("steel", "hose") for c in self.columns)

    def at(self, column: Column, value: float) -> friction.Friction:
        flow_gpm = friction.flow_at_gpm(value, column.bore_in) if self.by_velocity else value
        equation = friction.by_nrcs if self.equation == "nrcs" else friction.by_makers
        return equation(flow_gpm, column.bore_in, column.c_factor)

    def csv_rows(self) -> list[tuple[Value, ...]]:
        rows: list[tuple[Value, ...]] = [CSV_HEADINGS]
        for column in self.columns:
            for found in (self.at(column, value) for value in self.row_values):
                figures = found.flow_gpm, found.velocity_fps, found.ft_per_100ft, found.psi_per_100ft
                rows.append((column.pipe.nominal_in, *(float(f"{each:.7g}") for each in figures)))
        return rows

    def blocks(self) -> list[Block]:
        across = ceil(len(self.columns) / ceil(len(self.columns) / SIZES_ACROSS))
        return [self._block(self.columns[n : n + across]) for n in range(0, len(self.columns), across)]

    def _block(self, columns: list[Column]) -> Block:
        rows = [
            (plain(value), [self._cell(column, value) for column in columns]) for value in self.row_values
        ]
        return Block(columns, [row for row in rows if any(row[1])])

    def _cell(self, column: Column, value: float) -> Cell | None:
        found, limit_fps = self.at(column, value), self.criteria.velocity_fps
        slowest_fps, fastest_fps = self.shown_fps
        if not self.typed_rows and not slowest_fps <= found.velocity_fps <= fastest_fps:
            return None
        first = found.flow_gpm if self.by_velocity else found.velocity_fps
        return Cell(
            _figure(first),
            _figure(found.psi_per_100ft),
            _figure(found.ft_per_100ft),
            found.faster_than(limit_fps),
        )


def _figure(value: float) -> str:
    """Two places, as printed; more where two would show no loss, and fewer where they would not fit."""
    return fixed(value, sum(value < limit for limit in (1000, 100, 0.01, 0.001)))
