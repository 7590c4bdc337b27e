"""The block at the head of every page. Its height is fixed, so long entries are set in smaller type."""

from typing import NamedTuple

from django.utils.dateformat import format as format_date
from django.utils.timezone import localtime

from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES
from apps.projects.designfile.schema import Project
from apps.reports.stamp import Stamp

# About how many characters fit in a cell in full-size type.
_ROOM, _SIGNER_ROOM = 70, 95


class Entry(NamedTuple):
    label: str
    value: str = ""
    room: int = _ROOM

    @property
    def is_long(self) -> bool:
        return len(self.label) + len(self.value) > self.room


def title_block(project: Project | None, stamp: Stamp) -> list[list[Entry]]:
    """Three lines of four entries. What is not known, or not signed, is left empty for ink."""
    given = project.model_dump() if project else {}
    practice = PRACTICES.get(given.get("practice", ""), "")
    if job_class := JOB_CLASSES.get(given.get("job_class", 0)):
        practice = f"{practice}, job class {job_class}".removeprefix(", ")
    lines = [
        [Entry("Project", given.get("name", "")), Entry("Practice", practice)],
        [Entry("Operator", given.get("operator", "")), Entry("Field office", given.get("field_office", ""))],
        [Entry("Farm", given.get("farm", "")), Entry("County", given.get("county", ""))],
    ]
    for line, (role, signature) in zip(lines, stamp.lines, strict=True):
        if signature:
            who = ", ".join(filter(None, (signature.name, signature.title)))
            line += [
                Entry(role, who, _SIGNER_ROOM),
                Entry("Date", format_date(localtime(signature.at), "Y-m-d")),
            ]
        else:
            line += [Entry(role), Entry("Date")]
    return lines
