"""A project's recent changes, and taking one back. Both answer in JSON when a worksheet asks for it."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import Resolver404, resolve
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from apps.accounts.access import Request, designers, project_readers
from apps.common.errors import BadInput
from apps.presentation import links
from apps.presentation.tabs import find_project, next_url, render_tab
from apps.projects import undoing
from apps.projects.models import Project, Undo
from apps.projects.taking_back import AlreadyTakenBack, take_back


def _wants_json(request: Request) -> bool:
    return request.headers.get("Accept") == "application/json"


@project_readers
@require_GET
@never_cache
def recent(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    pages = links.ChangePages(project)
    if _wants_json(request):
        page = request.GET.get("page", "")
        undo, redo = (
            next((each for each in stack if not page or pages.includes(each, page)), None)
            for stack in undoing.undo_and_redo(project, request.user)
        )
        return JsonResponse({"undo": links.change_json(undo), "redo": links.change_json(redo)})
    changes = list(undoing.listed(project).select_related("by"))
    by_version = {each.version: each for each in changes}
    context = {
        "changes": [
            (each, pages.name(each), pages.url(each), by_version.get(each.taken_back_in or -1))
            for each in changes
        ],
        "kept": undoing.KEPT_PER_PROJECT,
        "announced_kept": undoing.ANNOUNCED_KEPT,
    }
    return render_tab(request, project, "changes", "worksheets/changes.html", context)


@designers
@require_POST
def undo(request: Request, pk: int, undo_id: int) -> HttpResponse:
    project = find_project(request, pk)
    answer: dict[str, Any]
    try:
        change = take_back(project, undo_id, request.user, request.POST.get("confirm", "")).undo
        done = "Redone" if change and change.step == Undo.Step.REDO else "Undone"
        answer = {"message": f"{done}: {change.label if change else ''}", "change": links.change_json(change)}
    except AlreadyTakenBack as error:
        answer = {"message": str(error), "change": links.change_json(error.undo), "already": True}
    except undoing.Overwrites as error:
        answer = {"question": error.question, "conflicts": error.conflicts, "confirm": error.token}
        if _wants_json(request):
            return JsonResponse(answer, status=409)
        answer |= {
            "change": undoing.listed(project).filter(pk=undo_id).first(),
            "back": _back(request, project),
        }
        return render_tab(request, project, "changes", "worksheets/confirm_undo.html", answer, 409)
    except BadInput as error:
        if _wants_json(request):
            return JsonResponse({"error": str(error)}, status=422)
        messages.error(request, str(error))
        return redirect(_back(request, project))
    if _wants_json(request):
        return JsonResponse(answer)
    messages.success(request, answer["message"])
    return redirect(_back(request, project))


def _back(request: Request, project: Project) -> str:
    """The page that asked, unless it was of a pipeline that is now gone."""
    url = next_url(request)
    try:
        pipeline_id: UUID | None = resolve(url.partition("?")[0]).kwargs.get("pipeline_id")
    except Resolver404:
        return project.get_absolute_url()
    gone = pipeline_id and not project.pipelines.filter(pk=pipeline_id).exists()
    return project.get_absolute_url() if gone else url
