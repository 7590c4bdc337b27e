"""Designs that look sound and are not.

Each gets an engineer's verdict, and the way out that it is told works.
"""

import json
import re

import pytest
from pytest import approx

from apps.hydraulics.findings import findings
from tests.designs import DATA, pipe, worked


def unsafe(name):
    return json.loads((DATA / "unsafe" / f"{name}.json").read_text())


def found(design):
    return {(each.code, each.status) for each in findings(worked(design).results)}


def told(design, code, pattern):
    """What each message of this code says at the pattern's one group."""
    messages = [each.message for each in findings(worked(design).results) if each.code == code]
    return [re.search(pattern, message)[1] for message in messages]


def number(design, code, pattern):
    return float(told(design, code, pattern)[0])


def rows(design, pipeline=0):
    return design["pipelines"][pipeline]["segments"]


def source(design):
    return design["pipelines"][0]["source"]


def on_its_own_row(design, setting_psi):
    last = rows(design)[-1]
    stub = {
        "name": "Valve",
        "pipe": last["pipe"],
        "length_ft": 0,
        "end_elevation_ft": last["end_elevation_ft"],
    }
    rows(design).append(stub | {"outlet": last.pop("outlet"), "reducing_valve_psi": setting_psi})


def deeper(design):
    design["thrust_blocks"][0]["cover_ft"] = number(design, "thrust_block", r"Give it ([\d.]+) ft of cover")


def restrained(design):
    design["thrust_blocks"][0]["joints"] = "restrained"


def heavier_drop_pipe(design):
    (series,) = told(design, "working_pressure", r"allowed\. (.+) allows [\d.]+\.$")
    rows(design)[0]["pipe"]["series"] = series
    source(design)["curve"] = [[0, 500], [5, 480], [9, 300]]


def more_pressure(design):
    psi = number(design, "delivery", r"must supply ([\d.]+) psi") + 0.05
    source(design).update(low_psi=psi, high_psi=psi)


def larger_lateral(design):
    assert told(design, "delivery", r"Larger pipe would do it: (\w+)") == ["Lateral"]
    rows(design)[0]["pipe"] = pipe(2, "PVC Sch 40")


def valve_at_the_trough(design):
    on_its_own_row(design, number(design, "outlet_pressure", r"and ([\d.]+) psi;"))


def rated_float_valve(design):
    rows(design)[-1]["outlet"]["max_psi"] = 150


def flow_limit(design):
    source(design)["flow_limit_gpm"] = number(design, "pump_runout", r"flow limit of ([\d.]+) gpm")


def larger_main(design):
    rows(design)[0]["pipe"]["nominal_in"] = number(design, "pump_runout", r"\((\d+) in is enough")
    source(design)["curve"].append([1100, 40])  # or it would be told that it runs off its curve


def working_pressure(design):
    rows(design)[-1]["pipe"]["working_psi"] = 15


def relief_at_the_well_head(design):
    source(design)["relief_elevation_ft"] = 1000
    assert ("working_pressure", "fail") in found(design)  # 140 psi on pipe that allows 115.2
    source(design)["high_psi"] = 85


def relief_valve(design):
    source(design).update(
        high_psi=number(design, "relief_needed", r"and (\d+) psi"), relief_elevation_ft=1000
    )


def lower_summit(design):
    rows(design)[0]["profile"][1][1] -= number(design, "air_lock", r"Lay the pipe ([\d.]+) ft lower")


def higher_switch(design):
    cut_in_psi = number(design, "delivery", r"Raise the cut-in to ([\d.]+) psi")
    rows(design)[1]["outlet"]["tank"].update(low_psi=cut_in_psi, high_psi=cut_in_psi + 20)


def valve_at_the_tank(design):
    on_its_own_row(design, number(design, "tank_pressure", r"valve set to (\d+) psi"))
    design["pipelines"][1]["source"]["segment"] = "Valve"


def regulators(design):
    for row, psi in zip(
        rows(design, 1)[1:], told(design, "outlet_pressure", r"between ([\d.]+)"), strict=True
    ):
        row["reducing_valve_psi"] = float(psi)


def shorter_rows(design):
    rows(design)[-1].update(length_ft=225, lateral_outlets=225, end_elevation_ft=1002)
    rows(design)[-1]["outlet"]["flow_gpm"] = 1.5


CASES = [
    ("block-out-of-the-ground", {("thrust_block", "warn")}, [deeper, restrained]),
    (
        "drop-pipe-remedy",
        {("working_pressure", "fail"), ("surge", "warn"), ("pump_unselected", "warn")},
        [heavier_drop_pipe],
    ),
    ("falling-lateral", {("delivery", "fail")}, [more_pressure, larger_lateral]),
    ("float-valve-at-139-psi", {("outlet_pressure", "warn")}, [valve_at_the_trough, rated_float_valve]),
    ("pump-overdraws-well", {("pump_runout", "fail"), ("tank_size", "warn")}, [flow_limit]),
    ("pump-runs-too-fast", {("pump_runout", "fail"), ("surge", "warn")}, [flow_limit, larger_main]),
    ("regulated-tape", {("working_pressure", "fail"), ("surge", "warn")}, [working_pressure]),
    ("relief-on-a-well", {("relief_place", "warn")}, [relief_at_the_well_head]),
    ("stuck-switch", {("relief_needed", "warn")}, [relief_valve]),
    ("summit-cleared-by-an-inch", {("air_lock", "warn")}, [lower_summit]),
    (
        "tank-and-high-trough",
        {("tank_pressure", "fail"), ("delivery", "fail"), ("pump_runout", "warn")},
        [higher_switch],
    ),
    ("tank-with-no-switch", {("tank_pressure", "fail")}, [valve_at_the_tank]),
    ("tape-with-no-regulator", {("outlet_pressure", "warn")}, [regulators]),
    ("uneven-tape", {("uniformity", "warn")}, [shorter_rows]),
]


@pytest.mark.parametrize(
    ("name", "verdict", "way_out"),
    [
        pytest.param(name, verdict, way, id=f"{name}-{way.__name__}")
        for name, verdict, ways in CASES
        for way in ways
    ],
)
def test_it_gets_its_verdict_and_passes_once_the_way_out_is_taken(name, verdict, way_out):
    design = unsafe(name)
    assert found(design) == verdict
    way_out(design)
    assert found(design) == set()


def test_a_curve_that_rises_to_a_peak_passes_in_any_order_with_its_peak_as_static_head():
    design = unsafe("drooping-curve")
    source(design)["curve"].reverse()
    assert found(design) == set()
    assert worked(design).results.pipelines[0].segments[0].max_psi == approx(151 / 2.31)


def test_a_drop_pipe_is_never_told_to_use_a_reducing_valve():
    assert "valve" not in told(unsafe("drop-pipe-remedy"), "working_pressure", "(.*)")[0]


def test_the_falling_laterals_weakest_outlet_gets_13_3_psi():
    assert worked(unsafe("falling-lateral")).results.pipelines[0].segments[0].outlet_psi == approx(
        13.3, abs=0.05
    )


def test_a_flow_limit_leaves_the_drop_pipe_at_the_curves_head():
    design = unsafe("pump-overdraws-well")
    source(design)["flow_limit_gpm"] = 8
    drop_pipe, main = worked(design).results.pipelines[0].segments
    assert drop_pipe.max_psi == approx((330 - 3.5 * 8) / 2.31)
    assert main.max_psi < 51
    source(design)["flow_limit_gpm"] = 7.9
    assert ("pump_curve", "fail") in found(design)
