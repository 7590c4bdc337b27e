"""Joins what was typed in a row's details with what a colleague saved there in the meantime.

It reads every visible field of the two forms, so a new field needs nothing here.
"""

import json
from collections import Counter
from dataclasses import dataclass
from typing import Any

from django import forms
from django.http import QueryDict

from apps.common.conflicts import Conflict, both_values, differing
from apps.common.merging import merge
from apps.projects.models import Segment
from apps.worksheets.details import LOSS_UNITS, DetailsForm, loss_formset

Texts = dict[str, Any]  # a field's text by its name, and a device's texts by DEVICE and its name
DEVICE = "device:"


@dataclass
class Merged:
    data: QueryDict  # both people's changes, as a post against the row's present version
    clashes: Conflict  # what both changed, where the typed value stands
    taken: list[str]  # the labels of what only the colleague changed


def starting_texts(segment: Segment) -> str:
    """What the form shows when it is opened. It comes back with the post, as the base of a merge."""
    return json.dumps(_texts(DetailsForm(segment), loss_formset(segment)))


def merge_details(segment: Segment, form: DetailsForm, losses: Any) -> Merged:
    """`form` and `losses` were posted against an older version than `segment`."""
    saved = DetailsForm(segment)
    mine, theirs = _texts(form, losses), _texts(saved, loss_formset(segment))
    base = _base(form.data.get("base", ""))
    # With no base, every difference is a clash.
    merged, clashing = (mine, list(theirs | mine)) if base is None else merge(base, mine, theirs)
    labels = {field.name: str(field.label) for field in saved.visible_fields()}
    clashing_labels = {labels.get(key) for key in clashing}
    clashes = [each for each in both_values(form, saved) if each[0] in clashing_labels]
    clashes += differing(
        (_label(key, labels), _loss_text(theirs.get(key)), _loss_text(mine.get(key)))
        for key in clashing
        if key.startswith(DEVICE)
    )
    taken = [_label(key, labels) for key in theirs | mine if merged.get(key) != mine.get(key)]
    return Merged(_as_post(segment, merged), clashes, taken)


def _base(posted: str) -> Texts | None:
    try:
        base = json.loads(posted)
    except (ValueError, RecursionError):
        return None
    return base if isinstance(base, dict) else None


def _text(field: forms.BoundField) -> str:
    value = field.value()
    if isinstance(field.field, forms.BooleanField):
        return "on" if value else ""
    return "" if value is None else str(value).replace("\r\n", "\n").strip()


def _texts(form: DetailsForm, losses: Any) -> Texts:
    texts: Texts = {field.name: _text(field) for field in form.visible_fields()}
    seen: Counter[str] = Counter()
    for loss in losses:
        if name := _text(loss["name"]):
            seen[name] += 1
            texts[f"{DEVICE}{seen[name]}:{name}"] = {field.name: _text(field) for field in loss}
    return texts


def _label(key: str, labels: dict[str, str]) -> str:
    return key.split(":", 2)[2] if key.startswith(DEVICE) else labels[key]


def _loss_text(device: dict[str, str] | None) -> str:
    return f"{device['value']} {LOSS_UNITS[device['unit']]}" if device else "removed"


def _as_post(segment: Segment, texts: Texts) -> QueryDict:
    devices = [texts[key] for key in texts if key.startswith(DEVICE)]
    data = QueryDict(mutable=True)
    data.update({key: text for key, text in texts.items() if not key.startswith(DEVICE)})
    for number, device in enumerate(devices):
        data.update({f"losses-{number}-{key}": text for key, text in device.items()})
    data.update({"losses-TOTAL_FORMS": str(len(devices)), "losses-INITIAL_FORMS": "0"})
    data.update({"version": str(segment.version), "base": starting_texts(segment)})
    return data
