from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from apps.accounts.access import Request, project_readers
from apps.common.downloads import download
from apps.common.errors import BadInput
from apps.common.slow import long_running
from apps.exchange.exports import epanet
from apps.exchange.exports.formats import FORMATS
from apps.presentation.tabs import find_project, render_tab
from apps.projects.loading import work_out


@project_readers
@require_safe
def exports(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    calculation = work_out(project).calculation
    has_segments = any(pipeline.segments for pipeline in calculation.design.pipelines)
    context = {"omissions": epanet.omissions(calculation) if has_segments else []}
    return render_tab(request, project, "", "exchange/exports.html", context)


@long_running
@project_readers
@require_safe
def export(request: Request, pk: int, extension: str) -> HttpResponse:
    project = find_project(request, pk)
    if not (form := FORMATS.get(extension)):
        raise Http404("There is no such export.")
    try:
        worked = work_out(project)
        if worked.unsound:
            raise BadInput(f"Nothing was exported. {worked.unsound}")
        content = form.write(worked.calculation)
    except BadInput as error:
        messages.error(request, str(error))
        return redirect(project)
    return download(content, form.content_type, project.name[:60] + form.name_suffix, extension)
