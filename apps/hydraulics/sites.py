"""The places on a solved or unsolved pipeline where water pushes on the pipe."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from apps.hydraulics.design import Pipe, Pipeline
from apps.hydraulics.vocabulary import fitting_name

BEND_ANGLES_DEG = {"elbow_90": 90.0, "elbow_45": 45.0, "return_bend": 180.0}
LAYOUT_PARTS = ("reducer", "reducing_valve", "branch", "end")  # those that no row lists as a fitting


@dataclass(frozen=True, slots=True)
class Site:
    """`part` is a kind of fitting, or one of LAYOUT_PARTS."""

    part: str
    number: int
    kind: str
    at: str
    pipe: Pipe
    angle_deg: float | None = None
    to_pipe: Pipe | None = None

    @property
    def label(self) -> str:
        return fitting_name(self.part).split(",")[0]


def takes_thrust(fitting: str) -> bool:
    """By its name, since admins may add kinds of valve and tee."""
    return fitting in BEND_ANGLES_DEG or "valve" in fitting or fitting.startswith("tee")


def site(pipeline: Pipeline, index: int, part: str, number: int = 1) -> Site:
    """What a block at this part of a segment must hold."""
    segment = pipeline.segments[index]
    pipe = segment.pipe
    if part == "reducer":
        above = pipe if segment.parent is None else pipeline.segments[segment.parent].pipe
        larger, smaller = sorted((above, pipe), key=lambda each: -each.inside_diameter_in)
        return Site(part, number, "reducer", "start", larger, to_pipe=smaller)
    if part == "reducing_valve":
        return Site(part, number, "valve", "start", pipe)
    if part in ("branch", "end"):
        return Site(part, number, "tee" if part == "branch" else "dead_end", "end", pipe)
    if part in BEND_ANGLES_DEG:
        return Site(part, number, "bend", "along", pipe, BEND_ANGLES_DEG[part])
    return Site(part, number, "valve" if "valve" in part else "tee", "along", pipe)


def part_counts(pipeline: Pipeline) -> Counter[tuple[int, str]]:
    """How many of each part each segment has, by the segment's index."""
    segments, fed = pipeline.segments, pipeline.fed
    counts: Counter[tuple[int, str]] = Counter()
    for index, segment in enumerate(segments):
        if segment.parent is not None and segments[segment.parent].pipe.nominal_in != segment.pipe.nominal_in:
            counts[index, "reducer"] = 1
        if segment.reducing_valve_psi is not None:
            counts[index, "reducing_valve"] = 1
        for fitting in segment.fittings:
            if takes_thrust(fitting.type):
                counts[index, fitting.type] += fitting.count
        below = fed.get(index, [])
        if not below:
            counts[index, "end"] = 1
        # A fork needs its tee held even when nobody listed one among the fittings.
        elif len(below) > 1 and not _lists_its_tee(pipeline, index):
            counts[index, "branch"] = 1
    for below in fed.values():
        if len(below) > 1 and (twin := _tee_listed_twice(pipeline, below)):
            counts[twin] -= 1
    return +counts


def _tee_listed_twice(pipeline: Pipeline, below: Sequence[int]) -> tuple[int, str] | None:
    """A fork has one tee fewer than it has rows. Where all list the loss, the run's is no further tee."""
    tees = [
        [(index, each.type) for each in pipeline.segments[index].fittings if each.type.startswith("tee")]
        for index in below
    ]
    if not all(tees):
        return None
    return min((tee for own in tees for tee in own), key=lambda tee: tee[1] != "tee_run")


def _lists_its_tee(pipeline: Pipeline, index: int) -> bool:
    """Whether the tee at a segment's end is among its fittings, or those of a segment that it feeds."""

    def tees(each: int) -> int:
        return sum(one.count for one in pipeline.segments[each].fittings if one.type.startswith("tee"))

    # A segment that itself leaves a fork lists that fork's tee first.
    leaves_a_fork = len(pipeline.fed[pipeline.segments[index].parent]) > 1
    return tees(index) > leaves_a_fork or any(map(tees, pipeline.fed[index]))
