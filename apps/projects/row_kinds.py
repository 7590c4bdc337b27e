"""The kinds of row that a project holds.

Undo, going back to a revision, the list of changes between revisions and the design file's error
messages all read this list. A new subclass of `WorksheetRow` needs one entry here.
"""

from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db.models import QuerySet


@dataclass(frozen=True)
class RowKind:
    key: str  # of its list in the design file
    model_name: str  # in the projects app
    noun: str
    error_noun: str  # before its number, in a message about a design file
    route: str  # the page that shows it
    owner: str = "project"  # the field that names the list which it is in

    @property
    def model(self) -> Any:
        return apps.get_model("projects", self.model_name)

    def rows(self, project_id: int) -> QuerySet[Any]:
        """All of a project's rows of this kind."""
        path = "project" if self.owner == "project" else f"{self.owner}__project"
        return self.model.objects.filter(**{path: project_id})


# A kind comes after the kind that owns it.
ROW_KINDS = (
    RowKind("pipelines", "Pipeline", "pipeline", "Pipeline", "worksheets:pipeline"),
    RowKind("segments", "Segment", "segment", "row", "worksheets:pipeline", owner="pipeline"),
    RowKind("thrust_blocks", "ThrustBlock", "thrust block", "Thrust block", "worksheets:thrust"),
    RowKind("surge_checks", "SurgeCheck", "surge check", "Surge check", "worksheets:surge"),
    RowKind("attachments", "Attachment", "attachment", "Attachment", "reports:attachments"),
)
BY_KEY = {kind.key: kind for kind in ROW_KINDS}
BY_MODEL_NAME = {kind.model_name: kind for kind in ROW_KINDS}
