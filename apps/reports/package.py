"""The printed package."""

from importlib.metadata import version

from django.template.loader import render_to_string
from django.utils import timezone

from apps.common.pdf import render_pdf
from apps.projects import attachments
from apps.projects.designfile import io
from apps.projects.designfile.calculation import Calculation
from apps.reports.appendix import Appendix, appendices, fill_frames
from apps.reports.checks import Checks
from apps.reports.sheets import sheets
from apps.reports.stamp import Signature, Stamp
from apps.reports.title_block import title_block

__all__ = ["NoSuchSheet", "Signature", "Stamp", "package_html", "render_package"]

STYLESHEETS = ["css/package.css"]
EMBEDDED_NAME = "design.json"
_VERSION = version("gradeline")


class NoSuchSheet(LookupError):
    """The design has no worksheet of that name."""


def render_package(
    calculation: Calculation,
    stamp: Stamp | None = None,
    sheet: str | None = None,
    contents: attachments.Contents | None = None,
) -> bytes:
    """The whole package, or one `sheet`: "pipeline-N", "well-N", "thrust", "surge" or "materials".

    N counts the pipelines from 1. Attachments' bytes come from the database unless `contents` gives
    them. Raises NoSuchSheet or PangoMissing.
    """
    stamp, file = stamp or Stamp(), calculation.file
    attached, embedded = [], {}
    if sheet is None and file.attachments:
        attached = appendices(file, attachments.stored(file) if contents is None else contents)
    if sheet is None and stamp.approved:
        embedded[EMBEDDED_NAME] = calculation.signed_bytes or io.write(
            file if file.reference else calculation.sealed_file()
        )
    html = package_html(calculation, stamp, sheet, attached)
    return fill_frames(render_pdf(html, STYLESHEETS, embedded), attached)


def package_html(calculation: Calculation, stamp: Stamp, sheet: str | None, attached: list[Appendix]) -> str:
    project = calculation.file.project
    found = sheets(calculation, Checks(calculation.results, stamp), alone=sheet is not None)
    if sheet is not None and not (found := [each for each in found if each.key == sheet]):
        raise NoSuchSheet(f"This design has no “{sheet[:40]}” worksheet to print.")
    context = {
        "project": project,
        "criteria": calculation.design.criteria,
        "stamp": stamp,
        "sheets": found,
        "attached": attached,
        "version": _VERSION,
    }
    with timezone.override(stamp.zone):
        return render_to_string(
            "reports/package.html", context | {"title_block": title_block(project, stamp)}
        )
