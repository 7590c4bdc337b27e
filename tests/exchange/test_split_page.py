"""Splitting a segment, and the survey descriptions that say where."""

import pytest
from django.urls import reverse

from apps.common.errors import BadInput
from apps.presentation import charts
from apps.projects.designfile import io
from apps.projects.loading import work_out
from apps.projects.models import Project, Segment
from tests.designs import document, gravity, line, outlet, pump, segment
from tests.exchange.previews import NEW_LINE, as_document, sent_back, survey_url, undo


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
        (1000.07, [[1000.07, "Trough 1"]]),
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


def test_a_description_at_the_cut_is_printed_and_changes_no_advice(designer_client, make_project):
    advice = []
    for described in ([], [[400, "Gate"]]):
        Project.objects.all().delete()
        ground = {"profile": [[200, 110], [400, 150], [600, 110]], "profile_descriptions": described}
        project = make_project(line(gravity(), segment(outlet=outlet(), **ground)))
        split(designer_client, project, "Main", station_ft="400")
        worked = work_out(project)
        advice.append(worked.calculation.advice)
    assert advice[0] == advice[1] != [[]]
    first = worked.results.pipelines[0].segments[0]
    table = charts.survey_tables([first], {0: dict(Segment.objects.first().profile_descriptions)}, 20)[0]
    assert [row.place for row in table] == ["Start", "", "End, Gate"]
