"""Two people in one row's details at once."""

import pytest

from apps.projects.models import Segment


@pytest.fixture
def open_details(designer_client, drip, grid):
    """The fields of the form as it opens, and `save`, which posts them."""
    url = f"/projects/{drip.pk}/segments/{grid.line('Main')['id']}/details/"
    return lambda: fields_of(designer_client.get(url)), lambda fields: designer_client.post(url, fields)


def fields_of(page):
    losses = page.context["losses"]
    forms = [page.context["form"], losses.management_form, *losses]
    values = {field.html_name: field.value() for form in forms for field in form}
    return {name: value for name, value in values.items() if value is not None} | {
        "base": page.context["base"]
    }


def with_device(fields, name, psi):
    number = int(fields["losses-TOTAL_FORMS"])
    device = {"name": name, "value": psi, "unit": "psi", "kind": "other"}
    return (
        fields
        | {"losses-TOTAL_FORMS": number + 1}
        | {f"losses-{number}-{key}": device[key] for key in device}
    )


def main():
    return Segment.objects.get(name="Main")


def test_changes_to_different_fields_are_both_kept(open_details):
    opened, save = open_details
    mine = opened()
    save(opened() | {"reducing_valve_psi": "25", "locked": "on"})
    answer = save(mine | {"c_factor": "110"})
    assert (answer.status_code, answer.context["conflict"], main().c_factor) == (409, [], None)
    assert "Their changes to Reducing valve (psi), Keep this size" in answer.text
    save(fields_of(answer))
    assert (main().reducing_valve_psi, main().locked, main().c_factor) == (25, True, 110)


def test_only_a_field_that_both_changed_is_a_clash(open_details):
    opened, save = open_details
    mine = opened()
    save(opened() | {"c_factor": "120", "profile": "100, 60"})
    answer = save(mine | {"c_factor": "110", "lateral_outlets": "4"})
    assert answer.context["conflict"] == [("Override C", "120", "110")]
    save(fields_of(answer))
    assert (main().c_factor, main().profile, main().lateral_outlets) == (110, [[100, 60]], 4)


def test_devices_are_merged_one_by_one(open_details):
    opened, save = open_details
    mine, first = opened(), [each["name"] for each in main().losses]
    save(with_device(opened(), "Meter", "2"))
    save(fields_of(save(with_device(mine, "Hydrant", "3"))))
    assert [each["name"] for each in main().losses] == [*first, "Meter", "Hydrant"]


def test_a_colleagues_change_to_a_cell_is_no_conflict(open_details, grid):
    opened, save = open_details
    mine = opened()
    grid.edit("Main", length_ft="500")
    assert save(mine | {"c_factor": "110"}).status_code == 302
    assert (main().length_ft, main().c_factor) == (500, 110)


def test_details_sent_twice_are_saved_once(open_details):
    opened, save = open_details
    mine = with_device(opened(), "Meter", "2.0")
    assert [save(mine).status_code for _ in range(2)] == [302, 302]
    assert [each["name"] for each in main().losses].count("Meter") == 1
