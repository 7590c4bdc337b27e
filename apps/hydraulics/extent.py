"""How large a job is, and whether its job class covers that."""

from typing import NamedTuple

from apps.hydraulics import text
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import FAIL, Check, Results
from apps.hydraulics.rows import JobClassRow
from apps.hydraulics.tables import Lookup
from apps.hydraulics.text import plain
from apps.hydraulics.vocabulary import JOB_CLASSES


class Extent(NamedTuple):
    length_ft: float
    nominal_in: float  # the largest size
    static_psi: float  # the greatest


def extent(results: Results) -> Extent | None:
    """None for a design with no segments."""
    rows = [row for result in results.pipelines for row in result.segments]
    if not rows:
        return None
    return Extent(
        sum(row.segment.length_ft for row in rows),
        max(row.segment.pipe.nominal_in for row in rows),
        max(row.max_psi for row in rows),
    )


def _excesses(job: Extent, limits: JobClassRow) -> list[str]:
    found = []
    if limits.length_ft is not None and job.length_ft > limits.length_ft + TOLERANCE:
        found.append(f"{plain(job.length_ft, 1)} ft of pipe is over {plain(limits.length_ft)}")
    if limits.nominal_in is not None and job.nominal_in > limits.nominal_in:
        found.append(f"{text.size(job.nominal_in)} in pipe is over {text.size(limits.nominal_in)}")
    if limits.static_psi is not None and job.static_psi > limits.static_psi + TOLERANCE:
        found.append(
            f"{text.beside(job.static_psi, limits.static_psi)} psi static is over {plain(limits.static_psi)}"
        )
    return found


def job_class_checks(results: Results, lookup: Lookup) -> list[Check]:
    """A class is held to its own limits and to those of every higher class."""
    design = results.design
    if not (design.practice and design.job_class and (job := extent(results))):
        return []
    limits = [row for row in lookup.job_class_limits(design.practice) if row.job_class >= design.job_class]
    broken = [row for row in limits if _excesses(job, row)]
    if not broken:
        return []
    enough = JOB_CLASSES.get(broken[-1].job_class + 1)
    way_out = f"Make it class {enough}." if enough else "It is past every class; ask the state engineer."
    excesses = text.listed(_excesses(job, broken[0]))
    return [
        Check(
            "job_class",
            FAIL,
            None,
            f"Job class {JOB_CLASSES[design.job_class]} is too low: {excesses}. {way_out}",
        )
    ]
