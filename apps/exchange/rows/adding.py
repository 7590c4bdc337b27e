"""Trying rows against the whole design, and then adding them."""

from typing import Any

from django.db.models import F

from apps.exchange.rows.reading import Batch, Entry
from apps.hydraulics.results import PipelineResult
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.errors import DesignError
from apps.projects.labels import label
from apps.projects.loading import Worked
from apps.projects.models import Pipeline, Project, Segment
from apps.projects.outlets import usual_kind


def fit_to_project(batch: Batch, project: Project) -> None:
    """Gives outlets their usual kind, and drops the details that the project already has."""
    for entry in batch.entries:
        if (outlet := entry.part.get("outlet")) and (kind := usual_kind(project.practice, outlet)):
            outlet["kind"] = kind
    batch.details = {key: text for key, text in batch.details.items() if not getattr(project, key)}


def try_rows(
    worked: Worked, index: int, entries: list[Entry], source: dict[str, Any] | None = None
) -> PipelineResult | None:
    """The pipeline as it would be. None if any row has a problem, which is then listed on that row.

    Raises DesignError for a fault that is no one row's.
    """
    if any(entry.problems for entry in entries):
        return None
    document = io.to_document(worked.calculation.file)
    segments = document["pipelines"][index]["segments"]
    first = len(segments)
    if source:
        document["pipelines"][index]["source"] = source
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
            key = next((step for step in reversed(problem.path[4:]) if isinstance(step, str)), "")
            entries[number - first].problems.append(f"{label(key) if key else 'Row'}: {problem.sentence}")
    return None


def add_batch(project: Project, pipeline: Pipeline, batch: Batch) -> None:
    """Call inside `editing`, with rows that `try_rows` has passed."""
    if batch.source:
        Pipeline.objects.filter(pk=pipeline.pk).update(source=batch.source, version=F("version") + 1)
    if batch.details:
        for key, text in batch.details.items():
            setattr(project, key, text)
        project.save(update_fields=list(batch.details))
    add_rows(pipeline, batch.entries)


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
