"""Editing and sizing 60 rows with any 3 of 30 troughs open, which is 4,060 cases."""

from collections.abc import Iterator
from typing import Any

from scripts.benchmarks import harness
from scripts.benchmarks.editing import editor
from scripts.benchmarks.harness import Row, at_most
from scripts.benchmarks.sizing import sized, sources, tree

TROUGHS, AT_ONCE = 30, 3


def _comb(seed: int) -> list[dict[str, Any]]:
    """A main of 30 rows, each with a spur to a trough."""
    segments = tree(2 * TROUGHS, "comb", seed)
    for index, segment in enumerate(segments):
        outlet = segment.pop("outlet")
        if index % 2:
            segment["outlet"] = outlet | {"flow_gpm": 2 + outlet["flow_gpm"] * 2}
    return segments


def _document(**more: int) -> dict[str, Any]:
    # The pipe is large enough to pass with all open, so that neither page has failures to draw.
    segments = [each | {"pipe": {"series": "PVC Sch 40", "nominal_in": 6}} for each in _comb(1)]
    source = {"kind": "gravity", "elevation_ft": 200}
    return harness.design(1) | {
        "pipelines": [{"name": "Line", "source": source, "segments": segments, **more}]
    }


def run() -> Iterator[Row]:
    in_turn, all_open = editor(_document(at_once=AT_ONCE))[1], editor(_document())[1]
    in_turn_s, all_open_s = harness.median_seconds(in_turn, all_open, repeat=21)
    work = "Change one cell of 60 rows, any 3 of 30 troughs"
    yield at_most(work, in_turn_s / all_open_s, 2, "times all open", f"{in_turn_s * 1000:.0f} ms")
    times_s = []
    for seed in (1, 2, 3):
        for tightness in (0.05, 0.3):
            for source in sources("comb", 2 * TROUGHS, tightness):
                suggestion, seconds = sized(_comb(seed), source, at_once=AT_ONCE)
                assert suggestion.choices and suggestion.proven, (seed, source)
                times_s.append(seconds)
    yield at_most("Suggest sizes for it", max(times_s), 3, "s", f"slowest of {len(times_s)}, processor time")
