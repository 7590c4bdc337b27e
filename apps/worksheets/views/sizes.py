"""Suggest sizes: before and after, for the designer to accept."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django import forms
from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from apps.accounts.access import Request, designers, project_readers
from apps.common.conflicts import Conflict, differing
from apps.common.errors import BadInput
from apps.common.fields import QuantityField
from apps.common.quantities import as_typed
from apps.common.slow import long_running
from apps.hydraulics.design import PumpSource
from apps.hydraulics.findings import pipeline_verdict
from apps.hydraulics.results import SegmentResult
from apps.hydraulics.sizing.suggest import NoHeadLimit, head_limit
from apps.hydraulics.sizing.suggestion import Choice, Suggestion
from apps.hydraulics.text import size
from apps.presentation.tabs import find_project, redirect_with_undo, render_tab, seen_version
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.errors import DesignError
from apps.projects.designfile.sizes import suggest_sizes, with_sizes
from apps.projects.editing import Stale, editing, why_closed
from apps.projects.loading import work_out
from apps.projects.models import Pipeline, Project, Segment


@dataclass(frozen=True)
class Line:
    """A row of the table. With no suggestion it has only the first two."""

    segment: Segment
    before: SegmentResult
    after: SegmentResult | None = None
    choice: Choice | None = None


class HeadLimitForm(forms.Form):
    head_limit_ft = QuantityField("Most head that the pump may give", "ft", required=False)


class AcceptForm(forms.Form):
    """The sizes that the page showed, so that what is saved is what was seen."""

    version = forms.IntegerField()
    sizes = forms.CharField()
    rows = forms.CharField(required=False)  # their ids

    def clean_sizes(self) -> list[float]:
        return [forms.FloatField().clean(each) for each in self.cleaned_data["sizes"].split()]

    def against(self, pipeline: Pipeline) -> Conflict:
        mine = dict(zip(self.cleaned_data["rows"].split(), self.cleaned_data["sizes"], strict=False))
        return differing(
            (f"{row.name}: size (in)", size(row.pipe["nominal_in"]), size(mine[str(row.pk)]))
            for row in pipeline.segments.all()
            if str(row.pk) in mine
        )


def _find(request: Request, pk: int, pipeline_id: UUID) -> tuple[Project, Pipeline, str]:
    project = find_project(request, pk)
    pipeline = get_object_or_404(project.pipelines, pk=pipeline_id)
    return project, pipeline, reverse("worksheets:sizes", args=[pk, pipeline_id])


@long_running
@project_readers
@require_safe
def sizes(request: Request, pk: int, pipeline_id: UUID) -> HttpResponse:
    return _page(request, find_project(request, pk), pipeline_id)


def _page(
    request: Request,
    project: Project,
    pipeline_id: UUID,
    form: HeadLimitForm | None = None,
    stale: str = "",
    conflict: Conflict | None = None,
) -> HttpResponse:
    worked = work_out(project)
    number, calculation = worked.index_of(pipeline_id), worked.calculation
    result, segments = worked.results.pipelines[number], worked.rows.segments[pipeline_id]
    source = result.pipeline.source
    context: dict[str, Any] = {"pipeline": worked.rows.pipelines[number], "before": result}
    suggestion = Suggestion()
    if not project.is_open:
        context["closed"] = why_closed(project)
    elif result.flow_gpm:
        try:
            suggestion = suggest_sizes(calculation, number)
        except NoHeadLimit:
            context["needs_limit"] = True
    if isinstance(source, PumpSource):
        context["limit"] = head_limit(result)
        context["form"] = form or HeadLimitForm(initial={"head_limit_ft": source.head_limit_ft})
    lines = [Line(*each) for each in zip(segments, result.segments, strict=True)]
    if suggestion.choices:
        sized = calculate(with_sizes(calculation, {number: suggestion}), calculation.lookup.tables)
        after = sized.results.pipelines[number]
        lines = [
            Line(*each)
            for each in zip(segments, result.segments, after.segments, suggestion.choices, strict=True)
        ]
        context |= {
            "after": after,
            "after_verdict": pipeline_verdict(after),
            "warnings": [(segments[check.index or 0].name, check.message) for check in after.checks],
            "sizes": " ".join(repr(choice.after.nominal_in) for choice in suggestion.choices),
        }
    context |= {
        "stale": stale,
        "conflict": conflict,
        "lines": lines,
        "suggestion": suggestion,
        "obstacles": [(segments[each.index].name, each) for each in suggestion.obstacles],
    }
    status = 409 if stale else 400 if form else 200
    return render_tab(request, project, "pipelines", "worksheets/sizes.html", context, status)


@long_running
@designers
@require_POST
def accept(request: Request, pk: int, pipeline_id: UUID) -> HttpResponse:
    project, pipeline, page = _find(request, pk, pipeline_id)
    form = AcceptForm(request.POST)
    unreadable = "Those sizes could not be read. Look at the suggestion again."
    try:
        if not form.is_valid():
            raise BadInput(unreadable)
        done = f"Gave {pipeline.name} the suggested sizes."
        with editing(project, request.user, undo=done, seen_version=form.cleaned_data["version"]) as edit:
            segments, changed = list(pipeline.segments.all()), []
            if len(segments) != len(form.cleaned_data["sizes"]):
                raise BadInput(unreadable)
            for segment, size_in in zip(segments, form.cleaned_data["sizes"], strict=True):
                if "series" in segment.pipe and not segment.locked and size_in != segment.pipe["nominal_in"]:
                    segment.pipe["nominal_in"] = size_in
                    segment.version += 1
                    changed.append(segment)
            Segment.objects.bulk_update(changed, ["pipe", "version"])
    except Stale as refusal:
        return _page(request, project, pipeline_id, stale=str(refusal), conflict=form.against(pipeline))
    except BadInput as refusal:
        messages.error(request, str(refusal))
        return redirect(page)
    return redirect_with_undo(pipeline.get_absolute_url(), edit)


@designers
@require_POST
def lock(request: Request, pk: int, pipeline_id: UUID) -> HttpResponse:
    """The button is named for the state that it sets, so a double click does not undo itself."""
    project, pipeline, page = _find(request, pk, pipeline_id)
    locked = "lock" in request.POST
    try:
        segment_id = UUID(request.POST.get("lock" if locked else "unlock", ""))
    except ValueError:
        segment_id = UUID(int=0)
    try:
        with editing(project, request.user):
            if not pipeline.segments.filter(pk=segment_id).update(locked=locked, version=F("version") + 1):
                raise BadInput("That row is no longer in this pipeline.")
    except BadInput as refusal:
        messages.error(request, str(refusal))
        return redirect(page)
    return redirect(f"{page}?row={segment_id}")


@long_running
@designers
@require_POST
def set_head_limit(request: Request, pk: int, pipeline_id: UUID) -> HttpResponse:
    project, pipeline, page = _find(request, pk, pipeline_id)
    form = HeadLimitForm(request.POST)
    if form.is_valid():
        try:
            with editing(project, request.user, seen_version=seen_version(request)):
                rows = project.pipelines.filter(pk=pipeline.pk, source__kind="pump")
                source = rows.values_list("source", flat=True).first()
                if source is None:
                    raise BadInput("This pipeline's source is not a pump.")
                source = {
                    key: value for key, value in (source | form.cleaned_data).items() if value is not None
                }
                rows.update(source=source, version=F("version") + 1)
        except DesignError as error:
            cause = error.problems[0].cause
            form.add_error("head_limit_ft", f"The limit {cause}.")
        except Stale as refusal:
            theirs = (get_object_or_404(project.pipelines, pk=pipeline_id).source or {}).get("head_limit_ft")
            values = ("Head limit (ft)", as_typed(theirs), as_typed(form.cleaned_data["head_limit_ft"]))
            return _page(request, project, pipeline_id, form, str(refusal), differing([values]))
        except BadInput as refusal:
            messages.error(request, str(refusal))
    return _page(request, project, pipeline_id, form) if form.errors else redirect(page)
