"""A design's warnings and failures in one list, and its verdict in a sentence."""

from dataclasses import dataclass
from typing import Literal, assert_never

from apps.hydraulics.cases import with_open
from apps.hydraulics.check_kinds import kind_of
from apps.hydraulics.design import GravitySource, PressureSource, PumpSource
from apps.hydraulics.results import FAIL, PASS, Check, PipelineResult, Results
from apps.hydraulics.text import at_most, counted, fixed, listed, plain

Where = Literal["segment", "pipeline", "thrust_block", "surge_row", "design"]
WHOLE_DESIGN = "Whole design"


@dataclass(frozen=True, slots=True)
class Finding:
    code: str
    status: str
    message: str
    pipeline: int | None  # the index of its pipeline
    row: int | None  # of its segment, or of its row of the surge worksheet
    place: str  # "Tank to field, Drip header"
    key: str  # names it across revisions, for its justification
    block: int | None = None  # of its row of the thrust worksheet
    where: Where = "segment"  # which of those indexes it has

    @property
    def title(self) -> str:
        return kind_of(self.code).title

    @property
    def needs_justification(self) -> bool:
        return self.status == FAIL or kind_of(self.code).justify_warning


def findings(results: Results) -> list[Finding]:
    """Failures first, each kind in worksheet order."""
    found, whole = [], list(results.checks)
    for index, result in enumerate(results.pipelines):
        for check in result.checks:
            if kind_of(check.code).scope == "design":
                whole.append(check)
                continue
            names = [result.pipeline.name]
            if check.index is not None:
                names.append(result.pipeline.segments[check.index].name)
            place, key = ", ".join(names), "\t".join([*names, check.code])
            where: Where = "pipeline" if check.index is None else "segment"
            found.append(
                Finding(check.code, check.status, check.message, index, check.index, place, key, None, where)
            )
    for index, block in enumerate(results.thrust_blocks):
        if block.status != PASS:
            code, name = "thrust_block", block.block.name
            place, key = f"Thrust worksheet, {name}", f"\t{name}\t{code}"
            found.append(
                Finding(code, block.status, block.message, None, None, place, key, index, "thrust_block")
            )
    for index, surge in enumerate(results.surge_checks):
        if surge.status != PASS:
            code, name = surge.code, surge.check.name
            place, key = f"Surge worksheet, {name}", f"\t{name}\t{code}"
            found.append(
                Finding(code, surge.status, surge.message, None, index, place, key, None, "surge_row")
            )
    for check in whole:
        key = f"\t\t{check.code}"
        found.append(
            Finding(check.code, check.status, check.message, None, None, WHOLE_DESIGN, key, None, "design")
        )
    return sorted(found, key=lambda finding: finding.status != FAIL)


def verdict(results: Results) -> str:
    if results.design.is_empty:
        return "Nothing has been designed yet."
    found = findings(results)
    failures = sum(finding.status == FAIL for finding in found)
    warnings = counted(len(found) - failures, "warning") if len(found) > failures else ""
    if failures:
        return f"The design fails {counted(failures, 'check')}{' and has ' + warnings if warnings else ''}."
    if dry := [
        each.pipeline.name for each in results.pipelines if each.segments and not each.greatest_flow_gpm
    ]:
        return f"No check fails, but {dry[0]} carries no flow yet."
    return f"No check fails, with {warnings} to read." if warnings else "The design passes every check."


def pipeline_verdict(result: PipelineResult) -> str:
    """The failure that matters most, or else the warnings and what the source must give."""
    if not result.segments:
        return "Type the first segment below."
    if failures := [check for check in result.checks if check.status == FAIL]:
        first = min(failures, key=lambda check: check.code not in ("delivery", "working_pressure"))
        name = result.pipeline.segments[first.index or 0].name
        named = first.code == "delivery" or kind_of(first.code).scope != "segment"
        others = [check for check in failures if check is not first]
        more = f" {counted(len(others), 'more failure')}: {_named(result, others)}." if others else ""
        return f"{'' if named else name + ': '}{first.message}{more}"
    if result.checks and result.greatest_flow_gpm:
        warnings = counted(len(result.checks), "check needs", "checks need")
        return f"{warnings} a look: {_named(result, result.checks)}. {_duty(result)}"
    return _duty(result)


def _named(result: PipelineResult, checks: list[Check]) -> str:
    """Each kind of check once, with where it is: `surge (3 rows) and geometry (Riser)`."""
    rows: dict[str, set[int]] = {}
    for check in checks:
        rows.setdefault(check.code, set()).add(check.index or 0)

    def where(code: str, indexes: set[int]) -> str:
        if kind_of(code).scope != "segment":
            return ""
        return f" ({len(indexes):,} rows)" if len(indexes) > 1 else f" ({segments[min(indexes)].name})"

    segments = result.pipeline.segments
    return listed([kind_of(code).title.lower() + where(code, indexes) for code, indexes in rows.items()])


def _duty(result: PipelineResult) -> str:
    source, flow, case = result.pipeline.source, plain(result.flow_gpm, 2), with_open(result.case)
    if not result.greatest_flow_gpm:
        return "No water flows yet. Give a row an outlet or a design flow."
    match source:
        case PressureSource():
            return (
                f"{flow} gpm needs {fixed(max(result.required_psi, 0))} psi at the source{case}, "
                f"which gives at least {plain(source.low_psi)}."
            )
        case GravitySource():
            capacity = (
                f"; the line can carry {at_most(result.capacity_gpm)} gpm" if result.capacity_gpm else ""
            )
            return (
                f"{flow} gpm arrives with {fixed(-result.required_head_ft)} ft of head to "
                f"spare{case}{capacity}."
            )
        case PumpSource():
            if result.greatest_flow_gpm > result.flow_gpm:
                case += f", and up to {plain(result.greatest_flow_gpm, 2)} gpm"
            return (
                f"The pump must give {flow} gpm at {fixed(result.required_head_ft)} ft "
                f"({fixed(result.required_psi)} psi){case}, which takes {fixed(result.brake_hp, 2)} brake hp."
            )
        case _:
            assert_never(source)
