"""What today's review says of a signed revision. It is news: the revision stays as it was signed."""

from apps.hydraulics.findings import Finding, findings
from apps.hydraulics.results import FAIL
from apps.hydraulics.solve import solve
from apps.hydraulics.tables import Lookup, Tables
from apps.projects.designfile.calculation import Calculation
from apps.projects.designfile.resolve import resolve


def todays_findings(signed: Calculation, today: Tables) -> list[Finding]:
    """By today's method, checks and criteria, on the pipes, fittings and soils as they were signed."""
    reference = signed.file.reference
    held = (
        reference.model_copy(update={"criteria": [], "job_class_limits": []}).tables() if reference else None
    )
    lookup = Lookup(today, held)
    return findings(solve(resolve(signed.file, lookup), lookup))


def news(signed: Calculation, today: Tables) -> list[Finding]:
    """Today's findings that the revision lacks, or that have since become failures."""
    known = findings(signed.results)
    keys, failed = {each.key for each in known}, {each.key for each in known if each.status == FAIL}
    return [
        each
        for each in todays_findings(signed, today)
        if each.key not in (failed if each.status == FAIL else keys)
    ]
