"""Listing, adding, opening, renaming, moving and removing a project's attachments."""

from uuid import UUID

from django.contrib import messages
from django.db.models.functions import Length
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from apps.accounts.access import Request, designers, project_readers
from apps.attachments.forms import AttachmentForm, TitleForm
from apps.common.conflicts import both_values
from apps.common.downloads import download
from apps.common.errors import BadInput
from apps.presentation.tabs import (
    find_project,
    redirect_with_undo,
    render_form,
    render_tab,
    seen_version,
)
from apps.projects import attachments, ordering
from apps.projects.attachment_pages import MAX_PAGES
from apps.projects.editing import Stale, editing, why_closed
from apps.projects.models import Project


@project_readers
@require_safe
def attachment_list(request: Request, pk: int) -> HttpResponse:
    return _attachments_tab(request, find_project(request, pk), AttachmentForm())


@designers
@require_POST
def add_attachment(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    form = AttachmentForm(request.POST, request.FILES)
    if form.is_valid():
        name, kind, file = (form.cleaned_data[key] for key in ("name", "kind", "file"))
        try:
            attachments.check_size(name, file.size)
            attachments.add(project, request.user, name, kind, file.read())
        except BadInput as error:
            form.add_error("file", str(error))
        else:
            messages.success(request, f"Attached “{name}”.")
            return redirect("reports:attachments", pk)
    if not project.is_open:
        messages.error(request, why_closed(project))
    return _attachments_tab(request, project, form, status=400)


@project_readers
@require_safe
def open_attachment(request: Request, pk: int, attachment_id: UUID) -> HttpResponse:
    attachment = get_object_or_404(find_project(request, pk).attachments, pk=attachment_id)
    extension = attachments.EXTENSIONS[attachment.media_type]
    # A PDF is given as it came, scripts and all, so it is saved and not opened at this site's address.
    return download(
        bytes(attachment.file.content), attachment.media_type, attachment.name, extension, extension != "pdf"
    )


@designers
@require_http_methods(["GET", "POST"])
def rename_attachment(request: Request, pk: int, attachment_id: UUID) -> HttpResponse:
    project, conflict = find_project(request, pk), None
    row = get_object_or_404(project.attachments, pk=attachment_id)
    form = TitleForm(request.POST if request.method == "POST" else None, initial=vars(row))
    version = seen_version(request) if form.is_bound else row.version
    if form.is_valid():
        try:
            with editing(project, request.user):
                unchanged = project.attachments.filter(pk=row.pk, version=version)
                if not unchanged.update(**form.cleaned_data, version=version + 1):
                    raise Stale
            return redirect("reports:attachments", pk)
        except Stale:
            row = get_object_or_404(project.attachments, pk=attachment_id)
            version, conflict = row.version, both_values(form, TitleForm(initial=vars(row)))
        except BadInput as error:
            form.add_error(None, str(error))
    context = {"heading": "Rename an attachment", "form": form, "version": version, "conflict": conflict}
    back = reverse("reports:attachments", args=[pk])
    return render_form(request, project, "attachments", context | {"back": back})


@designers
@require_POST
def move_attachment(request: Request, pk: int, attachment_id: UUID) -> HttpResponse:
    """The button names the place to go to, so a double click moves it once."""
    project, typed = find_project(request, pk), request.POST.get("index", "")[:4]
    try:
        if not typed.isdecimal():
            raise BadInput("That is not a place in the list.")
        with editing(project, request.user):
            ordering.move(project.attachments.all(), attachment_id, int(typed))
    except BadInput as error:
        messages.error(request, str(error))
    return redirect(f"{reverse('reports:attachments', args=[pk])}#row-{attachment_id}")


@designers
@require_POST
def remove_attachment(request: Request, pk: int, attachment_id: UUID) -> HttpResponse:
    project = find_project(request, pk)
    url = reverse("reports:attachments", args=[pk])
    attachment = project.attachments.filter(pk=attachment_id).first()
    if attachment is None:
        return redirect(url)
    try:
        with editing(project, request.user, undo=f"Removed “{attachment.name}”.") as edit:
            attachment.delete()
    except BadInput as error:
        messages.error(request, str(error))
        return redirect(url)
    return redirect_with_undo(url, edit)


def _attachments_tab(
    request: Request, project: Project, form: AttachmentForm, status: int = 200
) -> HttpResponse:
    rows = list(project.attachments.annotate(size_bytes=Length("file__content")))
    context = {
        "form": form,
        "rows": [(row, attachments.EXTENSIONS[row.media_type]) for row in rows],
        "used_bytes": sum(row.size_bytes for row in rows),
        "max_mb": attachments.MAX_TOTAL_MB,
        "max_files": attachments.MAX_ATTACHMENTS,
        "max_pages": MAX_PAGES,
    }
    return render_tab(request, project, "attachments", "attachments/list.html", context, status)
