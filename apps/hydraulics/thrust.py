"""Thrust blocks: WV NRCS Table 11."""

from collections.abc import Iterator
from math import ceil

from apps.hydraulics import formulas
from apps.hydraulics.design import Criteria, Pipe, ThrustBlock
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.results import PipelineResult, SegmentResult, ThrustResult
from apps.hydraulics.sites import Site, block_counts, site
from apps.hydraulics.text import beside, plain
from apps.hydraulics.vocabulary import RESTRAINED_JOINTS

THICKNESS_FT = 1.0
DEEPEST_COVER_FT = 10.0  # that a farm trench is likely to have


def center_depth_ft(cover_ft: float, pipe: Pipe) -> float:
    """Cover + half the outside diameter. The bore stands in for an unknown one, which reads shallower."""
    return cover_ft + (pipe.outside_diameter_in or pipe.inside_diameter_in) / 24


def static_psi_at(row: SegmentResult, at: str) -> float:
    """Static pressure at a segment's "start" (before its valve), its "end", or the most "along" it."""
    if at == "start":
        return (row.inlet_static_head_ft - row.start_elevation_ft) / FT_PER_PSI
    if at == "end":
        return (row.static_head_ft - row.segment.end_elevation_ft) / FT_PER_PSI
    return row.max_psi


def pressed_sites(result: PipelineResult, criteria: Criteria) -> Iterator[tuple[int, Site, int]]:
    """Each kind of place that needs a block: its segment's index, the first of them, and how many there are.

    Pipe that hangs in a well needs none, and neither do fused or restrained joints.
    """
    for (index, part), count in block_counts(result.pipeline).items():
        row, first = result.segments[index], site(result.pipeline, index, part)
        hangs = row.segment.role == "well" and part != "fork"
        if hangs or first.joints in RESTRAINED_JOINTS:
            continue
        if criteria.needs_block(static_psi_at(row, first.at)):
            yield index, first, count


def pressed_diameter_in(block: ThrustBlock, pipe: Pipe) -> float:
    """The diameter that pressure acts on.

    A gasket seals on the outside of the pipe, so there it is the larger.
    """
    if block.joints == "gasket" and pipe.outside_diameter_in:
        return pipe.outside_diameter_in
    return pipe.inside_diameter_in


def thrust_lb(block: ThrustBlock, head_ft: float) -> float:
    bore_in = pressed_diameter_in(block, block.pipe)
    if block.angle_deg is not None:
        return formulas.bend_thrust_lb(head_ft, bore_in, block.angle_deg)
    beyond_in = pressed_diameter_in(block, block.to_pipe) if block.to_pipe else 0.0
    return abs(
        formulas.dead_end_thrust_lb(head_ft, bore_in) - formulas.dead_end_thrust_lb(head_ft, beyond_in)
    )


def solve_block(
    block: ThrustBlock, criteria: Criteria, followed: SegmentResult | None = None
) -> ThrustResult:
    static_psi = static_psi_at(followed, block.at) if followed else None
    if block.pressure_psi is not None:
        pressure_psi, basis = block.pressure_psi, "typed"
    else:
        known = ((criteria.allowable_psi(block.pipe.rating_psi), "allowable"), (static_psi, "static"))
        pressure_psi, basis = max((max(psi, 0.0), name) for psi, name in known if psi is not None)
    force_lb = thrust_lb(block, pressure_psi * FT_PER_PSI)
    area_ft2 = force_lb / block.bearing_psf
    # A typed pressure may call for a block that static pressure does not, but never waives one.
    tested_psi = pressure_psi if static_psi is None else max(static_psi, block.pressure_psi or 0.0)
    design_area_ft2 = max(area_ft2, criteria.block_minimum_ft2)
    anchor_ft3 = max(force_lb / formulas.CONCRETE_PCF, criteria.block_minimum_ft2 * THICKNESS_FT)
    is_anchor = block.plane == "crest"
    side_in = ceil(12 * (anchor_ft3 ** (1 / 3) if is_anchor else design_area_ft2**0.5) - TOLERANCE)
    side_ft = side_in / 12
    return ThrustResult(
        block=block,
        pressure_psi=pressure_psi,
        pressure_basis=basis,
        static_psi=static_psi,
        thrust_lb=force_lb,
        area_ft2=area_ft2,
        required=criteria.needs_block(tested_psi)
        and force_lb > 0
        and not (block.gone or block.is_restrained),
        design_area_ft2=None if is_anchor else design_area_ft2,
        side_in=side_in,
        concrete_ft3=side_ft**2 * (side_ft if is_anchor else THICKNESS_FT),
        message=" ".join(_warnings(block, pressure_psi, static_psi)),
    )


def _warnings(block: ThrustBlock, pressure_psi: float, static_psi: float | None) -> Iterator[str]:
    """Typed values that would make the block too small."""
    if block.gone or block.is_restrained:
        return
    if block.joints == "gasket" and not block.pipe.outside_diameter_in:
        yield (
            "On gasket joints, thrust acts on the outside diameter. Type it; the bore stands in for it here."
        )
    if static_psi is not None and pressure_psi < static_psi - TOLERANCE:
        yield (
            f"The typed {plain(pressure_psi)} psi is under the static {beside(static_psi, pressure_psi)} "
            "here. Raise it, or clear it."
        )
    on_soil = block.bearing_source and block.plane != "crest"
    if on_soil and block.cover_ft and block.cover_ft > DEEPEST_COVER_FT:
        yield (
            f"{plain(block.cover_ft)} ft of cover is very deep, and makes the block smaller. "
            f"If it is inches, type {plain(block.cover_ft / 12, 2)}."
        )
