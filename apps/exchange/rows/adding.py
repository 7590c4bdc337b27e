"""Trying rows against the whole design, and then adding them."""

from apps.exchange.rows.reading import Entry
from apps.hydraulics.results import PipelineResult
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.errors import DesignError
from apps.projects.loading import Worked
from apps.projects.models import Pipeline, Segment


def try_rows(worked: Worked, index: int, entries: list[Entry]) -> PipelineResult | None:
    """The pipeline as it would be. None if any row has a problem, which is then listed on that row.

    Raises DesignError for a fault that is no one row's.
    """
    if any(entry.problems for entry in entries):
        return None
    document = io.to_document(worked.calculation.file)
    segments = document["pipelines"][index]["segments"]
    first = len(segments)
    segments += [entry.part for entry in entries]
    try:
        return calculate(io.parse(document), worked.calculation.lookup.tables).results.pipelines[index]
    except DesignError as error:
        for problem in error.problems:
            number = (
                problem.path[3]
                if problem.path[:3] == ("pipelines", index, "segments") and problem.path[3:]
                else None
            )
            if not isinstance(number, int) or number < first:
                raise
            key = str(problem.path[4]).replace("_", " ").capitalize() if problem.path[4:] else "Row"
            entries[number - first].problems.append(f"{key}: {problem.cause}.")
    return None


def add_rows(pipeline: Pipeline, entries: list[Entry]) -> None:
    """Call inside `editing`, with rows that `try_rows` has passed."""
    present = list(pipeline.segments.only("name", "position", "pipeline_id"))
    first = present[-1].position + 1 if present else 0
    added = [
        Segment(pipeline=pipeline, position=position, **{k: v for k, v in entry.part.items() if k != "from"})
        for position, entry in enumerate(entries, first)
    ]
    ids = {segment.name: segment.pk for segment in present + added}
    for segment, entry in zip(added, entries, strict=True):
        segment.parent_id = ids.get(entry.part["from"])
    Segment.objects.bulk_create(added)
