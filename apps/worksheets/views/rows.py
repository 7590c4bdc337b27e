"""Pages about one row. A worksheet opens them in a dialog, and each also stands alone."""

from copy import deepcopy
from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.views.decorators.http import require_GET, require_http_methods

from apps.accounts.access import Request, designers, project_readers
from apps.common.errors import BadInput
from apps.hydraulics import advice
from apps.presentation import charts
from apps.presentation.figures import surge, thrust
from apps.presentation.figures.shapes import Section
from apps.presentation.figures.working import segment_working
from apps.presentation.tabs import find_project, render_form, render_tab
from apps.projects.designfile.errors import DesignError
from apps.projects.editing import Stale, editing
from apps.projects.loading import Worked, work_out
from apps.projects.models import Segment
from apps.reference import presets
from apps.worksheets.details import DetailsForm, loss_formset
from apps.worksheets.details_merge import merge_details, starting_texts
from apps.worksheets.outlet_form import UNNAMED_ANIMAL
from apps.worksheets.pages import FrictionPage
from apps.worksheets.sheets.saving import AlreadySaved
from apps.worksheets.sheets.segments import chosen_case


def _working(worked: Worked, row_id: UUID, case: str) -> tuple[str, str, str, list[Section]]:
    """The row's tab, page, name and working."""
    rows, results, criteria = worked.rows, worked.results, worked.design.criteria
    for pipeline, result in zip(rows.pipelines, results.pipelines, strict=True):
        for index, segment in enumerate(rows.segments[pipeline.pk]):
            if segment.pk == row_id:
                shown = chosen_case(result, criteria, case)
                return (
                    "pipelines",
                    pipeline.get_absolute_url(),
                    segment.name,
                    segment_working(shown, shown.segments[index], criteria),
                )
    for stored, block in zip(rows.thrust_blocks, results.thrust_blocks, strict=True):
        if stored.pk == row_id:
            return (
                "thrust",
                reverse("worksheets:thrust", args=[worked.project.pk]),
                stored.name,
                thrust.working(block, criteria),
            )
    for typed, check in zip(rows.surge_checks, results.surge_checks, strict=True):
        if typed.pk == row_id:
            return (
                "surge",
                reverse("worksheets:surge", args=[worked.project.pk]),
                typed.name,
                surge.working(check, criteria),
            )
    raise Http404("This row has been deleted.")


@project_readers
@require_GET
def working(request: Request, pk: int, row_id: UUID) -> HttpResponse:
    project = find_project(request, pk)
    worked = work_out(project)
    tab, back, name, sections = _working(worked, row_id, request.GET.get("case", ""))
    context = {"back": back, "name": name, "sections": sections}
    return render_tab(request, project, tab, "worksheets/working.html", context | {"unsound": worked.unsound})


@project_readers
@require_GET
def profile(request: Request, pk: int, pipeline_id: UUID) -> HttpResponse:
    """The profile chart's text alternative, and all of the advice."""
    project = find_project(request, pk)
    worked = work_out(project)
    index = worked.index_of(pipeline_id)
    result = chosen_case(worked.results.pipelines[index], worked.design.criteria, request.GET.get("case", ""))
    run = FrictionPage(project, pipeline_id, request.GET.get("run", "")).chosen_run(worked, result)
    segments = result.pipeline.segments
    context = {
        "back": worked.rows.pipelines[index].get_absolute_url(),
        "name": result.pipeline.name if run is None else segments[run].name,
        "points": [] if run is None else charts.profile_table(result, run, limit=200),
        "advice": [(each, segments[each.index].name) for each in worked.calculation.advice[index]],
        "caveat": advice.CAVEAT,
    }
    return render_tab(
        request, project, "pipelines", "worksheets/profile.html", context | {"unsound": worked.unsound}
    )


@designers
@require_http_methods(["GET", "POST"])
def details(request: Request, pk: int, segment_id: UUID) -> HttpResponse:
    project = find_project(request, pk)
    stored = Segment.objects.filter(pipeline__project=project)
    segment = get_object_or_404(stored, pk=segment_id)
    data: QueryDict | None = request.POST if request.method == "POST" else None
    form, losses = DetailsForm(segment, data), loss_formset(segment, data)
    back, merged = f"{segment.pipeline.get_absolute_url()}#row-{segment.pk}", None
    if data is not None and all([form.is_valid(), losses.is_valid()]):
        typed = [each for each in losses if each.loss()]
        try:
            with editing(project, request.user) as edit:
                segment = get_object_or_404(stored, pk=segment_id)
                _save_details(segment, form, losses)
            versions = [segment.version, segment.version + 1]
            return _saved(request, back, change=edit.undo and edit.undo.pk, versions=versions)
        except AlreadySaved:
            return _saved(request, back)
        except Stale:
            merged = merge_details(segment, form, losses)
            data = merged.data
            form, losses = DetailsForm(segment, data), loss_formset(segment, data)
        except DesignError as error:
            for problem in error.problems:
                form.blame(problem, typed)
        except BadInput as error:
            form.add_error(None, str(error))
    animals = {each.animal: each.high_gal_per_day for each in presets.animal_presets()}
    for name in (form["animal"].value(), UNNAMED_ANIMAL):
        animals.setdefault(name, 0)
    context = {
        "back": back,
        "segment": segment,
        "form": form,
        "losses": losses,
        "base": starting_texts(segment) if data is None else data.get("base", ""),
        "conflict": merged.clashes if merged else None,
        "taken": merged.taken if merged else [],
        "loss_presets": presets.loss_presets(segment.pipe["nominal_in"]),
        "outlet_presets": presets.outlet_presets(),
        "zones": sorted(
            {
                zone
                for each in segment.pipeline.segments.values_list("outlet", flat=True)
                if (zone := (each or {}).get("zone"))
            }
        ),
        "tank_presets": presets.tank_presets(),
        "animals": [(name, gallons) for name, gallons in animals.items() if name],
    }
    return render_form(request, project, "pipelines", context, "worksheets/details.html")


def _saved(request: Request, back: str, **outcome: object) -> HttpResponse:
    """A worksheet's dialog is told what changed. The form's own page goes back to the worksheet."""
    if request.headers.get("Accept") == "application/json":
        return JsonResponse({"saved_at": f"{timezone.localtime():%H:%M}", **outcome})
    return redirect(back)


def _save_details(stored: Segment, form: DetailsForm, losses: Any) -> None:
    """Raises Stale if a colleague has changed the details. Their changes to the row's cells are no bar."""
    segment = deepcopy(stored)
    form.apply(segment)
    segment.losses = [loss for each in losses if (loss := each.loss())]
    if starting_texts(segment) == starting_texts(stored) and segment.profile == stored.profile:
        raise AlreadySaved
    if stored.version != form.cleaned_data["version"]:
        merged = merge_details(stored, form, losses)
        if merged.clashes or merged.taken:
            raise Stale
    segment.version += 1
    segment.save()
