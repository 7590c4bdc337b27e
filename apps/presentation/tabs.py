"""What every page of a project does first and last."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from apps.accounts.access import Request
from apps.projects import notices, undoing
from apps.projects.editing import Edit, why_closed
from apps.projects.loading import Worked
from apps.projects.models import Project


def find_project(request: Request, pk: int) -> Project:
    """It also sets the time zone of the request to that of the project's office."""
    project = get_object_or_404(Project.objects.visible_to(request.user).select_related("office"), pk=pk)
    timezone.activate(project.office.zone)
    return project


def can_edit(request: Request, project: Project) -> bool:
    return project.is_open and request.user.may_design


def seen_version(request: Request) -> int:
    """The project's version on the page that was posted. With none, a page is as good as stale."""
    typed = request.POST.get("version", "")[:18]
    return int(typed) if typed.isdecimal() else 0


def next_url(request: Request) -> str:
    """The page that a form asks to return to, if it is on this site; otherwise ""."""
    url = request.POST.get("next") or request.GET.get("next", "")
    return url if url.startswith("/") and url_has_allowed_host_and_scheme(url, None) else ""


def render_worked(
    request: Request, worked: Worked, tab: str, template: str, context: dict[str, Any]
) -> HttpResponse:
    """A tab that shows figures, and so must say when the tables behind them have changed."""
    shared = {"notices": notices.of_project(worked.project, worked.calculation), "unsound": worked.unsound}
    return render_tab(request, worked.project, tab, template, shared | context)


def render_tab(
    request: Request, project: Project, tab: str, template: str, context: dict[str, Any], status: int = 200
) -> HttpResponse:
    """Render a template that extends worksheets/project_base.html."""
    editable = can_edit(request, project)
    undo_id = request.GET.get("undo", "")[:18]
    undo = (
        undoing.listed(project).filter(pk=undo_id, taken_back_in=None).first()
        if editable and undo_id.isdecimal()
        else None
    )
    shared = {
        "project": project,
        "tab": tab,
        "can_edit": editable,
        "why_closed": why_closed(project) if request.user.may_design and not editable else "",
        "undo": undo,
    }
    return render(request, template, shared | context, status=status)


def render_form(
    request: Request,
    project: Project,
    tab: str,
    context: dict[str, Any],
    template: str = "worksheets/edit_form.html",
) -> HttpResponse:
    """A `form` that is new or was refused. `conflict` is None unless it was refused as stale."""
    status = 200 if not context["form"].is_bound else 422 if context["conflict"] is None else 409
    return render_tab(request, project, tab, template, context, status)


def redirect_with_undo(url: str, edit: Edit) -> HttpResponse:
    """Go to a page of the project, which then says what was done and offers to undo it."""
    return redirect(f"{url}?undo={edit.undo.pk}" if edit.undo else url)
