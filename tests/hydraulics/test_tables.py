"""How the reference tables are read."""

import pytest

from apps.projects.designfile.errors import DesignError
from tests.designs import gravity, line, pipe, segment, solved
from tests.hydraulics.hand import typed_pipe


def laid(chosen, **more):
    return solved(line(gravity(), segment(pipe=chosen, **more))).segments[0]


@pytest.mark.parametrize(
    ("chosen", "c_factor"),
    [
        (pipe(1, "PVC Sch 40"), 130),
        (pipe(1.25, "PVC Sch 40"), 140),
        (pipe(2.5, "PVC Sch 40"), 140),
        (typed_pipe(nominal_in=2.75), 140),
        (pipe(3, "PVC Sch 40"), 150),
        (pipe(1, "PE DR 11", material_code="4710"), 130),
        (pipe(4, "PE DR 11", material_code="4710"), 140),
        (pipe(1, "Galvanized steel Sch 40"), 100),
        (pipe(4, "Galvanized steel Sch 40"), 100),
        (pipe(1.5, "PVC layflat hose"), 120),
        (pipe(2, "PVC layflat hose"), 130),
        (pipe(3, "PVC layflat hose"), 140),
        (typed_pipe(material="pvc", nominal_in=4), 150),
    ],
)
def test_c_is_the_lesser_of_the_materials_and_the_size_rules(chosen, c_factor):
    assert laid(chosen).segment.c_factor == c_factor


def test_a_typed_c_overrides_the_tables_and_is_marked():
    found = laid(pipe(), c_factor=155).segment
    assert (found.c_factor, found.c_typed) == (155, True)


def test_an_unknown_material_must_have_its_c_typed():
    with pytest.raises(DesignError, match="c_factor"):
        laid(typed_pipe(material="Bamboo"))


@pytest.mark.parametrize(
    ("chosen", "fitting", "length_ft"),
    [
        (pipe(1, "PVC Sch 40"), "elbow_90", 2.7),
        (pipe(1, "PVC Sch 40"), "tee_run", 1.7),
        (pipe(8, "PVC Sch 40"), "elbow_90", 21),
        (pipe(3, "PVC Sch 40"), "swing_check_valve_open", 25.5),
        (pipe(1, "PVC Sch 40"), "swing_check_valve_open", 8.74),
        (pipe(1, "CPVC CTS SDR 11"), "elbow_90", 2.62),
        (pipe(1, "CPVC CTS SDR 11"), "hydrant_with_stem", 29.8),
    ],
    ids=[
        "the workbook first",
        "then Spears before the CTS table",
        "Spears before the CPVC manual",
        "then the CPVC manual",
        "the CTS table last",
        "but first for tube sizes",
        "which fall back on the workbook",
    ],
)
def test_fitting_lengths_are_read_from_the_first_table_that_has_one(chosen, fitting, length_ft):
    assert laid(chosen, fittings=[{"type": fitting}]).fitting_length_ft == length_ft


@pytest.mark.parametrize("chosen", [pipe(8, "PVC Sch 40"), typed_pipe(nominal_in=1.75)])
def test_a_fitting_between_or_past_the_tabulated_sizes_must_be_typed(chosen):
    with pytest.raises(DesignError, match="no table has an equivalent length"):
        laid(chosen, fittings=[{"type": "globe_valve_open"}])


@pytest.mark.parametrize(
    ("chosen", "modulus_psi"),
    [
        (pipe(), 400_000),
        (pipe(1, "PE SIDR 9", material_code="3408"), 110_000),
        (pipe(1, "PE SIDR 9", material_code="4710"), 150_000),
        (typed_pipe(modulus_psi=420_000), 420_000),
    ],
)
def test_the_modulus_goes_by_compound_where_one_is_listed(chosen, modulus_psi):
    assert laid(chosen).segment.pipe.modulus_psi == modulus_psi


def test_a_series_sold_in_several_compounds_is_never_guessed():
    with pytest.raises(DesignError, match="material_code"):
        laid(pipe(1, "PE SIDR 9"))
