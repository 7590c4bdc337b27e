"""A plain profile of the ground, for a survey that is not yet a pipeline."""

from collections import Counter
from collections.abc import Iterable, Sequence
from operator import itemgetter

from django.utils.safestring import SafeString

from apps.hydraulics.design import Point
from apps.hydraulics.text import plain, station
from apps.hydraulics.trench import elevation_at_ft
from apps.presentation.charts import symbols
from apps.presentation.charts.axes import TICKS_PX, Plot
from apps.presentation.charts.canvas import (
    ACCENT,
    EARTH,
    INK,
    MUTED,
    SCREEN_WIDTH,
    Canvas,
    shorten,
    stroke,
    trace,
)
from apps.presentation.charts.labels import Layout
from apps.presentation.charts.routes import thin

STEP_PX = 4  # the ground keeps its highest and lowest point in each
INSET_PX = 16
LEAST_SPAN_FT = 10.0
MOST_DOTS = 150
MOST_LABELS_ALIKE = 4
DESCRIPTION_PX = 140


def draw_earth(plot: Plot, surface: Sequence[Point]) -> None:
    line = plot.pixels(surface)
    edge = [(plot.left, line[0][1]), *line, (plot.right, line[-1][1])]
    plot.canvas.path(f"{trace(edge)}V{plot.bottom}H{plot.left}Z", f'fill="{EARTH}"')


def ground_svg(
    points: Iterable[Point],
    width: int = SCREEN_WIDTH,
    splits: Iterable[float] = (),
    described: Sequence[tuple[float, float, str]] = (),
) -> SafeString:
    """`points` are (station_ft, elevation_ft). `splits` are stations to rule off.

    `described` are points with a description, labelled rarest first while there is room.
    """
    canvas, ground = Canvas(width), tuple(sorted(((x, z) for x, z in points), key=itemgetter(0)))
    if not ground:
        canvas.text(width / 2, 30, "There are no points to draw.", "middle", MUTED)
        return canvas.svg(60, "Ground profile: no points")
    start_ft, end_ft = ground[0][0], ground[-1][0]
    length_ft = max(end_ft - start_ft, LEAST_SPAN_FT)
    drawn = thin(ground, length_ft * STEP_PX / width)
    lowest, highest = min(drawn, key=itemgetter(1)), max(drawn, key=itemgetter(1))
    margin_ft = max(0.3 * (highest[1] - lowest[1]), LEAST_SPAN_FT / 2)
    y_range = lowest[1] - margin_ft, highest[1] + margin_ft
    plot = Plot(canvas, 8, 230, (start_ft, start_ft + length_ft), y_range, inset_px=INSET_PX)
    draw_earth(plot, drawn)
    plot.draw_axes(station, "Station", "Elevation, ft")
    layout, line = Layout(canvas, plot.frame), plot.pixels(drawn)
    canvas.path(trace(line), symbols.GROUND_LINE)
    layout.avoid(line)
    if len(ground) <= MOST_DOTS:
        canvas.path("".join(f"M{x - 1.5:.1f} {y - 1.5:.1f}h3v3h-3Z" for x, y in line), f'fill="{INK}"')
    places = {ground[0]: "Start", ground[-1]: "End"}
    for point, name in ((highest, "Highest"), (lowest, "Lowest")):
        if all(point[1] != other[1] for other in places):
            places[point] = name
    for split_ft in splits:
        if start_ft < split_ft < end_ft:
            canvas.path(f"M{plot.x(split_ft):.1f} {plot.top}V{plot.bottom}", stroke(ACCENT, 1, "5 3"))
            layout.avoid([(plot.x(split_ft), plot.top), (plot.x(split_ft), plot.bottom)])
            places[split_ft, elevation_at_ft(ground, split_ft)] = "Split"
    placed = [(layout.marker(symbols.OUTLET, plot.x(x), plot.y(z), (0,)), x, z) for x, z in places]
    for at, x, z in placed:
        if at:
            label = [f"{places[x, z]} {station(x)}", f"{plain(z, 1)} ft"]
            layout.label(label, *at, at[1], insist=True)
    counts = Counter(description for _, _, description in described)
    for x, z, description in sorted(described, key=lambda each: counts[each[2]]):
        if counts[description] <= MOST_LABELS_ALIKE:
            layout.label([shorten(description, DESCRIPTION_PX)], plot.x(x), plot.y(z), plot.y(z))
    name = (
        f"Ground profile of {len(ground):,} points from station {station(start_ft)} to {station(end_ft)}, "
        f"between {plain(lowest[1], 1)} and {plain(highest[1], 1)} ft"
    )
    return canvas.svg(plot.bottom + TICKS_PX, name)
