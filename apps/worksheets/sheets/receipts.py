"""Carries out a worksheet's request once, however often it arrives."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import Any
from uuid import UUID

from django.db.models import F
from django.utils import timezone

from apps.common import database
from apps.projects.editing import Edit
from apps.projects.models import Project
from apps.worksheets.models import Receipt
from apps.worksheets.sheets.base import Sheet

# A laptop may be shut with a request unanswered. Past this, only the row's version guards against a repeat.
KEPT_FOR = timedelta(days=30)

Outcome = dict[str, Any]


def once(
    project: Project, sheets: Iterable[Sheet[Any]], request_id: UUID | None, carry_out: Callable[[], Edit]
) -> tuple[Outcome, Edit | None]:
    """The outcome of a request, and its edit unless the request is a repeat.

    The outcome's `change` is the id of the undo record, and `versions` has [before, after] for each
    row that changed, with 0 for no row. That tells a page its own changes from a colleague's.
    """
    with database.writing():
        Project.objects.filter(pk=project.pk).update(version=F("version"))  # takes the project's lock
        if request_id and (receipt := Receipt.objects.filter(pk=request_id, project=project).first()):
            return receipt.outcome, None
        before = _versions(sheets)
        edit = carry_out()
        after = _versions(sheets)
        pairs = {str(pk): [before.get(pk, 0), after.get(pk, 0)] for pk in before | after}
        outcome = {
            "change": edit.undo.pk if edit.undo else None,
            "label": edit.undo.label if edit.undo else "",
            "versions": {pk: pair for pk, pair in pairs.items() if pair[0] != pair[1]},
        }
        if request_id:
            Receipt.objects.filter(created_at__lt=timezone.now() - KEPT_FOR).delete()
            receipt = Receipt(request_id, project=project, outcome=outcome)
            Receipt.objects.bulk_create([receipt], ignore_conflicts=True)
    return outcome, edit


def _versions(sheets: Iterable[Sheet[Any]]) -> dict[UUID, int]:
    return {pk: version for sheet in sheets for pk, version in sheet.rows().values_list("pk", "version")}
