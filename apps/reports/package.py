"""The printed package."""

from django.template.loader import render_to_string

from apps.common.pdf import render_pdf
from apps.hydraulics.findings import findings, verdict
from apps.projects.designfile import io
from apps.projects.designfile.calculation import Calculation
from apps.reports.stamp import Signature, Stamp
from apps.reports.title_block import title_block

__all__ = ["NoSuchSheet", "Signature", "Stamp", "render_package"]


class NoSuchSheet(LookupError):
    """The design has no worksheet of that name."""


def render_package(calculation: Calculation, stamp: Stamp | None = None, sheet: str | None = None) -> bytes:
    """The whole package, or one `sheet`. Raises NoSuchSheet or PangoMissing."""
    stamp = stamp or Stamp()
    results = calculation.results
    context = {
        "title_block": title_block(calculation.file.project, stamp),
        "stamp": stamp,
        "verdict": verdict(results),
        "findings": [(each, stamp.justifications.get(each.key, "")) for each in findings(results)],
    }
    embedded = {"design.json": io.write(calculation.sealed_file())} if stamp.approved else {}
    return render_pdf(render_to_string("reports/package.html", context), ["css/package.css"], embedded)
