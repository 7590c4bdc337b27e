"""Both values of each field, for a form that was posted from a stale page."""

from hashlib import sha256

from django import forms


def both_values(form: forms.BaseForm, saved: forms.BaseForm) -> list[tuple[str, str, str]]:
    """(label, as saved, as typed) where they differ. `saved` is the same form, unbound, on today's row."""
    found = []
    for name, field in saved.fields.items():
        theirs, mine = _shown(saved[name]), _shown(form[name])
        if theirs != mine and not field.widget.is_hidden:
            found.append((str(field.label), theirs, mine))
    return found


def version_of(saved: forms.BaseForm) -> str:
    """Changes whenever what an unbound form shows does."""
    shown = [_shown(field) for field in saved.visible_fields()]
    return sha256(repr(shown).encode()).hexdigest()[:16]


def _shown(field: forms.BoundField) -> str:
    value = field.value()
    if isinstance(field.field, forms.BooleanField):
        return "yes" if value else "no"
    choices = {str(key): str(word) for key, word in getattr(field.field, "choices", ()) if key}
    if isinstance(value, list):
        return ", ".join(sorted(choices.get(str(each), str(each)) for each in value))
    text = "" if value is None else str(value).replace("\r\n", "\n").strip()
    return choices.get(text, text)
