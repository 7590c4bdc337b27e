"""Drawing a page of sheets, and answering its saves."""

from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from apps.accounts.access import Request, designers, project_readers
from apps.common.errors import BadInput
from apps.hydraulics.rows import MaterialRow
from apps.presentation.tabs import can_edit, find_project, render_worked
from apps.projects import parsing, undoing
from apps.projects.editing import Stale
from apps.projects.loading import table_lookup, work_out
from apps.reference import presets
from apps.worksheets import pages
from apps.worksheets.posts import RowChange, TakeBack, optional_id
from apps.worksheets.sheets import markup, receipts, saving, taking_back
from apps.worksheets.sheets.base import CellErrors

MOST_SUGGESTIONS = 40


def _page(request: Request, pk: int, kind: type[pages.Page], pipeline_id: UUID | None) -> pages.Page:
    project = find_project(request, pk)
    if issubclass(kind, pages.PipelinePage) and pipeline_id:
        return kind(project, pipeline_id, request.GET.get("run", ""), request.GET.get("case", ""))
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
    """One row's changed cells, an action on it, or an undo. The answer redraws the whole page's figures."""
    page, post = _page(request, pk, kind, pipeline_id), request.POST
    try:
        request_id = optional_id(post, "request")
        work = (TakeBack if post.get("action") in taking_back.ACTIONS else RowChange)(request, page)
    except (KeyError, ValueError):
        return JsonResponse({"errors": {"": "A save must name its sheet, row and version."}}, status=400)
    answer: dict[str, Any] = {"saved_at": f"{timezone.localtime():%H:%M}"}
    edit = None
    try:
        outcome, edit = receipts.once(page.project, page.sheets.values(), request_id, work.carry_out)
        answer |= outcome
    except (saving.AlreadySaved, taking_back.NothingToTakeBack) as error:
        answer["nothing"] = str(error)
    except CellErrors as error:
        return JsonResponse({"errors": error.errors, "missing": error.missing}, status=422)
    except (Stale, saving.Misplaced, undoing.Overwrites) as error:
        state = page.state(work_out(page.project), True)
        return JsonResponse(_conflict(page, error) | work.about() | {"state": state}, status=409)
    except BadInput as error:
        return JsonResponse({"errors": {"": str(error)}} | work.about(), status=422)
    try:
        answer["state"] = page.state(edit.worked if edit else work_out(page.project), True)
    except Http404:
        if not isinstance(work, TakeBack):
            raise
        # It took back the pipeline, or the pump, that this page shows.
        return JsonResponse(answer | {"go": reverse("worksheets:changes", args=[pk])})
    if edit and edit.undo and edit.undo.announced and isinstance(work, RowChange):
        context = {"project": page.project, "undo": edit.undo, "back": request.path.removesuffix("save/")}
        answer["state"]["regions"]["undo"] = render_to_string(
            "worksheets/regions/undo.html", context, request
        )
    return JsonResponse(answer)


def _conflict(page: pages.Page, error: BadInput) -> dict[str, Any]:
    if isinstance(error, undoing.Overwrites):
        return {"question": error.question, "conflicts": error.conflicts, "confirm": error.token}
    if isinstance(error, saving.Misplaced):
        return {"errors": {"": str(error)}, "misplaced": True}
    return {"stale": str(error), "by": str(page.project.updated_by)}


@project_readers
@require_GET
def pipes(request: Request, pk: int) -> HttpResponse:
    """What the pipe picker offers for the words typed so far."""
    lookup = table_lookup(find_project(request, pk))
    rows = parsing.search_pipes(request.GET.get("q", ""), lookup, legacy="legacy" in request.GET)
    offered = [markup.pipe_suggestion(row) for row in rows[:MOST_SUGGESTIONS]]
    return JsonResponse({"pipes": offered, "more": len(rows) - len(offered)})
