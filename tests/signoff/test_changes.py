"""What changed between two revisions, in words."""

from dataclasses import astuple

import pytest

from apps.projects.designfile.output import results_document
from apps.projects.editing import editing
from apps.projects.models import Segment
from apps.signoff import changes, workflow
from tests.designs import document, gravity, line, outlet, pipe, pressure, segment, worked
from tests.signing import advance, sign


def between(old, new):
    return [astuple(each) for each in changes.input_changes(old, new)]


def test_a_changed_value_is_named_with_its_place_and_unit():
    old = line(pressure(), segment(outlet=outlet(10)))
    fittings = [{"type": "elbow_90", "count": 2}]
    new = line(pressure(low_psi=40), segment(pipe=pipe(1.25), outlet=outlet(12.5), fittings=fittings))
    new["project"]["job_class"] = 3
    assert between(old, new) == [
        ("Project", "Job class", "II", "III"),
        ("Line", "Source: low pressure (psi)", "30", "40"),
        ("Line, Main", "Pipe", '2" PVC SDR 26', '1-1/4" PVC SDR 26'),
        ("Line, Main", "Outlet: flow (gpm)", "10", "12.5"),
        ("Line, Main", "Fittings", "none", "2 × 90° elbow"),
    ]


def test_a_renamed_row_is_one_change():
    old, new = (line(gravity(), segment(name), segment("Branch")) for name in ("Main", "Trunk"))
    assert between(old, new) == [("Line, Trunk", "Name", "Main", "Trunk")]


def test_an_inserted_row_also_changes_what_feeds_the_next():
    old = line(gravity(), segment("A"), segment("C"))
    new = line(gravity(), segment("A"), segment("B", 50), segment("C"))
    assert between(old, new) == [
        ("Line, B", "Segment added", "", 'pipe 2" PVC SDR 26; length 50 ft; end elevation 100 ft; fed by A'),
        ("Line, C", "Fed by", "A", "B"),
    ]
    assert between(new, old)[-1][:2] == ("Line, B", "Segment removed")


def test_one_moved_point_of_a_long_survey_is_found():
    points = [[distance, 100] for distance in range(1000)]
    moved = [[distance, 104.5 if distance == 750 else 100] for distance in range(1000)]
    assert between(*(line(gravity(), segment(profile=each)) for each in (points, moved))) == [
        (
            "Line, Main",
            "Survey points",
            "1,000 points, with 100 ft at 7+50",
            "1,000 points, with 104.5 ft at 7+50",
        )
    ]


def test_an_attachment_swapped_under_the_same_name_is_a_change():
    old, new = (document(attachments=[{"name": "Map", "sha256": digit * 64}]) for digit in "ab")
    assert between(old, new) == [("Attachment Map", "File", f"SHA-256 {'a' * 12}", f"SHA-256 {'b' * 12}")]


def test_a_table_value_that_differs_is_named():
    old, new = (
        document(
            reference={"criteria": [{"criterion": "velocity_limit", "value": value, "source": str(value)}]}
        )
        for value in (5, 7)
    )
    assert [astuple(each) for each in changes.table_changes(old, new)] == [
        ("Velocity limit", "Value", "5", "7")
    ]


def test_a_check_that_was_cleared_is_named():
    # 2 in SDR 26 carries 60 gpm at 5.2 ft/s, and 50 gpm at 4.3.
    old, new = (results_document(worked(line(gravity(), segment(outlet=outlet(gpm))))) for gpm in (60, 50))
    found = [astuple(each) for each in changes.result_changes(old, new)]
    assert found[:3] == [
        ("Whole design", "Verdict", "fails", "passes"),
        ("Line, Main", "Velocity check", "fails", "clear"),
        ("Line", "Flow (gpm)", "60.00", "50.00"),
    ]


def test_a_deleted_row_and_a_new_one_in_its_place_are_no_renaming():
    old, new = (line(gravity(), segment("A"), last) for last in (segment("Barn"), segment("Pond", 50)))
    assert [each[:2] for each in between(old, new)] == [
        ("Line, Pond", "Segment added"),
        ("Line, Barn", "Segment removed"),
    ]


def test_a_renaming_is_found_below_an_insert_and_its_followers_are_not_listed():
    def design(name, *more):
        follows = {"pipeline": "Line", "segment": name}
        return line(gravity(), *more, segment(name, **{"from": "source"})) | {
            "thrust_blocks": [{"name": f"{name}: end", "follows": follows | {"part": "end"}}],
            "surge_checks": [{"name": name, "follows": follows}],
        }

    found = between(design("Main"), design("Trunk", segment("Spur", 5)))
    assert [each[:2] for each in found] == [("Line, Spur", "Segment added"), ("Line, Trunk", "Name")]


def test_a_renamed_pipeline_is_known_by_its_rows():
    old, new = (line(gravity(), segment("A"), segment("B", length_ft)) for length_ft in (10, 20))
    new["pipelines"][0]["name"] = "North"
    assert between(old, new) == [("North", "Name", "Line", "North"), ("North, B", "Length (ft)", "10", "20")]


def test_reordered_attachments_are_a_change_even_under_one_name():
    plan, curve, log = ({"name": name, "sha256": name[0] * 64} for name in ("Plan", "Curve", "Log"))
    assert between(document(attachments=[plan, curve, log]), document(attachments=[plan, log, curve])) == [
        ("Project", "Order of attachments", "Curve; Log", "Log; Curve")
    ]
    twin = curve | {"name": "Plan"}
    found = between(document(attachments=[plan, twin]), document(attachments=[twin, plan]))
    assert [each[1] for each in found] == ["Order of attachments"]


def compared(client, project):
    context = client.get(f"/projects/{project.pk}/sign-off/").context
    return context["since"].number, [each.what for each in dict(context["changes"])["Inputs"]]


@pytest.mark.parametrize("first", ["approved", "returned"])
def test_a_withdrawn_revision_hides_no_change_from_the_checker(make_project, people, designer_client, first):
    project = make_project(line(gravity(), segment(outlet=outlet())))
    if first == "approved":
        workflow.start_revision(advance(project, people), people.designer)
    else:
        workflow.send_back(sign(project, people.designer), people.checker, "Please look at the pipe again.")
    with editing(project, people.designer):
        Segment.objects.update(pipe=pipe(2.5))
    workflow.withdraw(sign(project, people.designer), people.designer, "")
    with editing(project, people.designer):
        project.county = "Hardy"
        project.save()
    assert compared(designer_client, project) == (1, ["County", "Pipe"])
    sign(project, people.designer)
    assert compared(designer_client, project) == (1, ["County", "Pipe"])
