"""The Reference section, which every signed-in person may read."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils import timezone

from apps.accounts.access import Request, signed_in
from apps.common.downloads import download
from apps.common.pdf import PangoMissing, render_pdf
from apps.common.spreadsheets import CSV_TYPE, write_csv
from apps.reference.book.corrections import CORRECTIONS
from apps.reference.book.pages import PAGES
from apps.reference.calculators import CALCULATORS
from apps.reference.friction_table import FrictionForm
from apps.reference.seeding import held_rows

BLANK_WORKSHEETS = {
    "friction": "Friction loss (WVENG-93)",
    "well": "Well to pressure tank (430 C)",
    "thrust": "Thrust blocks (Table 11)",
    "surge": "Surge (Table 15)",
}


def _render(request: Request, template: str, status: int = 200, **context: Any) -> HttpResponse:
    # A template would call a bare class.
    calculators = [{"slug": c.slug, "title": c.title, "summary": c.summary} for c in CALCULATORS.values()]
    context |= {"pages": PAGES.values(), "calculators": calculators}
    return render(request, f"reference/{template}.html", context, status=status)


@signed_in
def index(request: Request) -> HttpResponse:
    held = held_rows() if request.user.may_edit_reference else []
    return _render(request, "index", blank_worksheets=BLANK_WORKSHEETS, held=held)


@signed_in
def table(request: Request, slug: str) -> HttpResponse:
    if slug not in PAGES:
        raise Http404
    page = PAGES[slug]
    form = page.form(request.GET)
    grids = [grid for grid in page.grids(**form.cleaned_data) if grid.rows] if form.is_valid() else []
    return _render(request, "table", page=page, form=form, grids=grids)


@signed_in
def calculator(request: Request, slug: str) -> HttpResponse:
    if slug not in CALCULATORS:
        raise Http404
    form = CALCULATORS[slug](request.GET)
    return _render(request, "calculator", form=form, answer=form.answer())


@signed_in
def friction(request: Request) -> HttpResponse:
    form, wanted = FrictionForm(request.GET), request.GET.get("format", "")
    found = form.table()
    if wanted not in ("", "csv", "pdf"):
        form.add_error(None, "The format must be csv or pdf.")
    context: dict[str, Any] = {"form": form, "corrections": CORRECTIONS["friction"]}
    if found is None or form.errors:
        return _render(request, "friction", 400 if wanted else 200, **context)
    title = f"Friction {found.series}"
    if wanted == "csv":
        return download(write_csv(found.csv_rows()), CSV_TYPE, title, "csv")
    context |= {"table": found, "blocks": found.blocks()}
    if wanted == "pdf":
        html = render_to_string("reference/friction_pdf.html", context | {"today": timezone.localdate()})
        try:
            pdf = render_pdf(html, ["css/friction-print.css"])
        except PangoMissing as error:
            form.add_error(None, str(error))
            return _render(request, "friction", 503, **context)
        return download(pdf, "application/pdf", title, "pdf", inline=True)
    return _render(request, "friction", **context)
