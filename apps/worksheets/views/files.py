"""Making a project from a form, a design file, a copy or the example, and downloading its design file."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from apps.accounts.access import Request, designers, project_readers
from apps.common.downloads import download
from apps.common.errors import BadInput
from apps.common.limits import MAX_DESIGN_FILE_BYTES
from apps.common.slow import long_running
from apps.presentation.tabs import find_project
from apps.projects import attachments
from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.designfile.limits import MAX_NAME_LENGTH
from apps.projects.loading import design_file, load_rows
from apps.worksheets.forms import ProjectForm, UploadForm
from apps.worksheets.starters import STARTERS


@designers
@require_http_methods(["GET", "POST"])
def new(request: Request) -> HttpResponse:
    form = ProjectForm(request.POST if request.method == "POST" else None, user=request.user)
    if form.is_valid():
        project = create_project(form.design_file(), form.cleaned_data["office"], request.user)
        key = request.POST.get("start", "")
        return redirect("worksheets:start", project.pk, key) if key in STARTERS else redirect(project)
    context = {"form": form, "starters": STARTERS}
    return render(request, "worksheets/new_project.html", context, status=422 if form.errors else 200)


@designers
@require_http_methods(["GET", "POST"])
def upload(request: Request) -> HttpResponse:
    sent = (request.POST, request.FILES) if request.method == "POST" else ()
    form, problems = UploadForm(*sent, user=request.user), []
    if form.is_valid():
        try:
            file = io.read(form.cleaned_data["file"].read(MAX_DESIGN_FILE_BYTES + 1))
            project = create_project(file, form.cleaned_data["office"], request.user)
            if left_out := attachments.left_out(file, project):
                messages.warning(request, left_out)
            if (
                project.office.projects.filter(name=project.name, archived=False)
                .exclude(pk=project.pk)
                .exists()
            ):
                messages.info(
                    request, "Another project has this name. The Project menu can change this one's."
                )
            return redirect(project)
        except BadInput as error:
            problems = str(error).splitlines()
    context = {"form": form, "problems": problems}
    return render(request, "worksheets/upload.html", context, status=422 if form.is_bound else 200)


@designers
@require_POST
def example(request: Request) -> HttpResponse:
    file = io.read((settings.FIXTURES_DIR / "examples" / "showcase.json").read_bytes())
    try:
        if not (office := request.user.offices.first()):
            raise BadInput("Your account belongs to no office yet. An admin can add you to one.")
        made = office.projects.filter(name=file.project.name, created_by=request.user, archived=False).first()
        return redirect(made or create_project(file, office, request.user))
    except BadInput as error:
        messages.error(request, str(error))
        return redirect("home")


@long_running
@designers
@require_POST
def copy(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    # A copy is a new draft, so it reads today's tables rather than the signed values.
    project.signed_reference = None
    project.name = f"Copy of {project.name}"[:MAX_NAME_LENGTH]
    try:
        file = attachments.with_data(design_file(project, load_rows(project)))
        made = create_project(file, project.office, request.user)
    except BadInput as error:
        messages.error(request, f"It cannot be copied with today's tables. {error}")
        return redirect(project)
    messages.success(request, "Copied. Give the copy its own name.")
    return redirect("worksheets:details", made.pk)


@long_running
@project_readers
@require_GET
def design(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)
    content = io.write(attachments.with_data(design_file(project, load_rows(project))))
    return download(content, "application/json", project.name, "json")
