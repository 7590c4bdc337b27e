"""Admin pages that show a set of edits, and the drafts that they touch, before anything is saved."""

from collections.abc import Sequence
from typing import Any, cast

from django import forms
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from apps.accounts.models import User
from apps.common.errors import BadInput
from apps.hydraulics.text import counted
from apps.reference import changes
from apps.reference.admin.forms import reason_field
from apps.reference.changes import Edit


def user_of(request: HttpRequest) -> User:
    return cast(User, request.user)


def page(request: HttpRequest, template: str, title: str, **context: Any) -> HttpResponse:
    context |= admin.site.each_context(request) | {"title": title}
    return render(request, f"admin/reference/{template}.html", context)


class ConfirmForm(forms.Form):
    reason = reason_field()


def confirm(
    request: HttpRequest, title: str, edits: Sequence[Edit], back: str, reason: str = "", **context: Any
) -> HttpResponse:
    """Saves the edits only when they are the ones that the page showed. Call it after `Edition.hold()`."""
    user, refusal = user_of(request), ""
    edits = [edit for edit in edits if edit.before != edit.row.values()]
    seen = changes.fingerprint([(edit.before, edit.row.values()) for edit in edits])
    try:
        if "plan" not in context:  # An import has checked its rows, line by line.
            changes.check_values(edits)
        changes.check_projects(edits, user)
    except BadInput as error:
        refusal = str(error)
    form = ConfirmForm(request.POST if "seen" in request.POST else None, initial={"reason": reason})
    if form.is_valid() and edits and not refusal:
        if request.POST["seen"] == seen:
            changes.save(edits, user, form.cleaned_data["reason"])
            messages.success(request, f"Saved {counted(len(edits), 'row')}.")
            return redirect(back)
        form.add_error(None, "The table changed after this page was drawn. Look at the differences again.")
    drafts = changes.drafts_touched(edits, user)
    context |= {
        "edits": edits,
        "form": form,
        "seen": seen,
        "refusal": refusal,
        "drafts": drafts,
        "back": back,
    }
    return page(request, "confirm", title, **context)
