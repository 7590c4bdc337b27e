from dataclasses import replace
from itertools import zip_longest
from typing import Any
from uuid import UUID

from django.http import HttpResponse

from apps.accounts.access import Request, designers
from apps.common.conflicts import digest
from apps.common.errors import BadInput
from apps.common.slow import long_running
from apps.common.tabular import Sheet, Table, containers, read_sheets
from apps.exchange.choices import Choices, LeftOut, Unsettled
from apps.exchange.models import Upload
from apps.exchange.rows import adding
from apps.exchange.rows.columns import as_text, find_segments, find_sheet, is_old_form
from apps.exchange.rows.old_forms.comparing import differences
from apps.exchange.rows.old_forms.reading import read_form
from apps.exchange.rows.reading import read_rows
from apps.exchange.views import common
from apps.hydraulics.text import counted
from apps.presentation.tabs import find_project, redirect_with_undo, render_tab, seen_version
from apps.projects.designfile.errors import DesignError
from apps.projects.editing import editing
from apps.projects.labels import label
from apps.projects.loading import work_out
from apps.projects.models import Project

# Far more than a project's rows take, and small enough to hold in the page.
MOST_TEXT = 1_000_000
QUESTIONS = ("sheet", "hidden_rows", "part", "elevations", "decimal", "horizontal_unit", "vertical_unit")


@long_running
@designers
def rows(request: Request, pk: int, pipeline_id: UUID) -> HttpResponse:
    """The rows travel as text in the page, where they can be corrected."""
    project = find_project(request, pk)
    version, worked = project.version, work_out(project)
    index = worked.index_of(pipeline_id)
    if not project.is_open:
        return common.refuse_closed(request, project)
    pipeline, result = worked.rows.pipelines[index], worked.results.pipelines[index]
    choices = Choices({key: request.POST.get(key, "") for key in QUESTIONS})
    context: dict[str, Any] = {"pipeline": pipeline, "choices": choices, "version": version}
    context["text"] = request.POST.get("text", "")
    try:
        if request.method == "POST":
            table = _table(request, project, choices, context)
            lookup = worked.calculation.lookup
            if is_old_form(table):
                batch = read_form(table, result, pipeline.source, lookup, choices)
            else:
                batch = read_rows(table, result, lookup, choices)
            adding.fit_to_project(batch, project)
            left_out = sorted(batch.left_out + context.pop("hidden", []))
            context |= {"batch": batch, **common.left_out_context(left_out)}
            context["details"] = {label(key): text for key, text in batch.details.items()}
            tried = adding.try_rows(worked, index, batch.entries, batch.source)
            solved = tried.segments[len(result.segments) :] if tried else []
            if solved and is_old_form(table):
                context |= {"compared": True, "differences": differences(batch.entries, solved)}
            context |= {
                "entries": list(zip_longest(batch.entries, solved)),
                "faulty": sum(bool(entry.problems) for entry in batch.entries),
                "seen": digest([batch.source, batch.details, *(each.part for each in batch.entries)]),
            }
            if tried and "save" in request.POST:
                if request.POST.get("seen") != context["seen"]:
                    raise BadInput(common.CHANGED)
                done = f"Added {counted(len(batch.entries), 'row')} to “{pipeline.name}”."
                with editing(project, request.user, done, seen_version(request)) as edit:
                    adding.add_batch(project, pipeline, batch)
                return redirect_with_undo(pipeline.get_absolute_url(), edit)
    except Unsettled:
        pass  # The page shows the questions.
    except DesignError as error:
        context["error"] = " ".join(problem.in_words for problem in error.problems[:5])
    except BadInput as error:
        context["error"] = str(error)
    status = 400 if "error" in context or ("save" in request.POST) else 200
    return render_tab(request, project, "pipelines", "exchange/rows.html", context, status)


def _table(request: Request, project: Project, choices: Choices, context: dict[str, Any]) -> Table:
    """Sets `text` in the context; or `upload`, while a question about a workbook is open."""
    kept = None
    if request.POST.get("upload") and "file" not in request.FILES:
        kept = common.kept_upload(request, project)
    name, content = (kept.name, bytes(kept.content)) if kept else common.sent(request)
    sheets = read_sheets(content)
    if containers.is_archive(content) or containers.is_old_workbook(content):
        try:
            sheet, context["hidden"] = _shown_sheet(find_sheet(sheets, choices), choices)
            text = as_text(sheet)
        except Unsettled:
            context["upload"] = kept or Upload.keep(project, request.user, name, content)
            raise
        choices.made.clear()
        if kept:
            kept.delete()
    else:
        text = containers.decode(content)
    if len(text) > MOST_TEXT:
        raise BadInput(f"The table is longer than the limit of {MOST_TEXT:,} characters.")
    context["text"] = text
    return find_segments(read_sheets(text), choices)


def _shown_sheet(tables: list[Table], choices: Choices) -> tuple[Sheet, list[LeftOut]]:
    """The sheet less the hidden rows of its tables, unless the user wants them read."""
    _, hidden = choices.visible(replace(tables[0], rows=[row for table in tables for row in table.rows]))
    lines, sheet = {each.line for each in hidden}, tables[0].sheet
    return replace(sheet, rows=[row for row in sheet.rows if row.line not in lines]), hidden
