"""Laying a survey on a segment, or making a pipeline of it. Call these inside `editing`."""

from collections import Counter
from typing import Any

from django.db.models import Max

from apps.exchange.choices import Choices
from apps.hydraulics.design import Point
from apps.hydraulics.text import plain
from apps.projects.designfile.limits import MAX_DESCRIPTIONS, MAX_NAME_LENGTH
from apps.projects.models import Pipeline, Project, Segment
from apps.projects.names import check_name

# Closer than this, a survey and a worksheet are on the same datum.
SAME_DATUM_FT = 1.0
# A description that more points than this share is a field code, such as GND, and marks no place.
MOST_ALIKE = 20

Described = tuple[float, float, str]  # distance_ft, elevation_ft, description


def from_zero(points: list[Point], shift_ft: float = 0.0) -> list[Point]:
    """Distances from the first point, to a hundredth of a foot."""
    start_ft = points[0][0]
    return [(round(x - start_ft, 2), round(z + shift_ft, 2)) for x, z in points]


def described(points: list[Point], descriptions: list[str]) -> list[Described]:
    """The points between the ends whose descriptions are kept. Past the limit, the rarest come first."""
    counts = Counter(descriptions)
    found = [
        (x, z, text)
        for (x, z), text in zip(points, descriptions, strict=True)
        if 0 < x < points[-1][0] and counts[text] <= MOST_ALIKE and any(map(str.isalpha, text))
    ]
    found.sort(key=lambda each: counts[each[2]])
    return sorted((x, z, _one_line(text)) for x, z, text in found[:MAX_DESCRIPTIONS])


def _one_line(text: str) -> str:
    return " ".join("".join(each if each.isprintable() else " " for each in text).split())[
        :MAX_NAME_LENGTH
    ].rstrip()


def datum_shift_ft(points: list[Point], start_elevation_ft: float, choices: Choices) -> float:
    """What to add to the survey's elevations, where it does not start at the segment's own."""
    first_ft = points[0][1]
    shift_ft = start_elevation_ft - first_ft
    if abs(shift_ft) <= SAME_DATUM_FT:
        return 0.0
    up, down = ("Raise", "drops") if shift_ft > 0 else ("Lower", "climbs")
    size = plain(abs(shift_ft), 2)
    options = {
        "keep": f"Keep them: the pipe {down} {size} ft at its start",
        "shift": f"{up} them all by {size} ft: the survey has another datum",
    }
    question = (
        f"The survey starts at {plain(first_ft, 2)} ft, and the segment at "
        f"{plain(start_elevation_ft, 2)} ft. What should be done with the survey's elevations?"
    )
    return shift_ft if choices.choose("datum", "Elevations", options, "", question) == "shift" else 0.0


def lay(segment: Segment, points: list[Point], places: list[Described], start_elevation_ft: float) -> None:
    """The last point is the segment's end. The first is its start, unless their elevations differ."""
    segment.length_ft, segment.end_elevation_ft = points[-1]
    inside = points[1:-1] if abs(points[0][1] - start_elevation_ft) < 0.01 else points[:-1]
    segment.profile = [list(point) for point in inside]
    segment.profile_descriptions = [[x, text] for x, _, text in places]


def new_pipeline(project: Project, name: str, source: dict[str, Any] | Segment) -> Pipeline:
    """`source` is a design file's, or the segment that ends at the tank."""
    check_name(name, set(project.pipelines.values_list("name", flat=True)))
    last = project.pipelines.aggregate(last=Max("position"))["last"]
    link = {"tank": source} if isinstance(source, Segment) else {"source": source}
    return project.pipelines.create(name=name, position=0 if last is None else last + 1, **link)
