"""Adding and deleting pipelines."""

from operator import attrgetter
from uuid import UUID, uuid4, uuid5

from django.contrib import messages
from django.db.models import Max
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from apps.accounts.access import Request, designers, project_readers
from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.presentation.pipeline_form import tank_ends
from apps.presentation.tabs import (
    can_edit,
    find_project,
    redirect_with_undo,
    render_form,
    render_tab,
    seen_version,
)
from apps.projects.designfile.errors import DesignError, Problem
from apps.projects.editing import editing
from apps.projects.loading import table_lookup
from apps.projects.models import Pipeline, Project, Segment
from apps.projects.names import check_name, free_name
from apps.worksheets.forms import NewPipelineForm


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
    form = NewPipelineForm(
        request.POST if request.method == "POST" else None,
        tanks={str(each.pk): each for each in tank_ends(project)},
        lookup=table_lookup(project),
        initial={"kind": request.GET.get("source", "pressure")},
    )
    try:
        form_id = UUID(request.POST.get("id", ""))
    except ValueError:
        form_id = uuid4()
    if form.is_valid():
        try:
            return redirect(_add(project, form, form_id, request.user))
        except DesignError as error:
            form.blame(error)
        except BadInput as error:
            form.add_error(None, str(error))
    context = {"form": form, "id": form_id, "conflict": None}
    return render_form(request, project, "pipelines", context, "worksheets/new_pipeline.html")


def _add(project: Project, form: NewPipelineForm, form_id: UUID, by: User) -> Pipeline:
    """The same form sent twice makes one pipeline. Sent again with other answers, it makes another."""
    row = form.pipeline(project)
    with editing(project, by):
        for row_id in (form_id, uuid5(form_id, repr(form.cleaned_data)), uuid4()):
            if not (stored := Pipeline.objects.filter(pk=row_id).first()):
                break
            if _is_repeat(row, stored):
                return stored
        names = list(project.pipelines.values_list("name", flat=True))
        row.pk, row.name = row_id, row.name or free_name("Pipeline", names, first=len(names) + 1)
        try:
            check_name(row.name, names)
        except BadInput as error:
            raise DesignError([Problem(("name",), "Name", str(error).removesuffix("."))]) from None
        row.position = project.pipelines.aggregate(last=Max("position", default=-1))["last"] + 1
        if row.tank_id and not Segment.objects.filter(pk=row.tank_id).exists():
            raise BadInput("Someone has deleted that tank. Choose another source.")
        row.save(force_insert=True)
    return row


def _is_repeat(new: Pipeline, stored: Pipeline) -> bool:
    answers = attrgetter("project_id", "source", "tank_id", "temperature_f")
    return new.name in ("", stored.name) and answers(new) == answers(stored)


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
