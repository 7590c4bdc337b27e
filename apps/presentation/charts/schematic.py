"""How a branched pipeline's segments connect. It is not to scale."""

from django.utils.safestring import SafeString

from apps.hydraulics.design import Pipeline
from apps.hydraulics.results import FAIL, PipelineResult, SegmentResult
from apps.hydraulics.text import plain, size
from apps.presentation.charts import routes, symbols
from apps.presentation.charts.canvas import INK, MUTED, SCREEN_WIDTH, Canvas, shorten, stroke, text_width
from apps.presentation.charts.marks import RANK, outlet_symbol
from apps.presentation.charts.symbols import Symbol, line_sample

MARGIN_PX = 14
COLUMN_PX, LANE_PX = 230, 48
LEAST_COLUMN_PX, LEAST_LANE_PX = 32, 27  # any closer, and it is drawn with lines alone
MOST_HEIGHT_PX = 390
END_SHARE = 0.8  # an end stops short of its column's edge, where a branch may come down
PIPE_LINE = stroke(INK, 1.2)


def schematic_svg(
    result: PipelineResult, end_index: int | None = None, width: int = SCREEN_WIDTH
) -> SafeString:
    """Empty unless the pipeline branches. The run to `end_index` is drawn heavier."""
    ends = set(routes.runs(result))
    if len(ends) < 2:
        return SafeString("")
    cells = _cells(result.pipeline)
    columns, lanes = (max(each) + 1 for each in zip(*cells.values(), strict=True))
    column_px = min(COLUMN_PX, (width - 2 * MARGIN_PX) / columns)
    lane_px = min(LANE_PX, MOST_HEIGHT_PX / lanes)
    roomy = lane_px >= LEAST_LANE_PX and column_px >= LEAST_COLUMN_PX
    on_run = set() if end_index is None else {row.index for row in routes.rows_to(result, end_index)}
    failing = [row.index for row in result.segments if row.status == FAIL]
    found = {row.index: _symbols(row) for row in result.segments if roomy}
    shown = {symbols.SOURCE} | {symbol for each in found.values() for symbol, _ in each}

    canvas = Canvas(width)
    legend = [line_sample("Run in the profile", symbols.FLOWING_LINE)] if on_run else []
    legend += [line_sample("Fails", symbols.FAILING_LINE)] if failing and not roomy else []
    top = (
        symbols.draw_legend(canvas, legend + [symbol for symbol in RANK if symbol in shown], MARGIN_PX - 7)
        + 18
    )
    pipes: dict[bool, list[str]] = {False: [], True: []}
    markers: list[tuple[Symbol, float, float]] = [(symbols.SOURCE, MARGIN_PX, top)]
    broken = []
    for row in result.segments:
        column, lane = cells[row.index]
        x, y = MARGIN_PX + column * column_px, top + lane * lane_px
        length = column_px * (END_SHARE if row.index in ends else 1)
        from_y = top if row.segment.parent is None else top + cells[row.segment.parent][1] * lane_px
        pipes[row.index in on_run].append(f"M{x:.1f} {from_y:.1f}V{y:.1f}h{length:.1f}")
        if roomy:
            markers += [(symbol, x + length * share, y) for symbol, share in found[row.index]]
            _label(canvas, row, x, y, length, lane_px)
        elif row.status == FAIL:
            broken.append(f"M{x:.1f} {y:.1f}h{max(length, 3):.1f}")
    canvas.path("".join(pipes[False]), PIPE_LINE)
    canvas.path("".join(pipes[True]), symbols.FLOWING_LINE)
    canvas.path("".join(broken), symbols.FAILING_LINE)
    for symbol, at_x, at_y in markers:
        canvas.shape(symbol.markup, at_x, at_y)
    name = (
        f"Schematic of {result.pipeline.name}, not to scale: {len(cells):,} segments, {len(ends):,} ends, "
        f"{len(failing) or 'none'} failing"
    )
    return canvas.svg(top + (lanes - 1) * lane_px + 24, name)


def _symbols(row: SegmentResult) -> list[tuple[Symbol, float]]:
    """Each with how far along the segment it stands."""
    found = []
    if row.segment.reducing_valve_psi is not None:
        found.append((symbols.REDUCING_VALVE, 0.2))
    if row.segment.outlet:
        found.append((outlet_symbol(row), 1.0))
    if row.checks:
        found.append((symbols.FAILURE if row.status == FAIL else symbols.CAUTION, 0.55))
    return found


def _label(canvas: Canvas, row: SegmentResult, x: float, y: float, length: float, lane_px: float) -> None:
    segment = row.segment
    canvas.text(x + 7, y - 13, shorten(segment.name, length - 10))
    if lane_px >= LANE_PX:
        pipe = f'{size(segment.pipe.nominal_in)}"'
        with_flow = f"{pipe}, {plain(row.flow_gpm, 2)} gpm"
        choices = f"{with_flow}, {plain(segment.length_ft, 0)} ft", with_flow, pipe
        fitting = next((each for each in choices if text_width(each) <= length - 10), "")
        canvas.text(x + 7, y + 13, fitting, colour=MUTED)


def _cells(pipeline: Pipeline) -> dict[int, tuple[int, int]]:
    """Each segment's column and lane, such that no two pipes cross.

    The longest chain runs straight on. Branches are laid from the far end back, each just under
    whatever already lies in its columns, so the laterals of a long main share one lane.
    """
    fed: dict[int | None, list[int]] = {}
    reach = [1] * len(pipeline.segments)
    for index in reversed(pipeline.downstream_order()):
        if below := fed.get(index):
            reach[index] += max(reach[each] for each in below)
        fed.setdefault(pipeline.segments[index].parent, []).append(index)
    for below in fed.values():
        below.sort(key=lambda index: (-reach[index], index))
    cells: dict[int, tuple[int, int]] = {}
    lowest = [-1] * max(reach)
    waiting = [(index, 0) for index in reversed(fed[None])]
    while waiting:
        index, first = waiting.pop()
        columns = range(first, first + reach[index])
        lane = max(lowest[column] for column in columns) + 1
        for column in columns:
            cells[index], lowest[column] = (column, lane), lane
            if below := fed.get(index):
                waiting += [(branch, column + 1) for branch in reversed(below[1:])]
                index = below[0]
    return cells
