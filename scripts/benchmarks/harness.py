"""What benchmarks share.

A benchmark is a module in this folder with a `run()` that yields `Row`s. It runs in a process of its
own, with Django set up on a new, seeded database: SQLite, or PostgreSQL if the module has the line
`POSTGRESQL = True`.
"""

import gc
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.test import Client

from apps.accounts.models import Office, User
from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.models import Project


@dataclass(frozen=True)
class Row:
    work: str
    target: str
    measured: str
    met: bool


def at_most(work: str, measured: float, limit: float, unit: str, detail: str = "") -> Row:
    """`unit` follows both figures, as in "ms" or "times EPANET". `detail` gives what a ratio came from."""
    figure = f"{measured:,.0f}" if measured >= 100 else f"{measured:.3g}"
    shown = f"{figure} {unit}" + (f" ({detail})" if detail else "")
    return Row(work, f"at most {limit:,g} {unit}", shown, measured <= limit)


def median_seconds(*works: Callable[[], object], repeat: int = 9) -> list[float]:
    """Each work's median time after one warm-up. They take turns, so that peers meet the same machine."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(repeat + 1):
        for work, taken in zip(works, times, strict=True):
            gc.collect()
            start = time.perf_counter()
            work()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def design(rows: int) -> dict[str, Any]:
    """A design file's document that passes: a spring feeding a tree of `rows` segments, with fittings.

    Each segment feeds two more, 4 ft lower, and the troughs at the ends share 20 gpm.
    """
    segments = []
    for number in range(1, rows + 1):
        segment = {
            "name": f"Run {number}",
            "from": f"Run {number // 2}" if number > 1 else "source",
            "pipe": {"series": "PVC Sch 40", "nominal_in": 2 if number < 4 else 1.5},
            "length_ft": 100 + number % 7 * 25,
            "end_elevation_ft": 1000 - 4 * number.bit_length(),
            "fittings": [{"type": "elbow_90", "count": 1 + number % 3}],
        }
        if 2 * number > rows:
            flow_gpm = round(20 / (rows - rows // 2), 3)
            segment["outlet"] = {"kind": "trough", "flow_gpm": flow_gpm, "required_psi": 10}
        segments.append(segment)
    source = {"kind": "gravity", "elevation_ft": 1060}
    return {
        "format": "gradeline-design",
        "version": 1,
        "project": {"name": f"{rows} rows", "practice": "516", "job_class": 2},
        "pipelines": [{"name": "Line", "source": source, "segments": segments}],
    }


def person(username: str = "designer") -> User:
    """A member of the one office."""
    user, _ = User.objects.get_or_create(username=username)
    user.offices.add(Office.objects.get_or_create(name="Benchmark office")[0])
    return user


def project(rows: int) -> Project:
    """`design(rows)` as a draft that every `person` can open."""
    return project_of(design(rows))


def project_of(document: dict[str, Any]) -> Project:
    designer = person()
    return create_project(io.parse(document), designer.offices.get(), designer)


def client(user: User | None = None) -> Client:
    """Signed in. Its requests pass through all the middleware, in this process."""
    signed_in = Client(headers={"Host": "localhost"})
    signed_in.force_login(user or person())
    return signed_in
