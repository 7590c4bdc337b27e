"""Suggest sizes on long chains and branched trees, with little head to spare."""

import random
import time
from collections.abc import Iterator
from itertools import product
from typing import Any

from apps.hydraulics.sizing.suggestion import Suggestion
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.sizes import suggest_sizes
from apps.reference.shipped import shipped_tables
from scripts.benchmarks import harness

TARGETS_S = {50: 1.0, 200: 5.0}
SHAPES = ("chain", "chain with one outlet", "comb", "bush")
# Head for friction, as a share of what the smallest sizes under the velocity limit would lose.
TIGHTNESS = (0.05, 0.3)
SEEDS = (1, 2, 3)


def tree(count: int, shape: str, seed: int) -> list[dict[str, Any]]:
    """With one outlet, every segment saves the same per foot of head, which is the hardest case."""
    chance = random.Random(seed)
    segments: list[dict[str, Any]] = []
    for index in range(count):
        parent = {"comb": (index - 1) // 2 * 2, "bush": chance.randrange(index or 1)}.get(shape, index - 1)
        segment = {
            "name": f"S{index}",
            "from": f"S{parent}" if index else "source",
            "pipe": {"series": "PVC Sch 40", "nominal_in": 2},
            "length_ft": chance.randint(50, 600),
            "end_elevation_ft": round(chance.uniform(90, 110), 1),
        }
        if shape != "chain with one outlet":
            segment["fittings"] = [{"type": "elbow_90", "count": chance.randint(1, 3)}]
            segment["outlet"] = {"flow_gpm": round(chance.uniform(0.5, 3), 1), "required_psi": 10}
        elif index == count - 1:
            segment["outlet"] = {"flow_gpm": 12, "required_psi": 10}
        segments.append(segment)
    return segments


def sized(segments: list[dict[str, Any]], source: dict[str, Any], **more: Any) -> tuple[Suggestion, float]:
    """With the processor time of the calculation and the search."""
    pipeline = {"name": "Line", "source": source, "segments": segments, **more}
    file = io.parse(
        {"format": "gradeline-design", "version": 1, "project": {"name": "Sizing"}, "pipelines": [pipeline]}
    )
    tables = shipped_tables()
    started = time.process_time()
    suggestion = suggest_sizes(calculate(file, tables), 0)
    return suggestion, time.process_time() - started


def sources(shape: str, count: int, tightness: float) -> list[dict[str, Any]]:
    """The smallest sizes lose about 4 ft per 100 ft, along a run of about this many segments."""
    run = {"comb": count / 2, "bush": 7}.get(shape, count)
    head_ft = 34 + tightness * 0.04 * 325 * run
    return [
        {"kind": "gravity", "elevation_ft": 100 + min(head_ft, 250)},
        # The pump's static line rises with its head, so the ratings of the sizes limit it too.
        {"kind": "pump", "elevation_ft": 100, "efficiency_pct": 60, "head_limit_ft": head_ft},
    ]


def run() -> Iterator[harness.Row]:
    for (count, target_s), shape in product(TARGETS_S.items(), SHAPES):
        times_s = []
        for seed, tightness in product(SEEDS, TIGHTNESS):
            for source in sources(shape, count, tightness):
                suggestion, seconds = sized(tree(count, shape, seed), source)
                assert suggestion.choices and suggestion.proven, (count, shape, seed, source)
                times_s.append(seconds)
        detail = f"slowest of {len(times_s)}, processor time"
        yield harness.at_most(
            f"Suggest sizes: {count} segments, {shape}", max(times_s), target_s, "s", detail
        )
