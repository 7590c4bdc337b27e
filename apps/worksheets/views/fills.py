"""Filling the thrust and surge worksheets from the pipelines."""

from urllib.parse import urlencode

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from apps.accounts.access import Request, designers
from apps.common.errors import BadInput
from apps.common.quantities import parse_quantity
from apps.presentation.tabs import find_project, redirect_with_undo
from apps.projects import filling
from apps.projects.designfile.errors import DesignError
from apps.projects.designfile.limits import MAX_NAME_LENGTH
from apps.projects.editing import editing
from apps.projects.loading import work_out
from apps.projects.models import SurgeCheck, ThrustBlock

_GROUND_LABELS = {"soil": "Soil", "cover_ft": "Cover", "bearing_psf": "Bearing"}


class _NothingNew(BadInput):
    pass


@designers
@require_POST
def fill_thrust(request: Request, pk: int) -> HttpResponse:
    project, url = find_project(request, pk), reverse("worksheets:thrust", args=[pk])
    try:
        ground = _ground(request.POST)
        with editing(project, request.user, undo="Added thrust blocks from the pipelines.") as edit:
            worked = work_out(project)
            if not ThrustBlock.objects.bulk_create(filling.propose_blocks(worked, **ground)):
                threshold = f"{worked.design.criteria.block_threshold_psi:g} psi"
                raise _NothingNew(
                    f"No bend, tee, reducer, valve or end at {threshold} or more lacks a block."
                )
    except BadInput as error:
        typed = {key: request.POST[key][:MAX_NAME_LENGTH] for key in _GROUND_LABELS if key in request.POST}
        if isinstance(error, filling.NeedsBearing):
            typed.setdefault("bearing_psf", "")  # The page then shows that field.
        return _refused(request, f"{url}?{urlencode(typed)}", error)
    return redirect_with_undo(url, edit)


def _ground(typed: QueryDict) -> dict[str, str | float]:
    soil = typed.get("soil", "")
    if not (soil.isprintable() and 0 < len(soil) <= MAX_NAME_LENGTH and typed.get("cover_ft", "").strip()):
        raise BadInput("Choose the soil and type the cover, since they set each block's size.")
    ground: dict[str, str | float] = {"soil": soil}
    for key, unit in (("cover_ft", "ft"), ("bearing_psf", "psf")):
        if text := typed.get(key, "").strip():
            try:
                ground[key] = parse_quantity(text, unit)
            except BadInput as error:
                raise BadInput(f"{_GROUND_LABELS[key]}: {error}") from None
    return ground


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


def _refused(request: Request, url: str, error: BadInput) -> HttpResponse:
    # Every proposed row has the same fault, so the first says it all.
    message = str(error).splitlines()[0]
    if isinstance(error, DesignError) and (label := _GROUND_LABELS.get(str(error.problems[0].path[-1]))):
        message = f"{label}: {error.problems[0].sentence}"
    levels = {_NothingNew: messages.INFO, filling.NeedsBearing: messages.WARNING}
    messages.add_message(request, levels.get(type(error), messages.ERROR), message)
    return redirect(url)
