"""Laying out an empty project from a starting point."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_http_methods

from apps.accounts.access import Request, designers
from apps.common.errors import BadInput
from apps.presentation.tabs import find_project, render_form
from apps.projects.creating import create_rows
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.errors import DesignError
from apps.projects.editing import editing
from apps.projects.loading import table_lookup
from apps.reference.live import live_tables
from apps.worksheets.starter_form import StarterForm
from apps.worksheets.starters import STARTERS

ALREADY_LAID_OUT = "This project has pipelines already, and a starting point is for an empty one."


@designers
@require_http_methods(["GET", "POST"])
def start(request: Request, pk: int, key: str) -> HttpResponse:
    project = find_project(request, pk)
    if (starter := STARTERS.get(key)) is None:
        raise Http404("There is no such starting point.")
    if request.method == "GET" and project.pipelines.exists():
        messages.info(request, ALREADY_LAID_OUT)
        return redirect(project)
    form = StarterForm(starter, table_lookup(project), request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            file = form.design_file()
            calculation = calculate(file, live_tables(project.office_id))
            with editing(project, request.user, f"Laid out {starter.title.lower()}.") as edit:
                if project.pipelines.exists():
                    raise BadInput(ALREADY_LAID_OUT)
                create_rows(project, io.to_document(file), calculation)
                if not project.practice:
                    project.practice = starter.practice
                    project.save(update_fields=["practice"])
            return redirect(edit.worked.rows.pipelines[-1])
        except DesignError as error:
            form.blame(error)
        except BadInput as error:
            form.add_error(None, str(error))
    context = {"form": form, "starter": starter, "conflict": None}
    return render_form(request, project, "pipelines", context, "worksheets/start.html")
