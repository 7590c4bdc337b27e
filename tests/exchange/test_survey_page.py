"""Importing a survey, through its page."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from apps.common.spreadsheets import add_sheet, new_workbook, workbook_bytes
from apps.exchange.models import Upload
from apps.projects.editing import editing
from apps.projects.loading import work_out
from apps.projects.models import Segment
from tests.designs import document, gravity, line, outlet, segment
from tests.exchange.previews import NEW_LINE, SURVEY, as_document, sent_back, survey_url, undo


def test_a_survey_becomes_a_pipeline_only_after_its_preview_and_can_be_undone(
    designer_client, make_project, people
):
    project = make_project(document())
    preview = designer_client.post(survey_url(project), {"text": SURVEY})
    assert "It has no elevation." in preview.text and "<svg" in preview.text
    assert not project.pipelines.exists()
    fields = sent_back(preview, **NEW_LINE, outlet_gpm="5", outlet_psi="10", outlet_kind="trough")
    assert "?undo=" in designer_client.post(survey_url(project), fields).url
    (pipeline,) = as_document(project)["pipelines"]
    main = pipeline["segments"][0]
    assert pipeline["source"] == gravity(200)
    assert (main["length_ft"], main["end_elevation_ft"], main["profile"]) == (
        1000,
        120,
        [[200, 170], [500, 185]],
    )
    assert main["outlet"] == outlet(5, 10, kind="trough")
    assert not Upload.objects.exists()
    assert "imported already" in designer_client.post(survey_url(project), fields).text
    undo(project, people)
    assert not project.pipelines.exists()


@pytest.mark.parametrize(
    ("datum", "profile", "end_ft"),
    [("keep", [[0, 200], [200, 170], [500, 185]], 120), ("shift", [[200, 270], [500, 285]], 220)],
)
def test_a_survey_on_another_datum_is_asked_about(designer_client, make_project, datum, profile, end_ft):
    project = make_project(line(gravity(300), segment(length_ft=50)))
    target = {"segment": Segment.objects.get().pk}
    asked = designer_client.post(survey_url(project), {"text": SURVEY} | target)
    assert "starts at 200 ft, and the segment at 300 ft" in asked.text
    assert designer_client.post(survey_url(project), sent_back(asked, **target)).status_code == 400
    preview = designer_client.post(survey_url(project), {"text": SURVEY, "datum": datum} | target)
    designer_client.post(survey_url(project), sent_back(preview, datum=datum, **target))
    row = Segment.objects.get()
    assert (row.profile, row.length_ft, row.end_elevation_ft, row.version) == (profile, 1000, end_ft, 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"horizontal_unit": "m", "vertical_unit": "m"}, "The preview has changed"),
        ({"version": "0"}, "Someone changed"),
        ({"pipe": "2 sch 40"}, 'value="2&quot; PVC Sch 40 1120"'),
        ({"name": "Line"}, "already named"),
        ({"source": "pressure", "low_psi": "50", "high_psi": "30"}, "at least the low pressure"),
        ({"outlet_gpm": "5"}, "needs both"),
    ],
)
def test_a_refused_import_saves_nothing_and_keeps_what_was_typed(
    designer_client, make_project, change, message
):
    project = make_project(line(gravity(), segment()))
    before = as_document(project)
    preview = designer_client.post(survey_url(project), {"text": SURVEY})
    refused = designer_client.post(survey_url(project), sent_back(preview, **NEW_LINE | change))
    assert message in refused.text
    assert (NEW_LINE | change)["pipe"] in refused.text
    assert as_document(project) == before


def test_a_survey_from_a_stale_page_shows_what_it_would_replace(designer_client, make_project, people):
    project = make_project(line(gravity(200), segment(length_ft=50, end_elevation_ft=120)))
    target = {"segment": Segment.objects.get().pk}
    preview = designer_client.post(survey_url(project), {"text": SURVEY} | target)
    with editing(project, people.checker):
        Segment.objects.update(length_ft=75)
    refused = designer_client.post(survey_url(project), sent_back(preview, **target))
    assert refused.context["conflict"] == [
        ("Length (ft)", "75", "1,000"),
        ("Survey points inside it", "0", "2"),
    ]
    assert "Theirs" in refused.text and Segment.objects.get().length_ft == 75


def test_an_upload_belongs_to_the_person_who_sent_it(designer_client, make_project, people):
    project = make_project(document())
    fields = sent_back(designer_client.post(survey_url(project), {"text": SURVEY}), **NEW_LINE)
    designer_client.force_login(people.checker)
    assert designer_client.post(survey_url(project), fields).status_code == 400
    assert not project.pipelines.exists()


def test_a_summit_among_fifty_thousand_points_is_checked(designer_client, make_project):
    project = make_project(document())
    text = "Sta,Elev\n" + "".join(f"{n},{600 if n == 31_337 else 500 - n / 200}\n" for n in range(50_000))
    preview = designer_client.post(survey_url(project), {"file": SimpleUploadedFile("a.csv", text.encode())})
    assert len(preview.content) < 100_000
    designer_client.post(survey_url(project), sent_back(preview, **NEW_LINE))
    assert work_out(project).results.pipelines[0].segments[0].weakest == (31_337, 600)
    assert "limit of 50,000" in designer_client.post(survey_url(project), {"text": SURVEY}).text


def test_one_sheets_answers_do_not_carry_to_the_next(designer_client, make_project):
    workbook = new_workbook()
    for title, rows in (
        ("North", [["Sta (ft)", "A", "Elev"], [0, 30, 1], [100, 31, 2]]),
        ("South", [["Sta (ft)", "Rod", "Elevation (ft)"], [0, 4, 100], [100, 9, 95]]),
    ):
        sheet = add_sheet(workbook, title)
        for row in rows:
            sheet.append(row)
    url, file = survey_url(make_project(document())), SimpleUploadedFile("a", workbook_bytes(workbook))
    answers = {"sheet": "1", "column_1": "elevation", "vertical_unit": "m"}
    north = designer_client.post(url, {"file": file} | answers).context
    assert north["last"] == (100, 101.71)
    answers |= {f"about_{key}": subject for key, subject in north["subjects"].items()}
    south = designer_client.post(url, answers | {"upload": north["upload"].pk, "sheet": "2"}).context
    assert south["last"] == (100, 95)
