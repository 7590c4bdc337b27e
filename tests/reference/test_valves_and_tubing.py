"""Foot valves, strainers, large valves, the pitless adapter and Table 1b's second pressure class."""

import pytest

from apps.hydraulics import formulas
from apps.hydraulics.tables import Lookup
from apps.projects.parsing import match_pipe, parse_fittings
from apps.reference.live import live_tables
from apps.reference.models import Edition
from apps.reference.models.design import FittingLength
from apps.reference.models.pipes import Pipe
from apps.reference.seeding import held_rows, seed
from apps.reference.shipped import shipped_tables
from tests.reference.helpers import add, edit

SIZES_IN = (0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 8, 10, 12)


def length_ft(wording, nominal_in, tables=None):
    lookup = Lookup(tables or shipped_tables())
    (fitting,) = parse_fittings(wording, lookup)
    return lookup.fitting_length(fitting["type"], nominal_in, "IPS").equivalent_length_ft


@pytest.mark.parametrize("wording", ["gate", "check", "foot valve", "hinged foot valve", "strainer"])
def test_every_size_to_12_in_has_a_length(wording):
    assert all(length_ft(wording, nominal_in) > 0 for nominal_in in SIZES_IN)


@pytest.mark.parametrize(
    ("wording", "nominal_in", "k"),
    [
        ("gate valve", 12, 8 * 0.013),
        ("check valve", 6, 100 * 0.015),
        ("Foot valve with strainer", 2, 420 * 0.019),
        ("flapper foot valve", 8, 75 * 0.014),
        ("basket strainer", 6, 891 * 6.065**4 / 630**2),
    ],
)
def test_a_length_of_pvc_loses_what_its_k_does_or_a_little_more(wording, nominal_in, k):
    lookup = Lookup(shipped_tables())
    pipe = lookup.pipe(lookup.pipe_row("PVC Sch 40", nominal_in))
    bore_in = pipe.inside_diameter_in
    flow_gpm = 5 * bore_in**2 / 0.4085
    loss_ft = formulas.friction_ft(flow_gpm, bore_in, pipe.design_c, length_ft(wording, nominal_in))
    assert 1 <= loss_ft / (k * 5**2 / 64.4) <= 1.2


@pytest.mark.parametrize("wording", ["Pitless adapter", "pitless", "1 x PITLESS ADAPTOR"])
def test_a_pitless_adapter_counts_as_an_angle_valve(wording):
    assert length_ft(wording, 1.5) == 22  # form 430 C's example


@pytest.mark.parametrize(
    ("wording", "rating_psi"),
    [
        ("1/2 blue stripe", 42),
        ("1 drip tubing", 42),
        ("1 blue stripe 42 psi", 42),
        ("1 blue stripe 21 psi", 21),
        ('1/2" LLDPE blue stripe tubing', 42),
        ('1/2" LLDPE blue stripe tubing 21 psi', 21),
        ("2 oval hose", 21),
        ("1-1/2 oval hose 42 psi", 42),
    ],
)
def test_tubing_is_the_first_class_unless_the_second_is_asked_for(wording, rating_psi):
    assert match_pipe(wording, Lookup(shipped_tables())).rating_psi == rating_psi


def test_a_file_that_names_only_the_series_keeps_its_pipe():
    lookup = Lookup(shipped_tables())
    assert lookup.pipe_row("LLDPE blue stripe tubing", 0.5).rating_psi == 42
    assert lookup.pipe_row("LLDPE oval hose", 2).rating_psi == 21


def test_an_older_database_gains_the_rows_and_keeps_what_admins_entered(editor):
    FittingLength.objects.filter(publication="crane").delete()
    Pipe.objects.filter(series__endswith=" psi").delete()
    Edition.objects.update(fixtures_sha256="an older version's")
    add(
        editor, FittingLength, fitting="Foot valve", nominal_in="2", equivalent_length_ft="48", source="Maker"
    )
    edit(editor, Pipe.objects.get(series="LLDPE oval hose", nominal_in=2), rating_psi="20")
    seed()
    tables = live_tables()
    assert [length_ft("foot valve", size_in, tables) for size_in in (2, 6)] == [48, 212]  # 420 × 6.065 / 12
    ratings = [match_pipe(text, Lookup(tables)).rating_psi for text in ("2 oval hose", "2 oval hose 42 psi")]
    assert (ratings, held_rows()) == ([20, 42], [])
