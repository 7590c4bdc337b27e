"""From a project's rows to its design file and results."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.http import Http404

from apps.common.errors import BadInput
from apps.hydraulics.design import Design
from apps.hydraulics.results import Results
from apps.hydraulics.tables import Lookup
from apps.projects.designfile import io, schema
from apps.projects.designfile.calculation import Calculation, calculate, calculate_sealed
from apps.projects.designfile.reference import Reference
from apps.projects.models import Attachment, Pipeline, Project, Segment, SurgeCheck, ThrustBlock
from apps.reference.live import live_tables

# The keys that a model holds under the same name and in the same form as the design file.
PROJECT_KEYS = tuple(schema.Project.model_fields)
PIPELINE_KEYS = tuple(key for key in schema.Pipeline.model_fields if key not in ("source", "segments"))
SEGMENT_KEYS = tuple(key for key in schema.Segment.model_fields if key != "from_")
BLOCK_KEYS = tuple(key for key in schema.ThrustBlock.model_fields if key != "follows")
SURGE_KEYS = tuple(key for key in schema.SurgeCheck.model_fields if key != "follows")


@dataclass
class Rows:
    """A project's rows, in the order of its design file and its results."""

    pipelines: list[Pipeline]
    segments: dict[UUID, list[Segment]]  # by pipeline
    thrust_blocks: list[ThrustBlock]
    surge_checks: list[SurgeCheck]
    attachments: list[Attachment]


@dataclass
class Worked:
    """A project, worked out."""

    project: Project
    rows: Rows
    calculation: Calculation
    unsound: str = ""  # why a signed project's figures may not be the ones that were signed

    @property
    def results(self) -> Results:
        return self.calculation.results

    @property
    def design(self) -> Design:
        return self.calculation.design

    def index_of(self, pipeline_id: UUID) -> int:
        """Where a pipeline stands in the rows, and so in the design and its results."""
        for index, pipeline in enumerate(self.rows.pipelines):
            if pipeline.pk == pipeline_id:
                return index
        raise Http404("This pipeline has been deleted.")


# Sign-off is a layer above this one, so it hands down the way to read a revision.
_signed_readers: list[Callable[[Project], Calculation | None]] = []


def read_signed_projects_with(reader: Callable[[Project], Calculation | None]) -> None:
    """`reader` gives the calculation of a project's current revision, or raises BadInput."""
    _signed_readers[:] = [reader]


def work_out(project: Project) -> Worked:
    """A draft is solved and reviewed with today's tables. A signed project is as its revision has it."""
    rows = load_rows(project)
    if project.signed_reference is None:
        return Worked(project, rows, calculate(design_file(project, rows), live_tables(project.office_id)))
    try:
        signed, unsound = _signed_readers[0](project), ""
    except BadInput as error:
        signed, unsound = None, str(error)
    return Worked(project, rows, signed or calculate_sealed(design_file(project, rows)), unsound)


def table_lookup(project: Project) -> Lookup:
    """The tables as a project's pickers see them: today's, under the values that it holds."""
    held = project.signed_reference or project.pinned_reference
    return Lookup(live_tables(project.office_id), Reference.model_validate(held).tables() if held else None)


def load_rows(project: Project) -> Rows:
    # Segments are read last and strays dropped, in case a colleague saves between these queries.
    blocks, surges = list(project.thrust_blocks.all()), list(project.surge_checks.all())
    pipelines = list(project.pipelines.all())
    segments: dict[UUID, list[Segment]] = {pipeline.pk: [] for pipeline in pipelines}
    known: set[UUID | None] = {None}
    for segment in Segment.objects.filter(pipeline__in=segments):
        segments[segment.pipeline_id].append(segment)
        known.add(segment.pk)
    return Rows(
        pipelines,
        segments,
        [block for block in blocks if block.follows_id in known],
        [surge for surge in surges if surge.follows_id in known],
        list(project.attachments.all()),
    )


def design_file(project: Project, rows: Rows) -> schema.DesignFile:
    """Attachments are listed without their bytes. Raises DesignError."""
    places = {
        segment.pk: {"pipeline": pipeline.name, "segment": segment.name}
        for pipeline in rows.pipelines
        for segment in rows.segments[pipeline.pk]
    }
    pipelines = [
        {
            "source": {"kind": "tank"} | places[pipeline.tank_id] if pipeline.tank_id else pipeline.source,
            **_given(pipeline, PIPELINE_KEYS),
            "segments": _segments(rows.segments[pipeline.pk]),
        }
        for pipeline in rows.pipelines
    ]
    blocks = [_given(block, BLOCK_KEYS) for block in rows.thrust_blocks]
    for part, block in zip(blocks, rows.thrust_blocks, strict=True):
        if block.follows_id:
            part["follows"] = places[block.follows_id] | {
                "part": block.follows_part,
                "number": block.follows_number,
            }
    surges = [
        _given(surge, SURGE_KEYS) | {"follows": places[surge.follows_id] if surge.follows_id else None}
        for surge in rows.surge_checks
    ]
    return io.parse(
        {
            "format": schema.FORMAT,
            "version": schema.VERSION,
            "project": _given(project, PROJECT_KEYS),
            "pipelines": pipelines,
            "thrust_blocks": blocks,
            "surge_checks": surges,
            "attachments": [
                {"name": each.name, "kind": each.kind, "media_type": each.media_type, "sha256": each.file_id}
                for each in rows.attachments
            ],
            "reference": project.signed_reference or project.pinned_reference,
        }
    )


def _given(row: object, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: value for key in keys if (value := getattr(row, key)) is not None and value != ""}


def _segments(segments: list[Segment]) -> list[dict[str, Any]]:
    names = {segment.pk: segment.name for segment in segments}
    parts, above = [], None
    for segment in segments:
        part = _given(segment, SEGMENT_KEYS)
        if segment.parent_id != above:
            part["from"] = names[segment.parent_id] if segment.parent_id else schema.SOURCE
        parts.append(part)
        above = segment.pk
    return parts
