"""The text of a pipe cell: a pipe from the tables, or one typed with its own figures."""

import re
from typing import Any

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity
from apps.hydraulics.design import Pipe
from apps.hydraulics.tables import Lookup
from apps.hydraulics.text import size
from apps.projects import parsing

_TYPED = re.compile(r'(?P<size>[^"]+)"\s*(?P<material>.+?)\s*\(typed:(?P<figures>[^()]*)\)')
_FIGURES = {
    "bore": ("inside_diameter_in", "in"),
    "OD": ("outside_diameter_in", "in"),
    "rating": ("rating_psi", "psi"),
    "working": ("working_psi", "psi"),
    "DR": ("dimension_ratio", ""),
    "E": ("modulus_psi", "psi"),
    "C": ("c_factor", ""),
}


def pipe_text(stored: dict[str, Any] | None, pipe: Pipe | None, c_factor: float | None = None) -> str:
    """Such as `1" PVC Sch 40`, or `2" PVC (typed: bore 2.067; rating 160)`."""
    if not stored or "series" in stored:
        return pipe.label if pipe else ""
    stored = stored | {"c_factor": c_factor}
    figures = (f"{word} {as_typed(stored[key])}" for word, (key, _) in _FIGURES.items() if stored.get(key))
    return f'{size(stored["nominal_in"])}" {stored["material"]} (typed: {"; ".join(figures)})'


def read_pipe(text: str, lookup: Lookup, with_c: bool = False) -> dict[str, Any]:
    """`with_c` keeps a typed pipe's `c_factor`, for the caller to move to the segment."""
    found = _TYPED.fullmatch(text[:400])
    if not found:
        return parsing.pipe_part(parsing.match_pipe(text, lookup))
    part = {"material": found["material"], "nominal_in": parse_quantity(found["size"], "in")}
    for figure in found["figures"].split(";"):
        word, _, number = figure.strip().partition(" ")
        if word not in _FIGURES:
            raise BadInput(f"A typed pipe has a bore, OD, rating, working, DR, E and C, not “{word[:20]}”.")
        key, unit = _FIGURES[word]
        part[key] = parse_quantity(number, unit)
    return {key: value for key, value in part.items() if with_c or key != "c_factor"}
