"""The Sign-off tab, and the page of one revision."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from django.http import Http404, HttpResponse

from apps.accounts.access import Request, project_readers
from apps.common.errors import BadInput
from apps.hydraulics.crosschecks import blocks_reminder
from apps.hydraulics.findings import Finding, findings, verdict
from apps.presentation.links import row_url
from apps.presentation.tabs import find_project, render_tab
from apps.projects import notices
from apps.projects.designfile.calculation import Calculation
from apps.projects.loading import Worked, load_rows
from apps.projects.models import Project, Status
from apps.reference.live import live_tables
from apps.signoff import changes, justifying, news, printing, rules, workflow
from apps.signoff.freezing import Frozen, Unsound, freeze, thaw
from apps.signoff.history import Entry, History
from apps.signoff.models import Action, Revision

Context = dict[str, Any]


@project_readers
def page(request: Request, pk: int) -> HttpResponse:
    return render_page(request, find_project(request, pk))


def render_page(request: Request, project: Project, refusal: str = "") -> HttpResponse:
    """With a `refusal` the page answers a POST, and holds all that was typed."""
    history = History(project)
    posted = request.POST.dict() if refusal else None
    context: Context = {"history": history, "refusal": refusal, "comment": request.POST.get("comment", "")}
    objections = {action: rules.objection(action, project, request.user) for action in Action}
    context["may"] = may = {action.name.lower(): not why for action, why in objections.items()}
    if project.status == Status.DRAFT or history.latest is None:
        context |= _draft(request, project, history, posted)
        step = Action.SIGN
    else:
        context |= _signed(request, history, history.latest)
        if signed := context.get("calculation"):
            context |= _from_the_rows(Worked(project, load_rows(project), signed), context["news"])
        step = {"designed": Action.CHECK, "checked": Action.APPROVE}.get(project.status, Action.REVISE)
    if project.status in (Status.DESIGNED, Status.CHECKED):
        context["approvers"] = rules.approvers(project)
    context["objection"] = objections[step] if request.user.may_design else ""
    boxes = {box.name for group in context.get("groups", ()) for box in group.boxes}
    boxes |= {"comment"} if may["return"] or may["withdraw"] else set()
    context["orphaned"] = [
        text
        for name, text in (posted or {}).items()
        if (name == "comment" or name.startswith(justifying.PREFIX)) and name not in boxes and text.strip()
    ]
    return render_tab(request, project, "signoff", "signoff/page.html", context, 409 if refusal else 200)


@project_readers
def revision(request: Request, pk: int, number: int) -> HttpResponse:
    project = find_project(request, pk)
    history = History(project)
    if number not in history.entries:
        raise Http404("This project has no such revision.")
    context = {"history": history} | _signed(request, history, history.entries[number])
    return render_tab(request, project, "signoff", "signoff/revision.html", context)


def _draft(request: Request, project: Project, history: History, posted: Mapping[str, str] | None) -> Context:
    try:
        frozen = freeze(project)
    except BadInput as error:
        return {"not_ready": f"The design cannot be worked out. {error}"}
    calculation = frozen.calculation
    base = history.latest.revision if history.latest else None
    context = _outcome(calculation, {}) | _compared(
        request, history, frozen, history.baseline, history.next_number
    )
    context |= {
        "fingerprint": frozen.fingerprint,
        "is_blank": calculation.design.is_empty,
        "not_ready": workflow.not_ready(frozen),
        **_from_the_rows(frozen.worked),
        "notices": notices.of_project(project, calculation),
    }
    if history.in_force:
        approved = history.in_force.revision.document
        context["to_discard"] = len(changes.input_changes(approved, json.loads(frozen.design_file)))
    if not (context["not_ready"] or rules.objection(Action.SIGN, project, request.user)):
        groups = justifying.groups(findings(calculation.results), base.justifications if base else {}, posted)
        context |= {
            "signs": True,
            "groups": groups,
            "carried_over": posted is None and any(box.text for each in groups for box in each.boxes),
            "findings": [each for each in context["findings"] if not each[0][0].needs_justification],
        }
    return context


def _signed(request: Request, history: History, entry: Entry) -> Context:
    signed = entry.revision
    signed.refresh_from_db(fields=["design_file", "results"])
    context: Context = {"entry": entry, "revision": signed}
    if printing.is_self_checked(signed):
        context["self_check_note"] = printing.SELF_CHECK_NOTE
    try:
        calculation = thaw(signed)
    except Unsound as error:
        context["unsound"] = str(error)
    else:
        context |= _outcome(calculation, signed.justifications)
        today = live_tables(signed.project.office_id)
        context |= {
            "calculation": calculation,
            "table_notices": notices.held_against_today(calculation, today),
        }
        try:
            context["news"] = news.news(calculation, today)
        except BadInput as error:
            context |= {"news": [], "no_news": str(error)}
    if signed.is_intact:
        context |= _compared(request, history, signed, entry.baseline, signed.number)
    return context


def _outcome(calculation: Calculation, justifications: Mapping[str, str]) -> Context:
    """Findings that say the same of several rows are listed once, with their justification."""
    results = calculation.results
    alike: dict[tuple[str, ...], list[Finding]] = {}
    for each in findings(results):
        alike.setdefault((each.code, each.message, justifications.get(each.key, "")), []).append(each)
    return {
        "status": results.status,
        "verdict": verdict(results),
        "summary": calculation.summary,
        "findings": [(members, key[-1]) for key, members in alike.items()],
    }


def _from_the_rows(worked: Worked, more: Sequence[Finding] = ()) -> Context:
    return {
        "row_urls": {each.key: row_url(worked, each) for each in (*findings(worked.results), *more)},
        "blocks_reminder": blocks_reminder(worked.results),
    }


def _compared(
    request: Request, history: History, new: Frozen | Revision, old: Revision | None, number: int
) -> Context:
    """Against its baseline, or any earlier one that `?since=` names."""
    earlier = {str(n): entry.revision for n, entry in history.entries.items() if n < number}
    old = earlier.get(request.GET.get("since", ""), old)
    if old is None or not old.is_intact:
        return {}
    document = json.loads(new.design_file)
    sections = {
        "Inputs": changes.input_changes(old.document, document),
        "Table values": changes.table_changes(old.document, document),
        "Results": changes.result_changes(json.loads(old.results), json.loads(new.results)),
    }
    if isinstance(new, Revision):
        sections["Justifications"] = changes.justification_changes(old.justifications, new.justifications)
    return {
        "since": old,
        "since_word": history.entries[old.number].word.lower(),
        "other_revisions": [each for each in earlier.values() if each != old],
        "changes": [(title, found) for title, found in sections.items() if found],
    }
