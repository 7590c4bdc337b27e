"""Inputs past a limit, each refused in a process of its own, under caps on its memory and time."""

import json
import multiprocessing
import re
import resource
import time
import zipfile
from collections.abc import Callable, Iterator
from io import BytesIO
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connections
from django.urls import reverse

from apps.projects.models import Project
from scripts.benchmarks import harness
from scripts.benchmarks.harness import Row, at_most

CAP_BYTES, CAP_S = 2_500_000_000, 30
Upload = tuple[str, bytes]  # the page that takes it, and its content


def _design(**more: Any) -> str:
    document = harness.design(20)
    for segment in document["pipelines"][0]["segments"]:
        segment |= more
    return json.dumps(document, separators=(",", ":"))


def _zipped(name: str, content: str) -> bytes:
    out = BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return out.getvalue()


def _repeated_rows() -> bytes:
    cell = '<table:table-cell table:number-columns-repeated="1000"><text:p>1</text:p></table:table-cell>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    return _zipped(
        "content.xml", f"<office:spreadsheet><table:table>{row}</table:table></office:spreadsheet>"
    )


_POINT = '<trkpt lat="38.9" lon="-79.8"><ele>600</ele></trkpt>'
UPLOADS: dict[str, Callable[[], Upload]] = {
    "a million false survey points": lambda: ("design", _design(profile=[["a", "b"]] * 50_000).encode()),
    "900 nested lists": lambda: ("design", _design(notes="@").replace('"@"', "[" * 900 + "]" * 900).encode()),
    "a 21 MB design": lambda: ("design", _design().encode() + b" " * 21 * 2**20),
    "a survey of 4 million rows": lambda: ("survey", b"1,2\n" * 4_000_000),
    "a track of 300,000 points": lambda: (
        "survey",
        f"<gpx><trk><trkseg>{_POINT * 300_000}</trkseg></trk></gpx>".encode(),
    ),
    "a GeoJSON line of 1.5 million points": lambda: (
        "survey",
        b'{"type":"LineString","coordinates":[' + b"[-79,38,600]," * 1_500_000 + b"[-79,38,600]]}",
    ),
    "a spreadsheet of a billion repeated cells": lambda: ("rows", _repeated_rows()),
    "50,000 rows of pipe": lambda: ("rows", b"Pipe,Length,Elev\n" + b"2 sdr 26,5,1\n" * 50_000),
}


def upload_page(kind: str, project: Project) -> str:
    return {
        "design": "/projects/upload/",
        "survey": reverse("exchange:survey", args=[project.pk]),
        "rows": reverse("exchange:rows", args=[project.pk, project.pipelines.get().pk]),
    }[kind]


def _refuse(make: Callable[[], Upload], results: Any) -> None:
    project, client = harness.project(3), harness.client()
    kind, content = make()
    page = upload_page(kind, project)
    client.get(project.get_absolute_url())
    resource.setrlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CAP_S, CAP_S))
    started = time.perf_counter()
    answer = client.post(page, {"file": SimpleUploadedFile("file", content), "office": project.office_id})
    seconds = time.perf_counter() - started
    assert answer.status_code in (200, 400, 413, 422) and re.search("limit|too deeply", answer.text), (
        answer.status_code
    )
    results.put((seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024))


def _preview_unknown_pipes() -> None:
    project = harness.project(1)
    text = "Pipe,Length,Elev\n" + "".join(f"{n % 9 + 1} pvc kind{n},5,1\n" for n in range(990))
    harness.client().post(
        reverse("exchange:rows", args=[project.pk, project.pipelines.get().pk]), {"text": text}
    )


def run() -> Iterator[Row]:
    context, measured = multiprocessing.get_context("fork"), {}
    for name, make in UPLOADS.items():
        connections.close_all()
        results = context.SimpleQueue()
        process = context.Process(target=_refuse, args=(make, results))
        process.start()
        process.join()
        assert process.exitcode == 0, name
        measured[name] = results.get()
    for place, limit, unit in ((0, 2, "s"), (1, 300, "MB")):
        worst = max(measured, key=lambda name: measured[name][place])
        yield at_most(
            f"Refuse each of {len(measured)} files past a limit", measured[worst][place], limit, unit, worst
        )
    yield at_most(
        "Preview 990 rows of unknown pipes",
        harness.median_seconds(_preview_unknown_pipes, repeat=3)[0],
        1,
        "s",
    )
