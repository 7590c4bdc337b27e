import json
import re
from datetime import UTC, datetime
from functools import cache
from io import BytesIO

import pytest
from pypdf import PdfReader

from apps.hydraulics.findings import findings
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate_sealed
from apps.reports.package import NoSuchSheet, Signature, Stamp, render_package
from tests.designs import DATA, EXAMPLES, example, gravity, line, outlet, pipe, pump, segment, worked
from tests.pdfs import pages, text_of

FINGERPRINT = "0123456789ab" + "c" * 52


def signed(**more):
    return Stamp(
        revision=2,
        fingerprint=FINGERPRINT,
        designed_by=Signature("Dana Designer", "Technician", datetime(2026, 3, 3, 15, tzinfo=UTC)),
        **more,
    )


def approved(**more):
    return signed(
        approved=True,
        checked_by=Signature("Chris Checker", "", datetime(2026, 3, 13, 15, tzinfo=UTC)),
        # Still the 18th in West Virginia.
        approved_by=Signature("Avery Approver", "Area Engineer", datetime(2026, 3, 19, 2, tzinfo=UTC)),
        **more,
    )


@cache
def draft(name):
    return render_package(worked(example(name)))


def sheet_text(design, sheet="pipeline-1", stamp=None):
    return text_of(render_package(worked(design), stamp, sheet))


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_prints_its_published_results(name):
    expected, text = (
        json.loads((DATA / "examples" / f"{name}.results.json").read_text()),
        text_of(draft(name)),
    )
    figures = []
    for pipeline in expected.get("pipelines", ()):
        figures += [(pipeline["required_head_ft"], 1), (pipeline["required_psi"], 1)]
        for row in pipeline["segments"]:
            figures += [(row["velocity_fps"], 2), (row["end_psi"], 1), (row["max_psi"], 1)]
    figures += [(row["area_ft2"], 2) for row in expected.get("thrust_blocks", ())]
    figures += [(row["total_psi"], 1) for row in expected.get("surge_checks", ())]
    printed = [float(each.replace(",", "")) for each in re.findall(r"-?\d[\d,]*\.\d+", text)]
    assert figures
    for value, places in figures:
        assert any(abs(each - value) <= 0.56 * 10**-places for each in printed), value


def test_sheets_come_in_order_and_the_contents_give_their_pages():
    design = example("well-to-tank") | {
        key: example("thrust-and-surge")[key] for key in ("thrust_blocks", "surge_checks")
    }
    found = pages(render_package(worked(design)))
    titles = ["Pipeline friction loss", "form 430 C", "Thrust block design", "Water hammer"]
    titles += ["Materials", "Formulas, constants"]
    starts = [next(n for n, page in enumerate(found, 1) if n > 1 and title in page) for title in titles]
    assert starts == sorted(set(starts))
    assert [int(re.search(rf"{title}[^.]*\.+ ?(\d+)", found[0])[1]) for title in titles] == starts


def test_every_page_of_an_approved_package_is_signed_dated_and_numbered():
    found = pages(render_package(worked(example("tank-to-drip")), approved(self_check_note="Self-checked.")))
    for number, page in enumerate(found, 1):
        for words in (
            "Operator Example Owner",
            "Field office Example Field Office",
            "County Example County",
            "430 Irrigation Pipeline",
            "Designed by Dana Designer, Technician Date 2026-03-03",
            "Checked by Chris Checker Date 2026-03-13",
            "Approved by Avery Approver, Area Engineer Date 2026-03-18",
            "Revision 2 Fingerprint 0123456789ab",
            "Self-checked.",
            f"Page {number} of {len(found)}",
        ):
            assert words in page
        assert "DRAFT" not in page
    assert FINGERPRINT in found[0]


def test_anything_not_approved_is_watermarked_and_leaves_lines_for_ink():
    pdf = render_package(worked(example("thrust-and-surge")), signed())
    for page in pages(pdf):
        assert page.count("DRAFT, NOT APPROVED") == 2  # The watermark, and the title block.
        assert "Checked by Date" in page and "Approved by Date" in page
    assert not PdfReader(BytesIO(pdf)).attachments


def test_the_design_file_inside_an_approved_package_stands_without_any_tables():
    pdf = render_package(worked(example("thrust-and-surge")), approved())
    [content] = PdfReader(BytesIO(pdf)).attachments["design.json"]
    block = calculate_sealed(io.read(content)).results.thrust_blocks[0]
    assert block.area_ft2 == pytest.approx(0.78, abs=0.005)


def test_a_justification_is_printed_beside_its_check_in_the_summary_and_on_the_worksheet():
    calculation = worked(example("tank-to-drip"))
    delivery = next(each for each in findings(calculation.results) if each.code == "delivery")
    found = pages(render_package(calculation, signed(justifications={delivery.key: "A booster follows."})))
    for page in found[:2]:
        assert f"{delivery.message} Justification: A booster follows." in page


def test_a_failing_row_says_so_in_one_unbroken_word():
    design = line(gravity(), segment(pipe=pipe(1), length_ft=10, outlet=outlet(30)))
    assert re.search(r"\d FAILS ", sheet_text(design))


def test_materials_are_costed_where_there_is_a_price():
    price = {"item": "pipe", "series": "PVC SDR 26", "nominal_in": 2, "material_code": "1120"}
    design = line(gravity(), segment(end_elevation_ft=200)) | {
        "reference": {"prices": [price | {"price_usd": 0.875}]}
    }
    text = sheet_text(design, "materials")
    assert "0.875 875.00" in text and "Priced items only" in text  # 1,000 ft on the level


def test_a_thrust_blocks_warning_is_called_one_under_its_row():
    design = example("thrust-and-surge")
    design["thrust_blocks"][0]["cover_ft"] = 30  # Surely inches.
    assert sheet_text(design, "thrust").count("Warning:") == 1


def test_the_note_on_pipe_lengths_needs_some_pipe():
    assert "Pipe lengths" in sheet_text(example("tank-to-drip"), "materials")
    assert "Pipe lengths" not in sheet_text(example("thrust-and-surge"), "materials")


def test_a_typed_pipe_and_an_overridden_c_are_marked():
    typed = {"material": "PVC", "nominal_in": 2, "inside_diameter_in": 2.1}
    text = sheet_text(line(gravity(), segment(c_factor=120), segment("Spur", pipe=typed, outlet=outlet())))
    assert "C overridden to 120 (the tables give 140)" in text
    assert "Typed pipe, not from the tables: bore 2.1 in" in text


def test_table_values_are_printed_with_their_sources():
    text = text_of(draft("tank-to-drip"))
    assert re.search(r"1 in 90° elbow: 2\.7 ft.*WV NRCS workbook, Table 13", text)
    assert re.search(r'1" PVC Sch 40 ASTM D1785 1\.049 1\.315 450 130 [\d.]+ 400,000 WV NRCS', text)
    assert "Velocity limit: 5 ft/s" in text


def test_headings_repeat_on_each_page_and_no_row_is_lost():
    rows = [segment(f"Reach {n}.", 10, flow_gpm=5) for n in range(30)]
    found = pages(render_package(worked(line(gravity(), *rows)), sheet="pipeline-1"))
    with_rows = [page for page in found if "Bore 2.193 in" in page]
    assert len(with_rows) == 2 and all("Fittings, devices and outlet" in page for page in with_rows)
    assert sum(page.count("Bore 2.193 in") for page in with_rows) == 30


def test_a_justification_longer_than_a_page_is_printed_whole_under_the_headings():
    calculation = worked(line(gravity(), segment(pipe=pipe(1), length_ft=10, outlet=outlet(30))))
    [velocity] = (each for each in findings(calculation.results) if each.code == "velocity")
    stamp = signed(justifications={velocity.key: "\n".join(f"Reason {n}." for n in range(90))})
    found = [page for page in pages(render_package(calculation, stamp, "pipeline-1")) if "Reason" in page]
    assert sum(page.count("Reason") for page in found) == 90
    assert "Bore 1.195 in" in found[0] and all("Fittings, devices and outlet" in page for page in found)


def test_users_text_stays_text():
    markup = '<img src="x"> & <b>{{ 1 }}</b>'
    design = line(gravity(), segment(markup, outlet=outlet(), losses=[{"name": "</table>", "psi": 1}]))
    design["project"] |= {"operator": "<i>Owner</i>", "notes": "<style>body{display:none}</style>"}
    text = text_of(render_package(worked(design)))
    for typed in (f"Profile from the source to “{markup}”", "</table>, 1 psi", "<i>Owner</i>", "<style>body"):
        assert typed in text


def test_one_worksheet_prints_alone():
    text = sheet_text(example("thrust-and-surge"), "thrust")
    assert "0.78" in text and "Page 1 of 1" in text and "Water hammer" not in text


@pytest.mark.parametrize("sheet", ["pipeline-2", "pipeline-0", "well-1", "surge", "", "../x"])
def test_a_worksheet_that_the_design_lacks_is_refused(sheet):
    with pytest.raises(NoSuchSheet):
        render_package(worked(example("tank-to-drip")), sheet=sheet)


def test_an_unfinished_design_prints():
    assert "Nothing has been designed yet." in text_of(
        render_package(worked(line(gravity()) | {"pipelines": []}))
    )
    assert "This pipeline has no segments yet." in text_of(render_package(worked(line(pump()))))
    assert "No water flows yet." in text_of(render_package(worked(line(pump(), segment()))))


def test_a_long_project_name_is_whole_on_every_page_and_in_full_size_type():
    name = "Hollenbeck high tunnel and blueberry micro-irrigation system, contract 743D47260AB, phase 2"
    design = example("thrust-and-surge")
    design["project"]["name"] = name
    page = PdfReader(BytesIO(render_package(worked(design), sheet="thrust"))).pages[0]
    sizes = {}
    page.extract_text(
        visitor_text=lambda text, _cm, _tm, _font, size: sizes.setdefault(text.strip()[:10], size)
    )
    assert name in " ".join(page.extract_text().split())
    assert sizes["Hollenbeck"] == sizes["Example Ow"]


def test_the_well_sheet_and_the_pipelines_name_each_others_pages():
    design = example("well-to-tank")
    source = {"kind": "tank", "pipeline": "Well to tank", "segment": "To tank"}
    design["pipelines"].append({"name": "Field", "source": source, "segments": [segment(outlet=outlet(1))]})
    found = pages(render_package(worked(design)))
    filling, fed, well = (
        next(n for n, page in enumerate(found, 1) if n > 1 and title in page)
        for title in ("worksheet: Well to tank", "worksheet: Field", "form 430 C")
    )
    for number in (filling, fed):
        assert re.search(rf"For the pump, see page ?{well}\b", found[number - 1])
    assert re.search(rf"worked out on page ?{filling}\b.*“Field”, on page ?{fed}\b", found[well - 1])
    assert "see page" not in sheet_text(design) and "on page" not in sheet_text(design, "well-1")


def test_the_basis_holds_only_what_the_design_used():
    blocks = example("thrust-and-surge") | {"surge_checks": []}
    text = sheet_text(blocks, "basis")
    assert "Thrust block threshold: 25 psi" in text and "Working pressure limit: 72%" in text
    for unused in (
        "Hazen",
        "Velocity limit",
        "Air vent",
        "design C",
        "C for plastic",
        "Wall ratio",
        "anchor",
    ):
        assert unused not in text
    text = sheet_text(line(pump(), segment(outlet=outlet())), "basis")
    assert "Brake horsepower" in text and "Air vent spacing" in text
    for unused in ("Well yield", "Pump minimum run", "Thrust", "pump’s curve", "2L/a"):
        assert unused not in text


def test_a_typed_flow_is_marked_and_a_summed_one_is_not():
    text = sheet_text(line(gravity(), segment(flow_gpm=12), segment("Spur", outlet=outlet(7))))
    assert text.count("typed") == 1 and "12 typed" in text


@pytest.mark.parametrize(
    ("source_ft", "blocks", "said"),
    # The end is at 100 ft: 60 ft of water is 26.0 psi, and 55 ft is 23.8.
    [(160, [], True), (155, [], False), (160, example("thrust-and-surge")["thrust_blocks"], False)],
)
def test_the_summary_says_when_no_block_is_designed_for_a_line_that_needs_them(source_ft, blocks, said):
    design = line(gravity(source_ft), segment(outlet=outlet())) | {"thrust_blocks": blocks}
    summary = pages(render_package(worked(design)))[0]
    assert ("No thrust block is designed" in summary) is said
