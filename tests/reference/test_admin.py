"""Editing one row, its history, and who may."""

import re
from functools import partial

import pytest
from django.test import Client

from apps.accounts.models import Office
from apps.hydraulics.tables import Lookup
from apps.projects.loading import work_out
from apps.projects.models import Project
from apps.projects.parsing import parse_fittings
from apps.reference.live import live_tables
from apps.reference.models import TABLES, Change, JobClassLimit
from apps.reference.models.design import Criterion, FittingLength, Price, SoilBearing
from apps.reference.models.lookup import Appurtenance
from apps.reference.models.pipes import Pipe, SizeRule
from tests.designs import example
from tests.reference.helpers import NEW_PIPE, add, as_drawn, confirm, edit, errors, sch_40, text, url
from tests.threads import race


def revert(client, change, query=""):
    return client.get(url(Change, "revert", change.pk) + query)


@pytest.mark.parametrize("model", TABLES)
def test_every_table_is_editable_with_help_on_each_field_and_no_raw_keys(editor, model):
    Price.objects.create(item="reducing_valve", nominal_in=2, price_usd=90)
    JobClassLimit.objects.create(practice="516", job_class="1", length_ft=5000, source="State chart")
    row = model.objects.first()
    addresses = [url(model, "changelist"), url(model, "change", row.pk), url(model, "import")]
    for address in addresses if model.fixed_rows else [*addresses, url(model, "add")]:
        response = editor.get(address)
        assert response.status_code == 200
        assert not re.findall(r"\w+_\w+|[{}]", re.sub(r"<[^>]*>", " ", response.content.decode()))
        if "adminform" in response.context:
            assert all(field.help_text for field in response.context["adminform"].form.visible_fields())
    assert edit(editor, row, note="Looked over").status_code == 302
    assert model.objects.get(pk=row.pk).note == "Looked over"


@pytest.mark.parametrize(
    ("typed", "field", "cause"),
    [
        ({"inside_diameter_in": "1.4"}, "inside_diameter_in", "less than the outside diameter, 1.315"),
        ({"inside_diameter_in": "1.149"}, "inside_diameter_in", "two walls leaves 1.049"),
        ({"rating_psi": "466"}, "rating_psi", "more than 3.5% over"),  # 450.1 × 1.035 = 465.8
        ({"rating_psi": "466", "design_stress_psi": ""}, "rating_psi", "more than 3.5% over"),
        ({"rating_psi": "nan"}, "rating_psi", "not a number"),
        ({"rating_psi": "-5"}, "rating_psi", "from 1 to 10,000 psi"),
        ({"rating_psi": "30 bar"}, "rating_psi", "not in psi"),
        ({"min_wall_in": "0.7"}, "min_wall_in", "under half"),
        ({"outside_diameter_in": ""}, "outside_diameter_in", "needed with the wall"),
        ({"inside_diameter_in": ""}, "inside_diameter_in", "required"),
        ({"material": "Oak"}, "material", "Add Oak there first"),
        ({"source": "bell\x07"}, "source", "cannot be printed"),
        ({"rating_psi": "400", "reason": " "}, "reason", "required"),
        ({}, "__all__", "nothing to save"),
    ],
)
def test_an_impossible_value_is_refused_beside_its_field_with_nothing_lost(editor, typed, field, cause):
    before = sch_40().values()
    response = edit(editor, sch_40(), **typed)
    assert list(errors(response)) == [field] and cause in errors(response)[field]
    assert typed.items() <= as_drawn(response).items()
    assert (sch_40().values(), Change.objects.count()) == (before, 0)


def test_a_rating_within_the_makers_rounding_is_taken(editor):
    edit(editor, sch_40(), rating_psi="465 psi")
    assert sch_40().rating_psi == 465


def test_other_tables_refuse_what_a_design_could_not_use(editor):
    limit = Criterion.objects.get(criterion="working_pressure_limit")
    assert "from 1 to 100 % of rating" in errors(edit(editor, limit, value="120"))["value"]
    tank = Appurtenance.objects.get(appurtenance="Pressure tank 30-50")
    assert "low pressure, 60" in errors(edit(editor, tank, min_psi="60"))["design_psi"]


def test_what_names_a_row_cannot_be_changed_and_no_row_can_be_deleted(editor):
    pipe = sch_40()
    edit(editor, pipe, series="Other", nominal_in="7", note="Changed")
    assert sch_40().note == "Changed"
    assert editor.post(url(Pipe, "delete", pipe.pk), {"post": "yes"}).status_code == 403
    for model in (Criterion, SizeRule):
        edit(editor, model.objects.first(), retired="on", note="Changed")
        assert not model.objects.filter(retired=True)
        assert editor.get(url(model, "add")).status_code == 403


def test_a_new_pipe_joins_its_series_and_cannot_be_a_twin(editor):
    twin = NEW_PIPE | {"series": "pvc  sdr 41"}
    assert 'already has 4" PVC SDR 41 1120' in errors(add(editor, Pipe, **twin))["__all__"]
    add(editor, Pipe, **twin | {"material_code": "2120"})
    assert Lookup(live_tables()).pipe_row("PVC SDR 41", 4, "2120").rating_psi == 63


def test_a_new_kind_of_fitting_can_be_typed_in_a_worksheet(editor):
    add(
        editor,
        FittingLength,
        fitting="Ball valve",
        nominal_in="1 1/4",
        equivalent_length_ft="48",
        source="Maker",
    )
    tables = Lookup(live_tables())
    assert parse_fittings("2 x ball valve", tables) == [{"type": "ball_valve", "count": 2}]
    assert tables.fitting_length("ball_valve", 1.25, "IPS").equivalent_length_ft == 48


def test_a_price_is_picked_from_a_list(editor, office):
    add(editor, Price, office=office.pk, what="PVC Sch 40, 1-1/4 in, code 1120", price_usd="$1.15")
    assert Lookup(live_tables(office.pk)).price_usd("pipe", 1.25, "PVC Sch 40", "1120") == 1.15
    assert list(errors(add(editor, Price, price_usd="3"))) == ["what"]


@pytest.mark.parametrize(
    ("model", "typed", "found"),
    [
        (Pipe, "2 sdr 26 1120", ['2" PVC SDR 26 1120']),
        (Pipe, '1 1/4" pvc sch 120', ['1-1/4" PVC Sch 120 1120']),
        (FittingLength, "90° elbow 1.25 spears", ["1-1/4 in 90° elbow (Spears)"]),
    ],
)
def test_search_takes_ordinary_wording(editor, model, typed, found):
    assert [
        str(row) for row in editor.get(url(model, "changelist"), {"q": typed}).context["cl"].result_list
    ] == found


def test_a_change_records_who_before_after_and_why_and_reverts_only_itself(editor, people):
    edit(editor, sch_40(), rating_psi="400", reason="Derated by the state engineer")
    change = Change.objects.get()
    assert (change.by, change.before["rating_psi"], change.after["rating_psi"]) == (people.editor, 450, 400)
    history = text(editor.get(url(Pipe, "history", sch_40().pk), follow=True))
    for expected in ("Eli Editor", "Rating (psi): 450 → <strong>400", "Derated by the state engineer"):
        assert expected in history
    edit(editor, sch_40(), note="Later")
    confirm(editor, revert(editor, change))
    assert (sch_40().rating_psi, sch_40().note, Change.objects.count()) == (450, "Later", 3)
    assert editor.post(url(Change, "change", change.pk), {"reason": "Rewritten"}).status_code == 403


def test_a_revert_does_not_overwrite_a_later_change(editor):
    edit(editor, sch_40(), rating_psi="400")
    first = Change.objects.get()
    edit(editor, sch_40(), rating_psi="350")
    assert "changed again since, to 350" in text(revert(editor, first))


def test_reverting_an_addition_retires_the_row(editor):
    add(editor, Pipe, **NEW_PIPE)
    confirm(editor, revert(editor, Change.objects.get()))
    assert Lookup(live_tables()).pipe_row("PVC SDR 64", 4).status == "retired"


def test_an_edit_from_a_stale_page_is_refused_and_shows_the_other_value(editor):
    address = url(Pipe, "change", sch_40().pk)
    stale = as_drawn(editor.get(address))
    edit(editor, sch_40(), rating_psi="400")
    response = editor.post(address, stale | {"rating_psi": "420", "reason": "Mine"})
    assert ("Rating (psi) is 400" in errors(response)["__all__"], sch_40().rating_psi) == (True, 400)
    editor.post(address, as_drawn(response))
    assert sch_40().rating_psi == 420


def test_drafts_are_named_only_to_those_who_may_open_them(client, people, make_project):
    own, other = make_project(), make_project()
    Project.objects.filter(pk=other.pk).update(
        name="Elsewhere", office=Office.objects.exclude(pk=own.office_id).get()
    )
    client.force_login(people.admin)
    page = text(client.get(url(Pipe, "change", sch_40().pk)))
    assert "touches 2 drafts" in page and own.name in page and "1 other in Ripley" in page
    assert "Elsewhere" not in page
    assert "No draft's checks" in text(client.get(url(Pipe, "change", sch_40(24).pk)))
    client.force_login(people.editor)
    page = text(client.get(url(Pipe, "change", sch_40().pk)))
    assert "1 draft in Elkins" in page and own.name not in page


def test_a_new_row_that_drafts_would_read_is_saved_only_after_they_are_shown(editor, make_project):
    make_project("thrust-and-surge")
    typed = {"soil": "silt and clay", "depth_to_block_center_ft": "2.5", "allowable_bearing_psf": "600"}
    response = add(editor, SoilBearing, source="Test pit", **typed)
    assert "touches 1 draft" in text(response) and not Change.objects.exists()
    editor.post(url(SoilBearing, "add"), as_drawn(response))
    assert Lookup(live_tables()).soil_bearing("Silt and clay", 2.7).allowable_bearing_psf == 600


def test_an_edit_that_would_stop_a_project_opening_is_refused(editor, make_project):
    block = {
        "name": "End",
        "kind": "dead_end",
        "pipe": {"series": "PVC Sch 40", "nominal_in": 1},
        "bearing_psf": 700,
    }
    project = make_project(example("tank-to-drip") | {"thrust_blocks": [block]})
    cause = errors(edit(editor, sch_40(), rating_psi=""))["__all__"]
    assert "could no longer be worked out" in cause and project.name not in cause
    assert work_out(project).calculation.design.thrust_blocks[0].pipe.rating_psi == 450
    assert edit(editor, sch_40(24), rating_psi="").status_code == 302


@pytest.mark.parametrize("who", ["designer", "reader"])
def test_only_editors_reach_the_tables_admin(client, people, who):
    client.force_login(getattr(people, who))
    pk = sch_40().pk
    for address in (
        *(url(Pipe, view) for view in ("changelist", "add", "import")),
        *(url(Pipe, view, pk) for view in ("change", "history", "shipped")),
        url(Pipe, "export", "csv"),
        url(Change, "changelist"),
        url(Change, "held"),
        url(Change, "revert", 1),
    ):
        for response in (client.get(address), client.post(address)):
            assert response.status_code == 403 or "login" in response.url or "sign-in" in response.url


def test_of_two_editors_saving_the_same_row_at_once_one_is_told(transactional_db, people):
    address, sent = url(Pipe, "change", sch_40().pk), []
    for person, rating_psi in ((people.editor, "400"), (people.admin, "300")):
        client = Client()
        client.force_login(person)
        sent.append(
            partial(
                client.post,
                address,
                as_drawn(client.get(address)) | {"rating_psi": rating_psi, "reason": "Mine"},
            )
        )
    assert sorted(response.status_code for response in race(*sent)) == [200, 302]
    assert Change.objects.get().after["rating_psi"] == sch_40().rating_psi


def test_a_pipe_with_no_material_code_cannot_take_over_a_label(editor):
    twin = {"series": "PVC Sch 40", "nominal_in": "1", "material_code": "", "rating_psi": "4500"}
    found = errors(add(editor, Pipe, **NEW_PIPE | twin))
    assert "listed by its code: 1120" in found["material_code"]
    assert "over what the wall holds" in found["rating_psi"]


def test_the_one_row_form_asks_about_a_tenfold_slip(editor):
    row = sch_40()
    asked = edit(editor, row, rating_psi="45")
    assert "Has a digit or a decimal point slipped?" in text(asked)
    assert sch_40().rating_psi == 450
    again = editor.post(url(Pipe, "change", row.pk), as_drawn(asked))
    assert (again.status_code, sch_40().rating_psi) == (302, 45)
