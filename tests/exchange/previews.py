"""What the tests of the import pages share."""

from django.urls import reverse

from apps.projects import undoing
from apps.projects.designfile import io
from apps.projects.editing import editing
from apps.projects.loading import work_out

SURVEY = "Sta,Elev\n10+00,200\n12+00,170\n12+50,\n15+00,185\n20+00,120"
NEW_LINE = {"name": "Spring line", "source": "gravity", "pipe": "1 1/4 sch 40 pvc"}


def as_document(project):
    project.refresh_from_db()
    return io.to_document(work_out(project).calculation.file)


def undo(project, people):
    with editing(project, people.designer):
        undoing.revert(project.undos.latest("pk"))


def sent_back(preview, **fields):
    """The hidden fields of a preview, and the button."""
    context = preview.context
    hidden = {"version": context["version"], "seen": context.get("seen") or "", "save": ""}
    return hidden | ({"upload": context["upload"].pk} if context.get("upload") else {}) | fields


def survey_url(project):
    return reverse("exchange:survey", args=[project.pk])


def rows_url(project):
    return reverse("exchange:rows", args=[project.pk, project.pipelines.get().pk])
