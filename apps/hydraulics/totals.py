"""The worksheet's columns, and the required head split into the paper form's lines."""

from dataclasses import dataclass, field

from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.losses import loss_ft
from apps.hydraulics.results import PipelineResult, SegmentResult


def total_length_ft(row: SegmentResult) -> float:
    """Column c."""
    return row.segment.length_ft + row.fitting_length_ft


def head_loss_ft(row: SegmentResult) -> float:
    """Column h."""
    return row.friction_ft + row.rise_ft + row.other_loss_ft


def meets_need(result: PipelineResult, low_psi: float) -> bool:
    """Step 6 of form 430 C: whether a tank's cut-in pressure serves the pipeline that leaves it."""
    return result.required_psi <= low_psi + TOLERANCE


@dataclass
class Breakdown:
    """The terms along the path that governs the required head. They add up to `total_ft`."""

    path: list[SegmentResult]
    friction_ft: list[float] = field(default_factory=list)  # of each segment, up to the governing place
    rise_ft: float = 0.0
    # By the form's line: a kind of loss, "emitter", "trough", "tank", "outlet", "suction" or "clearance".
    other_ft: dict[str, float] = field(default_factory=dict)
    other_names: dict[str, list[str]] = field(default_factory=dict)

    @property
    def total_ft(self) -> float:
        return sum(self.friction_ft) + self.rise_ft + sum(self.other_ft.values())

    def add(self, line: str, name: str, head_ft: float) -> None:
        self.other_ft[line] = self.other_ft.get(line, 0.0) + head_ft
        self.other_names.setdefault(line, []).append(name)


def breakdown(result: PipelineResult) -> Breakdown | None:
    governing = result.governing
    if governing is None:
        return None
    found = Breakdown([result.segments[index] for index in result.pipeline.path_to(governing.row)])
    found.rise_ft = governing.spot.elevation_ft - result.pipeline.source.elevation_ft
    if result.suction:
        found.add("suction", "suction line", result.suction_loss_ft)
    for row in found.path:
        share = governing.share if row.index == governing.row else 1.0
        found.friction_ft.append(row.friction_ft * share)
        for loss in row.segment.losses:
            found.add(loss.kind, loss.name, loss_ft(loss, row) * (1.0 if loss.k is None else share))
    segment = found.path[-1].segment
    if governing.is_outlet and segment.outlet:
        kind = segment.outlet.kind if segment.outlet.kind in ("emitter", "trough") else "outlet"
        found.add("tank" if segment.outlet.tank else kind, f"at {segment.name}", governing.need_ft)
    elif governing.need_ft:
        found.add("clearance", "grade line above the ground", governing.need_ft)
    return found
