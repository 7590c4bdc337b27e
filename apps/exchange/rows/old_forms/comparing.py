"""Where Gradeline's figures differ from those that a form worked out."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from apps.exchange.rows.reading import Entry
from apps.hydraulics.formulas import to_psi
from apps.hydraulics.results import SegmentResult
from apps.hydraulics.text import fixed, plain

# The forms round each step, and carry the rounding on.
_ALLOWED_SHARE = 0.02


class _Figure(NamedTuple):
    label: str
    unit: str
    places: int
    of: Callable[[SegmentResult], float | None]
    worse: int = 1  # +1 if more of it is worse for the design, and -1 if less is


def _evaluated_ft(row: SegmentResult) -> float:
    return row.segment.length_ft + row.fitting_length_ft


COMPARED = {
    "bore_in": _Figure("Inside diameter", "in", 3, lambda row: row.segment.pipe.inside_diameter_in, -1),
    "working_psi": _Figure("Working pressure", "psi", 1, lambda row: row.allowable_psi, -1),
    "velocity_fps": _Figure("Velocity", "ft/s", 2, lambda row: row.velocity_fps),
    "fitting_length_ft": _Figure("Length of fittings", "ft", 1, lambda row: row.fitting_length_ft),
    "evaluated_ft": _Figure("Length with fittings", "ft", 1, _evaluated_ft),
    "evaluated_100ft": _Figure("Length with fittings", "× 100 ft", 2, lambda row: _evaluated_ft(row) / 100),
    "friction_ft_per_100ft": _Figure("Friction", "ft per 100 ft", 2, lambda row: row.friction_ft_per_100ft),
    "friction_psi_per_100ft": _Figure(
        "Friction", "psi per 100 ft", 2, lambda row: to_psi(row.friction_ft_per_100ft)
    ),
    "friction_psi": _Figure("Friction loss", "psi", 2, lambda row: to_psi(row.friction_ft)),
    "friction_ft": _Figure("Friction loss", "ft", 2, lambda row: row.friction_ft),
    "rise": _Figure("Rise", "ft", 1, lambda row: row.rise_ft),
    "total_head_ft": _Figure("Friction and rise", "ft", 1, lambda row: row.friction_ft + row.rise_ft),
    "total_head_psi": _Figure(
        "Friction and rise", "psi", 1, lambda row: to_psi(row.friction_ft + row.rise_ft)
    ),
}


@dataclass(frozen=True)
class Difference:
    line: int
    name: str
    label: str
    sheet: str
    gradeline: str
    is_unsafe: bool  # The sheet made the design look better than it is.


def differences(entries: list[Entry], solved: list[SegmentResult]) -> list[Difference]:
    """The figures that differ by more than the sheet's rounding."""
    found = []
    for entry, row in zip(entries, solved, strict=True):
        for key, theirs in entry.sheet_figures.items():
            figure = COMPARED[key]
            if (ours := figure.of(row)) is None:
                continue
            # A sheet's 0 is no rounding of 0.4, unless it shows whole numbers there.
            places = max(-int(Decimal(f"{theirs:.6g}").normalize().as_tuple().exponent), figure.places - 1)
            rounding = 0.5 * 10.0 ** -min(places, figure.places)
            if abs(ours - theirs) > max(rounding * 1.01, _ALLOWED_SHARE * abs(ours)):
                found.append(
                    Difference(
                        entry.line,
                        entry.part["name"],
                        figure.label,
                        f"{plain(theirs, 4)} {figure.unit}",
                        f"{fixed(ours, figure.places)} {figure.unit}",
                        (ours - theirs) * figure.worse > 0,
                    )
                )
    return found
