"""Seeding, upgrades, and the tables that designs read."""

import csv
import shutil

import pytest
from django.core.management import call_command
from django.db import transaction

from apps.hydraulics.tables import Lookup, NotInTables
from apps.projects.loading import work_out
from apps.reference import changes, presets
from apps.reference.live import live_tables
from apps.reference.models import TABLES, Change, Edition, Pipe
from apps.reference.models.design import FittingLength, Price, SoilBearing
from apps.reference.models.lookup import LivestockWater, ValveCv
from apps.reference.models.pipes import Material, TemperatureFactor
from apps.reference.seeding import held_rows, seed
from apps.reference.shipped import shipped_tables
from tests.reference.helpers import add, confirm, edit, sch_40, text, url

pytestmark = pytest.mark.django_db


def live_rating_psi():
    return Lookup(live_tables()).pipe_row("PVC Sch 40", 1).rating_psi


@pytest.fixture
def upgrade(settings, tmp_path):
    """Start a later version, whose livestock fixture has `old` replaced with `new`."""
    settings.FIXTURES_DIR = shutil.copytree(settings.FIXTURES_DIR, tmp_path / "fixtures")

    def start(old, new):
        path = settings.FIXTURES_DIR / "livestock_water.csv"
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))
        seed()

    return start


def horse():
    return LivestockWater.objects.get(animal="Horse")


@pytest.mark.parametrize("model", [each for each in TABLES if each.fixture])
def test_every_shipped_row_is_loaded_with_its_source_and_passes_the_admins_checks(model, settings):
    with (settings.FIXTURES_DIR / f"{model.fixture}.csv").open(encoding="utf-8") as file:
        lines = list(csv.DictReader(file))
    rows = list(model.objects.order_by("pk"))
    assert [(row.source, row.note) for row in rows] == [
        (each["source"], each.get("note", "")) for each in lines
    ]
    assert [(str(row), faults) for row in rows if (faults := changes.faults(row))] == []


def test_wall_ratios_and_formula_ratings_are_those_tabulated(settings):
    with (settings.FIXTURES_DIR / "pipes.csv").open(encoding="utf-8") as file:
        for pipe, line in zip(Pipe.objects.order_by("pk"), csv.DictReader(file), strict=True):
            assert (pipe.od_to_wall_ratio or 0) == float(line["od_to_wall_ratio"] or 0)
            assert (pipe.formula_rating_psi or 0) == pytest.approx(
                float(line["formula_rating_psi"] or 0), abs=0.11
            )


def test_a_new_database_holds_the_shipped_tables():
    assert list(live_tables()) == list(shipped_tables())


def test_unchanged_tables_cost_one_query(django_assert_num_queries):
    first = live_tables()
    with django_assert_num_queries(1):
        assert live_tables(7) is first
    with django_assert_num_queries(1):
        seed()


def test_an_edit_is_read_at_once_and_forgotten_when_it_is_rolled_back():
    for rating_psi in (300, 200):
        with transaction.atomic():
            Pipe.objects.filter(pk=sch_40().pk).update(rating_psi=rating_psi)
            assert live_rating_psi() == rating_psi
            transaction.set_rollback(True)
    assert live_rating_psi() == 450


def test_an_edited_figure_is_not_credited_to_the_publication_alone(editor):
    edit(editor, sch_40(), rating_psi="400")
    assert Lookup(live_tables()).pipe_row("PVC Sch 40", 1).source.endswith("table, edited locally")


def test_a_thicker_wall_changes_the_ratio_that_surge_uses(editor):
    edit(editor, sch_40(), min_wall_in="0.15", inside_diameter_in="1.015")
    assert Lookup(live_tables()).pipe_row("PVC Sch 40", 1).od_to_wall_ratio == 8.77  # 1.315 / 0.15


def test_an_office_pays_its_own_price_and_otherwise_everyones(office):
    Price.objects.create(item="concrete", price_usd=150)
    Price.objects.create(item="drain", price_usd=20)
    Price.objects.create(item="concrete", price_usd=180, office=office)
    own, other = Lookup(live_tables(office.pk)), Lookup(live_tables(office.pk + 1))
    assert (own.price_usd("concrete"), own.price_usd("drain"), other.price_usd("concrete")) == (180, 20, 150)


def test_a_retired_length_gives_way_to_the_next_table_and_the_last_one_still_answers():
    elbows = FittingLength.objects.filter(fitting="elbow_90")
    elbows.filter(publication="workbook").update(retired=True)
    assert Lookup(live_tables()).fitting_length("elbow_90", 4, "IPS").equivalent_length_ft == 11.4  # Spears
    elbows.update(retired=True)
    assert Lookup(live_tables()).fitting_length("elbow_90", 4, "IPS").equivalent_length_ft == 10.6
    assert "elbow_90" not in presets.offered_fittings()


def test_a_retired_depth_or_temperature_falls_to_the_safe_side():
    SoilBearing.objects.filter(soil="Dense sand", depth_to_block_center_ft__lte=4).exclude(
        depth_to_block_center_ft=3
    ).update(retired=True)
    TemperatureFactor.objects.filter(material="PVC", temperature_f=80).update(retired=True)
    tables = Lookup(live_tables())
    assert [tables.soil_bearing("Dense sand", ft).allowable_bearing_psf for ft in (2, 4)] == [1200, 1800]
    assert tables.derating("PVC", 78).factor == 0.75


@pytest.mark.parametrize("example", ["tank-to-drip", "thrust-and-surge", "spring-to-troughs"])
def test_a_draft_opens_with_every_row_retired(make_project, example):
    project = make_project(example)
    for model in (Pipe, Material, FittingLength, SoilBearing, TemperatureFactor):
        model.objects.update(retired=True)
    assert work_out(project).results.status in ("pass", "warn", "fail")
    assert presets.soil_table().soils == []


def test_presets_offer_the_valves_of_this_size_and_nothing_retired():
    def offered():
        return {each.name: (each.unit, each.value, each.kind) for each in presets.loss_presets(1)}

    assert offered()["True Union 2000 ball valve"] == ("cv", 120, "other")
    assert offered()["Disc filter"] == ("psi", 5, "filter")
    assert offered()["90° elbow"] == ("k", 0.65, "other")
    ValveCv.objects.filter(nominal_in=1).update(retired=True)
    assert "True Union 2000 ball valve" not in offered()
    silt = presets.soil_table().soils[3]
    assert (silt.name, silt.friction_angle_deg, silt.bearing_psf) == ("Silt and clay", 25, [500, 700, 950])


def test_neither_a_restart_nor_an_upgrade_of_other_rows_undoes_an_edit(editor, upgrade):
    edit(editor, horse(), high_gal_per_day="18")
    seed()
    upgrade("Stocker,6,14", "Stocker,7,14")
    assert (horse().high_gal_per_day, held_rows()) == (18, [])


def test_an_upgrade_corrects_adds_and_retires_untouched_rows_on_the_record(upgrade):
    upgrade("Horse,8,14,Crawford County Conservation District\nSheep or goat", "Horse,9,15,Later\nLlama")
    assert (horse().low_gal_per_day, horse().source) == (9, "Later")
    assert LivestockWater.objects.get(animal="Sheep or goat").retired
    assert {(each.label, each.by) for each in Change.objects.all()} == {
        ("Horse", None),
        ("Llama", None),
        ("Sheep or goat", None),
    }


def test_an_upgrade_keeps_and_lists_an_edited_row_until_the_admin_takes_the_new_values(editor, upgrade):
    edit(editor, horse(), high_gal_per_day="18")
    upgrade("Horse,8,14", "Horse,9,15")
    assert (horse().low_gal_per_day, horse().high_gal_per_day) == (8, 18)
    assert "new values for 1 row that an admin had edited" in text(editor.get(url(Pipe, "changelist")))
    assert "High daily need (gal): yours 18, shipped <strong>15" in text(editor.get(url(Change, "held")))
    confirm(editor, editor.get(url(LivestockWater, "shipped", horse().pk)))
    assert (horse().low_gal_per_day, horse().high_gal_per_day, held_rows()) == (9, 15, [])


def test_an_admins_own_row_is_kept_when_a_version_ships_its_twin(editor, upgrade):
    add(editor, LivestockWater, animal="llama", low_gal_per_day="4", high_gal_per_day="5", source="A vet")
    upgrade("Horse,", "Llama,2,3,Later\nHorse,")
    (llama,) = held_rows()
    editor.post(url(Change, "held"), {"keep": f"livestockwater-{llama.pk}"})
    upgrade("Stocker,6", "Stocker,7")
    llama.refresh_from_db()
    assert (llama.animal, llama.high_gal_per_day, held_rows()) == ("llama", 5, [])


def test_a_pipe_named_without_its_compound_is_the_same_pipe_once_retired():
    Pipe.objects.filter(series="PVC Sch 40", material_code__in=["1120", "2110"]).update(retired=True)
    Pipe.objects.filter(series="PE Sch 40", material_code="2306").update(retired=True)
    tables = Lookup(live_tables())
    assert tables.pipe_row("PVC Sch 40", 1).material_code == "1120"
    with pytest.raises(NotInTables, match="several compounds"):
        tables.pipe_row("PE Sch 40", 1)  # None of its compounds was ever the obvious one.


def test_the_command_loads_the_tables_and_keeps_an_admins_edit(db, capsys):
    Pipe.objects.filter(series="PVC Sch 40", nominal_in=1).update(note="Looked over")
    Edition.objects.update(fixtures_sha256="")
    call_command("loadtables")
    assert "up to date" in capsys.readouterr().out
    assert Edition.objects.get().fixtures_sha256
    assert Pipe.objects.filter(note="Looked over").exists()
