"""The Materials tab."""

from django.http import HttpResponse
from django.views.decorators.http import require_safe

from apps.accounts.access import Request, project_readers
from apps.hydraulics.advice import CAVEAT
from apps.presentation.tabs import find_project, render_worked
from apps.projects.loading import work_out


@project_readers
@require_safe
def materials(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    worked = work_out(project)
    calculation = worked.calculation
    advised = [
        (pipeline, [(worked.rows.segments[pipeline.pk][each.index].name, each) for each in advice])
        for pipeline, advice in zip(worked.rows.pipelines, calculation.advice, strict=True)
        if advice
    ]
    context = {
        "materials": calculation.materials,
        "advised": advised,
        "caveat": CAVEAT,
        "status": worked.results.status,
        "has_blocks": bool(worked.rows.thrust_blocks),
    }
    return render_worked(request, worked, "materials", "worksheets/materials.html", context)
