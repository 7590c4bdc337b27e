"""The blank worksheets."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from apps.accounts.access import Request, signed_in
from apps.common.downloads import download
from apps.common.pdf import PangoMissing
from apps.common.slow import makes_pdf
from apps.reports.blanks import BLANKS, render_blank


@makes_pdf
@signed_in
@require_safe
def blank(request: Request, sheet: str) -> HttpResponse:
    if sheet not in BLANKS:
        raise Http404("There is no such worksheet.")
    try:
        pdf = render_blank(sheet)
    except PangoMissing as error:
        messages.error(request, str(error))
        return redirect("home")
    return download(pdf, "application/pdf", f"Blank {sheet} worksheet", "pdf", inline=True)
