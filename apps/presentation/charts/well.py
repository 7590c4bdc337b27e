"""A section through a well: its casing, water levels and pump."""

from django.utils.safestring import SafeString

from apps.hydraulics.results import PipelineResult
from apps.hydraulics.text import plain
from apps.presentation.charts.canvas import ACCENT, EARTH, FAILING, INK, MUTED, RULE, Canvas, stroke

GROUND_Y, LEFT_X, RIGHT_X, LABEL_X = 30, 46, 86, 150
LABEL_PX = 17
WATER, DRAWN_DOWN = "#b9d7ea", "#e3eff7"


def well_svg(result: PipelineResult, width: int = 430, height: int = 220) -> SafeString:
    """Empty unless the source is a well. Depths are to scale, and the casing's width is not."""
    pump = result.pipeline.pump
    if pump is None or (well := pump.well) is None:
        return SafeString("")
    pumping_ft = well.depth_to_water_ft + well.drawdown_ft
    deepest_ft, bottom_y = max(pumping_ft, pump.pump_depth_ft or 0.0, 1.0), height - 6

    def y(depth_ft: float) -> float:
        return GROUND_Y + depth_ft / deepest_ft * (bottom_y - GROUND_Y - 44)

    canvas, middle_x = Canvas(width), (LEFT_X + RIGHT_X) / 2
    canvas.path(f"M0 {GROUND_Y}H{LABEL_X - 24}V{bottom_y}H0Z", f'fill="{EARTH}"')
    for depth_ft, fill in ((0.0, "#fff"), (well.depth_to_water_ft, DRAWN_DOWN), (pumping_ft, WATER)):
        canvas.path(f"M{LEFT_X} {y(depth_ft):.1f}H{RIGHT_X}V{bottom_y}H{LEFT_X}Z", f'fill="{fill}"')
    canvas.path(f"M0 {GROUND_Y}H{LEFT_X}M{RIGHT_X} {GROUND_Y}H{LABEL_X - 24}", stroke(INK, 1.2))
    canvas.path(f"M{LEFT_X} {bottom_y}V{GROUND_Y - 14}H{RIGHT_X}V{bottom_y}", stroke(INK, 2))
    canvas.path(f"M{LEFT_X} {y(well.depth_to_water_ft):.1f}H{RIGHT_X}", stroke(ACCENT, 1, "4 2"))
    canvas.path(f"M{LEFT_X} {y(pumping_ft):.1f}H{RIGHT_X}", stroke(ACCENT, 1.5))

    is_placed = pump.pump_depth_ft is not None
    is_dry = any(check.code == "submergence" for check in result.checks)
    pump_y = y(pumping_ft) + 14 if pump.pump_depth_ft is None else y(pump.pump_depth_ft)
    canvas.path(f"M{middle_x} {pump_y:.1f}V{GROUND_Y + 6}H{LABEL_X - 24}", stroke(INK, 2.5))
    paint = f'fill="{FAILING if is_dry else INK}"' if is_placed else stroke(INK, 1.2, "3 2")
    canvas.path(f"M{middle_x - 7} {pump_y:.1f}h14v22h-14Z", paint)

    def level(name: str, depth_ft: float) -> str:
        return (
            f"{name}: {plain(depth_ft, 1)} ft down, elevation {plain(well.ground_elevation_ft - depth_ft, 1)}"
        )

    pump_label = level("Pump", pump.pump_depth_ft or 0.0) if is_placed else "Pump: its depth is not given"
    labels = [
        (GROUND_Y - 8.0, "Casing", MUTED),
        (float(GROUND_Y), f"Ground: elevation {plain(well.ground_elevation_ft, 1)}", INK),
        (y(well.depth_to_water_ft), level("Standing water", well.depth_to_water_ft), INK),
        (y(pumping_ft), level("Pumping level", pumping_ft), INK),
        (pump_y + 8, pump_label, FAILING if is_dry else INK if is_placed else MUTED),
    ]
    free_y = 0.0
    for at_y, label, color in sorted(labels, key=lambda each: each[0]):
        label_y = 10 if label == "Casing" else max(at_y, free_y)
        free_y = label_y + LABEL_PX
        canvas.path(
            f"M{RIGHT_X + 2} {at_y:.1f}H{LABEL_X - 22}L{LABEL_X - 4} {label_y:.1f}", stroke(RULE, 0.7)
        )
        canvas.text(LABEL_X, label_y, label, "start", color)
    said = "; ".join(label for _, label, _ in labels[1:])
    return canvas.svg(height, f"Section through the well of {result.pipeline.name}. {said}")
