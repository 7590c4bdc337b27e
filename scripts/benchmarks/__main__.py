"""Run the benchmarks, each in its own process, and print one table. Exits 1 if a target is missed."""

import importlib
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from dataclasses import astuple
from pathlib import Path

FOLDER = Path(__file__).parent
SOURCES = {path.stem: path.read_text(encoding="utf-8") for path in sorted(FOLDER.glob("[a-z]*.py"))}
BENCHMARKS = [name for name, source in SOURCES.items() if re.search(r"^def run\(", source, re.MULTILINE)]


def main(names: list[str]) -> int:
    if unknown := set(names) - set(BENCHMARKS):
        print(f"No benchmark {', '.join(unknown)}. There are: {', '.join(BENCHMARKS)}.", file=sys.stderr)
        return 2
    machine = hardware()
    rows = [row for name in names or BENCHMARKS for row in measure(name)]
    print(f"{machine}\n")
    print_table(
        [["Work", "Target", "Measured", "Result"]]
        + [[*cells, "met" if met else "MISSED"] for *cells, met in rows]
    )
    return 0 if all(met for *_, met in rows) else 1


def measure(name: str) -> list[list]:
    print(f"Measuring {name}", file=sys.stderr)
    with tempfile.TemporaryDirectory(prefix="gradeline-bench-") as scratch:
        rows = Path(scratch, "rows.jsonl")
        rows.touch()
        command = [sys.executable, "-m", __package__, "--inside", name, str(rows)]
        if re.search(r"^POSTGRESQL = True", SOURCES[name], re.MULTILINE):
            command = [str(FOLDER.parent / "postgres"), "run", *command]
        # A benchmark must never reach the database of a real installation.
        environment = {k: v for k, v in os.environ.items() if not k.startswith(("GRADELINE_", "DATABASE_"))}
        environment |= {"GRADELINE_DATA": scratch, "DJANGO_SETTINGS_MODULE": "config.settings"}
        failed = subprocess.run(command, env=environment, stdout=sys.stderr).returncode
        measured = [json.loads(line) for line in rows.read_text().splitlines()]
    return measured + ([[name, "runs to its end", "it failed; see above", False]] if failed else [])


def inside(name: str, rows: str) -> None:
    import django

    from apps.common import database

    django.setup()
    database.prepare()
    with Path(rows).open("w", buffering=1) as file:
        for row in importlib.import_module(f"{__package__}.{name}").run():
            print(json.dumps(astuple(row)), file=file)


def hardware() -> str:
    processor = platform.processor() or platform.machine()
    cpuinfo = Path("/proc/cpuinfo")
    if cpuinfo.exists() and (model := re.search(r"model name\s*: (.+)", cpuinfo.read_text())):
        processor = model[1]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    memory_gib = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (
        f"{processor}, {cores} cores, {memory_gib:.0f} GiB; {platform.system()}, "
        f"Python {platform.python_version()}; load average {os.getloadavg()[0]:.1f} at the start"
    )


def print_table(rows: list[list[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        print("| " + " | ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)) + " |")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--inside"]:
        inside(*sys.argv[2:])
    else:
        sys.exit(main(sys.argv[1:]))
