"""Pairs of numbers typed one to a line: survey points, and a pump's curve."""

from collections.abc import Iterable, Sequence

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity


def points_text(points: Iterable[Sequence[float]]) -> str:
    return "\n".join(f"{as_typed(x)}, {as_typed(y)}" for x, y in points)


def read_points(text: str, units: tuple[str, str]) -> list[list[float]]:
    points = []
    for number, line in enumerate(text.splitlines(), 1):
        if line := line.strip():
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
