"""Both values of each field, for a form that was posted from a stale page."""

from collections.abc import Iterable
from hashlib import sha256

from django import forms

Conflict = list[tuple[str, str, str]]  # label, as saved, as typed


def differing(values: Iterable[tuple[str, str, str]]) -> Conflict:
    return [(label, theirs, mine) for label, theirs, mine in values if theirs != mine]


def both_values(form: forms.BaseForm, saved: forms.BaseForm) -> Conflict:
    """`saved` is the same form, unbound, on today's row."""
    return differing(
        (str(each.label), _shown(each), _shown(form[each.name])) for each in saved.visible_fields()
    )


def version_of(saved: forms.BaseForm) -> str:
    """Changes whenever what an unbound form shows does."""
    return digest([_shown(field) for field in saved.visible_fields()])


def digest(shown: object) -> str:
    """For a page to send back, so that a save can tell whether what it showed is still so."""
    return sha256(repr(shown).encode()).hexdigest()


def _shown(field: forms.BoundField) -> str:
    value = field.value()
    if isinstance(field.field, forms.BooleanField):
        return "yes" if value else "no"
    choices = {str(key): str(word) for key, word in getattr(field.field, "choices", ()) if key}
    if isinstance(value, list):
        return ", ".join(sorted(choices.get(str(each), str(each)) for each in value))
    text = "" if value is None else str(value).replace("\r\n", "\n").strip()
    return choices.get(text, text)
