"""What is suggested, and what is said when nothing passes. Figures are worked by hand."""

import json
from dataclasses import replace
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from apps.hydraulics.rows import PriceRow
from apps.hydraulics.sizing.suggest import NoHeadLimit
from apps.hydraulics.tables import Tables
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.sizes import suggest_sizes
from apps.reference.shipped import shipped_tables
from tests.designs import example, gravity, line, outlet, pipe, pressure, pump, segment, worked


def run(name="Main", length_ft=1000, end_ft=100, gpm=10, psi=10, size=2, **more):
    """At 10 gpm, 1,000 ft of Sch 40 loses 72.2 ft in 1 in, 16.5 in 1-1/4, 7.8 in 1-1/2 and 2.3 in 2."""
    more = {"pipe": pipe(size, "PVC Sch 40"), "outlet": outlet(gpm, psi) if gpm else None} | more
    return segment(name, length_ft, end_ft, **more)


def suggested(design, tables=None):
    return suggest_sizes(calculate(io.parse(design), tables or shipped_tables()), 0)


def sizes(design, tables=None):
    return [choice.after.nominal_in for choice in suggested(design, tables).choices]


def obstacle(design):
    (found,) = suggested(design).obstacles
    return found


def priced(prices):
    keys = {"item": "pipe", "series": "PVC Sch 40", "material_code": "1120"}
    return Tables(
        [*shipped_tables(), *(PriceRow(nominal_in=s, price_usd=p, **keys) for s, p in prices.items())]
    )


@pytest.mark.parametrize(
    ("spare_ft", "size", "set_by"),
    [(300, 1, "Velocity"), (20, 1.25, "Head"), (8, 1.5, "Head"), (7, 2, "Head")],
)
def test_one_run_gets_the_smallest_size_that_its_head_allows(spare_ft, size, set_by):
    (choice,) = suggested(line(gravity(123.1 + spare_ft), run())).choices
    assert (choice.after.nominal_in, choice.set_by) == (size, set_by)


def test_no_size_under_half_an_inch_is_suggested():
    assert sizes(line(gravity(), run(gpm=0.1))) == [0.5]


def test_equal_runs_put_the_larger_pipe_upstream():
    rows = [run(f"S{n}", 250, gpm=0) for n in range(3)] + [run("End", 250)]
    assert sizes(line(gravity(123.1 + 50), *rows)) == [1.25, 1.25, 1, 1]


def test_a_row_with_no_length_takes_the_size_of_the_pipe_beside_it():
    valve = {"fittings": [{"type": "elbow_90"}], "gpm": 0}
    rows = run("Inlet", 0, 143.1, **valve), run(gpm=0), run("Hydrant", 0, fittings=[{"type": "elbow_90"}])
    assert sizes(line(gravity(150), *rows)) == [1.25, 1.25, 1.25]


def test_a_design_exactly_on_its_limit_passes():
    assert sizes(line(pressure(100, 10, 10), run(length_ft=0))) == [2]


def test_a_retired_size_is_not_suggested():
    retired = "pipes|PVC Sch 40|1.25|1120"
    tables = Tables(replace(row, status="retired") if row.tag == retired else row for row in shipped_tables())
    assert sizes(line(gravity(143.1), run(pipe=pipe(1.25, "PVC Sch 40", material_code="1120"))), tables) == [
        1.5
    ]


def test_a_larger_size_that_costs_less_is_taken():
    (choice,) = suggested(line(gravity(300), run()), priced({1: 0.9, 1.25: 0.8, 2: 1.5})).choices
    assert (choice.after.nominal_in, choice.cost_before, choice.cost_after) == (1.25, 1500, 800)


def test_a_price_for_only_the_present_size_does_not_make_it_the_cheapest():
    suggestion = suggested(line(gravity(300), run()), priced({2: 1.5}))
    assert (suggestion.priced, suggestion.cost_after) == (False, 1000)
    assert suggestion.caveats == ['Prices were not used, because there is none for 1" PVC Sch 40.']


def test_sizes_that_were_only_tried_are_not_sealed_with_the_design():
    calculation = worked(line(gravity(), run()))
    suggest_sizes(calculation, 0)
    assert [row.nominal_in for row in calculation.sealed_file().reference.pipes] == [2]


@pytest.mark.parametrize(
    "limit",
    [
        {"head_limit_ft": 40},
        {"curve": [[0, 60], [20, 20]]},
        {"curve": [[0, 300], [20, 200]], "head_limit_ft": 40},
        {"high_psi": 18},
    ],
)
def test_a_pump_is_sized_against_its_curve_its_typed_limit_or_its_relief_valve(limit):
    assert sizes(line(pump(100, **limit), run())) == [1.25]


def test_a_pump_needs_a_limit_only_if_a_row_may_change():
    with pytest.raises(NoHeadLimit):
        suggested(line(pump(100), run()))
    assert sizes(line(pump(100), run(locked=True))) == [2]


WELL = {"ground_elevation_ft": 100, "depth_to_water_ft": 20, "drawdown_ft": 10, "yield_gpm": 10}
HYDRANT = [{"type": "hydrant_with_stem"}]


@pytest.mark.parametrize(
    ("design", "code", "says"),
    [
        (
            line(pressure(100, 30, 50), run(end_ft=169.3)),
            "delivery",
            "at least 40.1 psi at the source, which gives 30",
        ),
        (
            line(gravity(200), run(profile=[[400, 206.05]])),
            "negative_pressure",
            "station 4+00 needs the source at least 6.1 ft",
        ),
        (line(pump(100, head_limit_ft=20), run(psi=20.02)), "pump_curve", "at least 46.3 ft from the pump"),
        (line(pump(100, curve=[[0, 90], [8, 60]]), run()), "pump_curve", "curve ends at 8 gpm"),
        (line(pump(None, well=WELL), run()), "well_yield", "over the 8 available"),
        (
            line(pressure(), run(psi=20.05, reducing_valve_psi=15)),
            "delivery",
            "valve on Main set to at least 20.1",
        ),
        (line(gravity(400), run(pipe=pipe())), "working_pressure", "129.9 psi at station 10+00"),
        (line(gravity(400), run(pipe=pipe())), "working_pressure", "PVC SDR 21 allows 144.0"),
        (line(gravity(), run(), temperature_f=150), "working_pressure", "above 140 °F"),
        (line(gravity(), run(size=0.75, locked=True)), "velocity", "6.0 ft/s, over 5"),
        (line(gravity(150), run(size=1, locked=True)), "delivery", "Main loses 72.2 ft. Unlock"),
        (line(gravity(), run(size=1, gpm=20, fittings=HYDRANT)), "velocity", "type a length for its hydrant"),
    ],
)
def test_when_no_sizes_pass_it_says_which_check_and_what_would_meet_it(design, code, says):
    design["pipelines"][0]["source"] = {
        k: v for k, v in design["pipelines"][0]["source"].items() if v is not None
    }
    found = obstacle(design)
    assert found.code == code
    assert says in found.message


def test_a_surge_row_that_follows_a_segment_must_still_pass():
    # 1 in SDR 26 adds 45 psi to 110 static, and passes; with 140 typed it takes 1-1/2 in (19 psi).
    design = line(pressure(100, 100, 110), run(pipe=pipe()))
    surge = {"name": "Stop", "follows": {"pipeline": "Line", "segment": "Main"}}
    assert sizes(design | {"surge_checks": [surge]}) == [1]
    assert sizes(design | {"surge_checks": [surge | {"working_psi": 140}]}) == [1.5]
    found = obstacle(design | {"surge_checks": [surge | {"working_psi": 170}]})
    assert found.code == "surge" and "heavier class" in found.message


def size_command(tmp_path, design):
    path = tmp_path / "design.json"
    path.write_text(json.dumps(design))
    out, err = StringIO(), StringIO()
    call_command("size", str(path), stdout=out, stderr=err)
    return json.loads(out.getvalue()), err.getvalue()


def test_the_command_changes_the_sizes_and_nothing_else(db, tmp_path):
    expected = line(gravity(143.1), run(size=1.25))
    assert size_command(tmp_path, line(gravity(143.1), run(size=4))) == (expected, "")


def test_the_command_leaves_a_pipeline_that_cannot_pass_and_says_why(db, tmp_path):
    design = line(gravity(110), run())
    printed, notes = size_command(tmp_path, design)
    assert printed == design
    assert notes.startswith("Pipeline “Line”: no sizes pass") and "Delivery at “Main”" in notes


def test_the_command_refuses_a_pump_with_no_head_limit(db, tmp_path):
    with pytest.raises(CommandError, match=r"Pipeline 1 .*source: .*head_limit_ft") as refusal:
        size_command(tmp_path, example("pump-to-hydrant"))
    assert refusal.value.returncode == 2
