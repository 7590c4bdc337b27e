"""The buttons of sign-off. A GET, as after signing in again, only leads back to the tab."""

from collections.abc import Callable
from contextlib import suppress

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from apps.accounts.access import Request, designers
from apps.common.errors import BadInput
from apps.common.slow import long_running, makes_pdf
from apps.hydraulics.findings import findings
from apps.presentation.tabs import find_project, next_url, seen_version
from apps.projects.loading import work_out
from apps.projects.models import Project
from apps.signoff import justifying, rules, workflow
from apps.signoff.models import Revision
from apps.signoff.views.pages import render_page


def find_revision(request: Request, pk: int, number: int) -> Revision:
    revisions = Revision.objects.visible_to(request.user).select_related("project")
    return get_object_or_404(revisions, project=pk, number=number)


def _take(request: Request, project: Project, step: Callable[[], object], done: str) -> HttpResponse:
    if request.method == "POST":
        # The first answer to a double click is never seen, so the second must read as success.
        try:
            with suppress(workflow.AlreadyDone):
                step()
        except BadInput as refusal:
            return render_page(request, project, str(refusal))
        if done not in _waiting_messages(request):
            messages.success(request, done)
        if then := next_url(request):
            return redirect(then)
    return redirect("signoff:page", project.pk)


def _waiting_messages(request: Request) -> list[str]:
    storage = messages.get_messages(request)
    waiting = [str(each) for each in storage]
    storage.used = False  # type: ignore[union-attr]
    return waiting


@long_running
@designers
def sign(request: Request, pk: int) -> HttpResponse:
    project = find_project(request, pk)

    def step() -> None:
        typed = justifying.justifications(findings(work_out(project).results), request.POST.dict())
        workflow.sign(project, request.user, request.POST.get("fingerprint", ""), typed)

    return _take(request, project, step, "You signed as designer. It now waits to be checked.")


@long_running
@designers
def check(request: Request, pk: int, number: int) -> HttpResponse:
    revision, seen = find_revision(request, pk, number), request.POST.get("fingerprint", "")
    done = f"You signed revision {number} as checker. It now waits for approval."
    return _take(request, revision.project, lambda: workflow.check(revision, request.user, seen), done)


@makes_pdf
@designers
def approve(request: Request, pk: int, number: int) -> HttpResponse:
    revision, seen = find_revision(request, pk, number), request.POST.get("fingerprint", "")
    done = f"You approved revision {number}. Its PDF is stored."
    return _take(request, revision.project, lambda: workflow.approve(revision, request.user, seen), done)


@designers
def send_back(request: Request, pk: int, number: int) -> HttpResponse:
    revision, comment = find_revision(request, pk, number), request.POST.get("comment", "")
    done = f"You returned revision {number} to its designer."
    return _take(request, revision.project, lambda: workflow.send_back(revision, request.user, comment), done)


@designers
def withdraw(request: Request, pk: int, number: int) -> HttpResponse:
    revision, comment = find_revision(request, pk, number), request.POST.get("comment", "")
    done = f"You withdrew revision {number}. The design is a draft again."
    return _take(request, revision.project, lambda: workflow.withdraw(revision, request.user, comment), done)


@designers
def revise(request: Request, pk: int, number: int) -> HttpResponse:
    revision = find_revision(request, pk, number)
    done = (
        f"You can now change the design. Revision {number} stays approved until revision "
        f"{rules.next_number(revision.project)} is, and the Sign-off tab can take you back to it."
    )
    return _take(request, revision.project, lambda: workflow.start_revision(revision, request.user), done)


@designers
def go_back(request: Request, pk: int, number: int) -> HttpResponse:
    revision, seen = find_revision(request, pk, number), seen_version(request)
    done = f"The design is approved revision {number} again."
    return _take(request, revision.project, lambda: workflow.go_back(revision, request.user, seen), done)
