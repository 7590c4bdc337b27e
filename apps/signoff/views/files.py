"""PDFs, and the two files that a revision's fingerprint is taken from."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect

from apps.accounts.access import Request, project_readers
from apps.common.downloads import download
from apps.common.errors import BadInput
from apps.common.slow import long_running, makes_pdf
from apps.presentation.tabs import find_project
from apps.projects import attachments
from apps.projects.designfile import io
from apps.projects.loading import work_out
from apps.projects.models import Project
from apps.reports.package import NoSuchSheet, Stamp
from apps.signoff import printing, rules
from apps.signoff.freezing import thaw
from apps.signoff.models import Revision
from apps.signoff.views.actions import find_revision


@makes_pdf
@project_readers
def project_pdf(request: Request, pk: int) -> HttpResponse:
    """The PDF of the project as it stands. `?sheet=` prints one worksheet alone."""
    project = find_project(request, pk)
    return _pdf(request, project, rules.current_revision(project))


@makes_pdf
@project_readers
def revision_pdf(request: Request, pk: int, number: int) -> HttpResponse:
    revision = find_revision(request, pk, number)
    return _pdf(request, revision.project, revision, whole=True)


def _pdf(request: Request, project: Project, revision: Revision | None, whole: bool = False) -> HttpResponse:
    sheet = None if whole else request.GET.get("sheet") or None
    try:
        if revision is None:
            stamp = Stamp(revision=rules.next_number(project))
            content = printing.render(work_out(project).calculation, stamp, sheet)
        else:
            stored = None if sheet else revision.approved_pdf()
            content = stored or printing.render(thaw(revision), printing.stamp(revision), sheet)
    except NoSuchSheet:
        raise Http404("This design has no such worksheet.") from None
    except BadInput as error:
        messages.error(request, str(error))
        return redirect("signoff:page", project.pk)
    title = _title(revision) if revision else f"{project.name[:50]} draft"
    return download(content, "application/pdf", f"{title} {sheet or ''}", "pdf", inline=True)


@long_running
@project_readers
def design_file(request: Request, pk: int, number: int) -> HttpResponse:
    """The bytes that were signed, or with `?attachments=1` a copy that carries the attached files too."""
    revision = find_revision(request, pk, number)
    content = revision.design_file.encode()
    if request.GET.get("attachments"):
        content = io.write(attachments.with_data(io.parse(revision.document)))
    return download(content, "application/json", f"{_title(revision)} design", "json")


@project_readers
def results(request: Request, pk: int, number: int) -> HttpResponse:
    revision = find_revision(request, pk, number)
    return download(revision.results.encode(), "application/json", f"{_title(revision)} results", "json")


def _title(revision: Revision) -> str:
    return f"{revision.project.name[:50]} revision {revision.number}"
