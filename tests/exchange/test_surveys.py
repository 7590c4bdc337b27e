import zipfile
from io import BytesIO, StringIO

import pytest
from django.core.management import CommandError, call_command
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.common.errors import BadInput
from apps.common.spreadsheets import add_sheet, new_workbook, workbook_bytes, write_xlsx
from apps.exchange.choices import Unsettled
from apps.exchange.surveys.columns import SurveyChoices
from apps.exchange.surveys.distances import ground_distance_m
from apps.exchange.surveys.reading import read_survey
from tests.designs import DATA

# A degree of longitude on the equator is 111,319.49 m, so 0.001° is 365.2214 ft; 304.8 m is 1,000 ft.
GPS_POINTS = [(0, 1000), (365.2214, 1100), (730.4429, 1000)]
GPX_POINTS = "".join(
    f'<trkpt lat="0" lon="{lon}"><ele>{ele}</ele></trkpt>\n'
    for lon, ele in ((10, 304.8), (10.001, 335.28), (10.002, 304.8))
)
GPX = f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><name>Ridge</name><trkseg>\n{GPX_POINTS}</trkseg></trk></gpx>'
COORDINATES = "10,0,304.8 10.001, 0, 335.28\n10.002,0,304.8"


def kml(coordinates=COORDINATES, mode="absolute"):
    line = f"<altitudeMode>{mode}</altitudeMode><coordinates>{coordinates}</coordinates>"
    return f"<kml><Placemark><name>Ridge</name><LineString>{line}</LineString></Placemark></kml>"


def kmz(text):
    out = BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", text)
    return out.getvalue()


def read(content, **answers):
    return read_survey(content.encode() if isinstance(content, str) else content, SurveyChoices(answers))


@pytest.mark.parametrize(
    "content",
    [
        "station_ft,elevation_ft\n0,100\n1275.5,90.25",
        "Smith farm\n\nGround Elev.;Notes;STA\n100;spring;0+00\n\n90,25;;12+75,5\n",
        'Dist,Z\n0,100\n"1,275.5",90.25',
        "0\t100\n1275.5\t90.25\ttrough",
        "X,Z\n0,100\n1275.5,90.25",
        "Station (m),Elevation (m)\n0,30.48\n388.7724,27.5082",
        "Station (ft),Elevation (metres)\n0,30.48\nSta 12+75.5,27.5082",
        "Chainage,Elev\n0+000 m,100 ft\n0+388.7724 m,90.25 ft",
        "Station,Elevation\n1275.5,90.25\n0,100",
        "Station (ft),Elevation (ft M.S.L.)\n0,100\n1275.5,90.25",
        "Station,Elevation (in NAVD88)\n0,100\n1275.5,90.25",
        "Station,Elevation (ft) [from 1 m DEM]\n0,100\n1275.5,90.25",
        "Station,Elevation,Note\nm,m NAVD88,text\n0,30.48\n388.7724,27.5082",
        "Station (km),Elevation\n0+000,30.48 meters\n0+388.7724,27.5082 M",
        "Station,Elevation,Note\n0,100,2 meters from the fence\n1275.5,90.25,meter",
        "Station (ft),Elevation,elev_m\n0,100,30.48\n1275.5,90.25,27.508",
        write_xlsx([["Survey"], [], ["Station", "Elev"], [0, 100], ["12+75.5", 90.25]], "Line"),
    ],
    ids=lambda content: content[:30] if isinstance(content, str) else "xlsx",
)
def test_station_tables_read_the_same_however_they_are_saved(content):
    assert read(content).points == [(0, 100), (1275.5, 90.25)]


@pytest.mark.parametrize(
    "content",
    [
        "Point,Northing,Easting,Elevation,Description\n1,5000,5000,100,spring\n2,5300,5400,90\n3,5300,5500,95,end",
        "1,5000,5000,100,spring\n2,5300,5400,90,\n3,5300,5500,95,end",
        "A1 5000 5000 100 spring box\nA2 5300 5400 90\nA3 5300 5500 95",
        "Z;Y;X\n100;243372;2385646\n90;243672;2386046\n95;243672;2386146",
        "P,N,E,Z,D\n9,1,1,77,BM 1\n"
        "1,5000,5000,100,base of hill\n2,5300,5400,90,control valve\n3,5300,5500,95",
    ],
)
def test_a_point_file_gives_horizontal_distances_from_its_first_point(content):
    assert read(content).points == [(0, 100), (500, 90), (600, 95)]


@pytest.mark.parametrize(
    "content",
    [
        GPX,
        GPX.replace("trkseg>", "x>").replace("<x>", "").replace("</x>", "").replace("trk", "rte"),
        f"<gpx>{GPX_POINTS.replace('trkpt', 'wpt')}</gpx>",
        f'\n<?xml version="1.0" encoding="UTF-8"?>{GPX}'.encode("utf-16"),
        kml(),
        kmz(kml()),
        "<kml><Placemark><gx:Track><gx:coord>10 0 304.8</gx:coord><gx:coord>10.001 0 335.28</gx:coord>"
        "<gx:coord>10.002 0 304.8</gx:coord></gx:Track></Placemark></kml>",
        "Lat,Long,Altitude (m)\n0,10,304.8\n0,10.001,335.28\n0,10.002,304.8",
    ],
    ids=["track", "route", "waypoints", "utf-16", "kml", "kmz", "gx-track", "table"],
)
def test_gps_files_give_feet_and_a_warning(content):
    survey = read(content)
    assert survey.points == GPS_POINTS
    assert "GPS" in survey.warnings[0]


def test_distances_agree_with_the_published_lengths_of_a_degree():
    # At 45°, a degree of latitude is 111,132 m and one of longitude 78,847 m (WGS 84).
    assert ground_distance_m(0, 44.995, 0, 45.005) == pytest.approx(1111.32, abs=0.01)
    assert ground_distance_m(179.995, 45, -179.995, 45) == pytest.approx(788.47, abs=0.01)


def test_each_row_left_out_has_its_line_and_reason():
    survey = read("Station,Elevation\n0,100\n50,\n75,NaN\nfence,3\n1,250,97\n80,-9999\n90,5 psi\n2000,90")
    assert survey.points == [(0, 100), (2000, 90)]
    expected = ["no elevation", "“NaN” is not", "“fence” is not", "comma in a number", "no data", "not in ft"]
    for (line, reason), number, words in zip(survey.left_out, range(3, 9), expected, strict=True):
        assert (line, words in reason) == (number, True)


def test_with_no_headings_a_damaged_first_row_is_still_reported():
    assert [each.line for each in read("0,\n0.5,99\n0.9,98\n1,250,97").left_out] == [1, 4]


def test_the_route_still_turns_at_a_point_with_no_elevation():
    assert read("N,E,Z\n0,0,100\n300,0,\n300,400,90").points == [(0, 100), (700, 90)]


def test_a_line_surveyed_from_the_trough_can_be_reversed():
    points = read("Sta,Elev\n100,90\n150,95\n400,120", direction="reverse").points
    assert points == [(0, 120), (250, 95), (300, 90)]


def last_row_hidden():
    workbook = new_workbook()
    sheet = add_sheet(workbook, "Line")
    for row in (["Sta", "Elev"], [0, 5], [10, 6], [20, 7]):
        sheet.append(row)
    sheet.row_dimensions[4].hidden = True
    return workbook_bytes(workbook)


def two_sheets():
    workbook = new_workbook()
    for title, end in (("North", 10), ("South", 20)):
        sheet = add_sheet(workbook, title)
        for row in (["Sta", "Elev"], [0, 5], [end, 6]):
            sheet.append(row)
    return workbook_bytes(workbook)


@pytest.mark.parametrize(
    ("content", "answers", "last"),
    [
        ("Station (m),Elev\n0,100\n30.48,90", {"vertical_unit": "ft"}, (100, 90)),
        ("Sta,Elev (m)\n0,1\n100,3.048", {"horizontal_unit": "ft"}, (100, 10)),
        (
            "All in meters\nSta,Elev\n0,1\n3.048,3.048",
            {"horizontal_unit": "m", "vertical_unit": "m"},
            (10, 10),
        ),
        (
            "N,E,Z\n4300000,590000,1900\n4300030.48,590000,1890",
            {"horizontal_unit": "m", "vertical_unit": "ft"},
            (100, 1890),
        ),
        ("Sta,Elev\n0+000,1\n1+250,2", {"horizontal_unit": "ft", "vertical_unit": "ft"}, (1250, 2)),
        ("Sta\tElev\n0\t100\n1,250\t90", {"decimal": "point"}, (1250, 90)),
        ("Sta,Elev,Line\n0,1,A\n5,2\n0,3,B\n9,4", {"line": "b"}, (9, 4)),
        ("Sta,Elev\n0,1\n50,2\n20,3\n90,4", {"line": "all"}, (90, 4)),
        ("P,N,E,Z,Code\n1,0,0,1,JST\n2,0,5,2,JEND\n3,9,0,3,JST\n4,9,7,4,JEND", {"line": "2"}, (7, 4)),
        (GPX.replace("</gpx>", f"<rte>{GPX_POINTS}</rte></gpx>"), {"line": "Ridge"}, GPS_POINTS[-1]),
        ("Station,Rod\n0,5.1\n50,6.2", {"columns": "station,elevation"}, (50, 6.2)),
        ("0,0,100\n30,40,90", {"columns": "northing,easting,elevation"}, (50, 90)),
        ("100,0\n90,50", {"columns": "elevation,station"}, (50, 90)),
        ("Sta,Elev,Ground\n0,97,100\n50,87,90", {"columns": ",,elevation"}, (50, 90)),
        ("X,Y,Z (ft)\n100,0,1\n100.001,0,2", {"columns": "longitude,latitude,elevation"}, (365.2214, 2)),
        ("Sta (ft),Elev\n0,1\n9,3.048\n\nElevations in meters", {"vertical_unit": "m"}, (9, 10)),
        ("Levels in m\nSta (ft),Elev\n0,1\n9,3.048", {"vertical_unit": "m"}, (9, 10)),
        ("Sta (ft),Elev,Units\n0,1,m\n9,3.048,m", {"vertical_unit": "m"}, (9, 10)),
        ("Sta (ft),Elev\n0,1 m\n9,3.048", {"vertical_unit": "m"}, (9, 10)),
        ("Sta (ft),Elev (ft/m)\n0,1\n9,3.048", {"vertical_unit": "m"}, (9, 10)),
        ("Distance (paces),Elev\n0,1\n9,2", {"horizontal_unit": "yd"}, (27, 2)),
        ("Sta,Elevation,\n,Pipe,Ground\n0,97,100\n50,87,90", {"columns": ",,elevation"}, (50, 90)),
        ("1,0+00,4.5,100\n2,0+50,14.5,90", {"columns": "point,station,skip,elevation"}, (50, 90)),
        ("1,0,4.5,100\n2,50,14.5,90", {"columns": "point,station,skip,elevation"}, (50, 90)),
        ("1,0,100,4.5\n2,50,90,14.5", {"columns": "point,station,elevation"}, (50, 90)),
        ("A,0,100,97.5\nB,50,90,87.5", {"columns": "skip,station,elevation"}, (50, 90)),
        ("0,104.5,4.5,100\n2,104.5,14.5,90", {"columns": "station,skip,skip,elevation"}, (2, 90)),
        (
            "0,100,200,50\n40,95,200,55\n42,94,200,56\n50,90,200,60",
            {"columns": "station,elevation"},
            (50, 90),
        ),
        ("Sta,Elev,Line\n0,1,A\n5,2,A\n7,3,A\n9,4,B", {"line": "all"}, (9, 4)),
        (last_row_hidden(), {"hidden_rows": "skip"}, (10, 6)),
        (last_row_hidden(), {"hidden_rows": "read"}, (20, 7)),
        (two_sheets(), {"sheet": "South"}, (20, 6)),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, dict) else "",
)
def test_what_is_ambiguous_is_asked_and_the_flag_settles_it(content, answers, last):
    with pytest.raises(Unsettled) as raised:
        read(content)
    assert all(f"--{key.replace('_', '-')}" in str(raised.value) for key in answers)
    assert read(content, **answers).points[-1] == last


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (kml("10,0,0 10.1,0,0"), "zero for every altitude"),
        (kml("10,0 10.1,0"), "has no elevations"),
        (kml(mode="relativeToGround"), "relative to the ground"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]>' + GPX, "XML entities"),
        (GPX[:-20], "cut off or damaged at line 5"),
        (kmz(" " * (100 * 2**20 + 1)), "limit of 100 MB"),
        ("<html></html>", "not GPX or KML"),
        ("Sta,Elev\n0,100\n5,x", "at least two points.*\nLine 3"),
        ("Sta,Elev\n0,100\n0,90", "no length"),
        ("Sta,Elev\n0,100\n5,1e9", "Line 3: an elevation"),
        ("Sta,Elev\n0,100\n2000000,90", "limit of 1,000,000 ft"),
        ("Sta,Elev\n" + "".join(f"{n},1\n" for n in range(50_001)), "limit is 50,000"),
        ("X,Y,Z\n-8883000,4707000,600\n-8883030,4707040,601", "Web Mercator"),
        ("Lat (DMS),Lon (DMS),Z\n38.5430,-79.4810,600\n38.5431,-79.4810,601", "decimal degrees"),
        ("Sta,Elev,Note\n0,1,904.5\n50,1,899.2", "comma in a number"),
        ("Sta Desc Elev\n0 Trough 1 100\n50 99", "4 cells under 3 headings"),
        ("Sta Elev Rod\n0 100 4\n50 5", "2 cells under 3 headings"),
        ("Dear Sam,\nthe survey follows.", "No survey was found"),
    ],
    ids=lambda value: value[:20] if len(value) < 30 else "",
)
def test_what_gives_no_profile_is_refused_with_the_cause(content, message):
    with pytest.raises(BadInput, match=message):
        read(content)


def test_one_zero_altitude_inland_is_left_out_and_a_jump_is_pointed_out():
    survey = read(kml("10,0,304.8 10.001,0,0 10.002,0,304.8 10.00201,0,330"))
    assert [z for _, z in survey.points[:2]] == [1000, 1000]
    assert "zero" in survey.left_out[0].reason
    assert "jumps 82.7 ft" in survey.warnings[-1]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("Sta,Elev\n0,1900\n3000,0\n6000,1850", "Line 3 has an elevation of 0"),
        ("Distance,Elev\n0,100\n100,99\n100,97\n100,92", "stays the same on 2 rows, from line 4"),
        ("Station,Elev\n1,100\n2,99\n3,97", "not point numbers"),
        ("Sta,Height\n0,6.5\n50,6.5\n90,6.5", "the same elevation"),
        ("Distance (slope ft),Elev\n0,100\n50,90", "says “slope”"),
    ],
)
def test_figures_that_may_mean_something_else_carry_a_warning(content, words):
    (warning,) = read(content).warnings
    assert words in warning


def test_a_gpx_routes_point_names_are_its_descriptions():
    assert read(GPX.replace("335.28</ele>", "335.28</ele><name>Gate</name>")).descriptions == ["", "Gate", ""]


def test_the_command_prints_csv_and_says_what_it_assumed(tmp_path):
    path, out, err = tmp_path / "survey.gpx", StringIO(), StringIO()
    path.write_text("Sta,Elev\n0,-3.5\n25,\n1+00,90")
    call_command("survey", str(path), stdout=out, stderr=err)
    assert out.getvalue() == "station_ft,elevation_ft\n0,-3.5\n100,90\n"
    assert "Feet (the file names no unit" in err.getvalue()
    assert "“Sta” is the station, “Elev” is the elevation" in err.getvalue()
    assert "Left out line 3" in err.getvalue()
    path.write_text("Sta (m),Elev\n0,1\n5,2")
    with pytest.raises(CommandError, match="--vertical-unit") as raised:
        call_command("survey", str(path))
    assert raised.value.returncode == 2


SOUND = [
    b"Sta,Elev,Line\n0,100,A\n1+50,90.5,A\n300,95,A\n",
    b"1;5000;5000;100,5;BM\n2;5300;5400;90;JST\n3;5300;5500;95;JST\n",
    b"X,Y,Z,elev_m\n10,1,3.28,1\n10.1,1,6.56,2\n",
    GPX.encode(),
    kml().encode(),
    kmz(kml()),
    write_xlsx([["Sta", "Elev"], [0, 1], [5, 2]], "Line"),
    *(path.read_bytes() for path in sorted((DATA / "surveys").iterdir()) if path.stat().st_size < 5000),
]
DAMAGE = st.binary(max_size=4) | st.sampled_from(
    [b"", b",", b"\n", b'"', b"-", b"e308", b"nan", b"0", b"<Track>"]
)


@settings(max_examples=400)
@given(
    st.sampled_from(SOUND),
    st.lists(st.tuples(st.integers(0, 5000), st.integers(0, 12), DAMAGE), max_size=3),
    st.sampled_from(
        [
            {},
            {"line": "all", "horizontal_unit": "m", "vertical_unit": "ft", "decimal": "comma"},
            {"columns": "station,skip,skip,skip,elevation"},
        ]
    ),
)
def test_a_damaged_survey_is_read_or_refused_cleanly(content, changes, answers):
    for at, length, damage in changes:
        at %= len(content) + 1
        content = content[:at] + damage + content[at + length :]
    try:
        points = read(content, **answers).points
    except BadInput:
        return
    assert [x for x, _ in points] == sorted(x for x, _ in points)
    assert len(points) > 1 and all(-5000 <= z <= 30_000 for _, z in points)


def test_rows_that_are_wider_than_their_headings_are_asked_about():
    with pytest.raises(Unsettled, match="column 3 is the elevation"):
        read("Sta,Rod\n0,4.2,100\n100,7.9,96.3")


def test_a_bare_point_file_in_state_plane_feet_needs_no_question():
    assert read("1,350000,1850000,1900,GS\n2,350030,1850040,1899,GS").points == [(0, 1900), (50, 1899)]
    assert read("1,350000,1850000,6\n2,350030,1850040,4").points == [(0, 6), (50, 4)]
    with pytest.raises(Unsettled, match="look like UTM"):
        read("1,590000,4300000,600,GS\n2,590040,4300030,599,GS")


@pytest.mark.parametrize(
    ("station_format", "elevation_format", "end"),
    [
        ("0\\+00.0", '0.00" ft"', (304.8, 30.48)),
        ("0+00", '0.00" m"', None),
        ('General" meters"', '0.00" M"_);\\(0.00\\)', (1000, 100)),
        ("0\\+000", '0.00" m"', (1000, 100)),
        ('0"+"000.00', "0.0\\ \\m", (1000, 100)),
        ('#,##0 "m";-#,##0 "m"', '0.00\\ "m"', (1000, 100)),
    ],
)
def test_metres_that_only_a_cells_format_shows_are_not_read_as_feet(station_format, elevation_format, end):
    workbook = new_workbook()
    sheet = add_sheet(workbook, "Line")
    for values in (["Station", "Elev"], [0, 33], [304.8, 30.48]):
        sheet.append(values)
    for station, elevation in sheet.iter_rows():
        station.number_format, elevation.number_format = station_format, elevation_format
    if end:
        assert read(workbook_bytes(workbook)).points[-1] == end
    else:
        with pytest.raises(Unsettled, match="stations have no unit"):
            read(workbook_bytes(workbook))
