"""Solving and checking a tree, beside EPANET on the same network."""

import gc
import os
import statistics
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from apps.hydraulics.results import PipelineResult
from apps.hydraulics.solve import solve
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.reference.shipped import shipped_tables
from scripts.benchmarks import harness

WORK = "Solve and check a 1,000-segment tree"
REPEAT = 31
LOW_SPRING_FT = 985  # most troughs go short, and each failure has its message to write


def run() -> Iterator[harness.Row]:
    """The target is held against `solve`. The time from a parsed file, with its look-ups, is shown too."""
    tables = shipped_tables()
    starved = harness.design(1000)
    starved["pipelines"][0]["source"]["elevation_ft"] = LOW_SPRING_FT
    small, large, failing = (
        calculate(io.parse(document), tables)
        for document in (harness.design(100), harness.design(1000), starved)
    )
    works: list[Callable[[], object]] = [partial(solve, c.design, c.lookup) for c in (small, large, failing)]
    works.append(partial(calculate, large.file, tables))
    with tempfile.TemporaryDirectory() as folder:
        if peer := _epanet(large.results.pipelines[0], Path(folder)):
            works.append(peer)
        small_ms, large_ms, failing_ms, whole_ms, *peer_ms = _median_cpu_ms(works)
    if peer_ms:
        unit, epanet_ms = "times EPANET's open and solve", peer_ms[0]
        detail = (
            f"{large_ms:.1f} ms against {epanet_ms:.1f} ms; {whole_ms / epanet_ms:.1f} times with look-ups"
        )
        yield harness.at_most(WORK, large_ms / epanet_ms, 8, unit, detail)
        work = f"{WORK} with {len(failing.results.pipelines[0].checks)} failures"
        yield harness.at_most(work, failing_ms / epanet_ms, 8, unit, f"{failing_ms:.1f} ms")
    else:
        yield harness.Row(WORK, "at most 8 times EPANET's open and solve", "owa-epanet is missing", False)
    detail = f"{large_ms:.1f} ms against {small_ms:.2f} ms"
    yield harness.at_most(WORK, large_ms / small_ms, 12, "times 100 segments", detail)


def _median_cpu_ms(works: list[Callable[[], object]]) -> list[float]:
    """As `harness.median_seconds`, but in processor time, so that other programs count against neither."""
    times: list[list[float]] = [[] for _ in works]
    for _ in range(REPEAT):
        for work, taken in zip(works, times, strict=True):
            gc.collect()
            start = time.process_time()
            work()
            taken.append(1000 * (time.process_time() - start))
    return [statistics.median(taken) for taken in times]


def _epanet(result: PipelineResult, folder: Path) -> Callable[[], object] | None:
    """One junction and one pipe for each segment, with its fittings added to its length."""
    try:
        from epanet import toolkit
    except ImportError:
        return None
    junctions, pipes = [], []
    for row in result.segments:
        segment = row.segment
        start = "source" if segment.parent is None else f"J{segment.parent}"
        length_ft, bore_in = segment.length_ft + row.fitting_length_ft, segment.pipe.inside_diameter_in
        demand_gpm = segment.outlet.flow_gpm if segment.outlet else 0
        junctions.append(f"J{row.index} {segment.end_elevation_ft} {demand_gpm}")
        pipes.append(f"P{row.index} {start} J{row.index} {length_ft} {bore_in} {segment.c_factor}")
    reservoir = f"source {result.source_head_ft}"
    network = folder / "tree.inp"
    network.write_text(
        "\n".join(["[JUNCTIONS]", *junctions, "[RESERVOIRS]", reservoir, "[PIPES]", *pipes, ""])
    )

    # Freeing one large block makes glibc keep such blocks, so EPANET's tables are not paged in afresh.
    bytearray(16_000_000)

    def open_and_solve() -> None:
        project = toolkit.createproject()
        toolkit.open(project, str(network), os.devnull, "")
        toolkit.openH(project)
        toolkit.initH(project, toolkit.NOSAVE)
        toolkit.runH(project)
        toolkit.closeH(project)
        toolkit.close(project)
        toolkit.deleteproject(project)

    return open_and_solve
