"""A pump's curve against the system's, with the design and operating points."""

from django.utils.safestring import SafeString

from apps.hydraulics.design import Criteria, PumpSource
from apps.hydraulics.pump import curve_head_ft, peak
from apps.hydraulics.results import PipelineResult
from apps.hydraulics.system_curve import SystemCurve
from apps.hydraulics.text import fixed, plain
from apps.presentation.charts import symbols
from apps.presentation.charts.axes import LEFT_PX, TICKS_PX, Plot, tick_text
from apps.presentation.charts.canvas import ACCENT, FAILING, INK, Canvas, stroke, trace
from apps.presentation.charts.labels import Layout
from apps.presentation.charts.symbols import line_sample

SYSTEM_LINE = stroke(INK, 1.5, "8 4")
SAMPLES = 40


def pump_svg(result: PipelineResult, criteria: Criteria, width: int = 640) -> SafeString:
    """Empty unless the source is a pump with a flow to give. With no curve typed, the system's alone."""
    pump, flow_gpm, head_ft = result.pipeline.source, result.flow_gpm, result.required_head_ft
    if not isinstance(pump, PumpSource) or not flow_gpm:
        return SafeString("")
    system = SystemCurve(result.pipeline, result.segments, criteria.clearance_ft)
    most_gpm = max(1.5 * flow_gpm, 1.06 * pump.curve[-1][0] if pump.curve else 0, 1)
    most_ft = max(1.25 * head_ft, 1.15 * peak(pump.curve)[1] if pump.curve else system.head_ft(1.5), 10)
    weak = any(check.code == "pump_curve" for check in result.segments[0].checks)
    design = symbols.FAILURE._replace(name="Design point, not met") if weak else symbols.DESIGN_POINT
    points = [(design, "Design", flow_gpm, head_ft)]
    if result.operating_point:
        points.append((symbols.OPERATING_POINT, "Operating", *result.operating_point))
    runout_gpm = result.runout_gpm if result.pipeline.method > 1 else None
    if runout_gpm and all(abs(runout_gpm - point[2]) > 0.02 * most_gpm for point in points):
        points.append(
            (
                symbols.OUTLET._replace(name="Run-out"),
                "Run-out",
                runout_gpm,
                curve_head_ft(pump.curve, runout_gpm) or 0.0,
            )
        )

    canvas = Canvas(width)
    legend = [line_sample("Pump curve", symbols.FLOWING_LINE)] if pump.curve else []
    legend += [line_sample("System curve", SYSTEM_LINE), *(point[0] for point in points)]
    plot = Plot(canvas, symbols.draw_legend(canvas, legend, LEFT_PX), 250, (0, most_gpm), (0, most_ft))
    plot.draw_axes(tick_text, "gpm", "Total dynamic head, ft")
    layout = Layout(canvas, plot.frame)
    flows = sorted({most_gpm * number / SAMPLES for number in range(SAMPLES + 1)} | {p[2] for p in points})
    for line in plot.lines([(gpm, system.head_ft(gpm / flow_gpm)) for gpm in flows]):
        canvas.path(trace(line), SYSTEM_LINE)
        layout.avoid(line)
    if pump.curve:
        line = plot.pixels(pump.curve)
        canvas.path(trace(line), symbols.FLOWING_LINE)
        canvas.path("".join(f"M{x - 2.5:.1f} {y - 2.5:.1f}h5v5h-5Z" for x, y in line), f'fill="{ACCENT}"')
        layout.avoid(line)
    # Both points stand where they are, even when they all but coincide.
    for symbol, _, gpm, ft in points:
        x, y = plot.x(gpm), plot.y(ft)
        canvas.shape(symbol.markup, x, y)
        layout.take((x - 6, y - 6, x + 6, y + 6))
    said = []
    for symbol, name, gpm, ft in points:
        said.append(f"{name.lower()} point {plain(gpm, 1)} gpm at {fixed(ft)} ft")
        label, y = [f"{name} point", f"{plain(gpm, 1)} gpm, {fixed(ft)} ft"], plot.y(ft)
        layout.label(label, plot.x(gpm), y, y, FAILING if weak and symbol is design else INK, insist=True)
    curves = "Pump and system curves" if pump.curve else "System curve"
    return canvas.svg(plot.bottom + TICKS_PX, f"{curves} of {result.pipeline.name}: {'; '.join(said)}")
