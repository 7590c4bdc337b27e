"""Adding, deleting and filling from pipelines."""

from urllib.parse import urlencode
from uuid import UUID, uuid4

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from apps.accounts.access import Request, designers, project_readers
from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity
from apps.hydraulics.formulas import RATING_TEMPERATURE_F
from apps.presentation.tabs import can_edit, find_project, redirect_with_undo, render_tab, seen_version
from apps.projects import filling
from apps.projects.editing import editing
from apps.projects.loading import work_out
from apps.projects.models import Pipeline, SurgeCheck, ThrustBlock
from apps.worksheets.sheets import markup, saving
from apps.worksheets.sheets.base import CellErrors, Line
from apps.worksheets.sheets.source import SourceSheet


@project_readers
@require_GET
def first(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    if pipeline := project.pipelines.first():
        return redirect(pipeline)
    if can_edit(request, project) and "undo" not in request.GET:
        return redirect("worksheets:new-pipeline", pk)
    return render_tab(request, project, "pipelines", "worksheets/no_pipelines.html", {})


@designers
@require_http_methods(["GET", "POST"])
def new(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    sheet, errors = SourceSheet(project), {}
    typed = {cell.key: request.POST.get(cell.key, "") for cell in sheet.cells}
    try:
        # The form carries the new pipeline's id, so that a double click makes one.
        row_id = UUID(request.POST.get("id", ""))
    except ValueError:
        row_id = uuid4()
    if request.method == "GET":
        typed["kind"] = request.GET.get("source", "pressure")
    else:
        try:
            if not project.pipelines.filter(pk=row_id).exists():
                saving.save(sheet, saving.Change(row_id, 0, typed), request.user)
        except saving.AlreadySaved:
            pass
        except CellErrors as error:
            errors = dict.fromkeys(error.missing, "This is needed.") | error.errors
        except BadInput as error:
            errors = {"": str(error)}
        if not errors:
            return redirect("worksheets:pipeline", pk, row_id)
    line = Line(row_id, 0, typed, {"temperature_f": as_typed(RATING_TEMPERATURE_F)})
    context = {"line": line, "fields": markup.fields(sheet, line, True, errors), "error": errors.get("")}
    return render_tab(
        request, project, "pipelines", "worksheets/new_pipeline.html", context, 422 if errors else 200
    )


@designers
@require_POST
def delete(request: Request, pk: int, pipeline_id: UUID) -> HttpResponse:
    project = find_project(request, pk)
    pipeline = get_object_or_404(project.pipelines, pk=pipeline_id)
    undo = f"Deleted the pipeline “{pipeline.name}”."
    try:
        with editing(project, request.user, undo, seen_version(request)) as edit:
            if fed := Pipeline.objects.filter(tank__pipeline=pipeline).first():
                raise BadInput(
                    f"“{fed.name}” takes its water from this pipeline's tank. Change its source first."
                )
            pipeline.delete()
    except BadInput as error:
        messages.error(request, str(error))
        return redirect("worksheets:pipeline", pk, pipeline_id)
    left = edit.worked.rows.pipelines
    return redirect_with_undo(
        left[0].get_absolute_url() if left else reverse("worksheets:pipelines", args=[pk]), edit
    )


@designers
@require_POST
def fill_thrust(request: Request, pk: int) -> HttpResponse:
    project, url = find_project(request, pk), reverse("worksheets:thrust", args=[pk])
    soil, cover = request.POST.get("soil", ""), request.POST.get("cover_ft", "")
    try:
        if not (soil.isprintable() and 0 < len(soil) <= 120 and cover.strip()):
            raise BadInput("Choose the soil and type the cover, since they set each block's size.")
        with editing(project, request.user, undo="Added thrust blocks from the pipelines.") as edit:
            worked = work_out(project)
            blocks = filling.propose_blocks(worked, soil=soil, cover_ft=parse_quantity(cover, "ft"))
            if not ThrustBlock.objects.bulk_create(blocks):
                threshold = f"{worked.design.criteria.block_threshold_psi:g} psi"
                raise _NothingNew(
                    f"No bend, tee, reducer, valve or end at {threshold} or more lacks a block."
                )
    except BadInput as error:
        typed = urlencode({"soil": soil[:120], "cover_ft": cover[:40]})
        return _refused(request, f"{url}?{typed}", error)
    return redirect_with_undo(url, edit)


@designers
@require_POST
def fill_surge(request: Request, pk: int) -> HttpResponse:
    project, url = find_project(request, pk), reverse("worksheets:surge", args=[pk])
    try:
        with editing(project, request.user, undo="Added surge rows from the pipelines.") as edit:
            if not SurgeCheck.objects.bulk_create(filling.propose_surge_checks(work_out(project))):
                raise _NothingNew("Every pipe has its surge row already.")
    except BadInput as error:
        return _refused(request, url, error)
    return redirect_with_undo(url, edit)


class _NothingNew(BadInput):
    pass


def _refused(request: Request, url: str, error: BadInput) -> HttpResponse:
    level = messages.INFO if isinstance(error, _NothingNew) else messages.ERROR
    # Every proposed row has the same fault, so the first says it all.
    messages.add_message(request, level, str(error).splitlines()[0])
    return redirect(url)
