import zipfile
from datetime import date, datetime
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook
from openpyxl.cell.rich_text import CellRichText

from apps.common.errors import BadInput
from apps.common.spreadsheets import workbook_bytes, write_csv, write_xlsx
from apps.common.tabular import Ambiguous, Numbers, find_table, read_sheets

ALIASES = {"station": ["sta"], "elevation": ["ground elev"], "note": []}


def table_of(content):
    return find_table(read_sheets(content)[0], ALIASES, lambda keys: {"station", "elevation"} <= keys)


def figures(content, decimal=""):
    table = table_of(content)
    columns = table.column("station"), table.column("elevation")
    numbers = Numbers.of(table.sheet, table.rows, columns, decimal)
    return [tuple(numbers.read(row.cell(column), "ft") for column in columns) for row in table.rows]


def rezipped(content, change):
    out = BytesIO()
    with zipfile.ZipFile(BytesIO(content)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return out.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_text_reads_the_same_in_each_encoding(encoding):
    (sheet,) = read_sheets("Station,Note\r\n0,Peña’s 90° bend\r\n".encode(encoding))
    assert sheet.rows[1] == (2, ("0", "Peña’s 90° bend"))


@pytest.mark.parametrize(
    "text",
    [
        "Station,Elevation\n0,100.5\n1250,98",
        'Station,Elevation\n0,100.5\n"1,250",98',
        'Station,Elevation\n0,"100,5"\n1250,98',
        "Smith farm, 2024\nElkins, WV\n\nSTA;Ground Elev.\n0;100,5\n;\n1.250;98,0\n",
        "ELEVATION (ft)\tNote\tstation_ft\r100.5\ta, b; c\t0+00\r98\t\t12+50",
        "Station,Elevation\n0,100.5\nSTA,GROUND ELEV\n1250,98",
        "sep=;\nStation;Elevation\n0;100,5\n1 250;98",
        "Station (ft)   Ground Elev (ft)\n   0   100.5\n1250    98",
        "Station, Elevation, Note\nft,ft,-\n0, 100.5, a;b\nStation, Elevation, Note\n1250 ft, 98, c;d",
    ],
)
def test_a_table_as_people_save_it_reads_like_a_clean_one(text):
    assert figures(text) == [(0, 100.5), (1250, 98)]


def test_a_stray_byte_does_not_garble_the_rest():
    assert read_sheets("Peña,90".encode() + b"\xb0")[0].rows[0].cells == ("Peña", "90°")


def test_rows_keep_the_line_numbers_that_an_editor_shows():
    table = table_of('Title\n\nSta,Elevation,Note\n0,1,"two\nlines"\n\n5,2')
    assert [row.line for row in table.rows] == [4, 7]


def test_a_number_that_reads_two_ways_is_asked_about():
    text = "Sta\tElevation\n0\t100\n1,250\t98"
    with pytest.raises(Ambiguous, match=r"Line 3: is “1,250” 1250 or 1\.250"):
        figures(text)
    assert figures(text, "point")[1] == (1250, 98)
    assert figures(text, "comma")[1] == (1.25, 98)


def test_ditto_marks_do_not_swallow_a_row():
    with pytest.raises(BadInput, match="Line 3 opens a quotation mark"):
        read_sheets('Sta,Elevation,Note\n0,1,fence\n5,2,"\n9,3,"\n12,4,gate')


@pytest.mark.parametrize("write", [write_csv, lambda rows: write_xlsx(rows, "A/B: 'c'")])
def test_text_like_a_formula_survives_a_round_trip(write):
    texts = ("=1+1", "+A1", "-x", "@SUM(A1)", "'=kept", "'plain", "#N/A", '2" Peña')
    assert read_sheets(write([texts, [1] * 8]))[0].rows[0].cells == texts


def test_a_workbook_gives_values_dates_as_text_and_no_hidden_sheet():
    workbook = Workbook()
    workbook.create_sheet("Hidden").append([1])
    workbook["Hidden"].sheet_state = "hidden"
    sheet = workbook.active
    sheet["B3"], sheet["C3"], sheet["AB3"] = date(2024, 1, 2), CellRichText("2 ", "PVC"), 1275.5
    sheet["AB3"].number_format = '0+00.0" ft"'
    (read,) = read_sheets(workbook_bytes(workbook))
    assert read.rows == [(3, ("", "2024-01-02", "2 PVC", *[""] * 24, 1275.5))]


def test_excels_shared_strings_and_saved_formula_values_are_read():
    out = BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("xl/workbook.xml", '<workbook><sheet name="A" r:id="one"/></workbook>')
        archive.writestr(
            "xl/_rels/workbook.xml.rels",
            '<R><Relationship Id="one" Type="x/worksheet" Target="worksheets/a.xml"/>'
            '<Relationship Id="two" Type="x/sharedStrings" Target="/xl/s.xml"/></R>',
        )
        archive.writestr("xl/s.xml", "<sst><si><t/></si><si><t>Sta</t><rPh><t>x</t></rPh></si></sst>")
        archive.writestr(
            "xl/worksheets/a.xml",
            '<x:w><x:row><x:c t="s"><x:v>1</x:v></x:c><x:c/><x:c><x:f>1+1</x:f><x:v>2</x:v></x:c>'
            '<x:c t="e"><x:v>#REF!</x:v></x:c></x:row></x:w>',
        )
    assert read_sheets(out.getvalue())[0].rows == [(1, ("Sta", "", 2.0, "#REF!"))]


def test_spreadsheets_get_text_as_text_and_negative_numbers_as_numbers():
    assert write_csv([["=1+1", -3.5, 2.0, None]]) == b"'=1+1,-3.5,2,\r\n"
    cells = load_workbook(BytesIO(write_xlsx([["=1+1", -3.5]], "T"))).active[1]
    assert [(cell.value, cell.data_type) for cell in cells] == [("=1+1", "s"), (-3.5, "n")]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda part: b'<!DOCTYPE a [<!ENTITY b "c">]>' + part, "XML entities"),
        (lambda part: part + b" " * 101 * 2**20, "limit of 100 MB"),
        (lambda part: part[:-30], "damaged"),
        (lambda part: part.replace(b'<row r="1"', b'<row r="99999999999"'), "damaged"),
    ],
)
def test_a_workbook_that_is_too_large_or_unsound_is_refused(change, message):
    with pytest.raises(BadInput, match=message):
        read_sheets(rezipped(write_xlsx([["a", 1]], "T"), change))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b" \n,,\n", "empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "damaged"),
        (b"PK\x03\x04 cut", "cut-off"),
        (b"1,2\n" * 100_001, "limit of 100,000"),
        (b"1" * (20 * 2**20 + 1), "limit of 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_named(content, message):
    with pytest.raises(BadInput, match=message):
        read_sheets(content)


@given(st.binary(max_size=200) | st.text('01,.;\t"\n\r +-a', max_size=80))
def test_any_content_is_read_or_refused_cleanly(content):
    try:
        sheets = read_sheets(content)
    except BadInput:
        return
    assert all(row.cells for sheet in sheets for row in sheet.rows)


def test_a_formula_that_was_never_worked_out_is_not_a_blank_cell():
    workbook = Workbook()
    workbook.active.append([1, "=A1+1", None, 3])
    assert read_sheets(workbook_bytes(workbook))[0].rows == [(1, (1, "a formula with no saved value", "", 3))]
    gives_no_text = rezipped(
        workbook_bytes(workbook), lambda part: part.replace(b'r="B1"', b'r="B1" t="str"')
    )
    assert read_sheets(gives_no_text)[0].rows == [(1, (1, "", "", 3))]


def test_an_opendocument_file_that_is_no_spreadsheet_is_named_as_such():
    out = BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("content.xml", "<office/>")
    with pytest.raises(BadInput, match="but not a spreadsheet"):
        read_sheets(out.getvalue())


def test_what_excel_writes_differently_reads_as_excel_shows_it():
    workbook = Workbook()
    workbook.epoch = datetime(1904, 1, 1)
    workbook.active.append(["Sta_x000D_\n(ft)", "a_x005F_x000D_b", 1234.5, date(2024, 1, 2)])
    content = rezipped(workbook_bytes(workbook), lambda part: part.replace(b"1234.5", b"0.30000000000000004"))
    assert read_sheets(content)[0].rows[0].cells == ("Sta\n(ft)", "a_x000D_b", 0.3, "2024-01-02")


@pytest.mark.parametrize("headings", ["Sta (m),Elevation (m)", "Elevation,Sta"])
def test_a_second_table_with_other_headings_is_not_read_as_more_of_the_first(headings):
    with pytest.raises(BadInput, match="Line 5 starts another table"):
        table_of(f"Sta,Elevation\n0,100\n50,99\n\n{headings}\n100,30")
