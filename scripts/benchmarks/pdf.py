"""The draft PDF: its time beside WeasyPrint's own, how it grows with the rows, and its memory."""

import math
import multiprocessing
import resource
import sys
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import Any

import django
from django.urls import reverse

from apps.common.pdf import render_pdf
from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.loading import work_out
from apps.projects.models import Project
from apps.reports.package import STYLESHEETS, Stamp, package_html
from scripts.benchmarks import harness
from scripts.benchmarks.harness import Row, at_most, median_seconds

SURVEY_POINTS = 50_000


def download(project_id: int) -> None:
    """The whole request: reading the rows, solving, drawing and rendering."""
    response = harness.client().get(reverse("signoff:pdf", args=[project_id]))
    assert response.content.startswith(b"%PDF"), response.status_code


def peak_mb(project_id: int) -> float:
    download(project_id)
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def surveyed() -> Project:
    """One segment over rolling ground, with a survey point every 0.2 ft."""
    document: dict[str, Any] = harness.design(1)
    document["pipelines"][0]["source"]["elevation_ft"] = 1200
    document["pipelines"][0]["segments"][0] |= {
        "length_ft": SURVEY_POINTS / 5,
        "profile": [[n / 5, round(1100 - n / 500 + 20 * math.sin(n / 900), 2)] for n in range(SURVEY_POINTS)],
    }
    designer = harness.person()
    return create_project(io.parse(document), designer.offices.get(), designer)


def run() -> Iterator[Row]:
    small, large, survey = harness.project(20), harness.project(200), surveyed()
    # A process of its own, started while this one is small, so that the peak is this PDF's alone.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), django.setup) as pool:
        memory_mb = pool.submit(peak_mb, large.pk).result()
    html = package_html(work_out(small).calculation, Stamp(), None, [])
    small_s, alone_s, large_s, survey_s = median_seconds(
        partial(download, small.pk),
        partial(render_pdf, html, STYLESHEETS),
        partial(download, large.pk),
        partial(download, survey.pk),
        repeat=5,
    )
    yield at_most("Draft PDF of 20 rows, warm", small_s, 1.5, "s")
    yield at_most(
        "Draft PDF of 20 rows", small_s / alone_s, 1.3, "times WeasyPrint", f"{alone_s:.2f} s alone"
    )
    yield at_most("Draft PDF of 200 rows", large_s / small_s, 10, "times 20 rows", f"{large_s:.1f} s")
    yield at_most("Draft PDF of 200 rows, peak memory", memory_mb, 400, "MB")
    yield at_most("Draft PDF of a 50,000-point survey", survey_s, 3, "s")
