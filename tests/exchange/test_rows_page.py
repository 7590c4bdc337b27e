"""Importing worksheet rows, through their page."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.exchange.exports.formats import FORMATS
from apps.projects.loading import work_out
from apps.projects.models import Segment
from tests.designs import example, gravity, line, outlet, pipe, segment
from tests.exchange.previews import as_document, rows_url, sent_back, undo


def add_rows(client, project, **given):
    preview = client.post(rows_url(project), given)
    return client.post(rows_url(project), sent_back(preview, text=preview.context["text"]))


def test_pasted_rows_are_matched_from_ordinary_wording(designer_client, make_project, people):
    project = make_project(line(gravity(), segment()))
    text = (
        "Smith farm\nSegment\tFrom\tPipe\tLength (ft)\tFittings\tEnd Elev.\tOutlet (gpm)\tOutlet pressure\n"
        "Hill\t\t1 1/4 sch 40 pvc\t1,250\t2 x 90 deg. elbow, tee\t90.5\n"
        "\tmain\t\t3+00\t\t80\t5\t10 psi\nTotal\t\t\t1550\n"
    )
    assert add_rows(designer_client, project, text=text).status_code == 302
    sch_40 = pipe(1.25, "PVC Sch 40", material_code="1120")
    fittings = [{"type": "elbow_90", "count": 2}, {"type": "tee_branch", "count": 1}]
    assert as_document(project)["pipelines"][0]["segments"][1:] == [
        segment("Hill", 1250, 90.5, pipe=sch_40, fittings=fittings),
        segment("Segment 3", 300, 80, pipe=sch_40, outlet=outlet(5, 10, kind="emitter"), **{"from": "Main"}),
    ]
    undo(project, people)
    assert Segment.objects.count() == 1


def test_odd_spaces_in_a_name_do_not_part_it_from_the_next_row(designer_client, make_project):
    text = "Name,Pipe,Length,Elev\nTo\u00a0the  hill,2 sdr 26,5,1\nB,,5,1"
    add_rows(designer_client, make_project(line(gravity())), text=text)
    assert Segment.objects.get(name="B").parent.name == "To the hill"


def test_rows_may_give_stations_rises_metres_and_a_pipe_in_parts(designer_client, make_project):
    project = make_project(line(gravity(200)))
    text = "Size;Material;SDR;Station (m);Rise (ft)\n1,5;PVC;26;30,48;-10\n2;;;91,44;4"
    add_rows(designer_client, project, text=text)
    found = [(row.pipe["nominal_in"], row.length_ft, row.end_elevation_ft) for row in Segment.objects.all()]
    assert found == [(1.5, 100, 190), (2, 200, 194)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("B,,2 sdr 26,-5,90", "Length (ft): Must be at least 0"),
        ("B,,2 sdr 26,NaN,90", "is not a number"),
        ("B,,7 pvc sch 40,5,90", "not made in 7 in"),
        ("A,,2 sdr 26,5,90", "already named"),
        ("B,B,2 sdr 26,5,90", "makes a loop"),
        ("B,Z,2 sdr 26,5,90", "no segment “Z”"),
        ("B,,2 sdr 26,5", "no end elevation"),
        ("B,,2 sdr 26,5,90,sprocket", "not a fitting"),
        ("B,,2 sdr 26,1,250,90,tee", "more cells"),
    ],
)
def test_one_bad_row_is_named_and_none_is_added(designer_client, make_project, row, message):
    project = make_project(line(gravity()))
    text = f"Name,From,Pipe,Length,Elevation,Fittings\nA,,2 sdr 26,100,95\n{row}"
    page = add_rows(designer_client, project, text=text).text
    assert message in page and "Line 3:" in page and row in page
    assert not Segment.objects.exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Pipe,Length,Elev,Flow (gal/day)\n2 sdr 26,10,90,500", "must be in gpm"),
        ("Pipe,Length,Elev,Flow (l/h)\n2 sdr 26,10,90,500", "not understood"),
        ("Pipe,Length (joints),Elev\n2 sdr 26,10,90", "says “joints”"),
        ("Pipe,Length,Elev (start)\n2 sdr 26,10,90", "says “start”"),
        ("Size (mm),Material,Length,Elev\n20,PVC Sch 40,10,90", "must be in inches"),
        ("Pipe,Length,Elev,Notes\n2 sdr 26,1,250,90", "more cells"),
        ("Pipe,Length (m),Elev\n2 sdr 26,10,90", "The elevations have no unit"),
    ],
)
def test_rows_in_doubtful_units_are_not_added(designer_client, make_project, text, message):
    assert message in add_rows(designer_client, make_project(line(gravity())), text=text).text
    assert not Segment.objects.exists()


def test_rows_take_the_unit_that_is_answered_and_a_subtotal_is_no_row(designer_client, make_project):
    project = make_project(line(gravity(200)))
    text = (
        "Lengths in meters\nName,Pipe,Length,Elev +/-\nA,2 sdr 26,30.48,-10\nSubtotal,,30.48,-10\nB,,3.048,4"
    )
    given = {"text": text, "horizontal_unit": "m", "vertical_unit": "ft"}
    designer_client.post(
        rows_url(project), sent_back(designer_client.post(rows_url(project), given), **given)
    )
    assert [(row.length_ft, row.end_elevation_ft) for row in Segment.objects.all()] == [(100, 190), (10, 194)]


def test_the_rows_of_an_exported_workbook_can_be_imported(designer_client, make_project):
    design = example("tank-to-drip")
    original = work_out(make_project(design))
    design["pipelines"][0]["segments"] = []
    project = make_project(design)
    add_rows(
        designer_client, project, file=SimpleUploadedFile("a", FORMATS["xlsx"].write(original.calculation))
    )
    was, now = (each.results.pipelines[0].segments for each in (original, work_out(project)))
    assert [(row.segment.name, row.friction_ft) for row in now] == [
        (r.segment.name, r.friction_ft) for r in was
    ]
