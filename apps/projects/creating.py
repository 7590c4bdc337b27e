"""From a design file to a project's rows."""

from typing import Any

from django.db import transaction

from apps.accounts.models import Office, User
from apps.hydraulics.design import Pipe
from apps.projects import attachments, notices
from apps.projects.designfile import io
from apps.projects.designfile.calculation import Calculation, calculate
from apps.projects.designfile.schema import DesignFile
from apps.projects.models import Pipeline, Project, Segment, SurgeCheck, ThrustBlock
from apps.projects.names import FreeNames
from apps.reference.live import live_tables


def create_project(file: DesignFile, office: Office, by: User) -> Project:
    """A new draft, all or nothing. Raises BadInput. Tell the user of `attachments.left_out`."""
    calculation = calculate(file, live_tables(office.pk))
    document = io.to_document(file)
    contents = attachments.receive(file, office)
    with transaction.atomic():
        project = Project.objects.create(
            office=office,
            created_by=by,
            updated_by=by,
            pinned_reference=document.get("reference") or None,
            reference_seen=notices.values_in_use(calculation),
            **document["project"],
        )
        create_rows(project, document, calculation)
        attachments.create_rows(project, file, contents)
    return project


def _name_the_compound(part: dict[str, Any], **pipes: Pipe | None) -> dict[str, Any]:
    """A stored pipe names its material code, so a compound added to the tables cannot make it ambiguous."""
    for key, pipe in pipes.items():
        if key in part and pipe and not pipe.typed:
            part[key]["material_code"] = pipe.material_code
    return part


def _number_twins(parts: list[dict[str, Any]]) -> None:
    """A file may give two rows one name, and a worksheet may not."""
    names, met = FreeNames(part["name"] for part in parts), set()
    for part in parts:
        if part["name"] in met:
            part["name"] = names.take(part["name"])
        met.add(part["name"])


def create_rows(project: Project, document: dict[str, Any], calculation: Calculation) -> None:
    design = calculation.design
    for key in ("thrust_blocks", "surge_checks"):
        _number_twins(document.get(key, []))
    pipelines, segments = [], []
    for position, (part, pipeline) in enumerate(
        zip(document.get("pipelines", ()), design.pipelines, strict=True)
    ):
        own = {key: value for key, value in part.items() if key != "segments"}
        row = Pipeline(project=project, position=position, **own)
        if suction := pipeline.suction:
            _name_the_compound(part["source"]["suction"], pipe=suction.segment.pipe)
        rows = []
        for number, (each, segment) in enumerate(zip(part["segments"], pipeline.segments, strict=True)):
            each.pop("from", None)
            rows.append(Segment(pipeline=row, position=number, **_name_the_compound(each, pipe=segment.pipe)))
        for each, segment in zip(rows, pipeline.segments, strict=True):
            each.parent_id = None if segment.parent is None else rows[segment.parent].pk
        pipelines.append(row)
        segments.append(rows)
    for row, pipeline in zip(pipelines, design.pipelines, strict=True):
        if tank := pipeline.tank:
            row.source, row.tank_id = None, segments[tank.pipeline][tank.segment].pk

    blocks = []
    for position, (part, block) in enumerate(
        zip(document.get("thrust_blocks", ()), design.thrust_blocks, strict=True)
    ):
        if block.follows:
            follows = part["follows"]
            part["follows"] = segments[block.follows.pipeline][block.follows.segment]
            part |= {"follows_part": follows["part"], "follows_number": follows.get("number", 1)}
        _name_the_compound(part, pipe=block.pipe, to_pipe=block.to_pipe)
        blocks.append(ThrustBlock(project=project, position=position, **part))
    surges = []
    for position, (part, surge) in enumerate(
        zip(document.get("surge_checks", ()), design.surge_checks, strict=True)
    ):
        if surge.follows:
            part["follows"] = segments[surge.follows.pipeline][surge.follows.segment]
        surges.append(
            SurgeCheck(project=project, position=position, **_name_the_compound(part, pipe=surge.pipe))
        )

    Pipeline.objects.bulk_create(pipelines)
    Segment.objects.bulk_create(each for rows in segments for each in rows)
    ThrustBlock.objects.bulk_create(blocks)
    SurgeCheck.objects.bulk_create(surges)
