"""A table out to a spreadsheet, and back."""

import io

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from apps.common.errors import BadInput
from apps.hydraulics.tables import Lookup
from apps.reference.live import live_tables
from apps.reference.models import TABLES, Change, JobClassLimit
from apps.reference.models.design import Criterion, Price, SoilBearing
from apps.reference.models.lookup import LivestockWater
from apps.reference.models.pipes import Pipe
from apps.reference.spreadsheet import plan_import
from tests.reference.helpers import confirm, edit, sch_40, text, upload, url

PIPES = "Series,Nominal size (in),Material code,Rating (psi)\n"


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("model", TABLES)
def test_an_export_imports_as_no_change(editor, office, model, extension):
    Price.objects.create(item="elbow_90", nominal_in=1.25, price_usd=2.5, office=office, note="=1+1")
    Price.objects.create(item="concrete", price_usd=150)
    JobClassLimit.objects.create(practice="516", job_class="1", length_ft=5000, source="State chart")
    plan = plan_import(model, editor.get(url(model, "export", extension)).content)
    assert (plan.edits, plan.errors, plan.ignored_columns) == ([], [], [])
    assert plan.unchanged == model.objects.count()


def test_an_import_is_previewed_then_saved_and_reverted_as_one(editor, make_project):
    make_project()
    preview = upload(
        editor, Pipe, f"{PIPES}PVC Sch 40,1,1120,400\nPVC Sch 40,2,1120,250\nPVC Sch 40,3,1120,260"
    )
    assert "<td>Rating (psi)</td><td>450</td><td><strong>400" in text(preview)
    assert "The same as now: 1" in text(preview) and "touches 1 draft" in text(preview)
    assert sch_40().rating_psi == 450
    confirm(editor, preview)
    assert (sch_40(1).rating_psi, sch_40(2).rating_psi, sch_40(2).inside_diameter_in) == (400, 250, 2.067)
    confirm(editor, editor.get(url(Change, "revert", Change.objects.first().pk) + "?all"))
    assert (sch_40(1).rating_psi, sch_40(2).rating_psi) == (450, 280)


@pytest.mark.parametrize(("rating", "cautioned"), [("45", True), ("400", False)])
def test_a_slipped_digit_is_pointed_out_in_the_preview(editor, rating, cautioned):
    preview = upload(editor, Pipe, f"{PIPES}PVC Sch 40,1,1120,{rating}")
    assert ("check its digits" in text(preview)) == cautioned


def test_one_bad_row_stops_them_all_and_each_is_named_by_line(editor):
    lines = ["1,1120,400", "2,1120,900", "3,1120,NaN", "1,1120,410", "4,1120,1,250", "7,1120,100"]
    response = upload(editor, Pipe, PIPES + "\n".join(f"PVC Sch 40,{line}" for line in lines))
    for expected in (
        "Line 3: Rating (psi): Is more than 3.5% over",
        "Line 4: Rating (psi): “NaN” is not a number",
        "Line 5: It is the same row as line 2",
        "Line 6: It has more cells",
        "Line 7: Bore (in): Is needed",
    ):
        assert expected in text(response)
    assert "seen" not in response.context and sch_40().rating_psi == 450


def test_a_file_as_a_european_spreadsheet_saves_it_reads_the_same(editor):
    content = (
        "Soils, revised\n\nALLOWABLE BEARING;soil;Depth;Colour\n650,5;silt and clay;3;grey\n900;Shale;2,5;\n"
    )
    assert "Line 5: Source: Is needed" in text(upload(editor, SoilBearing, content.encode("utf-16")))
    preview = upload(editor, SoilBearing, content.replace("900;Shale;2,5;\n", "").encode("utf-16"))
    assert "no such column: Colour" in text(preview)
    confirm(editor, preview)
    assert Lookup(live_tables()).soil_bearing("Silt and clay", 3).allowable_bearing_psf == 650.5


@pytest.mark.parametrize("code", ["1120", "1120.0", '"1,120"'])
def test_a_row_is_found_however_its_names_and_code_are_written(db, code):
    content = f"Series,Nominal size,Material code,Material,Rating\npvc sch 40,1,{code},pvc,400"
    (found,) = plan_import(Pipe, content.encode()).edits
    assert (found.row.pk, [each.field for each in found.differences]) == (sch_40().pk, ["Rating (psi)"])


def test_a_doubtful_decimal_mark_is_asked_about(editor):
    asked = upload(editor, SoilBearing, "Soil;Depth;Allowable bearing\nDense sand;2;1.100\n")
    assert "is “1.100” 1100 or 1.100?" in text(asked)
    confirm(editor, editor.post(url(SoilBearing, "import"), asked.context["carried"] | {"decimal": "comma"}))
    assert Lookup(live_tables()).soil_bearing("Dense sand", 2).allowable_bearing_psf == 1100


@pytest.mark.parametrize(
    ("model", "content", "cause"),
    [
        (Pipe, "Animal,Source\nHorse,x", "headings Series, Nominal size (in) and Material code"),
        (Pipe, PIPES.replace("psi", "kPa") + "PVC Sch 40,1,1120,400", "must be in psi"),
        (Pipe, PIPES, "no rows under them"),
        (Pipe, b"PK\x03\x04cut", "Nothing was imported"),
        (Criterion, "Criterion,Value\nSpeed,4", "Line 2: Criterion: “Speed” must be"),
        (Criterion, "Criterion,Value,Unit\nVelocity limit,1.5,m/s", "Give the value in ft/s"),
        (Price, "Office,Item,Series,Nominal size,Material code,Price\nMars,drain,,,,4", "no office “Mars”"),
        (
            Price,
            "Office,Item,Series,Nominal size,Material code,Price\n,pipe,PVC Sch 40,7,1120,4",
            "no pipe of",
        ),
    ],
)
def test_a_wrong_file_says_what_is_wrong(editor, model, content, cause):
    assert cause in text(upload(editor, model, content))


def test_a_preview_that_the_table_has_moved_under_is_shown_again(editor):
    preview = upload(editor, Pipe, f"{PIPES}PVC Sch 40,1,1120,400")
    edit(editor, sch_40(), rating_psi="300")
    assert "changed after this page was drawn" in text(confirm(editor, preview))
    assert sch_40().rating_psi == 300


def test_the_price_list_imports_only_the_lines_that_were_filled_in(editor):
    book = load_workbook(io.BytesIO(editor.get(url(Price, "export", "xlsx") + "?unpriced").content))
    for line in book.active.iter_rows():
        if [cell.value for cell in line[1:4]] == ["pipe", "PVC SDR 26", 2]:
            line[5].value = "$1.40"
    book.save(content := io.BytesIO())
    confirm(editor, upload(editor, Price, content.getvalue()))
    assert Price.objects.count() == 1
    assert Lookup(live_tables()).price_usd("pipe", 2, "PVC SDR 26", "1120") == 1.4


def test_every_pipe_can_be_changed_at_once(editor, make_project):
    make_project()
    lines = (f"{pipe.series},{pipe.nominal_in},{pipe.material_code},Reviewed" for pipe in Pipe.objects.all())
    preview = upload(editor, Pipe, "Series,Nominal size,Material code,Note\n" + "\n".join(lines))
    assert "touches 1 draft" in text(preview) and "Save 1,227 rows" in text(preview)


CELLS = st.sampled_from(["Horse", "", "8", "1e999", "-1", "1,5", '"', "\x00", "yes", "½"]) | st.text(
    max_size=5
)


@given(st.lists(st.lists(CELLS, max_size=6).map(",".join), max_size=4))
def test_any_file_is_read_or_refused_cleanly(db, lines):
    content = "\n".join(["Animal,Low daily need,High daily need,Source,Retired", *lines]).encode(
        errors="replace"
    )
    try:
        plan = plan_import(LivestockWater, content)
    except BadInput:
        return
    assert all(0 < each.row.low_gal_per_day <= each.row.high_gal_per_day <= 1000 for each in plan.edits)


def test_an_unquoted_thousand_and_an_unknown_unit_are_not_taken_for_values(db):
    (error,) = plan_import(SoilBearing, b"Soil,Depth,Allowable bearing,Source,Note\nShale,2,1,250,Lab").errors
    assert error.startswith("Line 2: It has more cells")
    with pytest.raises(BadInput, match="must be in psf"):
        plan_import(SoilBearing, b"Soil,Depth,Allowable bearing (tons),Source\nShale,2,1.5,Lab")
    assert plan_import(SoilBearing, b"Soil,Depth,Allowable bearing (psf),Source\nShale,2,900,Lab").edits
