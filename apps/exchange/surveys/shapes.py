"""What the survey readers hand on."""

from dataclasses import dataclass, field
from typing import NamedTuple

from apps.exchange.choices import LeftOut
from apps.hydraulics.design import Point

STATIONS, GRID, DEGREES = "stations", "grid", "degrees"

Pair = tuple[float, float]


class Shot(NamedTuple):
    """A point in the file's own units: x is a station, an easting or a longitude."""

    line: int
    x: float
    y: float
    z: float | None  # With no elevation it is left out, but the route still passes through it.
    code: str = ""
    grid: Pair | None = None  # easting and northing, in a table that has them
    degrees: Pair | None = None  # longitude and latitude, likewise
    fault: str = ""  # what the receiver says against it, such as FLOAT


@dataclass
class Line:
    name: str
    shots: list[Shot]
    warnings: list[str] = field(default_factory=list)  # that apply only if it is picked
    left_out: list[LeftOut] = field(default_factory=list)  # likewise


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
    reason: str = "control points seldom lie on the line"  # why the first line is taken with no question
    numbering: str = "line"  # what Shot.line counts
    grid_unit: str = ""  # of the coordinates beside a station column, if it is known
    coordinate_system: str = ""


@dataclass(frozen=True)
class Coordinates:
    """Where a survey's points are. Each list has an item for each point, None where the file gives none."""

    grid: list[Pair | None]  # easting and northing; with no headings, the two may be swapped
    degrees: list[Pair | None]  # longitude and latitude
    grid_unit: str = ""  # a key of FEET_IN, or "" if it is not known
    system: str = ""  # as the file names it


@dataclass(frozen=True)
class Survey:
    kind: str
    points: list[Point]  # (station_ft, elevation_ft); stations never fall
    descriptions: list[str]  # one for each point, "" where it has none
    left_out: list[LeftOut]
    warnings: list[str]
    coordinates: Coordinates | None = None  # None if the file has only stations
    numbering: str = "line"  # what the numbers in `left_out` count: "line" or "point"


def numbered(lines: list[Line]) -> dict[str, Line]:
    return {str(number): line for number, line in enumerate(lines, 1)}
