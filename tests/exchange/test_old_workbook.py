"""The three worksheets of the workbook that Gradeline replaces.

The workbooks are laid out as the paper forms are, with their examples' figures, and saved by LibreOffice.
"""

import os
import random
import zipfile
from io import BytesIO
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.common.errors import BadInput
from apps.common.tabular import read_sheets
from apps.exchange.rows.columns import as_text
from tests.designs import gravity, line, segment
from tests.exchange.previews import as_document, rows_url, sent_back, undo

DATA = Path(__file__).parents[1] / "data" / "old_workbook"
KINDS = pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])


def preview(client, project, name, **answers):
    file = SimpleUploadedFile(name, (DATA / name).read_bytes())
    return client.post(rows_url(project), {"file": file, **answers})


def save(client, project, page, **answers):
    assert not page.context.get("error") and not page.context["faulty"], page.context.get("entries")
    saved = client.post(rows_url(project), sent_back(page, text=page.context["text"], **answers))
    assert saved.status_code == 302
    return as_document(project)["pipelines"][0]


def figures(pipeline, *keys):
    return [tuple(({"role": "main"} | row).get(key) for key in keys) for row in pipeline["segments"]]


def fittings(pipeline):
    return [[(f["count"], f["type"]) for f in row.get("fittings", [])] for row in pipeline["segments"]]


def differences(page):
    return {(each.name, each.label, each.sheet): each for each in page.context["differences"]}


def questions(page):
    return [each.key for each in page.context["choices"].made if not each.value]


@pytest.mark.parametrize("name", ["wveng-93.tsv", "workbook.xlsx", "workbook.xls", "workbook.ods"])
def test_wveng_93(designer_client, make_project, name):
    project = make_project(line(gravity(200)))
    pipeline = save(designer_client, project, preview(designer_client, project, name, sheet="WVENG-93"))
    assert figures(pipeline, "name", "role", "flow_gpm", "length_ft", "end_elevation_ft", "field") == [
        ("Main", "main", 20, 1000, 230, "1"),
        ("Submain", "submain", 10, 300, 225, "1"),
    ]
    pipes = [(row["pipe"]["series"], row["pipe"]["nominal_in"]) for row in pipeline["segments"]]
    assert pipes == [("PVC SDR 26", 2), ("PVC Sch 40", 1.25)]
    # Table 10 has 5.5 ft for a 2 in elbow, and the sheet has 22.
    assert fittings(pipeline) == [[(4, "elbow_90")], [(1, "tee_branch")]]


@KINDS
def test_wveng_93s_title_block_and_footers(designer_client, make_project, people, kind):
    design = line(gravity(200))
    design["project"]["county"] = "Tucker"
    project = make_project(design)
    before = as_document(project)
    page = preview(designer_client, project, f"workbook.{kind}", sheet="WVENG-93")
    # The form divides by 2.31 where it should multiply: 10.22 × 0.27 / 2.31, against 2.76 × 2.31.
    wrong = differences(page)["Main", "Friction loss", "1.1945 ft"]
    assert wrong.is_unsafe and float(wrong.gradeline.split()[0]) == pytest.approx(6.4, rel=0.05)
    main, submain = save(designer_client, project, page)["segments"]
    assert main["losses"] == [{"name": "Filter", "kind": "filter", "psi": 2}]
    assert (submain["outlet"]["flow_gpm"], submain["outlet"]["required_psi"]) == (10, 10)
    assert (project.operator, project.farm, project.county) == ("Pat Example", "Hill Farm", "Tucker")
    assert not project.field_office
    undo(project, people)
    assert as_document(project)["pipelines"] == before["pipelines"]


def test_form_430c_pasted(designer_client, make_project):
    project = make_project(line(gravity(200)))
    page = designer_client.post(rows_url(project), {"text": (DATA / "form-430c.tsv").read_text()})
    # 0.4085 × 4 / 1.049² is 1.485 ft/s. All of the workbook's velocities are 3% too high.
    assert differences(page)["Main", "Velocity", "1.53 ft/s"].gradeline == "1.48 ft/s"
    assert not any(label == "Friction loss" for _, label, _ in differences(page))
    assert "It is a blank row of the form." in page.text and "does not say what pressure" in page.text
    pipeline = save(designer_client, project, page)
    assert pipeline["source"]["elevation_ft"] == 49
    assert figures(pipeline, "role", "length_ft", "end_elevation_ft", "notes") == [
        ("main", 430, 104, "Under the lane"),
        ("main", 0, 104, None),
        ("header", 30, 101, "Above ground"),
    ]
    assert fittings(pipeline) == [[(2, "elbow_90")], [(4, "elbow_45")], [(1, "gate_valve_open")]]


def test_a_pipeline_that_stands_elsewhere_keeps_the_sheets_rises(designer_client, make_project):
    for rows, answers in [((), {"elevations": "rises"}), ([segment("Main", 10, 1000)], {})]:
        project = make_project(line(gravity(1000), *rows))
        page = preview(designer_client, project, "form-430c.tsv", **answers)
        pipeline = save(designer_client, project, page, **answers)
        assert pipeline["source"]["elevation_ft"] == 1000
        assert figures(pipeline, "end_elevation_ft")[-3:] == [(1055,), (1055,), (1052,)]


@KINDS
def test_the_workbook_asks_which_sheet_and_which_part(designer_client, make_project, kind):
    project = make_project(line(gravity()))
    page = preview(designer_client, project, f"workbook.{kind}")
    (choice,) = page.context["choices"].made
    assert list(choice.options.values()) == ["WVENG-93", "430 C", "General Information"]
    page = designer_client.post(rows_url(project), {"upload": page.context["upload"].pk, "sheet": "2"})
    assert questions(page) == ["part"]


@KINDS
def test_430c_from_the_well_to_the_tank(designer_client, make_project, kind):
    project = make_project(line(gravity()))
    page = preview(designer_client, project, f"workbook.{kind}", sheet="430 C", part="1")
    pipeline = save(designer_client, project, page, part="1")
    well = {"ground_elevation_ft": 49, "depth_to_water_ft": 19, "drawdown_ft": 20, "yield_gpm": 80}
    assert (pipeline["source"]["well"], pipeline["source"]["efficiency_pct"]) == (well, 65)
    assert figures(pipeline, "name", "role", "length_ft", "end_elevation_ft") == [
        ("Liner", "well", 8, 49),
        ("Fittings", "well", 0, 49),
        ("Pitless adapter", "well", 0, 49),
        ("To pressure tank", "main", 2, 51),
    ]
    last = pipeline["segments"][-1]
    assert last["outlet"] == {"flow_gpm": 10, "tank": {"low_psi": 30, "high_psi": 50}}
    assert last["losses"] == [{"name": "Cycle stop valve", "kind": "cycle_stop", "psi": 40}]


@KINDS
def test_430c_from_the_tank_to_the_field(designer_client, make_project, kind):
    project = make_project(line(gravity()))
    page = preview(designer_client, project, f"workbook.{kind}", sheet="430 C", part="2")
    # The form takes feet per foot for feet per 100 ft, and so finds 0.1 ft where there are 5.7.
    wrong = differences(page)["Main", "Friction loss", "0.1 ft"]
    assert wrong.is_unsafe and float(wrong.gradeline.split()[0]) == pytest.approx(5.7, abs=0.1)
    pipeline = save(designer_client, project, page, part="2")
    assert figures(pipeline, "name", "from", "length_ft") == [
        ("Main", None, 430),
        ("Main 2", None, 0),
        ("Header", None, 30),
        ("Header 2", "Main 2", 30),
    ]
    assert [row["outlet"]["required_psi"] for row in pipeline["segments"][2:]] == [10, 10]
    assert pipeline["segments"][0]["losses"][0]["psi"] == 5


@KINDS
@pytest.mark.parametrize(("answer", "lengths_ft"), [("skip", [770, 0, 140]), ("read", [770, 0, 500, 140])])
def test_general_information_with_a_hidden_row(designer_client, make_project, kind, answer, lengths_ft):
    project = make_project(line(gravity()))
    page = preview(designer_client, project, f"workbook.{kind}", sheet="3")
    assert questions(page) == ["hidden_rows"]
    page = preview(designer_client, project, f"workbook.{kind}", sheet="3", hidden_rows=answer)
    assert ("starts it at 1,883 ft, but the row above ends at 1,864 ft" in page.text) == (answer == "skip")
    # The sheet gives 1-1/4 in pipe the bore of 2 in.
    assert differences(page)["Main", "Inside diameter", "2.067 in"].gradeline == "1.380 in"
    pipeline = save(designer_client, project, page)
    assert [row["length_ft"] for row in pipeline["segments"]] == lengths_ft
    assert pipeline["segments"][-1]["outlet"]["required_psi"] == 40
    assert not project.operator and not project.county


def test_a_range_of_pressures_is_a_tank(designer_client, make_project):
    project = make_project(line(gravity(300)))
    text = "Pipe,Length,Elev,Outlet flow,Outlet pressure,Notes\n2 sdr 26,50,100,8,30-50,In the barn"
    (row,) = save(designer_client, project, designer_client.post(rows_url(project), {"text": text}))[
        "segments"
    ]
    assert row["outlet"] == {"flow_gpm": 8, "tank": {"low_psi": 30, "high_psi": 50}}
    assert row["notes"] == "In the barn"


def test_the_three_kinds_of_workbook_hold_the_same_cells():
    xlsx, xls, ods = (
        read_sheets((DATA / f"workbook.{kind}").read_bytes()) for kind in ("xlsx", "xls", "ods")
    )
    assert xls == xlsx == ods


def ods(rows):
    out = BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("content.xml", f"<o:spreadsheet><table:table>{rows}</table:table></o:spreadsheet>")
    return out.getvalue()


@pytest.mark.parametrize(("rows", "columns"), [(10**9, 1), (1, 10**9), (50_000, 16_000)])
def test_repeats_in_an_opendocument_file_are_counted_before_they_are_made(rows, columns):
    cell = (
        f'<table:table-cell table:number-columns-repeated="{columns}"><text:p>1</text:p></table:table-cell>'
    )
    with pytest.raises(BadInput, match="than the limit of"):
        read_sheets(ods(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'))


def test_a_spoilt_xls_is_read_or_refused_cleanly():
    whole, chance, refused = (DATA / "workbook.xls").read_bytes(), random.Random(1), 0
    for _ in range(150):
        content = bytearray(whole)
        for _ in range(chance.randint(1, 8)):
            content[chance.randrange(4, chance.choice([1100, len(whole)]))] = chance.randrange(256)
        try:
            read_sheets(bytes(content))
        except BadInput:
            refused += 1
    assert 10 < refused < 150


DAMAGE = [
    "",
    "0",
    "-1",
    "1e308",
    "nan",
    "#DIV/0!",
    "None",
    "Total",
    "1,5",
    "1,250",
    "\t",
    "\n",
    "Main",
    "x" * 300,
]


@pytest.mark.parametrize(("sheet", "part"), [(0, ""), (1, "1"), (1, "2"), (2, "")])
def test_a_damaged_form_is_read_or_refused_cleanly(designer_client, make_project, sheet, part):
    project, chance = make_project(line(gravity())), random.Random(sheet)
    whole = as_text(read_sheets((DATA / "workbook.xlsx").read_bytes())[sheet])
    for _ in range(int(os.environ.get("FUZZ_ROUNDS", 25))):
        rows = [text.split("\t") for text in whole.splitlines()]
        for _ in range(chance.randint(1, 12)):
            cells = chance.choice(rows)
            cells[chance.randrange(len(cells))] = chance.choice(DAMAGE)
        text = "\n".join(map("\t".join, rows))
        assert designer_client.post(rows_url(project), {"text": text, "part": part}).status_code in (200, 400)
