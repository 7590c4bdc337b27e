"""A project as a whole: its overview and header, archiving and table notices."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from apps.accounts.access import Request, designers, project_readers
from apps.common.conflicts import both_values, digest
from apps.common.errors import BadInput
from apps.common.merging import merge
from apps.hydraulics import findings
from apps.hydraulics.crosschecks import blocks_reminder
from apps.hydraulics.results import worst
from apps.hydraulics.rows import PriceRow
from apps.hydraulics.text import listed
from apps.presentation.figures import friction
from apps.presentation.links import row_url
from apps.presentation.tabs import find_project, next_url, redirect_with_undo, render_form, render_worked
from apps.projects import notices
from apps.projects.editing import Stale, editing, set_archived
from apps.projects.loading import PROJECT_KEYS, work_out
from apps.projects.models import Project
from apps.worksheets.forms import ProjectForm
from apps.worksheets.starters import STARTERS


@project_readers
@require_GET
def overview(request: Request, pk: int) -> HttpResponse:
    worked = work_out(find_project(request, pk))
    results = worked.results
    context = {
        "results": results,
        "summary": worked.calculation.summary,
        "starters": STARTERS,
        "is_empty": worked.design.is_empty,
        "verdict": findings.verdict(results),
        "findings": [(each, row_url(worked, each)) for each in findings.findings(results)],
        "pipelines": [
            (row, result, friction.source_text(results, result), findings.pipeline_verdict(result))
            for row, result in zip(worked.rows.pipelines, results.pipelines, strict=True)
        ],
        "blocks_reminder": blocks_reminder(results),
        "blocks_to_build": sum(block.required for block in results.thrust_blocks),
        "surge_status": worst(row.status for row in results.surge_checks),
    }
    return render_worked(request, worked, "overview", "worksheets/overview.html", context)


def _field_versions(project: Project) -> dict[str, str]:
    """A digest of each detail. The page sends them back, so that a save can tell who changed which."""
    texts = {key: str(getattr(project, key) or "").replace("\r\n", "\n").strip() for key in PROJECT_KEYS}
    return {key: digest(text)[:16] for key, text in texts.items()}


@designers
@require_http_methods(["GET", "POST"])
def details(request: Request, pk: int) -> HttpResponse:
    """Saves the fields that this person changed, and keeps what a colleague changed meanwhile."""
    project, conflict = find_project(request, pk), None
    version = ".".join(_field_versions(project).values())
    form = ProjectForm(request.POST) if request.method == "POST" else ProjectForm(instance=project)
    if form.is_bound:
        version = request.POST.get("version", "")
    if form.is_valid():
        base, mine = dict(zip(PROJECT_KEYS, version.split("."), strict=False)), _field_versions(form.instance)
        own = [key for key in PROJECT_KEYS if mine[key] != base.get(key)]
        try:
            with editing(project, request.user):
                theirs = _field_versions(project)
                if merge(base, mine, theirs)[1]:
                    raise Stale
                for key in own:
                    setattr(project, key, getattr(form.instance, key))
                project.save(update_fields=own)
            if kept := [
                form[key].label.lower() for key in mine if key not in own and theirs[key] != mine[key]
            ]:
                messages.info(request, f"Saved. Someone had changed the {listed(kept)}, and that was kept.")
            return _back(request, project)
        except Stale:
            saved, version = ProjectForm(instance=project), ".".join(_field_versions(project).values())
            form = ProjectForm({key: (form if key in own else saved)[key].value() for key in PROJECT_KEYS})
            clashing = {saved[key].label for key in merge(base, mine, _field_versions(project))[1]}
            conflict = [each for each in both_values(form, saved) if each[0] in clashing]
        except BadInput as error:
            form.add_error(None, str(error))
    back = next_url(request) or project.get_absolute_url()
    context = {"heading": "Name and details", "form": form, "version": version, "conflict": conflict}
    return render_form(request, project, "overview", context | {"back": back})


@designers
@require_POST
def archive(request: Request, pk: int, archived: bool) -> HttpResponse:
    project = find_project(request, pk)
    try:
        set_archived(project, request.user, archived)
    except BadInput as error:
        messages.error(request, str(error))
    return redirect(project)


def _back(request: Request, project: Project) -> HttpResponse:
    return redirect(next_url(request) or project)


@designers
@require_POST
def use_todays_tables(request: Request, pk: int, release: bool) -> HttpResponse:
    """Acknowledge table edits; with `release`, also let go of the values that came with the design file."""
    project = find_project(request, pk)
    try:
        with editing(project, request.user):
            shown = notices.of_project(project, work_out(project).calculation)
            if request.POST.get("version") != shown.version:
                raise Stale("The values have changed again since your page was drawn. Look at them first.")
            if release:
                project.pinned_reference = None
            project.reference_seen = notices.values_in_use(work_out(project).calculation)
            project.save(update_fields=["pinned_reference", "reference_seen"])
    except BadInput as error:
        messages.error(request, f"Nothing was changed. {error}")
    return _back(request, project)


@designers
@require_POST
def use_todays_prices(request: Request, pk: int) -> HttpResponse:
    """Let go of the prices that came with the design file, and keep its other values."""
    project = find_project(request, pk)
    try:
        with editing(project, request.user, "Changed to today's prices.") as edit:
            held = dict(project.pinned_reference or {})
            if not held.pop(PriceRow.table, None):
                raise BadInput("This draft uses today's prices already.")
            project.pinned_reference = held or None
            project.save(update_fields=["pinned_reference"])
    except BadInput as error:
        messages.error(request, f"Nothing was changed. {error}")
        return _back(request, project)
    return redirect_with_undo(next_url(request) or project.get_absolute_url(), edit)
