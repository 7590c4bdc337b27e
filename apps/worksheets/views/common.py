"""What every page of a project does first and last."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from apps.accounts.access import Request
from apps.projects.editing import Edit
from apps.projects.loading import Worked
from apps.projects.models import Project


def find_project(request: Request, pk: int) -> Project:
    return get_object_or_404(Project.objects.visible_to(request.user), pk=pk)


def pipeline_index(worked: Worked, pipeline_id: UUID) -> int:
    """Where a pipeline stands in `worked.rows.pipelines`, and so in the design and its results."""
    for index, pipeline in enumerate(worked.rows.pipelines):
        if pipeline.pk == pipeline_id:
            return index
    raise Http404("This pipeline has been deleted.")


def render_tab(
    request: Request, project: Project, tab: str, template: str, context: dict[str, Any], status: int = 200
) -> HttpResponse:
    """Render a template that extends worksheets/project_base.html."""
    can_edit = project.is_open and request.user.may_design
    undo_id = request.GET.get("undo", "")[:18]
    undo = (
        project.undos.defer("before", "after").filter(pk=undo_id).first()
        if can_edit and undo_id.isdecimal()
        else None
    )
    shared = {"project": project, "tab": tab, "can_edit": can_edit, "undo": undo}
    return render(request, template, shared | context, status=status)


def redirect_with_undo(url: str, edit: Edit) -> HttpResponse:
    """Go to a page of the project, which then says what was done and offers to undo it."""
    return redirect(f"{url}?undo={edit.undo.pk}" if edit.undo else url)
