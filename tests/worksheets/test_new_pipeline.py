from uuid import uuid4

import pytest
from playwright.sync_api import expect

from tests.designs import document
from tests.sheets import ready

SPRING = {"name": "Spring", "kind": "gravity", "elevation_ft": "2400"}


@pytest.fixture
def project(make_project):
    return make_project(document())


@pytest.fixture
def send(project, designer_client):
    form_id = uuid4()
    return lambda **fields: designer_client.post(
        f"/projects/{project.pk}/pipelines/new/", {"id": form_id} | SPRING | fields
    )


def test_a_page_that_is_sent_again_with_other_answers_adds_another_pipeline(project, send):
    urls = [send(name=name).url for name in ("Spring", "Pond", "Pond", "Spring")]
    spring, pond = project.pipelines.all()
    assert (spring.name, pond.name) == ("Spring", "Pond")
    assert urls == [each.get_absolute_url() for each in (spring, pond, pond, spring)]


def test_a_well_is_made_from_its_own_fields_and_is_given_a_name(project, send):
    well = {"ground_elevation_ft": 1200, "depth_to_water_ft": 80, "drawdown_ft": 15}
    send(name="", kind="well", efficiency_pct="60", elevation_ft="out of sight", **well)
    pipeline = project.pipelines.get()
    assert pipeline.name == "Pipeline 1"
    assert pipeline.source == {"kind": "pump", "well": well, "efficiency_pct": 60}


@pytest.mark.parametrize(
    ("fields", "name", "message"),
    [
        ({"kind": "pressure", "low_psi": "50", "high_psi": "30"}, "high_psi", "at least the low pressure"),
        ({"kind": "pressure", "low_psi": "50"}, "high_psi", "This source needs it"),
        ({"kind": "pump", "efficiency_pct": "600"}, "efficiency_pct", "at most 100"),
        ({"temperature_f": "900"}, "temperature_f", "at most"),
        ({"name": "Spring", "elevation_ft": "1"}, "name", "Another is already named"),
    ],
)
def test_a_fault_is_marked_on_its_field(project, send, fields, name, message):
    send()
    errors = send(**{"name": "Second"} | fields).context["form"].errors
    assert list(errors) == [name]
    assert message in errors[name][0]
    assert project.pipelines.count() == 1


def test_going_back_to_the_form_adds_a_second_pipeline(open_as, project, people):
    page = open_as(people.designer, f"/projects/{project.pk}/pipelines/new/")
    for _ in range(2):
        page.get_by_label("Source").select_option("gravity")
        expect(page.get_by_label("Low pressure")).to_be_hidden()
        page.get_by_label("Elevation (ft)", exact=True).fill("2,400")
        page.get_by_role("button", name="Add pipeline").click()
        ready(page)
        page.go_back()
    assert project.pipelines.count() == 2
