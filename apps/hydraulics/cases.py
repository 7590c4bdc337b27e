"""Which outlets run together.

A case is any `at_once` of a pipeline's groups, with its always-open outlets.
"""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, combinations
from math import comb

import numpy as np
from numpy.typing import NDArray

from apps.hydraulics import text
from apps.hydraulics.design import Pipeline
from apps.hydraulics.results import CaseNames

# Past this many cases, each segment is loaded with the most that it can carry.
MOST_CASES = 30_000
MOST_NAMED = 6


@dataclass(frozen=True, slots=True)
class Group:
    """A zone's outlets, or one outlet that is in no zone."""

    name: str
    segments: tuple[int, ...]


def groups(pipeline: Pipeline) -> list[Group]:
    """In row order. An always-open outlet is in none."""
    members: dict[str | int, list[int]] = {}
    for index, segment in enumerate(pipeline.segments):
        if segment.outlet and not segment.outlet.always_open:
            members.setdefault(segment.outlet.zone or index, []).append(index)
    found = []
    for key, indexes in members.items():
        name = key if isinstance(key, str) else pipeline.segments[key].name
        # A row may bear the name of a zone that it is not in, and a case must tell them apart.
        found.append(Group(f"{name} (row)" if name != key and name in members else name, tuple(indexes)))
    return found


class Cases:
    """A pipeline's cases, numbered from 0."""

    def __init__(self, pipeline: Pipeline) -> None:
        self.groups = groups(pipeline)
        self.at_once = min(pipeline.at_once or len(self.groups), len(self.groups))
        self.count = comb(len(self.groups), self.at_once)

    @property
    def take_turns(self) -> bool:
        return self.count > 1

    @property
    def are_listed(self) -> bool:
        """Whether each case is solved, and not bounded."""
        return 1 < self.count <= MOST_CASES

    @property
    def open_groups(self) -> NDArray[np.int16]:
        """For each case, the numbers of its open groups."""
        return _combinations(len(self.groups), self.at_once)

    def names(self, case: int) -> CaseNames:
        return tuple(self.groups[number].name for number in self.open_groups[case].tolist())

    def closed(self, names: Collection[str]) -> frozenset[int]:
        """The segments whose outlets are shut when just these groups are open."""
        return frozenset(
            index for group in self.groups if group.name not in names for index in group.segments
        )

    def find(self, names: Iterable[str]) -> CaseNames | None:
        """The case with just these groups open, or None if that is no case."""
        wanted = set(names)
        found = tuple(group.name for group in self.groups if group.name in wanted)
        return found if self.take_turns and len(found) == len(wanted) == self.at_once else None


@lru_cache(maxsize=8)
def _combinations(groups: int, at_once: int) -> NDArray[np.int16]:
    numbers = chain.from_iterable(combinations(range(groups), at_once))
    return np.fromiter(numbers, np.int16).reshape(-1, at_once)


def case_name(case: CaseNames) -> str:
    """
    >>> case_name(("T4", "T5"))
    'T4 and T5'
    """
    more = [f"{len(case) - MOST_NAMED + 1:,} more"] if len(case) > MOST_NAMED else []
    return text.listed([*case[: MOST_NAMED - len(more)], *more])


def with_open(case: CaseNames | None) -> str:
    """Words that name a case after a figure, or "" where outlets do not take turns.

    >>> with_open(("T4", "T5"))
    ' with T4 and T5 open'
    """
    return f" with {case_name(case)} open" if case else ""


def rule(pipeline: Pipeline) -> str:
    """Which outlets run together, in a sentence. "" where all do."""
    cases = Cases(pipeline)
    if not cases.take_turns:
        return ""
    outlets = [segment.outlet for segment in pipeline.segments if segment.outlet]
    kind = "outlets"
    if any(outlet.zone for outlet in outlets):
        kind = "zones"
    elif all(outlet.is_trough or outlet.always_open for outlet in outlets):
        kind = "troughs"
    always = tuple(each.name for each in pipeline.segments if each.outlet and each.outlet.always_open)
    runs = "runs at a time" if cases.at_once == 1 else "run together"
    besides = f", with {case_name(always)} always open" if always else ""
    return f"Any {cases.at_once:,} of the {len(cases.groups):,} {kind} {runs}{besides}."
