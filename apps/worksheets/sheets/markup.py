"""Rows as HTML and as JSON. Built without templates, since every edit redraws every row."""

from html import escape
from typing import Any

from django.utils.safestring import SafeString, mark_safe

from apps.common.templatetags.figures import status_mark
from apps.worksheets.sheets.base import Cell, Line


def control(cell: Cell, line: Line, editable: bool, in_grid: bool = True) -> SafeString:
    value = escape(line.typed.get(cell.key, ""))
    fixed = not editable or cell.key in line.fixed
    given = {
        "name": cell.key,
        "class": cell.control if in_grid else f"{cell.control} form-{'select' if cell.choices else 'control'}",
        "aria-label": cell.label if in_grid else "",
        "id": "" if in_grid else f"{line.id}-{cell.key}",
        "placeholder": line.hints.get(cell.key, ""),
        "list": "row-names" if cell.key == "from" else "",
        "data-kinds": " ".join(cell.kinds),
        "data-inherits": cell.inherits,
        "title": cell.help if not in_grid else line.origin if cell.key in line.fixed else "",
    }
    attributes = "".join(f' {name}="{escape(text)}"' for name, text in given.items() if text)
    if cell.required:
        attributes += ' aria-required="true"'
    if cell.control == "choice":
        options = "".join(
            f'<option value="{escape(key)}"{" selected" if escape(key) == value else ""}>{escape(word)}</option>'
            for key, word in cell.choices.items()
        )
        return mark_safe(f"<select{attributes}{' disabled' if fixed else ''}>{options}</select>")
    attributes += ' readonly tabindex="-1"' if fixed else ""
    if cell.control in ("name", "fittings", "lines"):
        return mark_safe(f'<textarea{attributes} rows="{6 if cell.control == "lines" else 1}">{value}</textarea>')
    return mark_safe(f'<input{attributes} value="{value}" autocomplete="off">')


def remarks(line: Line) -> SafeString:
    """What stands under a row: its devices, then its failed checks."""
    notes = f'<p class="muted">{escape(" · ".join(line.notes))}</p>' if line.notes else ""
    return mark_safe(notes + "".join(f"<p>{status_mark(each.status)} {escape(each.message)}</p>" for each in line.checks))


def as_json(line: Line) -> dict[str, Any]:
    return {
        "id": str(line.id),
        "version": line.version,
        "typed": line.typed,
        "hints": line.hints,
        "fixed": line.fixed,
        "figures": line.figures,
        "outcome": line.outcome,
        "remarks": remarks(line),
    }
