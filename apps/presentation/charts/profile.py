"""The profile of one run: ground, grade lines, the pipe's limit, and what stands along it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import groupby, pairwise

from django.utils.safestring import SafeString

from apps.hydraulics.advice import Advice
from apps.hydraulics.design import Point
from apps.hydraulics.formulas import TOLERANCE, to_ft
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import plain, size, station
from apps.presentation.charts import canvas as ink
from apps.presentation.charts import routes, symbols
from apps.presentation.charts.axes import LEFT_PX, TICKS_PX, Plot
from apps.presentation.charts.canvas import SCREEN_WIDTH, Canvas, shorten, stroke, text_width, trace
from apps.presentation.charts.ground import INSET_PX, LEAST_SPAN_FT, STEP_PX, draw_earth
from apps.presentation.charts.labels import Layout
from apps.presentation.charts.marks import RANK, Mark, marks_along
from apps.presentation.charts.symbols import line_sample

PLOT_PX = 270
BAND_PX = 32
_BELOW_PLOT_PX = TICKS_PX + BAND_PX + 2
_LOW_PX = 300  # A lower chart gives more of its height to the markers under the ground.
LATERAL_STEPS = 16
MOST_LABELS = 40  # more cannot find room, and looking for it takes time

# Where each may stand, in markers below the pipe. A failure is never moved: one that finds its place
# taken is under another's cross.
_STEPS = {symbols.FAILURE: (0,), symbols.VENT: (-0.5, -1, -2), symbols.DRAIN: (0.5, 1, 2, -1, -2)}


@dataclass
class _Lines:
    """Points are (station_ft, elevation_ft)."""

    ground: list[Point] = field(default_factory=list)
    surface: list[Point] = field(default_factory=list)  # the ground, but level over a well's drop pipe
    flowing: list[Point] = field(default_factory=list)
    static: list[Point] = field(default_factory=list)
    limits: list[tuple[float, list[Point]]] = field(default_factory=list)  # each with its psi
    failing: list[list[Point]] = field(default_factory=list)


def profile_svg(
    result: PipelineResult,
    end_index: int | None,
    advice: Iterable[Advice] = (),
    width: int = SCREEN_WIDTH,
    height: int | None = None,
) -> SafeString:
    """With no `height`, the plot has its usual one, however many lines the legend takes."""
    canvas, rows = Canvas(width), routes.rows_to(result, end_index)
    if not rows:
        canvas.text(width / 2, 30, "The profile appears when there is a segment.", "middle", ink.MUTED)
        return canvas.svg(60, f"Profile of {result.pipeline.name}: no segments yet")
    length_ft = max(rows[-1].end_station_ft, LEAST_SPAN_FT)
    lines = _lines(rows, length_ft * STEP_PX / width)
    marks = marks_along(result, rows, advice)
    y_range, strip_to = _elevations(lines, is_low=height is not None and height < _LOW_PX)
    top = symbols.draw_legend(canvas, _legend(lines, marks, strip_to is not None), LEFT_PX)
    plot_px = PLOT_PX if height is None else height - top - _BELOW_PLOT_PX
    plot = Plot(canvas, top, plot_px, (0, length_ft), y_range, inset_px=INSET_PX, strip_to=strip_to)
    draw_earth(plot, lines.surface)
    plot.draw_axes(station, "Station", "Elevation, ft")
    layout = Layout(canvas, plot.frame)
    layout.avoid([(plot.left, plot.break_y), (plot.right, plot.break_y)])
    _draw_lines(plot, layout, lines)
    _draw_marks(plot, layout, marks)
    _label_limits(plot, layout, lines)
    _draw_band(plot, rows)
    failures = sum(mark.symbol is symbols.FAILURE for mark in marks)
    name = (
        f"Profile of {result.pipeline.name} from the source to {rows[-1].segment.name}, "
        f"{plain(rows[-1].end_station_ft, 1)} ft: ground, grade lines and the pipe's limit, "
        f"with {failures or 'no'} failure{'' if failures == 1 else 's'} marked"
    )
    return canvas.svg(plot.bottom + _BELOW_PLOT_PX, name)


def _lines(rows: list[SegmentResult], step_ft: float) -> _Lines:
    lines = _Lines()
    for allowable_psi, stretch in groupby(rows, lambda row: row.allowable_psi):
        first = len(lines.ground)
        for row in stretch:
            _add_segment(lines, row, step_ft, joined=len(lines.ground) > first)
        if allowable_psi is not None:
            head_ft = to_ft(allowable_psi)
            lines.limits.append((allowable_psi, [(x, z + head_ft) for x, z in lines.ground[first:]]))
    return lines


def _add_segment(lines: _Lines, row: SegmentResult, step_ft: float, joined: bool) -> None:
    start_ft, end_ft = row.start_station_ft, row.end_station_ft
    points = routes.thinned_ground(row, step_ft) if row.segment.profile else row.ground
    if routes.hangs_in_well(row):
        points = [points[0], (0.0, points[-1][1]), points[-1]]
    ground = [(start_ft + x, z) for x, z in points]
    lines.ground += ground[joined:]
    if routes.hangs_in_well(row) or (row.segment.role == "well" and row.rise_ft > row.segment.length_ft / 2):
        lines.surface += [(x, max(z, row.segment.end_elevation_ft)) for x, z in ground]
    else:
        lines.surface += ground[joined:]
    if not lines.flowing:
        lines.flowing.append((start_ft, row.inlet_head_ft))
    if row.start_head_ft != row.inlet_head_ft:
        lines.flowing.append((start_ft, row.start_head_ft))
    if row.reach_shares:  # A lateral's line sags, since most of its loss is near its inlet.
        along_ft = (row.segment.length_ft * step / LATERAL_STEPS for step in range(1, LATERAL_STEPS))
        lines.flowing += [(start_ft + x, row.head_at_ft(x)) for x in along_ft]
    lines.flowing.append((end_ft, row.end_head_ft))
    if lines.static and lines.static[-1][1] == row.static_head_ft:
        lines.static.pop()
    else:
        lines.static.append((start_ft, row.static_head_ft))
    lines.static.append((end_ft, row.static_head_ft))
    if row.min_psi < -TOLERANCE:
        lines.failing += _stretches(ground, [z - row.head_at_ft(x) for x, z in points])
    if row.allowable_psi is not None and row.max_psi > row.allowable_psi + TOLERANCE:
        safe_ft = row.static_head_ft - to_ft(row.allowable_psi)
        lines.failing += _stretches(ground, [safe_ft - z for _, z in points])


def _stretches(ground: list[Point], excess_ft: list[float]) -> list[list[Point]]:
    """The parts of the ground along which a limit is exceeded."""
    found = [[ground[0]]] if excess_ft[0] > 0 else []
    for ((x0, z0), (x1, z1)), (before, after) in zip(pairwise(ground), pairwise(excess_ft), strict=True):
        if (before > 0) != (after > 0):
            part = before / (before - after)
            if after > 0:
                found.append([])
            found[-1].append((x0 + (x1 - x0) * part, z0 + (z1 - z0) * part))
        if after > 0:
            found[-1].append((x1, z1))
    return found


def _elevations(lines: _Lines, is_low: bool) -> tuple[Point, float | None]:
    """The range drawn to scale, and how far above it the pipe's limit reaches."""
    standing = [z for _, z in lines.ground + lines.static]
    low_ft, high_ft = min(standing), max(standing)
    span_ft = max(high_ft - low_ft, LEAST_SPAN_FT)
    # A grade line that plunges, or a limit that soars, must not flatten the ground.
    low_ft = max(min(low_ft, min(z for _, z in lines.flowing)), low_ft - span_ft)
    limit_ft = max((z for _, line in lines.limits for _, z in line), default=high_ft)
    in_scale = limit_ft <= high_ft + span_ft
    high_ft = max(high_ft, low_ft + LEAST_SPAN_FT, limit_ft if in_scale else high_ft)
    span_ft = high_ft - low_ft
    ceiling_ft = high_ft + (0.06 if in_scale and limit_ft == high_ft else 0.16) * span_ft
    return (
        low_ft - (0.4 if is_low else 0.2) * span_ft,
        ceiling_ft,
    ), limit_ft if limit_ft > ceiling_ft else None


def _legend(lines: _Lines, marks: list[Mark], squeezed: bool) -> list[symbols.Symbol]:
    samples = [
        line_sample(
            "Ground" if lines.surface == lines.ground else "Ground, or pipe in the well", symbols.GROUND_LINE
        ),
        line_sample("Flowing grade line", symbols.FLOWING_LINE),
        line_sample("Static line", symbols.STATIC_LINE),
    ]
    if lines.limits:
        name = "Pipe's limit (top not to scale)" if squeezed else "Pipe's limit"
        samples.append(line_sample(name, symbols.LIMIT_LINE))
    shown = {mark.symbol for mark in marks}
    verdicts = symbols.CAUTION, symbols.FAILURE
    order = [symbol for symbol in RANK if symbol not in verdicts] + list(verdicts)
    samples += [symbol for symbol in order if symbol in shown]
    return samples + [line_sample("Fails along here", symbols.FAILING_LINE)] * bool(lines.failing)


def _draw_lines(plot: Plot, layout: Layout, lines: _Lines) -> None:
    for paint, group in (
        (symbols.LIMIT_LINE, [line for _, line in lines.limits]),
        (symbols.STATIC_LINE, [lines.static]),
        (symbols.GROUND_LINE, [lines.ground]),
        (symbols.FLOWING_LINE, [lines.flowing]),
    ):
        parts = [part for line in group for part in plot.lines(line)]
        plot.canvas.path("".join(map(trace, parts)), paint)
        for part in parts:
            layout.avoid(part)
    plot.canvas.path("".join(trace(plot.pixels(line)) for line in lines.failing), symbols.FAILING_LINE)


def _draw_marks(plot: Plot, layout: Layout, marks: list[Mark]) -> None:
    """Marks at one place stack, and share one label."""
    stacks: dict[tuple[int, int], list[tuple[Mark, ink.Pixel]]] = {}
    for mark in marks:
        x, y = plot.x(mark.station_ft), plot.y(mark.elevation_ft)
        stack = stacks.get(place := (round(x), round(y)), [])
        at = None
        if all(mark.symbol is not other.symbol for other, _ in stack):
            at = layout.marker(mark.symbol, x, y, _STEPS.get(mark.symbol, (0, 1, -1)))
        if at or stack:
            stacks[place] = [*stack, (mark, at or stack[0][1])]
    for stack in list(stacks.values())[:MOST_LABELS]:
        first, (x, _) = stack[0]
        reach = [y for _, (_, y) in stack]
        if labels := list(dict.fromkeys(mark.label for mark, _ in stack if mark.label))[:3]:
            colour = ink.FAILING if first.symbol is symbols.FAILURE else ink.INK
            insist = first.symbol in (symbols.FAILURE, symbols.SOURCE)
            layout.label(labels, x, min(reach), max(reach), colour, insist=insist)


def _label_limits(plot: Plot, layout: Layout, lines: _Lines) -> None:
    for psi, line in lines.limits:
        label = f"Limit {plain(psi, 1)} psi"
        longest = max(plot.lines(line), key=lambda part: part[-1][0] - part[0][0], default=None)
        if longest and longest[-1][0] - longest[0][0] > text_width(label):
            for share in (0.5, 0.25, 0.75):
                x = longest[0][0] + (longest[-1][0] - longest[0][0]) * share
                (x0, y0), (x1, y1) = next(pair for pair in pairwise(longest) if pair[1][0] >= x)
                y = y0 + (y1 - y0) * (x - x0) / (x1 - x0)
                if layout.label([label], x, y + 7, y - 7, ink.MUTED, near=True):
                    break


def _draw_band(plot: Plot, rows: list[SegmentResult]) -> None:
    """Under the stations: each segment's name, and the pipe laid there."""
    canvas, top = plot.canvas, plot.bottom + TICKS_PX
    rules = {f"M{plot.left} {y}H{plot.right}": None for y in (top, top + BAND_PX / 2, top + BAND_PX)}
    names = [(row.segment.name, [row]) for row in rows]
    pipes = [(pipe.label, list(stretch)) for pipe, stretch in groupby(rows, lambda row: row.segment.pipe)]
    for title, y, cells in (("Segment", top, names), ("Pipe", top + BAND_PX / 2, pipes)):
        canvas.text(plot.left - 5, y + BAND_PX / 4, title, "end", ink.MUTED)
        ruled = plot.x(0)
        rules[f"M{ruled:.0f} {y}v{BAND_PX // 2}"] = None
        for label, stretch in cells:
            left, right = plot.x(stretch[0].start_station_ft), plot.x(stretch[-1].end_station_ft)
            room_px = right - left - 4
            if cells is pipes and text_width(label) > room_px:
                label = f'{size(stretch[0].segment.pipe.nominal_in)}"'
            canvas.text((left + right) / 2, y + BAND_PX / 4, shorten(label, room_px), "middle")
            if right - ruled >= 4:
                rules[f"M{right:.0f} {y}v{BAND_PX // 2}"], ruled = None, right
    canvas.path("".join(rules), stroke(ink.RULE, 0.6))
