"""Addresses of the rows that findings are about, and of the pages that changes were made on."""

from typing import Any

from django.urls import reverse

from apps.hydraulics import findings
from apps.projects.loading import Worked
from apps.projects.models import Project, Undo
from apps.projects.row_kinds import BY_KEY


def row_url(worked: Worked, finding: findings.Finding) -> str:
    rows = worked.rows
    match finding.where:
        case "design":
            return reverse(
                "worksheets:details" if finding.code == "job_class" else "worksheets:overview",
                args=[worked.project.pk],
            )
        case "thrust_block":
            page = reverse("worksheets:thrust", args=[worked.project.pk])
            return f"{page}#row-{rows.thrust_blocks[finding.block or 0].pk}"
        case "surge_row":
            page = reverse("worksheets:surge", args=[worked.project.pk])
            return f"{page}#row-{rows.surge_checks[finding.row or 0].pk}"
    pipeline = rows.pipelines[finding.pipeline or 0]
    anchor = f"#row-{rows.segments[pipeline.pk][finding.row or 0].pk}" if finding.where == "segment" else ""
    return pipeline.get_absolute_url() + anchor


class ChangePages:
    """The worksheets that a project's recent changes were made on."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.pipelines = {str(pk): name for pk, name in project.pipelines.values_list("pk", "name")}

    def name(self, change: Undo) -> str:
        if not change.sheets:
            return "Project"
        key, pipeline_id = change.sheets[0]
        if pipeline_id:
            return self.pipelines.get(pipeline_id, "Pipelines")
        return f"{BY_KEY[key].noun.capitalize()}s"

    def url(self, change: Undo) -> str:
        return self._url(*change.sheets[0]) if change.sheets else self.project.get_absolute_url()

    def includes(self, change: Undo, path: str) -> bool:
        """Whether the page at `path` is one of them. Any pipeline's page stands in for a deleted one."""
        return any(path.startswith(self._url(*sheet)) for sheet in change.sheets)

    def _url(self, key: str, pipeline_id: str) -> str:
        if pipeline_id and pipeline_id not in self.pipelines:
            return reverse("worksheets:pipelines", args=[self.project.pk])
        return reverse(BY_KEY[key].route, args=[self.project.pk, *filter(None, [pipeline_id])])


def change_json(change: Undo | None) -> dict[str, Any] | None:
    """A change as a worksheet's script needs it. A POST to its `url` takes it back."""
    if change is None:
        return None
    return {
        "id": change.pk,
        "label": change.label,
        "by": str(change.by or ""),
        "url": reverse("worksheets:undo", args=[change.project_id, change.pk]),
        "page": ChangePages(change.project).url(change),
        "rows": [row["id"] for row in (change.before | change.after).values()],
    }
