"""The block at the head of every page."""

from typing import NamedTuple

from django.utils.dateformat import format as format_date
from django.utils.timezone import localtime

from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES
from apps.projects.designfile.schema import Project
from apps.reports.stamp import Stamp


class Entry(NamedTuple):
    label: str
    value: str = ""
    columns: int = 1
    aside: str = ""  # in smaller type, after the value


def title_block(project: Project | None, stamp: Stamp) -> list[list[Entry]]:
    """Three lines, each ending in a signature. What is not known, or not signed, is left empty for ink."""
    given = project.model_dump() if project else {}
    practice = PRACTICES.get(given.get("practice", ""), "")
    if job_class := JOB_CLASSES.get(given.get("job_class", 0)):
        practice = f"{practice}, job class {job_class}".removeprefix(", ")
    lines = [
        [Entry("Project", given.get("name", ""), columns=3)],
        [
            Entry("Operator", given.get("operator", ""), columns=2),
            Entry("Field office", given.get("field_office", "")),
        ],
        [
            Entry("Farm", given.get("farm", "")),
            Entry("County", given.get("county", "")),
            Entry("Practice", practice),
        ],
    ]
    for line, (role, signature) in zip(lines, stamp.lines, strict=True):
        if signature:
            line += [
                Entry(role, signature.name, aside=signature.title),
                Entry("Date", format_date(localtime(signature.at), "Y-m-d")),
            ]
        else:
            line += [Entry(role), Entry("Date")]
    return lines
