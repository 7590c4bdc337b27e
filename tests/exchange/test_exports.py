import csv
import json
import random
import re
from io import BytesIO, StringIO

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from openpyxl import load_workbook

from apps.exchange.exports.epanet import omissions, write_inp
from apps.exchange.exports.epanet_network import build
from apps.exchange.exports.formats import FORMATS
from tests.designs import (
    DATA,
    EXAMPLES,
    document,
    example,
    gravity,
    line,
    outlet,
    pipe,
    pressure,
    pump,
    segment,
    worked,
)
from tests.epanet import needs_epanet, run_inp


def assert_epanet_agrees(design):
    calculation = worked(design)
    solution, ids = run_inp(write_inp(calculation)), build(calculation.results).end_ids
    for index, result in enumerate(calculation.results.pipelines):
        lift_ft = result.curve_head_ft - result.required_head_ft if result.curve_head_ft else 0
        for row in result.segments:
            loss_ft = row.upstream_loss_ft + row.start_loss_ft + row.spread_loss_ft
            name = ids[index, row.index]
            assert solution.heads_ft[name] == pytest.approx(
                row.end_head_ft + lift_ft, abs=0.008 * loss_ft + 0.01
            )
            assert solution.flows_gpm[name] == pytest.approx(row.flow_gpm, abs=0.01)
    assert not [each for each in solution.warnings if re.search("unbalanced|unstable|trials", each, re.I)]
    return solution


@needs_epanet
@pytest.mark.parametrize("name", [each for each in EXAMPLES if example(each).get("pipelines")])
def test_epanet_finds_the_examples_heads_within_its_friction_constant(name):
    assert_epanet_agrees(example(name))


@needs_epanet
@pytest.mark.parametrize("seed", range(40))
def test_epanet_agrees_on_trees_with_every_kind_of_device(seed):
    pick, rows = random.Random(seed), []
    for number in range(pick.randint(1, 9)):
        row = segment(
            f"S {number}", pick.choice([0, 80, 900]), pick.uniform(0, 90), outlet=outlet(pick.uniform(1, 6))
        )
        extras = {
            "fittings": [{"type": "elbow_90", "count": 3}],
            "losses": [{"name": "A", "psi": 3}, {"name": "B", "cv": 30}, {"name": "C", "k": 8}],
            "reducing_valve_psi": pick.uniform(10, 80),
            "lateral_outlets": 12,
            "flow_gpm": pick.uniform(2, 30),
            "c_factor": 110,
        }
        row |= {key: value for key, value in extras.items() if pick.random() < 0.35}
        rows.append(row | {"from": pick.choice(["source", *(each["name"] for each in rows)])})
    assert_epanet_agrees(line(pick.choice([gravity(300), pressure(), pump(0)]), *rows))


@needs_epanet
@pytest.mark.parametrize(
    "curve", [[[0, 300], [20, 200]], [[0, 300], [5, 275], [20, 200]], [[2, 250], [15, 250], [30, 90]]]
)
def test_a_typed_pump_curve_runs_on_straight_lines_as_it_does_here(curve):
    solution = assert_epanet_agrees(line(pump(100, curve=curve), segment(outlet=outlet(10))))
    assert solution.heads_ft["Pump_outlet"] == pytest.approx(350, abs=0.01)


@needs_epanet
def test_a_demand_is_the_segments_flow_less_the_flows_that_it_feeds():
    troughs = [segment(name, outlet=outlet(5), **{"from": "Main"}) for name in "AB"]
    design = line(gravity(), segment(flow_gpm=6), *troughs)
    assert assert_epanet_agrees(design).demands_gpm["Main"] == pytest.approx(-4)
    assert any("demand is negative" in note for note in omissions(worked(design)))


@needs_epanet
def test_names_are_ids_where_epanet_allows_and_stay_unique_across_pipelines():
    names = [
        "To trough",
        "To_trough",
        "Source",
        "Pump",
        "[END]",
        'a;"b',
        "é" * 40,
        "é" * 41,
        "Main_PRV",
        "Main",
    ]
    rows = [segment(name, outlet=outlet(1), reducing_valve_psi=90) for name in names]
    pipelines = [{"name": name, "source": pump(), "segments": rows} for name in ("[TANKS]", "Second")]
    design = document(pipelines=[*pipelines, {"name": "Empty", "source": gravity(), "segments": []}])
    assert_epanet_agrees(design)
    ids = build(worked(design).results).end_ids
    assert len(set(ids.values())) == 20
    assert [ids[0, n] for n in (1, 2, 3, 8, 9)] == ["To_trough", "Source", "Pump", "Main_PRV", "Main"]


def test_the_command_lists_what_epanet_cannot_carry_in_the_file_and_to_the_user(db, tmp_path):
    err, path = StringIO(), tmp_path / "design.json"
    path.write_text(json.dumps(line(pump(high_psi=80), segment(outlet=outlet(), profile=[[500, 180]]))))
    call_command("export", str(path), output=str(tmp_path / "out.INP"), stderr=err)
    for text in (err.getvalue(), (tmp_path / "out.INP").read_text()):
        assert "relief valve" in text and "Survey points (1)" in text
    with pytest.raises(CommandError, match=r"must end in \.inp"):
        call_command("export", str(path), output=str(tmp_path / "out.pdf"))


def workbook_of(design):
    return load_workbook(BytesIO(FORMATS["xlsx"].write(worked(design))))


def test_the_workbook_holds_the_examples_figures_as_numbers_and_is_set_up_to_print():
    expected = json.loads((DATA / "examples" / "tank-to-drip.results.json").read_text())["pipelines"][0]
    sheet = workbook_of(example("tank-to-drip")).worksheets[1]
    rows = list(sheet.values)
    at = next(n for n, row in enumerate(rows) if row[0] == "Name")
    for row, figures in zip(rows[at + 1 :], expected["segments"], strict=False):
        cells = dict(zip(rows[at], row, strict=True))
        assert cells["(f) Friction (ft)"] == pytest.approx(figures["friction_ft"], rel=1e-3)
        assert cells["End pressure (psi)"] == pytest.approx(figures["end_psi"], abs=0.01)
    assert sheet.print_title_rows == f"${at + 1}:${at + 1}"
    assert (sheet.page_setup.orientation, sheet.sheet_properties.pageSetUpPr.fitToPage) == ("landscape", True)


def test_the_workbook_has_every_worksheet():
    design = example("thrust-and-surge") | {
        "pipelines": line(pump(), segment(profile=[[5, 99]]))["pipelines"]
    }
    assert workbook_of(design).sheetnames == [
        *("Summary", "Line", "Pump, Line", "Thrust blocks", "Surge", "Materials", "Survey, Line")
    ]


def test_names_like_formulas_stay_text_in_every_export():
    typed = {"material": "=HYPERLINK(1)", "nominal_in": 2, "inside_diameter_in": 2}
    device = [{"name": "@SUM(A1)", "psi": 1}]
    design = line(
        gravity(), segment("=1+1", 100, -3.5, pipe=typed, c_factor=140, losses=device, profile=[[5, 9]])
    )
    design["project"]["name"] = design["pipelines"][0]["name"] = "+cmd/[x]"
    cells = [cell for sheet in workbook_of(design) for row in sheet.iter_rows() for cell in row]
    assert {"=1+1", "+cmd/[x]", -3.5} <= {cell.value for cell in cells}
    assert not [cell for cell in cells if cell.data_type == "f"]
    text = FORMATS["csv"].write(worked(design)).decode("utf-8-sig")
    assert "@SUM" in text
    assert not [cell for row in csv.reader(StringIO(text)) for cell in row if cell.startswith(tuple("=+-@"))]


def test_the_materials_file_adds_the_slope_to_the_pipe():
    text = (
        FORMATS["csv"]
        .write(worked(line(gravity(400), segment(length_ft=400, pipe=pipe(2)))))
        .decode("utf-8-sig")
    )
    first = next(csv.DictReader(StringIO(text)))
    assert (first["quantity"], first["unit"], first["nominal_in"]) == ("500", "ft", "2")  # 3, 4, 5


def test_a_reader_can_export_and_another_office_cannot(client, people, make_project):
    project = make_project()
    urls = [reverse("exchange:export", args=[project.pk, each]) for each in FORMATS]
    client.force_login(people.reader)
    assert all("attachment" in client.get(url)["Content-Disposition"] for url in urls)
    assert "Not carried" in client.get(reverse("exchange:exports", args=[project.pk])).text
    client.force_login(people.outsider)
    assert {client.get(url).status_code for url in urls} == {404}


def test_a_design_with_no_pipeline_says_why_it_has_no_epanet_file(designer_client, make_project):
    url = reverse("exchange:export", args=[make_project(document()).pk, "inp"])
    assert "nothing to give EPANET" in designer_client.get(url, follow=True).text


def test_a_workbooks_rows_are_tall_enough_for_their_wrapped_text():
    design = line(gravity(), segment("Along the north fence to the trough"))
    design["project"]["notes"] = "one\ntwo\nthree\nfour"
    summary, sheet = workbook_of(design).worksheets[:2]

    def height_pt(sheet, start):
        row = next(cell.row for cell in sheet["A"] if str(cell.value).startswith(start))
        return sheet.row_dimensions[row].height

    assert height_pt(summary, "Notes") >= 4 * 11
    assert height_pt(sheet, "Name") >= 3 * 11  # "(d) Friction (psi/100 ft)"
    assert height_pt(sheet, "Along") >= 3 * 11


def test_a_workbooks_columns_are_wide_enough_for_a_long_lines_figures():
    sheet = workbook_of(line(gravity(), segment(length_ft=123_456))).worksheets[1]
    lengths = [cell.column_letter for row in sheet.iter_rows() for cell in row if cell.value == 123_456]
    assert [sheet.column_dimensions[each].width > 9 for each in lengths] == [True, True]  # 7 digits, 2 marks


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_sheet_of_a_workbook_prints_in_type_of_at_least_7_points(name):
    workbook = workbook_of(example(name))
    font = workbook.worksheets[0].cell(999, 1).font  # The one that widths are counted in.
    assert (font.name, font.sz) == ("Arial", 9)
    for sheet in workbook:
        paper_in = 11 if sheet.page_setup.orientation == "landscape" else 8.5
        room_pt = 72 * (paper_in - sheet.page_margins.left - sheet.page_margins.right)
        digits = sum(each.width * (each.max - each.min + 1) for each in sheet.column_dimensions.values())
        assert 9 * room_pt / (5.25 * digits) >= 7, sheet.title  # Excel's digit is 7 pixels wide.


@needs_epanet
@pytest.mark.parametrize("name", ["filter-unbalanced", "names-differ-by-case"])
def test_epanet_balances_a_line_with_a_filter_and_tells_every_id_apart(name):
    design = json.loads((DATA / "epanet" / f"{name}.json").read_text())
    design["project"]["name"] = "Peña’s"
    assert assert_epanet_agrees(design).warnings == []
    ids = list(build(worked(design).results).end_ids.values())
    assert len({each.upper() for each in ids}) == len(ids)
    assert write_inp(worked(design)).isascii()
