"""Rows as HTML and as JSON. Built without templates, since every edit redraws every row."""

from html import escape
from typing import Any

from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from apps.common.templatetags.figures import status_mark
from apps.hydraulics.rows import PipeRow
from apps.hydraulics.text import fixed, plain
from apps.hydraulics.vocabulary import FITTINGS, fitting_name
from apps.projects.loading import Worked
from apps.projects.parsing import fittings_text
from apps.worksheets.sheets.base import Cell, Line, Sheet, Typed

# The menu has it too, so it costs a typist no Tab stop.
_DETAILS_BUTTON = (
    '<button type="button" data-do="details" tabindex="-1" aria-label="Devices and details" '
    'title="Filters, valves, tank, herd and survey points">✎</button>'
)
_MENU_BUTTON = (
    '<button type="button" data-menu aria-haspopup="menu" aria-label="Row menu" title="Row menu">⋯</button>'
)


def control(cell: Cell, line: Line, editable: bool, in_grid: bool = True) -> SafeString:
    chosen = line.typed.get(cell.key, "")
    value = escape(chosen)
    locked = not editable or cell.key in line.fixed
    given = {
        "name": cell.key,
        "class": cell.control
        if in_grid
        else f"{cell.control} form-{'select' if cell.choices else 'control'}",
        "aria-label": cell.label if in_grid else "",
        "id": "" if in_grid else f"{line.id}-{cell.key}",
        "placeholder": line.hints.get(cell.key, ""),
        # Or else Back refills the controls by their position, and so with another row's text.
        "autocomplete": "off",
        "data-kinds": " ".join(cell.kinds),
        "data-inherits": cell.inherits,
        "data-first": line.first.get(cell.key, ""),
        "title": cell.help if not in_grid else line.origin if cell.key in line.fixed else "",
    }
    attributes = "".join(f' {name}="{escape(text)}"' for name, text in given.items() if text)
    if cell.key in line.fixed:
        attributes += " data-fixed"
    if cell.required:
        attributes += ' aria-required="true"'
    if cell.control == "choice":
        options = "".join(
            f'<option value="{escape(key)}"{" selected" if key == chosen else ""}>{escape(word)}</option>'
            for key, word in cell.choices.items()
        )
        return mark_safe(f"<select{attributes}{' disabled' if locked else ''}>{options}</select>")
    attributes += ' readonly tabindex="-1"' if locked else ""
    if cell.control in ("name", "from", "fittings", "lines"):
        height = 6 if cell.key == "curve" else 2 if cell.control == "lines" else 1
        return mark_safe(f'<textarea{attributes} rows="{height}">{value}</textarea>')
    return mark_safe(f'<input{attributes} value="{value}">')


def remarks(line: Line) -> SafeString:
    """What stands under a row: its devices, then its failed checks."""
    notes = f'<p class="muted">{escape(" · ".join(line.notes))}</p>' if line.notes else ""
    return mark_safe(
        notes + "".join(f"<p>{status_mark(each.status)} {escape(each.message)}</p>" for each in line.checks)
    )


def as_json(line: Line) -> dict[str, Any]:
    return {
        "id": str(line.id),
        "version": line.version,
        "typed": line.typed,
        "parent": str(line.parent_id or ""),
        "hints": line.hints,
        "fixed": line.fixed,
        "figures": line.figures,
        "outcome": line.outcome,
        "remarks": remarks(line),
    }


def drawn(sheet: Sheet[Any], worked: Worked, editable: bool) -> dict[str, Any]:
    """A sheet for its template: a grid's rows and blank row, or a panel's labelled fields."""
    lines = sheet.lines(worked)
    if not sheet.is_grid:
        return (
            {"sheet": sheet, "line": lines[0], "fields": fields(sheet, lines[0], editable)} if lines else {}
        )
    blank = Line(
        "",
        0,
        {cell.key: cell.start for cell in sheet.cells},
        figures=[""] * len(sheet.columns),
        outcome=[""] * len(sheet.outcome_headings),
        first=sheet.first_row(worked),
    )
    return {
        "sheet": sheet,
        "rows": mark_safe("".join(_row(sheet, line, editable) for line in lines)),
        "blank": _row(sheet, blank, True) if editable else "",
    }


def fields(
    sheet: Sheet[Any], line: Line, editable: bool, errors: Typed | None = None
) -> dict[str, SafeString]:
    """Each cell as a labelled field, by its key."""
    return {cell.key: _field(cell, line, editable, (errors or {}).get(cell.key, "")) for cell in sheet.cells}


def _field(cell: Cell, line: Line, editable: bool, error: str) -> SafeString:
    return format_html(
        '<div class="field {}"><label class="form-label" for="{}-{}">{}</label>'
        '{}{}<p class="form-text">{}</p></div>',
        cell.key,
        line.id,
        cell.key,
        cell.label,
        control(cell, line, editable, in_grid=False),
        format_html('<p class="error" role="alert">{}</p>', error) if error else "",
        cell.help,
    )


def _row(sheet: Sheet[Any], line: Line, editable: bool) -> SafeString:
    typed = "".join(f'<td class="typed">{control(cell, line, editable)}</td>' for cell in sheet.cells)
    figures = "".join(f'<td class="fig">{text}</td>' for text in line.figures)
    outcome = "".join(f'<td class="outcome">{html}</td>' for html in line.outcome)
    details = _DETAILS_BUTTON if editable and sheet.name == "segments" else ""
    return mark_safe(
        f'<tbody id="row-{line.id}" data-row="{line.id}" data-version="{line.version}" '
        f'data-parent="{line.parent_id or ""}">'
        f'<tr>{typed}{figures}{outcome}<td class="tools">{details}{_MENU_BUTTON}</td></tr>'
        f'<tr class="under"><td colspan="{len(sheet.cells) + len(line.figures) + len(line.outcome) + 1}">'
        f'<div class="problems"></div><div class="remarks">{remarks(line)}</div></td></tr></tbody>'
    )


def pipe_suggestion(row: PipeRow) -> dict[str, str]:
    rating = "no rating" if row.rating_psi is None else f"{plain(row.rating_psi)} psi"
    legacy = ", legacy" if row.status == "legacy" else ""
    return {"text": row.label, "detail": f"bore {fixed(row.inside_diameter_in, 3)} in, {rating}{legacy}"}


def fitting_words(fittings: list[str]) -> list[dict[str, str]]:
    """What to type in a fittings cell for each kind."""
    ordered = [each for each in FITTINGS if each in fittings] + [e for e in fittings if e not in FITTINGS]
    return [{"text": fittings_text([{"type": each}]), "detail": fitting_name(each)} for each in ordered]
