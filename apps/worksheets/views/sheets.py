"""Drawing a page of sheets, and answering its saves."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from apps.accounts.access import Request, designers, project_readers
from apps.common.errors import BadInput
from apps.hydraulics.rows import MaterialRow
from apps.presentation.tabs import can_edit, find_project, render_worked
from apps.projects import parsing
from apps.projects.editing import Stale
from apps.projects.loading import table_lookup, work_out
from apps.reference import presets
from apps.worksheets import pages
from apps.worksheets.sheets import markup, saving
from apps.worksheets.sheets.base import CellErrors

MOST_SUGGESTIONS = 40


def _page(request: Request, pk: int, kind: type[pages.Page], pipeline_id: UUID | None) -> pages.Page:
    project = find_project(request, pk)
    if issubclass(kind, pages.PipelinePage) and pipeline_id:
        return kind(project, pipeline_id, request.GET.get("run", ""))
    return kind(project)


@project_readers
@require_GET
@never_cache
def show(request: Request, pk: int, kind: type[pages.Page], pipeline_id: UUID | None = None) -> HttpResponse:
    page = _page(request, pk, kind, pipeline_id)
    worked, editable = work_out(page.project), can_edit(request, page.project)
    if request.headers.get("Accept") == "application/json":
        return JsonResponse({"state": page.state(worked, editable)})
    context = page.figures(worked) | page.extras(worked)
    context["sheets"] = {name: markup.drawn(sheet, worked, editable) for name, sheet in page.sheets.items()}
    context["has_segments"] = any(worked.rows.segments.values())
    if editable:
        context["materials"] = worked.calculation.lookup.names(MaterialRow)
        context["fitting_words"] = markup.fitting_words(presets.offered_fittings())
    return render_worked(request, worked, page.tab, page.template, context)


@designers
@require_POST
def save(request: Request, pk: int, kind: type[pages.Page], pipeline_id: UUID | None = None) -> HttpResponse:
    """One row's changed cells, or an action on it. The answer redraws the whole page's figures."""
    page, post = _page(request, pk, kind, pipeline_id), request.POST
    try:
        sheet, action = page.sheets[post["sheet"]], post.get("action", "")
        cells = {key[5:]: post[key] for key in post if key.startswith("cell.")}
        after_id, copy_id = (UUID(post[key]) if post.get(key) else None for key in ("after", "copy"))
        index = int(post["index"]) if post.get("index") else None
        change = saving.Change(UUID(post["id"]), int(post["version"]), cells, after_id, copy_id, index)
        if action not in ("", *saving.ACTIONS) or not (sheet.is_grid or (change.version and not action)):
            raise ValueError(action)
    except (KeyError, ValueError):
        return JsonResponse({"errors": {"": "A save must name its sheet, row and version."}}, status=400)
    answer: dict[str, Any] = {"saved_at": f"{timezone.localtime():%H:%M}"}
    try:
        edit = (
            saving.act(sheet, action, change, request.user)
            if action
            else saving.save(sheet, change, request.user)
        )
    except saving.AlreadySaved:
        return JsonResponse(answer | {"state": page.state(work_out(page.project), True)})
    except Stale as error:
        stale = {"stale": str(error), "by": str(page.project.updated_by)}
        return JsonResponse(stale | {"state": page.state(work_out(page.project), True)}, status=409)
    except CellErrors as error:
        return JsonResponse({"errors": error.errors, "missing": error.missing}, status=422)
    except BadInput as error:
        return JsonResponse({"errors": {"": str(error)}}, status=422)
    answer["state"] = page.state(edit.worked, True)
    if edit.undo and edit.undo.announced:
        context = {"project": page.project, "undo": edit.undo, "back": request.path.removesuffix("save/")}
        answer["state"]["regions"]["undo"] = render_to_string(
            "worksheets/regions/undo.html", context, request
        )
    return JsonResponse(answer)


@project_readers
@require_GET
def pipes(request: Request, pk: int) -> HttpResponse:
    """What the pipe picker offers for the words typed so far."""
    lookup = table_lookup(find_project(request, pk))
    rows = parsing.search_pipes(request.GET.get("q", ""), lookup, legacy="legacy" in request.GET)
    offered = [markup.pipe_suggestion(row) for row in rows[:MOST_SUGGESTIONS]]
    return JsonResponse({"pipes": offered, "more": len(rows) - len(offered)})
