"""What the survey readers hand on."""

from dataclasses import dataclass, field
from typing import NamedTuple

from apps.exchange.choices import LeftOut
from apps.hydraulics.design import Point

STATIONS, GRID, DEGREES = "stations", "grid", "degrees"


class Shot(NamedTuple):
    """A point in the file's own units: x is a station, an easting or a longitude."""

    line: int
    x: float
    y: float
    z: float | None  # With no elevation it is left out, but the route still passes through it.
    code: str = ""


@dataclass
class Line:
    name: str
    shots: list[Shot]


@dataclass
class Found:
    """All that a file holds, before one line is picked."""

    kind: str  # in words: "GPX", "Point file"
    position: str  # STATIONS, GRID or DEGREES
    lines: dict[str, Line]  # by the answer that picks it
    horizontal_unit: str = ""
    vertical_unit: str = ""
    question: str = ""  # why a line must be picked; with none, the first is taken
    left_out: list[LeftOut] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unpicked: dict[int, str] = field(default_factory=dict)  # why a row is in no line but "all"


@dataclass(frozen=True)
class Survey:
    kind: str
    points: list[Point]  # (station_ft, elevation_ft); stations never fall
    descriptions: list[str]  # one for each point, "" where it has none
    left_out: list[LeftOut]
    warnings: list[str]


def numbered(lines: list[Line]) -> dict[str, Line]:
    return {str(number): line for number, line in enumerate(lines, 1)}
