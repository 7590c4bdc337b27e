"""Pairs of numbers typed one to a line: survey points, and a pump's curve."""

import re
from collections.abc import Iterable, Sequence

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity

_HEADINGS = {
    ("gpm", "ft"): ("flow|capacity|gpm", "total|head|tdh|ft|feet"),
    ("ft", "ft"): ("distance|dist|ft|feet", "ground|elevation|elev|ft|feet"),
}


def points_text(points: Iterable[Sequence[float]]) -> str:
    return "\n".join(f"{as_typed(x)}, {as_typed(y)}" for x, y in points)


def _is_heading(line: str, units: tuple[str, str]) -> bool:
    """Only known words, in order: under "head, flow" or "L/min, m" the numbers would be misread."""
    first, second = _HEADINGS[units]
    return bool(re.fullmatch(rf"(\W*({first})\b)+(\W*({second})\b)+\W*", line[:80], re.IGNORECASE))


def read_points(text: str, units: tuple[str, str]) -> list[list[float]]:
    """A pasted heading is passed over, if it names these units or none."""
    points, lines = [], text.splitlines()
    for number, line in enumerate(lines, 1):
        is_heading = number == 1 < len(lines) and _is_heading(line, units)
        if (line := line.strip()) and not is_heading:
            # A bare comma comes last, since it also groups thousands.
            splits = (line.split(separator) for separator in ("\t", ";", ", ", None, ","))
            pair = next((parts for parts in splits if len(parts) == 2), None)
            try:
                if pair is None:
                    raise BadInput(f"“{line[:40]}” is not two numbers.")
                points.append([parse_quantity(part, unit) for part, unit in zip(pair, units, strict=True)])
            except BadInput as error:
                raise BadInput(f"Line {number}: {error}") from None
    return points
