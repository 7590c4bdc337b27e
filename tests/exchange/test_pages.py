"""Importing a survey, importing rows and splitting, through their pages."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from playwright.sync_api import expect

from apps.common.errors import BadInput
from apps.exchange.exports.formats import FORMATS
from apps.exchange.models import Upload
from apps.projects import undoing
from apps.projects.designfile import io
from apps.projects.editing import editing
from apps.projects.loading import work_out
from apps.projects.models import Segment
from tests.accessibility import EVERY_RULE, violations
from tests.designs import document, example, gravity, line, outlet, pipe, pump, segment

SURVEY = "Sta,Elev\n10+00,200\n12+00,170\n12+50,\n15+00,185\n20+00,120"
NEW_LINE = {"name": "Spring line", "source": "gravity", "pipe": "1 1/4 sch 40 pvc"}


def as_document(project):
    project.refresh_from_db()
    return io.to_document(work_out(project).calculation.file)


def undo(project, people):
    with editing(project, people.designer):
        undoing.revert(project.undos.latest("pk"))


def sent_back(preview, **fields):
    """The hidden fields of a preview, and the button."""
    context = preview.context
    hidden = {"version": context["version"], "seen": context.get("seen") or "", "save": ""}
    return hidden | ({"upload": context["upload"].pk} if context.get("upload") else {}) | fields


def survey_url(project):
    return reverse("exchange:survey", args=[project.pk])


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


def rows_url(project):
    return reverse("exchange:rows", args=[project.pk, project.pipelines.get().pk])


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
        segment("Segment 3", 300, 80, pipe=sch_40, outlet=outlet(5, 10), **{"from": "Main"}),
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
        ("B,,2 sdr 26,-5,90", "must be at least 0"),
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


def split(client, project, name, **fields):
    url = reverse("exchange:split", args=[project.pk, Segment.objects.get(name=name).pk])
    page = client.get(url)
    return client.post(url, sent_back(page, **page.context["form"].initial | fields))


def test_a_split_keeps_the_ground_and_moves_all_that_stood_at_the_end(designer_client, make_project, people):
    tank = {"flow_gpm": 8, "tank": {"low_psi": 30, "high_psi": 50}}
    elbow = [{"type": "elbow_90", "count": 1}]
    main = segment(outlet=tank, fittings=elbow, profile=[[200, 140], [600, 120], [800, 90]])
    design = line(pump(), segment("Drop", 100), main, segment("Spur", outlet=outlet(2)))
    place = {"pipeline": "Line", "segment": "Main"}
    design["pipelines"].append({"name": "Field", "source": {"kind": "tank"} | place, "segments": []})
    design["surge_checks"] = [{"name": "Main", "follows": place}]
    design["thrust_blocks"] = [
        {"name": part, "follows": place | {"part": part}, "bearing_psf": 900}
        for part in ("elbow_90", "branch")
    ]
    project = make_project(design)
    before, was = as_document(project), work_out(project).results.pipelines[0]
    assert split(designer_client, project, "Main", station_ft="5+00").status_code == 302

    after, now = as_document(project), work_out(project).results.pipelines[0]
    _, first, beyond, spur = after["pipelines"][0]["segments"]
    assert (first["length_ft"], first["end_elevation_ft"], first["profile"]) == (400, 130, [[200, 140]])
    assert (beyond["length_ft"], beyond["profile"], beyond["outlet"]) == (600, [[200, 120], [400, 90]], tank)
    assert "outlet" not in first and "from" not in spur
    assert after["pipelines"][1]["source"]["segment"] == "Main 2"
    assert [each["follows"]["segment"] for each in after["thrust_blocks"] + after["surge_checks"]] == [
        "Main",
        "Main 2",
    ] * 2
    assert now.segments[-1].end_psi == pytest.approx(was.segments[-1].end_psi)
    undo(project, people)
    assert as_document(project) == before


def test_a_split_can_change_the_pipe_and_add_an_outlet(designer_client, make_project):
    project = make_project(line(gravity(), segment(outlet=outlet(4), c_factor=120, profile=[[250, 150]])))
    split(designer_client, project, "Main", station_ft="250", pipe="1 sdr 26", outlet_gpm="3", outlet_psi="5")
    found = [
        (row.flow_gpm, row.segment.pipe.nominal_in, row.segment.c_factor, row.segment.profile, row.rise_ft)
        for row in work_out(project).results.pipelines[0].segments
    ]
    assert found == [(7, 2, 120, (), -50), (4, 1, 130, (), -50)]


DESCRIBED = (
    "Sta,Elev,Notes\n0,200,Spring\n400,180,17\n1000.07,170,Trough 1\n1500,160,<b>Gate\n2000,120,Trough 2"
)


def import_described(client, project, text=DESCRIBED, **answers):
    preview = client.post(survey_url(project), {"text": text} | answers)
    assert client.post(survey_url(project), sent_back(preview, **NEW_LINE | answers)).status_code == 302
    return Segment.objects.get()


def test_a_surveys_descriptions_stay_with_their_points_through_a_split(designer_client, make_project):
    project = make_project(document())
    row = import_described(designer_client, project)
    assert row.profile_descriptions == [[1000.07, "Trough 1"], [1500, "<b>Gate"]]
    split(designer_client, project, "Main", station_ft="10+00.1")
    assert [(each.length_ft, each.profile_descriptions) for each in Segment.objects.all()] == [
        (1000.07, []),
        (999.93, [[499.93, "<b>Gate"]]),
    ]
    page = designer_client.get(reverse("exchange:split", args=[project.pk, Segment.objects.last().pk])).text
    assert "&lt;b&gt;Gate: use station 15+00" in page and "<b>Gate" not in page


def test_descriptions_turn_round_with_the_line(designer_client, make_project):
    row = import_described(designer_client, make_project(document()), direction="reverse")
    assert row.profile_descriptions == [[500, "<b>Gate"], [999.93, "Trough 1"]]


def test_a_field_code_on_every_shot_is_not_kept_and_rare_descriptions_come_first(
    designer_client, make_project
):
    codes = ["GND"] * 30 + [f"Post {n // 2}" for n in range(600)] + ["Trough", "GND"]
    text = "Sta,Elev,Code\n" + "".join(f"{n},100,{code}\n" for n, code in enumerate(codes))
    kept = import_described(designer_client, make_project(document()), text).profile_descriptions
    assert (len(kept), kept[0], kept[-1]) == (500, [30, "Post 0"], [630, "Trough"])


def test_a_description_goes_when_its_point_is_deleted(designer_client, make_project):
    project = make_project(document())
    row = import_described(designer_client, project)
    typed = {
        "version": row.version,
        "profile": "1500, 161",
        "losses-TOTAL_FORMS": 0,
        "losses-INITIAL_FORMS": 0,
    }
    designer_client.post(reverse("worksheets:segment", args=[project.pk, row.pk]), typed)
    assert Segment.objects.get().profile_descriptions == [[1500, "<b>Gate"]]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ([5, "Gate"], "“Gate” is at 5 ft, where the profile has no point"),
        ("Gate", "a distance and a description"),
    ],
)
def test_a_design_file_describes_only_its_own_points(entry, message):
    with pytest.raises(BadInput, match=message):
        io.parse(line(gravity(), segment(profile=[[4, 100]], profile_descriptions=[entry])))


def test_a_lateral_is_split_only_at_an_outlet_and_then_loses_the_same_head(designer_client, make_project):
    project = make_project(line(gravity(), segment(outlet=outlet(40), lateral_outlets=10)))
    was = work_out(project).results.pipelines[0].segments[0]
    assert "3+00 or 4+00" in split(designer_client, project, "Main", station_ft="350").text
    assert "inside the segment" in split(designer_client, project, "Main", station_ft="1000").text
    split(designer_client, project, "Main", station_ft="300")
    rows = work_out(project).results.pipelines[0].segments
    assert [(row.flow_gpm, row.segment.lateral_outlets) for row in rows] == [(40, 3), (28, 7)]
    assert sum(row.friction_ft for row in rows) == pytest.approx(was.friction_ft, rel=0.001)


@pytest.mark.browser
def test_a_technician_answers_the_previews_question_imports_and_splits(open_as, people, make_project):
    project = make_project(document())
    page = open_as(people.designer, survey_url(project))
    assert violations(page, EVERY_RULE) == []
    content = b"Station (m),Elevation\n0,200\n50,\n152.4,180\n304.8,120"
    page.get_by_label("File").set_input_files(
        {"name": "ridge.csv", "mimeType": "text/csv", "buffer": content}
    )
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("textbox", name="Pipe", exact=True).fill("1 1/4 sch 40 pvc")
    page.wait_for_load_state()  # The script that redraws the preview is deferred.
    page.get_by_label("Vertical unit").focus()
    page.keyboard.press("ArrowDown")
    page.locator("[data-summary]", has_text="3 points over 1,000.0 ft").wait_for()
    assert page.evaluate("document.activeElement.name") == "vertical_unit"
    assert violations(page, EVERY_RULE) == []
    page.get_by_role("button", name="Import").click()
    expect(page.locator("[data-region=undo]")).to_contain_text("Imported 3 survey points")

    page.goto(reverse("exchange:split", args=[project.pk, Segment.objects.get().pk]))
    page.get_by_role("textbox", name="Station").fill("2+50")
    page.keyboard.press("Tab")
    page.locator("[data-summary]", has_text="190.0 ft").wait_for()
    assert violations(page, EVERY_RULE) == []
    page.keyboard.press("Enter")
    expect(page.locator("[data-region=undo]")).to_contain_text("at station 2+50")

    page.goto(rows_url(project))
    page.get_by_label("Paste the rows").fill("Pipe\tLength\tElev\n1 sdr 26\t40\t118")
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Add 1 row").wait_for()
    page.wait_for_load_state()
    assert violations(page, EVERY_RULE) == []
    page.get_by_role("button", name="Add 1 row").click()
    expect(page.locator("[data-region=undo]")).to_contain_text("Added 1 row")
    assert [row.length_ft for row in Segment.objects.all()] == [250, 750, 40]


@pytest.mark.browser
def test_a_described_point_and_a_pipe_are_picked_by_name(open_as, people, make_project):
    main = segment(profile=[[250, 150]], profile_descriptions=[[250, "Trough 1"]])
    project = make_project(line(gravity(), main))
    page = open_as(people.designer, reverse("exchange:split", args=[project.pk, Segment.objects.get().pk]))
    page.get_by_role("button", name="Trough 1").click()
    expect(page.locator("[data-summary]")).to_contain_text("2+50 is at elevation 150.0")
    assert violations(page, EVERY_RULE) == []
    page.get_by_role("textbox", name="Pipe").fill("1 black plastic")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert violations(page, EVERY_RULE) == []
    page.get_by_role("button", name='1" PE SIDR 9 4710').click()
    page.keyboard.press("Enter")
    expect(page.locator("[data-region=undo]")).to_contain_text("at station 2+50")
    assert Segment.objects.last().pipe == pipe(1, "PE SIDR 9", material_code="4710")


@pytest.mark.browser
def test_a_refused_import_brings_its_fault_into_view(open_as, people, make_project):
    page = open_as(people.designer, survey_url(make_project(document())))
    page.locator("textarea").fill(SURVEY + "\nnote" * 8)
    page.get_by_role("button", name="Preview").click()
    page.get_by_role("button", name="Import").click()
    expect(page.locator("[name=pipe].is-invalid")).to_be_focused()
    expect(page.locator("[name=pipe]")).to_be_in_viewport()
