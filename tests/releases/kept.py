"""What scripts/pin-release recorded with release 1.0.0's own code."""

import json
import lzma
from dataclasses import dataclass

from tests.designs import DATA

FOLDER = DATA / "releases" / "1.0.0-pinned"
INTERFACE = json.loads((FOLDER / "interface.json").read_text(encoding="utf-8"))


@dataclass(frozen=True)
class KeptDesign:
    """A revision or a draft, with what 1.0.0 made of it."""

    project_pk: int
    design: dict  # the design file, with every table value that it reads
    results: dict
    verdict: str
    findings: list[dict]  # code, status, title, place, message, key and justification
    number: int | None = None  # None for a draft
    fingerprint: str = ""

    def __str__(self):
        return f"project{self.project_pk}-{f'revision{self.number}' if self.number else 'draft'}"


@dataclass(frozen=True)
class KeptProject:
    pk: int
    name: str
    stage: str  # one of scripts.pinning.signing.STAGES
    status: str
    revisions: list[KeptDesign]
    draft: KeptDesign | None

    def __str__(self):
        return f"project{self.pk}-{self.stage.replace(' ', '-')}"

    @property
    def current(self):
        """What the project's rows are: its draft, or else one of its revisions."""
        return self.draft or self.revisions[0 if self.stage == "gone back" else -1]


def _project(pk, revisions, draft=None, **facts):
    kept = [KeptDesign(pk, **each) for each in revisions]
    return KeptProject(pk, revisions=kept, draft=draft and KeptDesign(pk, **draft), **facts)


PROJECTS = [
    _project(**each) for each in json.loads(lzma.decompress((FOLDER / "projects.json.xz").read_bytes()))
]
REVISIONS = [revision for project in PROJECTS for revision in project.revisions]
DESIGNS = REVISIONS + [project.draft for project in PROJECTS if project.draft]
