"""What a rule is given, and the list of all rules."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from apps.hydraulics import text
from apps.hydraulics.design import Criteria, Pipeline
from apps.hydraulics.remedies import Remedies
from apps.hydraulics.results import Check, PipelineResult, SegmentResult
from apps.hydraulics.tables import Lookup


@dataclass
class Review:
    """One solved pipeline under review. A rule reads a criterion from `lookup` only when it applies."""

    result: PipelineResult
    criteria: Criteria
    lookup: Lookup
    safe_stops_s: Mapping[int, float]
    pipelines: Sequence[PipelineResult]

    @property
    def pipeline(self) -> Pipeline:
        return self.result.pipeline

    @property
    def rows(self) -> list[SegmentResult]:
        return self.result.segments

    @cached_property
    def remedies(self) -> Remedies:
        return Remedies(self.result, self.criteria, self.lookup)


Rule = Callable[[Review], Iterable[Check]]
RULES: list[Rule] = []


def rule(function: Rule) -> Rule:
    """Register a function that finds a pipeline's warnings and failures of one kind."""
    RULES.append(function)
    return function


def station(row: SegmentResult, distance_ft: float) -> str:
    return f"station {text.station(row.start_station_ft + distance_ft)}"
