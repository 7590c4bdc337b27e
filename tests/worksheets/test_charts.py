import math
import re
from itertools import combinations, pairwise
from xml.etree import ElementTree

import pytest
from pytest import approx

from apps.presentation import charts
from apps.presentation.charts import symbols
from apps.presentation.charts.canvas import text_width
from tests.designs import example, gravity, line, outlet, pipe, pressure, pump, segment, solved, worked
from tests.hydraulics.hand import LOSS_FT
from tests.hydraulics.networks import random_line
from tests.hydraulics.strategies import every_design

NARROW_WIDTH = 960
SVG = "{http://www.w3.org/2000/svg}"
MARKUP = '<b onload="x">&amp; WWWWWWWW 管道 ' * 3


def rolling(points, length_ft):
    """Ground with one spike over the spring and one pit too deep for the pipe, each a single point."""
    ground = [[length_ft * n / points, 100 + 20 * math.sin(n / 37)] for n in range(1, points)]
    ground[points // 3][1], ground[points // 2][1] = 260, -90
    return line(gravity(250), segment(length_ft=length_ft, profile=ground, outlet=outlet(1)))


def fan(count, feeds):
    rows = [
        segment(
            f"Trough {n}", 90, 100 + n % 9, outlet=outlet(0.5, 27 + n % 3), **{"from": f"Trough {feeds(n)}"}
        )
        for n in range(1, count)
    ]
    return line(pressure(), segment("Trough 0"), *rows)


AWKWARD = {
    "empty": line(gravity()),
    "no length": line(pressure(), segment(length_ft=0, outlet=outlet(70, 90), reducing_valve_psi=5)),
    "flat and level with the spring": line(gravity(100), segment()),
    "a riser": line(pump(0, curve=[[0, 90], [9, 5]]), segment("Riser", 0, 300), segment(outlet=outlet())),
    "hopeless": line(pump(), segment(length_ft=1e6, pipe=pipe(1), outlet=outlet(9000))),
    "everything at one end": line(
        gravity(900),
        segment(length_ft=9000),
        *(segment(f"S{n}", 1, 100 - n, outlet=outlet(30)) for n in range(30)),
    ),
    "markup for names": line(
        pressure(), segment(MARKUP), segment("A" + MARKUP, 9000), segment("B" + MARKUP, **{"from": "source"})
    ),
    "surveyed": rolling(3000, 8000),
    "comb": fan(300, lambda n: (n - 1) // 2 * 2),
    "star": fan(200, lambda n: 0),
    "bush": fan(13, lambda n: 0),
    **{name: example(name) for name in ("tank-to-drip", "well-to-tank", "spring-to-troughs")},
    **{f"random {seed}": random_line(seed) for seed in range(4)},
}


def drawings(design, width):
    calculation = worked(design)
    result = calculation.results.pipelines[0]
    end = charts.default_run(result)
    found = [
        charts.profile_svg(result, end, calculation.advice[0], width),
        charts.schematic_svg(result, end, width),
        charts.pump_svg(result, calculation.design.criteria, 560),
        charts.ground_svg([point for row in result.segments[:1] for point in row.ground], width, [40, 41]),
    ]
    return [each for each in found if each]


def assert_apart(boxes, width, height):
    """Boxes are (left, top, right, bottom, text)."""
    for left, top, right, bottom, text in boxes:
        assert left >= 0 and top >= 0 and right <= width and bottom <= height, text
    for a, b in combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1], (a, b)


def assert_sound(svg):
    root = ElementTree.fromstring(svg)
    width, height = float(root.get("width")), float(root.get("height"))
    assert root.get("role") == "img" and root.get("aria-label")
    assert {each.tag.removeprefix(SVG) for each in root.iter()} <= {
        "svg",
        "g",
        "path",
        "circle",
        "rect",
        "text",
    }
    assert not any({"style", "class", "id", "onload"} & set(each.attrib) for each in root.iter())
    boxes = []
    for text in root.findall(f"{SVG}text[@x]"):
        length, y = text_width(text.text), float(text.get("y"))
        left = float(text.get("x")) - length * {None: 0, "middle": 0.5, "end": 1}[text.get("text-anchor")]
        boxes.append((left, y - 9, left + length, y + 2, text.text))
    assert_apart(boxes, width, height)
    for path in root.findall(f"{SVG}path"):
        if re.fullmatch(r"[M\d. -]+", path.get("d")):
            assert all(0 <= x <= width and 0 <= y <= height for x, y in pixels(path.get("d")))
        assert not re.search("nan|inf", path.get("d"))


def pixels(data):
    return [(float(x), float(y)) for x, y in re.findall(r"(-?[\d.]+) (-?[\d.]+)", data)]


def drawn(svg, paint):
    """The points of the line drawn with this paint, after its sample in the legend."""
    return pixels(re.findall(f'<path d="([^"]*)" {paint}/>', svg)[-1])


def marked(svg, symbol):
    return pixels(" ".join(re.findall(rf'translate\(([^)]*)\)">{re.escape(symbol.markup)}', svg)))[1:]


@pytest.mark.parametrize("width", [charts.SCREEN_WIDTH, NARROW_WIDTH])
@pytest.mark.parametrize("name", AWKWARD)
def test_labels_stay_apart_and_in_the_frame_with_no_styles_or_markup(name, width):
    for svg in drawings(AWKWARD[name], width):
        assert_sound(svg)


@pytest.mark.parametrize("height", [226, 747])  # the least and the most on paper
@pytest.mark.parametrize("name", [each for each in AWKWARD if each != "empty"])
def test_a_profile_takes_the_height_that_it_is_given_with_its_labels_apart(name, height):
    calculation = worked(AWKWARD[name])
    svg = charts.profile_svg(calculation.results.pipelines[0], None, calculation.advice[0], 1200, height)
    assert_sound(svg)
    assert float(ElementTree.fromstring(svg).get("height")) == charts.height_px(svg) == height


@every_design
def test_any_valid_design_is_drawn_with_its_labels_apart(design):
    for svg in drawings(design, NARROW_WIDTH):
        assert_sound(svg)
    assert charts.profile_table(solved(design), None)


@pytest.mark.browser
@pytest.mark.parametrize("font", ["Liberation Sans", "DejaVu Sans"])
def test_labels_stay_apart_as_a_browser_sets_them(browser, font):
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    everything = "".join(svg for design in AWKWARD.values() for svg in drawings(design, NARROW_WIDTH))
    page.set_content(re.sub('font-family="[^"]*"', f'font-family="{font}"', everything))
    measured = page.evaluate(
        """[...document.querySelectorAll("svg")].map(svg => {
            const frame = svg.getBoundingClientRect();
            const boxes = [...svg.querySelectorAll("text")].map(text => {
                const box = text.getBoundingClientRect(), x = frame.left, y = frame.top;
                const edges = [box.left - x + 1, box.top - y + 1, box.right - x - 1, box.bottom - y - 1];
                return [...edges, text.textContent];
            });
            return [boxes, frame.width, frame.height];
        })"""
    )
    page.close()
    assert len(measured) > len(AWKWARD)
    for each in measured:
        assert_apart(*each)


def test_the_profile_is_to_scale_in_station_and_elevation():
    design = line(gravity(200), segment("Top", 250, 180), segment("Foot", 750, 100, outlet=outlet(20)))
    svg = charts.profile_svg(solved(design), 1)
    (x0, y200), (x250, _), (x1000, y100) = drawn(svg, symbols.GROUND_LINE)
    assert (x250 - x0) / (x1000 - x0) == approx(0.25, abs=0.001)
    assert drawn(svg, symbols.STATIC_LINE) == [(x0, y200), (x1000, y200)]
    assert drawn(svg, symbols.FLOWING_LINE)[-1][1] == approx(y200 + (y100 - y200) * LOSS_FT / 100, abs=0.15)
    assert re.search(rf'<text x="{x1000:.0f}"[^>]*>10\+00<', svg)


def test_a_limit_far_overhead_is_drawn_and_does_not_flatten_the_ground():
    svg = charts.profile_svg(solved(line(gravity(110), segment(pipe=pipe(1, "PVC Sch 80")))), 0)
    (_, top), (_, foot) = drawn(svg, symbols.GROUND_LINE)
    assert foot - top > 150
    assert all(y < top for _, y in drawn(svg, symbols.LIMIT_LINE))
    assert "Limit 453.6 psi" in svg  # 72% of 630


def test_the_static_line_crosses_the_limit_where_the_pipe_starts_to_fail():
    svg = charts.profile_svg(solved(line(gravity(500), segment(end_elevation_ft=100))), 0)
    (x0, _), end = drawn(svg, symbols.GROUND_LINE)
    start, stop = drawn(svg, symbols.FAILING_LINE)
    assert (start[0] - x0) / (end[0] - x0) == approx(266.112 / 400, abs=0.001)
    assert marked(svg, symbols.FAILURE) == [stop] == [end]


def test_a_50000_point_survey_is_drawn_small_and_keeps_its_summit_its_pit_and_their_failures():
    result = solved(rolling(50_000, 30_000))
    svg = charts.profile_svg(result, 0)
    ground = sorted(drawn(svg, symbols.GROUND_LINE), key=lambda point: point[1])
    assert len(svg) < 45_000
    assert sorted(marked(svg, symbols.FAILURE)) == [ground[0], ground[-1]]
    rows = charts.profile_table(result, 0)
    assert len(rows) <= 40
    assert [row.ground_ft for row in rows if row.status == "fail"] == [260, -90]
    preview = charts.ground_svg(result.segments[0].ground)
    assert len(preview) < 30_000 and ">260 ft<" in preview and ">-90 ft<" in preview


def test_vents_drains_and_branches_are_those_of_the_run_shown():
    humped = segment("Humped", profile=[[300, 60], [600, 150]], outlet=outlet())
    calculation = worked(
        line(gravity(), segment("Top", 500, 150), humped, segment("Level", **{"from": "Top"}))
    )
    result, advice = calculation.results.pipelines[0], calculation.advice[0]
    over, beside = (charts.profile_svg(result, end, advice) for end in (1, 2))
    summit_x = drawn(over, symbols.GROUND_LINE)[3][0]
    assert summit_x in [x for x, _ in marked(over, symbols.VENT)] and "To Level" in over
    fork_x = drawn(beside, symbols.GROUND_LINE)[1][0]
    assert all(x <= fork_x for x, _ in marked(beside, symbols.VENT)) and "To Humped" in beside


def test_the_run_shown_first_is_the_one_that_fails():
    short = segment("Short", 100, 190, outlet=outlet(), **{"from": "Main"})
    result = solved(line(gravity(), segment(), segment("Long", 5000, outlet=outlet()), short))
    assert (charts.runs(result), charts.default_run(result)) == ([1, 2], 2)


def test_an_empty_pipeline_has_no_runs():
    result = solved(line(gravity()))
    assert (charts.runs(result), charts.default_run(result), charts.profile_table(result, None)) == (
        [],
        None,
        [],
    )


def test_the_table_gives_each_place_with_its_pressures():
    below = segment("Below", 1000, 100, outlet=outlet(20, 40), reducing_valve_psi=10)
    rows = charts.profile_table(
        solved(line(gravity(200), segment("Top", 1000, 150, profile=[[500, 120]]), below)), 1
    )
    assert [(row.station_ft, row.place, row.ground_ft, row.status) for row in rows] == [
        (0, "Source", 200, "pass"),
        (500, "Top", 120, "pass"),
        (1000, "Top, end", 150, "pass"),
        (1000, "Below, after the reducing valve", 150, "pass"),
        (2000, "Below, outlet", 100, "fail"),
    ]
    lines_ft = [200, 200 - LOSS_FT / 2, 200 - LOSS_FT, 173.1, 173.1 - LOSS_FT]
    assert [row.grade_line_ft for row in rows] == approx(lines_ft, abs=0.001)
    assert rows[-1][4:7] == approx(((73.1 - LOSS_FT) / 2.31, 73.1 / 2.31, 115.2), abs=0.001)


def test_a_long_table_never_drops_a_failure():
    rows = [segment(f"S{n}", 10, outlet=outlet(0.01, 99 if n % 2 else 1)) for n in range(120)]
    found = charts.profile_table(solved(line(pressure(), *rows)), 119)
    assert sum(row.status == "fail" for row in found) == 60 and len(found) < 65


@pytest.mark.parametrize("design", [AWKWARD["comb"], AWKWARD["star"], *map(random_line, (3, 5, 6))])
def test_a_schematic_draws_every_segment_and_no_pipes_cross(design):
    svg = charts.schematic_svg(solved(design))
    pipes = [tuple(map(float, each)) for each in re.findall(r"M([\d.]+) ([\d.]+)V([\d.]+)h([\d.]+)", svg)]
    assert len(set(pipes)) == len(design["pipelines"][0]["segments"])
    assert float(ElementTree.fromstring(svg).get("height")) < 480
    for x, top, bottom, _ in pipes:
        assert not any(left + 0.2 < x < left + run - 0.2 and top < y <= bottom for left, _, y, run in pipes)
    for (y0, x0, run), (y1, x1, _) in pairwise(sorted((y, x, run) for x, _, y, run in pipes)):
        assert y0 != y1 or x0 + run <= x1 + 0.2


def test_only_a_branched_line_has_a_schematic_and_only_a_pump_a_pump_chart():
    calculation = worked(example("tank-to-drip"))
    result = calculation.results.pipelines[0]
    assert charts.schematic_svg(result) == charts.pump_svg(result, calculation.design.criteria) == ""


def test_the_operating_point_is_drawn_on_both_curves():
    source = pump(100, curve=[[0, 200], [20, 160], [40, 60]])
    calculation = worked(line(source, segment(end_elevation_ft=260 - LOSS_FT, outlet=outlet(10, 0))))
    svg = charts.pump_svg(calculation.results.pipelines[0], calculation.design.criteria)
    (point,) = marked(svg, symbols.OPERATING_POINT)
    assert point == approx(drawn(svg, symbols.FLOWING_LINE)[1], abs=0.11)
    assert point in drawn(svg, charts.pump.SYSTEM_LINE)
    assert "operating point 20 gpm at 160.0 ft" in svg
