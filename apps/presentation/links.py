"""Addresses of the rows that findings are about."""

from django.urls import reverse

from apps.hydraulics import findings
from apps.projects.loading import Worked


def row_url(worked: Worked, finding: findings.Finding) -> str:
    rows = worked.rows
    if finding.block is not None:
        page = reverse("worksheets:thrust", args=[worked.project.pk])
        return f"{page}#row-{rows.thrust_blocks[finding.block].pk}"
    if finding.pipeline is None:
        page = reverse("worksheets:surge", args=[worked.project.pk])
        return f"{page}#row-{rows.surge_checks[finding.row or 0].pk}"
    pipeline = rows.pipelines[finding.pipeline]
    anchor = "" if finding.row is None else f"#row-{rows.segments[pipeline.pk][finding.row].pk}"
    return pipeline.get_absolute_url() + anchor
