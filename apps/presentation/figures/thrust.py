"""The thrust-block worksheet, Table 11."""

from apps.hydraulics.design import Criteria, Pipe, ThrustBlock
from apps.hydraulics.results import ThrustResult
from apps.hydraulics.text import fixed, plain
from apps.hydraulics.thrust import pressed_diameter_in
from apps.hydraulics.vocabulary import BLOCK_KINDS
from apps.presentation.figures.shapes import Column, Section, Step
from apps.presentation.figures.working import bore_step

COLUMNS: list[Column[ThrustResult]] = [
    Column("bore_in", "Bore", "in", 3, lambda row: pressed_diameter_in(row.block, row.block.pipe), "D"),
    Column("pressure_psi", "Pressure", "psi", 1, lambda row: row.pressure_psi),
    Column("head_ft", "Head", "ft", 1, lambda row: row.head_ft, "H"),
    Column(
        "bearing_psf",
        "Bearing",
        "lb/sq ft",
        0,
        lambda row: None if row.is_anchor else row.block.bearing_psf,
        "B",
    ),
    Column("thrust_lb", "Thrust", "lb", 0, lambda row: row.thrust_lb),
    Column("area_ft2", "Area", "sq ft", 2, lambda row: None if row.is_anchor else row.area_ft2, "A"),
    Column("concrete_ft3", "Concrete", "cu ft", 2, lambda row: row.concrete_ft3 if row.required else None),
]


def kind_text(block: ThrustBlock) -> str:
    what = f"{plain(block.angle_deg)}° bend" if block.kind == "bend" else BLOCK_KINDS[block.kind]
    return what if block.plane == "horizontal" else f"{what}, {block.plane}"


def pipe_text(block: ThrustBlock) -> str:
    return f"{block.pipe.label} to {block.to_pipe.label}" if block.to_pipe else block.pipe.label


def block_text(row: ThrustResult) -> str:
    """What to build."""
    if not row.required:
        return "Not required"
    if row.height_in and row.height_in != row.side_in:
        return f"{row.height_in} high × {row.width_in} wide × 12 in"
    return f"Anchor, {row.side_in} in cube" if row.is_anchor else f"{row.side_in} × {row.side_in} × 12 in"


def notes(row: ThrustResult, criteria: Criteria, warning: bool = True) -> list[str]:
    """For paper. Without `warning`, for a grid, which marks a row's warning itself and can delete the row."""
    block = row.block
    if block.gone:
        outcome = "no block is built" if warning else "this row can be deleted"
        return [f"Its segment no longer has this fitting, so {outcome}"]
    found = [row.message.removesuffix(".")] if row.message and warning else []
    if not row.thrust_lb:
        return found if row.message else ["There is no thrust here"]
    if block.is_restrained:
        return [*found, f"Its {block.joints} joints carry the thrust along the pipe, so it needs no block"]
    if block.joints == "gasket" and block.pipe.outside_diameter_in:
        found.append("Gasket joints: D is the outside diameter")
    if not row.required:
        what = "Pressure" if row.static_psi is None or row.pressure_basis == "typed" else "Static pressure"
        return [*found, f"{what} is under {plain(criteria.block_threshold_psi)} psi"]
    if row.is_anchor:
        found.append("Soil cannot hold a crest, so the concrete's weight must: strap the pipe to the anchor")
    return found


def working(row: ThrustResult, criteria: Criteria) -> list[Section]:
    return [
        Section("Pipe, pressure and soil", _inputs(row, criteria)),
        Section("Block", _block(row, criteria)),
    ]


def _diameter_step(block: ThrustBlock, pipe: Pipe, label: str) -> Step:
    if (diameter_in := pressed_diameter_in(block, pipe)) == pipe.inside_diameter_in:
        return bore_step(pipe, label)
    return Step(
        f"Outside diameter, {label[-1]}",
        "on gasket joints",
        pipe.label,
        f"{plain(diameter_in)} in",
        pipe.source,
    )


def _inputs(row: ThrustResult, criteria: Criteria) -> list[Step]:
    block, pressure = row.block, f"{fixed(row.pressure_psi)} psi"
    steps = [_diameter_step(block, block.pipe, "Bore, D")]
    if block.to_pipe:
        steps.append(_diameter_step(block, block.to_pipe, "Other bore, d"))
    if row.pressure_basis == "allowable":
        share = f"{plain(criteria.working_pressure_pct)}%"
        formula = f"{share} × rating" + (
            "" if row.static_psi is None else f", over the static {fixed(row.static_psi)}"
        )
        steps.append(
            Step(
                "Pressure", formula, f"{share} × {plain(block.pipe.rating_psi)}", pressure, block.pipe.source
            )
        )
    else:
        source = "typed" if row.pressure_basis == "typed" else "static pressure on its segment"
        steps.append(Step("Pressure", answer=pressure, source=source))
    steps.append(
        Step("Head, H", "psi × 2.31", f"{plain(row.pressure_psi, 2)} × 2.31", f"{fixed(row.head_ft, 2)} ft")
    )
    if row.is_anchor:
        return steps
    if block.bearing_source:
        diameter_in = block.pipe.outside_diameter_in or block.pipe.inside_diameter_in
        numbers = f"{plain(block.cover_ft)} + {plain(diameter_in)} / 24"
        depth = f"{fixed(block.center_depth_ft, 2)} ft"
        steps.append(Step("Depth of the block's center", "cover + half the outside diameter", numbers, depth))
    formula = "the column at or just above that depth" if block.bearing_source else ""
    bearing = f"{plain(block.bearing_psf)} lb/sq ft"
    return [*steps, Step("Soil bearing, B", formula, block.soil, bearing, block.bearing_source or "typed")]


def _block(row: ThrustResult, criteria: Criteria) -> list[Step]:
    block, head, thrust = row.block, fixed(row.head_ft, 2), fixed(row.thrust_lb, 0)
    bore = f"({plain(pressed_diameter_in(block, block.pipe))} / 12)²"
    if block.angle_deg is not None:
        formula, numbers = "98 H D² sin(a/2)", f"98 × {head} × {bore} × sin({plain(block.angle_deg)}° / 2)"
    elif block.to_pipe:
        formula = "0.7 × 98 H |D² − d²| sin 45°"
        numbers = (
            f"0.7 × 98 × {head} × |{bore} − ({plain(pressed_diameter_in(block, block.to_pipe))} / "
            "12)²| × sin 45°"
        )
    else:
        formula, numbers = "0.7 × 98 H D² sin 45°", f"0.7 × 98 × {head} × {bore} × sin 45°"
    steps = [Step("Thrust", formula, numbers, f"{thrust} lb", "WV NRCS workbook, Table 11")]
    concrete, least = f"{fixed(row.concrete_ft3, 2)} cu ft", plain(criteria.block_minimum_ft2)
    if row.is_anchor:
        formula = "12 (thrust / 150 lb per cu ft)^(1/3), rounded up"
        steps += [
            Step(
                f"Side of a cube of at least {least} cu ft",
                formula,
                f"12 × ({thrust} / 150)^(1/3)",
                f"{row.side_in} in",
            ),
            Step("Concrete", "(side / 12)³", f"({row.side_in} / 12)³", concrete),
        ]
    else:
        area = fixed(row.design_area_ft2, 2)
        steps += [
            Step(
                "Bearing area, A",
                "thrust / B",
                f"{thrust} / {plain(block.bearing_psf)}",
                f"{fixed(row.area_ft2, 2)} sq ft",
            ),
            Step("Area to build", f"at least {least} sq ft", answer=f"{area} sq ft"),
            Step("Square side", "12 √area, rounded up", f"12 × √{area}", f"{row.side_in} in"),
            Step("Concrete", "(side / 12)² × 1 ft thick", f"({row.side_in} / 12)² × 1", concrete),
        ]
    if row.height_in and row.height_in != row.side_in:
        numbers = f"its center is {fixed(block.center_depth_ft, 2)} ft down"
        steps += [
            Step("Height", "the most that its depth allows", numbers, f"{row.height_in} in"),
            Step(
                "Width",
                "144 area / height, rounded up",
                f"144 × {fixed(row.design_area_ft2, 2)} / {row.height_in}",
                f"{row.width_in} in",
            ),
        ]
    return [*steps, Step("Build", numbers="; ".join(notes(row, criteria)), answer=block_text(row))]
