"""A 50,000-point survey in each format: its preview and import through the pages, then its chart and PDF."""

import resource
import sys
import time
from collections.abc import Callable, Iterator
from io import BytesIO
from math import sin

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from openpyxl import Workbook

from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.designfile.limits import MAX_SURVEY_POINTS
from apps.projects.loading import work_out
from apps.projects.models import Project
from apps.reports.package import render_package
from scripts.benchmarks import harness
from scripts.benchmarks.harness import Row, at_most

POINTS = range(MAX_SURVEY_POINTS)


def _elevation(n: int) -> float:
    return round(600 - n / 1000 + 4 * sin(n / 700) + sin(n / 7) / 10, 2)


def _point_file() -> bytes:
    return "".join(
        f"{n + 1},{5000 + n * 0.3:.3f},{5000 + n * 0.4:.3f},{_elevation(n)},GND\n" for n in POINTS
    ).encode()


def _gpx() -> bytes:
    point = '<trkpt lat="{:.7f}" lon="-79.8"><ele>{}</ele><time>2024-05-01T12:00:00Z</time></trkpt>\n'
    points = "".join(point.format(38.9 + n * 2e-6, _elevation(n)) for n in POINTS)
    return f"<gpx><trk><trkseg>{points}</trkseg></trk></gpx>".encode()


def _xlsx() -> bytes:
    workbook, out = Workbook(write_only=True), BytesIO()
    sheet = workbook.create_sheet()
    sheet.append(["Point", "Northing", "Easting", "Elevation", "Description"])
    for n in POINTS:
        sheet.append([n + 1, 5000 + n * 0.3, 5000 + n * 0.4, _elevation(n), "GND"])
    workbook.save(out)
    return out.getvalue()


def _import(content: bytes) -> tuple[Project, float, str]:
    """The longer wait of the two, for the preview and for the import, and what each took."""
    designer, client = harness.person(), harness.client()
    project = create_project(
        io.parse(harness.design(1) | {"pipelines": []}), designer.offices.get(), designer
    )
    url = reverse("exchange:survey", args=[project.pk])
    start, used = time.perf_counter(), time.process_time()
    page = client.post(url, {"file": SimpleUploadedFile("survey", content)}).content.decode()
    preview_s = time.perf_counter() - start
    hidden = {
        name: page.split(f'name="{name}" value="')[1].split('"')[0] for name in ("upload", "version", "seen")
    }
    line = {"name": "Line", "source": "gravity", "pipe": "2 sdr 26", "outlet_gpm": "5", "outlet_psi": "10"}
    client.post(url, hidden | line | {"save": ""})
    import_s, used = time.perf_counter() - start - preview_s, time.process_time() - used
    assert len(project.pipelines.get().segments.get().profile) == MAX_SURVEY_POINTS - 2
    detail = f"preview {preview_s:.1f} s, import {import_s:.1f} s; {used:.1f} s of processor time in all"
    return project, max(preview_s, import_s), detail


def run() -> Iterator[Row]:
    formats: dict[str, Callable[[], bytes]] = {"point file": _point_file, "GPX": _gpx, "XLSX": _xlsx}
    for name, make in formats.items():
        project, seconds, detail = _import(make())
        yield at_most(f"Preview or import a 50,000-point {name}", seconds, 5, "s", detail)
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        2**20 if sys.platform == "darwin" else 2**10
    )
    yield at_most("The whole process's peak memory over those imports", peak_mb, 300, "MB")
    client, url = harness.client(), project.pipelines.get().get_absolute_url()
    page_s, pdf_s = harness.median_seconds(
        lambda: client.get(url), lambda: render_package(work_out(project).calculation, None), repeat=3
    )
    yield at_most("Open its worksheet, with the chart", page_s, 1, "s")
    yield at_most("Its draft PDF", pdf_s, 5, "s")
