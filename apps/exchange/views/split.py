from contextlib import suppress
from typing import Any
from uuid import UUID

from django.http import Http404, HttpResponse

from apps.accounts.access import Request, designers
from apps.common.errors import BadInput
from apps.common.quantities import parse_quantity
from apps.exchange.forms import SplitForm
from apps.exchange.views.common import CHART_WIDTH, refuse_closed, segments_by_id
from apps.hydraulics.results import SegmentResult
from apps.hydraulics.text import station
from apps.hydraulics.trench import elevation_at_ft
from apps.presentation import charts
from apps.presentation.tabs import find_project, redirect_with_undo, render_tab, seen_version
from apps.projects import splitting
from apps.projects.editing import editing
from apps.projects.loading import work_out
from apps.projects.models import Segment
from apps.projects.names import free_name


@designers
def split(request: Request, pk: int, segment_id: UUID) -> HttpResponse:
    project = find_project(request, pk)
    version, worked = project.version, work_out(project)
    if not (found := segments_by_id(worked).get(str(segment_id))):
        raise Http404("This segment has been deleted.")
    if not project.is_open:
        return refuse_closed(request, project)
    segment, row = found
    names = {each.name for each in worked.rows.segments[segment.pipeline_id]}
    initial = {"pipe": row.segment.pipe.label, "name": free_name(segment.name, names)}
    form = SplitForm(request.POST or None, initial=initial, lookup=worked.calculation.lookup)
    error = ""
    if form.is_valid() and "save" in request.POST:
        data = form.cleaned_data
        cut = splitting.Cut(data["station_ft"], data["name"], data["pipe"], form.outlet)
        done = f"Split “{segment.name}” at station {station(cut.station_ft)}."
        try:
            with editing(project, request.user, done, seen_version(request)) as edit:
                splitting.split(segment, row, cut)
            return redirect_with_undo(segment.pipeline.get_absolute_url(), edit)
        except BadInput as refusal:
            error = str(refusal)
    context = {"segment": segment, "row": row, "form": form, "error": error, "version": version}
    context |= _preview(segment, row, request.POST.get("station_ft", ""))
    failed = "save" in request.POST
    return render_tab(request, project, "pipelines", "exchange/split.html", context, 400 if failed else 200)


def _preview(segment: Segment, row: SegmentResult, typed: str) -> dict[str, Any]:
    start_ft, elevations = row.start_station_ft, dict(segment.profile)
    described = [(start_ft + x, elevations[x], text) for x, text in sorted(segment.profile_descriptions)]
    context: dict[str, Any] = {"described": described}
    splits = []
    with suppress(BadInput):
        if start_ft < (cut_ft := parse_quantity(typed, "ft")) < row.end_station_ft:
            splits.append(cut_ft)
            context |= {"cut_ft": cut_ft, "cut_elevation_ft": elevation_at_ft(row.ground, cut_ft - start_ft)}
    ground = [(start_ft + x, z) for x, z in row.ground]
    return context | {"chart": charts.ground_svg(ground, CHART_WIDTH, splits, described)}
