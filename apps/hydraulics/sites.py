"""The places on a solved or unsolved pipeline where water pushes on the pipe."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from apps.hydraulics.design import Pipe, Pipeline, Segment
from apps.hydraulics.vocabulary import RESTRAINED_JOINTS, TEES, fitting_name

BEND_ANGLES_DEG = {"elbow_90": 90.0, "elbow_45": 45.0, "return_bend": 180.0}
# The parts that no row lists as a fitting. A "fork" is a tee at a segment's end, and a "source_fork" one
# at the source. "branch" is the fork's tee in rows that were filled before forks had rows of their own.
LAYOUT_PARTS = ("reducer", "reducing_valve", "branch", "end", "fork", "source_fork")
Listed = tuple[int, str, int]  # a segment's index, a part of it, and that part's number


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
    joints: str = ""

    @property
    def label(self) -> str:
        forks = {"fork": "tee at the fork", "source_fork": "tee at the source"}
        return forks.get(self.part) or fitting_name(self.part).split(",")[0]


@dataclass(frozen=True, slots=True)
class Fork:
    """Where one pipe, or the source, feeds several. It has one tee fewer than it has branches."""

    index: int  # of the segment that feeds it; at the source, of the first branch
    part: str
    tees: int
    listed: tuple[Listed, ...]  # the fittings of its rows that are the loss through these tees


def takes_thrust(fitting: str) -> bool:
    """By its name, since admins may add kinds of valve and tee."""
    return fitting in BEND_ANGLES_DEG or "valve" in fitting or fitting.startswith("tee")


def site(pipeline: Pipeline, index: int, part: str, number: int = 1) -> Site:
    """What a block at this part of a segment must hold."""
    segment = pipeline.segments[index]
    pipe, joints = segment.pipe, segment.joints
    if part == "reducer":
        above = segment if segment.parent is None else pipeline.segments[segment.parent]
        larger, smaller = sorted((above.pipe, pipe), key=lambda each: -each.inside_diameter_in)
        return Site(
            part, number, "reducer", "start", larger, None, smaller, _weakest_joints([above, segment])
        )
    if part == "reducing_valve":
        return Site(part, number, "valve", "start", pipe, joints=joints)
    if part == "source_fork":
        branches = [pipeline.segments[each] for each in pipeline.fed[None]]
        largest = max((each.pipe for each in branches), key=lambda each: each.nominal_in)
        return Site(part, number, "tee", "start", largest, joints=_weakest_joints(branches))
    if part in ("branch", "fork"):
        meeting = [segment, *(pipeline.segments[each] for each in pipeline.fed.get(index, ()))]
        return Site(part, number, "tee", "end", pipe, joints=_weakest_joints(meeting))
    if part == "end":
        return Site(part, number, "dead_end", "end", pipe, joints=joints)
    if part in BEND_ANGLES_DEG:
        return Site(part, number, "bend", "along", pipe, BEND_ANGLES_DEG[part], joints=joints)
    return Site(part, number, "valve" if "valve" in part else "tee", "along", pipe, joints=joints)


def _weakest_joints(meeting: Sequence[Segment]) -> str:
    """A fitting is restrained only if every pipe at it is, and one gasket is enough to be pushed out."""
    return min(
        (segment.joints for segment in meeting),
        key=lambda joints: (joints != "gasket", joints in RESTRAINED_JOINTS),
    )


def forks(pipeline: Pipeline) -> list[Fork]:
    """Every fork, with the listed tees that are its own: one on each branch, or else its feeder's."""
    segments, found = pipeline.segments, []
    forked = {parent: below for parent, below in pipeline.fed.items() if len(below) > 1}
    if not forked:
        return []
    spare = part_counts(pipeline)

    def take(index: int) -> list[Listed]:
        """The last tee of a segment that no other fork has taken."""
        for fitting in segments[index].fittings:
            if fitting.type in TEES and (number := spare[index, fitting.type]) > 0:
                spare[index, fitting.type] -= 1
                return [(index, fitting.type, number)]
        return []

    # Where every branch lists the tee, `part_counts` has already left one of them out.
    taken = {}
    for parent, below in forked.items():
        twin = _tee_listed_twice(pipeline, below)
        taken[parent] = [tee for index in below if not (twin and twin[0] == index) for tee in take(index)]
    for parent, below in forked.items():
        listed = taken[parent]
        if parent is None:
            found.append(Fork(below[0], "source_fork", len(below) - 1, tuple(listed)))
            continue
        if not listed:
            listed = [tee for _ in below[1:] for tee in take(parent)]
        found.append(Fork(parent, "fork", len(below) - 1, (*listed, (parent, "branch", 1))))
    return found


def block_counts(pipeline: Pipeline) -> Counter[tuple[int, str]]:
    """How many of each part of each segment need a block, with every fork's tees counted at the fork."""
    counts = part_counts(pipeline)
    for fork in forks(pipeline):
        counts.subtract((index, part) for index, part, _ in fork.listed)
        counts[fork.index, fork.part] = fork.tees
    return +counts


def part_counts(pipeline: Pipeline) -> Counter[tuple[int, str]]:
    """How many of each part each segment has, with a fork's tee on the row that lists its loss."""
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
    """The tee to leave out when every branch of a fork lists one: n branches need n - 1 tees."""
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
