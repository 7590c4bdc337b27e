"""The block at the head of every page. Its height is fixed, so long entries are set in smaller type."""

from typing import NamedTuple

from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES
from apps.projects.designfile.schema import Project
from apps.reports.stamp import Signature, Stamp

# About how many characters fit on one line of full-size type, on an upright page.
_ONE_LINE = 30


class Entry(NamedTuple):
    label: str
    value: str

    @property
    def is_long(self) -> bool:
        return len(self.value) > _ONE_LINE


class Line(NamedTuple):
    entries: list[Entry]
    role: str
    signature: Signature | None


def title_block(project: Project | None, stamp: Stamp) -> list[Line]:
    """With no project, every entry is left empty for ink."""
    given = project.model_dump() if project else {}
    practice = PRACTICES.get(given.get("practice", ""), "")
    if job_class := JOB_CLASSES.get(given.get("job_class", 0)):
        practice = f"{practice}, class {job_class}" if practice else f"Job class {job_class}"
    entries = [
        [Entry("Operator", given.get("operator", "")), Entry("Field office", given.get("field_office", ""))],
        [Entry("Farm", given.get("farm", "")), Entry("County", given.get("county", ""))],
        [Entry("Project", given.get("name", "")), Entry("Practice", practice)],
    ]
    return [Line(pair, *signed) for pair, signed in zip(entries, stamp.lines, strict=True)]
