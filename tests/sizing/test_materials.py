import json
import random

import pytest
from django.conf import settings

from apps.hydraulics.rows import PriceRow
from apps.hydraulics.tables import Tables
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate, calculate_sealed
from apps.projects.designfile.output import results_document
from apps.reference.shipped import shipped_tables
from tests.designs import document, gravity, line, outlet, pipe, pressure, pump, segment, worked

SDR_26 = '2" PVC SDR 26, 160 psi'


def listed(design, group=None):
    items = worked(design).materials.items
    return {item.description: item.quantity for item in items if group in (None, item.group)}


def fittings(**counts):
    return [{"type": kind, "count": count} for kind, count in counts.items()]


def test_pipe_is_measured_along_the_slope_and_summed_by_size():
    # Two 5-12-13 triangles, then 100 ft on the level.
    rows = segment("Hill", 240, 100, profile=[[120, 150]]), segment("Flat", 100, 100)
    assert listed(line(pressure(), *rows), "Pipe") == {SDR_26: 360}


def test_a_drop_pipe_is_as_long_as_it_was_typed():
    source = {"kind": "pump", "efficiency_pct": 60}
    source["well"] = {"ground_elevation_ft": 100, "depth_to_water_ft": 100, "drawdown_ft": 20}
    assert listed(line(source, segment("Well to barn", 300, 100)), "Pipe") == {SDR_26: 300}


def test_scatter_in_a_close_survey_does_not_lengthen_the_pipe():
    chance = random.Random(1)
    profile = [[x, 100 + chance.gauss(0, 1)] for x in range(1, 1000)]
    assert listed(line(pressure(), segment(profile=profile)))[SDR_26] == 1001


@pytest.mark.parametrize(
    ("main", "left", "right"),
    [
        ({}, {}, {}),
        ({"tee_run": 1}, {}, {}),
        ({}, {"tee_branch": 1}, {"tee_run": 1}),
        ({}, {"tee_branch": 1}, {}),
    ],
)
def test_a_fork_takes_one_tee_however_its_losses_are_listed(main, left, right):
    rows = (
        segment("Main", fittings=fittings(**main)),
        segment("Left", pipe=pipe(1), fittings=fittings(**left), outlet=outlet()),
        segment("Right", fittings=fittings(**right), **{"from": "Main"}),
    )
    expected = {'2" PVC tee': 1, '2" × 1" PVC reducer': 1, '2" PVC end cap': 1}
    assert listed(line(pressure(), *rows), "Fittings") == expected


def test_valves_devices_and_the_tank_are_listed_and_an_entrance_is_not():
    row = segment(
        fittings=fittings(gate_valve_open=2, sudden_entrance=1),
        losses=[{"name": "Disc filter", "psi": 5}],
        reducing_valve_psi=80,
        outlet={"flow_gpm": 10, "tank": {"low_psi": 30, "high_psi": 50}},
    )
    # 55 psi is 127.05 ft, and friction 1.8 ft. A 30-50 tank gives 29.5% of its volume.
    assert listed(line(pump(), row)) == {
        SDR_26: 1000,
        '2" gate valve': 2,
        '2" reducing valve, set to 80 psi': 1,
        'Disc filter, on 2" pipe': 1,
        "Pump, 10 gpm at 129 ft": 1,
        "Pressure tank, at least 34 gal, 30-50 psi": 1,
    }


def test_concrete_is_for_the_blocks_that_are_required():
    block = {"pipe": pipe(), "kind": "dead_end", "bearing_psf": 700}
    blocks = [block | {"name": f"B{psi}", "pressure_psi": psi} for psi in (20, 25, 100, 110)]
    expected = {"Block at a dead end, 12 × 12 in, 12 in thick": 3, "Concrete": 0.12}
    assert listed(document(thrust_blocks=blocks)) == expected


def test_a_total_is_given_only_when_every_line_has_a_price_and_prices_are_sealed():
    file = io.parse(line(gravity(100), segment(flow_gpm=5, fittings=fittings(elbow_90=3))))
    prices = [
        PriceRow(item="pipe", series="PVC SDR 26", nominal_in=2, material_code="1120", price_usd=1.125),
        PriceRow(item="elbow_90", nominal_in=2, price_usd=4.10),
    ]
    for count, priced_usd, total_usd in ((0, None, None), (1, 1125, None), (2, 1137.30, 1137.30)):
        sealed = calculate(file, Tables([*shipped_tables(), *prices[:count]])).sealed_file()
        materials = results_document(calculate_sealed(io.read(io.write(sealed))))["materials"]
        assert (materials["priced_usd"], materials["total_usd"]) == (priced_usd, total_usd)


@pytest.mark.parametrize(
    ("fittings", "note"), [([], "1 added for forks that list no tee"), ([{"type": "tee_run"}], "")]
)
def test_a_tee_that_no_row_lists_is_explained(fittings, note):
    design = line(pressure(), segment(), segment("A", fittings=fittings), segment("B", **{"from": "Main"}))
    (tee,) = (item for item in worked(design).materials.items if item.description.endswith("tee"))
    assert (tee.quantity, tee.note) == (1, note)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("emitter", {"Lateral of 4 emitters, each 0.5 gpm at 10 psi": 1}),
        ("trough", {"Trough, 0.5 gpm at 10 psi": 4}),
    ],
)
def test_a_laterals_emitters_are_one_item_and_its_troughs_are_counted(kind, expected):
    design = line(pressure(), segment(lateral_outlets=4, outlet=outlet(2, kind=kind)))
    assert listed(design, "Pumps, tanks and outlets") == expected


@pytest.mark.parametrize("path", sorted((settings.FIXTURES_DIR / "examples").iterdir()), ids=lambda p: p.stem)
def test_each_shipped_example_says_that_it_is_one_and_has_the_verdict_that_it_claims(path):
    calculation = worked(json.loads(path.read_text()))
    assert calculation.file.project.name.startswith("Example: ")
    assert calculation.results.status == ("fail" if "fails" in path.stem else "pass")
    assert not any(block.gone for block in calculation.design.thrust_blocks)
