"""Rotation, storage, daily water, suction, joints and the rest of a whole system, against hand figures."""

import pytest
from pytest import approx

from apps.hydraulics import cases
from apps.hydraulics.findings import findings
from apps.hydraulics.rows import JobClassRow
from apps.hydraulics.tables import Tables
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate
from apps.projects.designfile.output import results_document
from apps.reference.shipped import shipped_tables
from tests.designs import (
    document,
    example,
    gravity,
    line,
    outlet,
    pipe,
    pressure,
    pump,
    segment,
    solved,
    worked,
)
from tests.hydraulics.hand import LOSS_FT, checks, codes, message, typed_pipe

STORAGE = {"flow_gpm": 4, "storage": {"volume_gal": 2500, "depth_ft": 7, "stop": "switch"}}


def troughs(count=5, **more):
    rows = [segment(f"T{n + 1}", outlet=outlet(20, 10, kind="trough")) for n in range(count)]
    return line(pressure(), *rows, **more)


def test_a_check_names_its_worst_case():
    (check,) = results_document(worked(example("two-troughs-at-once")))["pipelines"][0]["checks"]
    assert check["case"] == ["T4", "T5"]
    assert check["message"].startswith("T5 gets 4.9 psi with T4 and T5 open, and needs 7.")


def test_summed_troughs_that_fail_are_asked_about_and_pass_in_turn():
    assert "Do all 5 troughs really run together?" in message(troughs(), "velocity")
    result = solved(troughs(at_once=1))
    assert not result.checks and result.governing_case == ("T5",)
    assert result.segments[-1].least_outlet_psi == approx(30 - 5 * LOSS_FT / 2.31, abs=0.001)


def test_a_typed_flow_stands_only_while_an_outlet_beyond_it_is_open():
    spurs = [segment(name, outlet=outlet(5), flow_gpm=20, **{"from": "source"}) for name in "AB"]
    result = solved(line(pressure(), *spurs, segment("C", flow_gpm=3, **{"from": "source"}), at_once=1))
    assert result.greatest_flow_gpm == 23
    assert sorted(row.flow_gpm for row in result.segments) == [0, 3, 20]


def test_a_closed_branch_must_stay_under_the_grade_line():
    low = segment("Low", outlet=outlet(40, 0))
    high = segment("High", 100, 160, outlet=outlet(1, 0), **{"from": "Main"})
    design = line(pressure(), segment(), low, high, at_once=1)
    assert "with Low open" in message(design, "negative_pressure")


def test_past_the_limit_on_cases_each_segment_carries_the_most_that_it_can(monkeypatch):
    exact = solved(troughs(at_once=2))
    monkeypatch.setattr(cases, "MOST_CASES", 9)
    calculation = worked(troughs(at_once=2))
    assert [row.flow_gpm for row in calculation.results.pipelines[0].segments] == [40, 40, 40, 40, 20]
    assert calculation.results.pipelines[0].required_head_ft >= exact.required_head_ft - 1e-9
    assert any("safe bound" in each for each in calculation.summary.assumptions)


def solar(gal_per_day=1000, flow_gpm=1000 / 2.52 / 60, **storage):
    tank = {"flow_gpm": flow_gpm, "storage": STORAGE["storage"] | storage}
    source = pump(100, solar={"sun_hours": 2.52})
    return line(
        source, segment(length_ft=0, end_elevation_ft=243, outlet=tank), demand={"other_gal": gal_per_day}
    )


def test_a_solar_pump_takes_the_watts_of_north_dakotas_example():
    daily = solved(solar()).daily
    assert (daily.supply_gal, daily.pump_w, daily.array_w) == approx((1000, 311.7, 366.7), abs=0.05)


def test_supply_and_days_of_storage_are_held_to_the_demand():
    assert {"daily_supply", "storage_days"} & codes(solar(volume_gal=3000)) == set()
    assert "Store at least 3,000 gal" in message(solar(volume_gal=2999), "storage_days")
    assert "to 6.62 gpm" in message(solar(flow_gpm=6.6), "daily_supply")
    assert "daily_supply" not in codes(solar(flow_gpm=6.62))


def test_storage_with_no_demand_is_not_evaluated():
    assert checks(line(gravity(), segment(outlet=STORAGE))) == {("not_evaluated", "warn")}


@pytest.mark.parametrize(
    ("demand", "expected"),
    [
        (None, {("spring_yield", "fail")}),
        ({"other_gal": 1440}, {("spring_yield", "warn")}),
        ({"other_gal": 1441}, {("spring_yield", "fail"), ("daily_supply", "fail")}),
    ],
)
def test_a_spring_that_is_outdrawn_only_warns_where_it_meets_the_day(demand, expected):
    assert checks(line(gravity() | {"yield_gpm": 1}, segment(outlet=outlet(5)), demand=demand)) == expected


@pytest.mark.parametrize(
    ("cover_in", "flow_gpm", "fails"), [(None, 9, False), (None, 10, True), (24, 10, False)]
)
def test_level_ground_beside_a_storage_tank_is_allowed_the_pipes_cover(cover_in, flow_gpm, fails):
    """1,000 ft loses 1.43 ft at 9 gpm, and 1.73 ft at 10."""
    rows = [segment("Level"), segment("Down", 100, 50, outlet=outlet(flow_gpm))]
    leaving = {"kind": "tank", "pipeline": "Line", "segment": "Main"}
    design = line(gravity(), segment(outlet=STORAGE))
    design["pipelines"].append({"name": "Out", "source": leaving, "segments": rows, "cover_in": cover_in})
    result = worked(design).results.pipelines[1]
    assert [check.code for check in result.checks] == ["negative_pressure"] * 2 * fails
    assert result.segments[1].max_psi == approx(57 / 2.31)


def on_the_bank(lift_ft, required_ft=None, **more):
    suction = {"pump_elevation_ft": lift_ft, "pipe": pipe(), "length_ft": 0, "npsh_required_ft": required_ft}
    suction["losses"] = [{"name": "Strainer", "psi": 2.4 / 2.31}]
    row = segment(end_elevation_ft=lift_ft, outlet=outlet(20, 30))
    return line(pump(0, high_psi=60, suction=suction, **more), row, temperature_f=60)


def test_npsh_is_the_published_figure_and_is_held_to_the_pumps_need():
    assert solved(on_the_bank(20)).npsh_available_ft == approx(11, abs=0.05)
    assert solved(on_the_bank(-15)).npsh_available_ft == approx(46, abs=0.05)
    assert checks(on_the_bank(20, 8.9)) == set()
    assert checks(on_the_bank(20, 9)) == {("suction", "fail")}
    assert checks(on_the_bank(12.5)) == set()
    assert checks(on_the_bank(12.7)) == {("suction", "warn")}
    assert checks(on_the_bank(29)) == {("suction", "fail")}


def test_suction_only_warns_where_run_out_alone_is_short():
    design = on_the_bank(15, 10, curve=[[0, 130], [20, 125], [40, 100], [58, 20]])
    design["pipelines"][0]["source"]["suction"]["length_ft"] = 500
    assert ("suction", "warn") in checks(design) and "really give" in message(design, "suction")


def test_tape_gives_its_flow_and_is_bought_with_a_valve_for_its_zone():
    tape = {"required_psi": 10, "tape": {"rows": 218, "row_length_ft": 100, "gpm_per_100ft": 0.75}}
    calculation = worked(line(pressure(), segment(pipe=pipe(4), outlet=tape)))
    assert calculation.results.pipelines[0].flow_gpm == 163.5
    bought = {item.description: item.quantity for item in calculation.materials.items}
    assert bought["Drip tape, 0.75 gpm per 100 ft"] == 21_800 and bought['4" zone valve'] == 1


def test_a_pump_above_the_pumping_level_fails():
    well = {"ground_elevation_ft": 100, "depth_to_water_ft": 30, "drawdown_ft": 20, "yield_gpm": 50}
    for depth_ft, expected in ((50, False), (49, True)):
        source = {"kind": "pump", "efficiency_pct": 60, "well": well, "pump_depth_ft": depth_ft}
        assert ("submergence" in codes(line(source, segment(outlet=outlet())))) == expected


def test_an_outlet_over_its_own_rating_fails_with_no_72_percent():
    assert checks(line(pressure(), segment(outlet=outlet(max_psi=50)))) == set()
    assert checks(line(pressure(), segment(outlet=outlet(max_psi=49.9)))) == {("outlet_pressure", "fail")}
    falling = segment(end_elevation_ft=110, profile=[[500, 77]], lateral_outlets=4, outlet=outlet(max_psi=59))
    assert "outlet_pressure" in codes(line(pressure(), falling))  # 50 + 23 / 2.31, at its second outlet


def test_a_check_valve_between_the_tank_and_a_trough_leaves_it_dry_with_the_pump_off():
    tank = segment("Tank", 10, outlet={"flow_gpm": 5, "tank": {"low_psi": 30, "high_psi": 50}})
    design = line(pump(), segment(outlet=outlet(5)), tank)
    assert checks(design) == set()
    tank["fittings"] = [{"type": "swing_check_valve_open"}]
    assert "the swing check valve on Tank keeps" in message(design, "delivery")


def test_an_attached_curve_counts_as_a_chosen_pump():
    design = line(pump(high_psi=60), segment(outlet=outlet()))
    assert [check.code for check in solved(design).checks] == ["pump_unselected"]
    design["attachments"] = [
        {"name": "c", "kind": "pump_curve", "media_type": "image/png", "sha256": "0" * 64}
    ]
    assert not solved(design).checks


def elbow(**more):
    typed = typed_pipe(nominal_in=10, inside_diameter_in=10, outside_diameter_in=11.1)
    block = {
        "name": "B",
        "kind": "bend",
        "angle_deg": 90,
        "pipe": typed,
        "pressure_psi": 200,
        "bearing_psf": 2000,
    }
    return worked(document(thrust_blocks=[block | more])).results.thrust_blocks[0]


def test_joints_decide_the_diameter_that_thrust_acts_on_and_whether_a_block_is_needed():
    assert elbow(joints="gasket").thrust_lb == approx(27_360, rel=0.002)  # as a textbook prints it
    assert elbow(joints="solvent").thrust_lb == approx(27_360 * (10 / 11.1) ** 2, rel=0.002)
    assert elbow().required and not elbow(joints="fused").required and not elbow(joints="restrained").required
    assert checks(line(pressure(), segment(outlet=outlet(), joints="threaded"))) == {("threaded", "warn")}
    steel = segment(outlet=outlet(), joints="threaded", pipe=pipe(2, "Galvanized steel Sch 40"))
    assert "threaded" not in codes(line(pressure(), steel))


def test_a_face_is_no_higher_than_two_thirds_of_its_depth():
    block = elbow(cover_ft=3 - 11.1 / 24)  # 11.12 sq ft, with its center 3 ft down
    assert (block.side_in, block.height_in, block.width_in, block.status) == (41, 24, 67, "pass")
    assert elbow(cover_ft=2).status == "warn"


def test_a_forks_tee_is_the_size_of_its_feed_and_a_row_on_the_spur_is_too_small():
    spur = segment(
        "Spur", pipe=pipe(4), outlet=outlet(), fittings=[{"type": "tee_branch"}], **{"from": "Main"}
    )
    design = line(pressure(), segment(pipe=pipe(6)), segment("On", pipe=pipe(6), outlet=outlet()), spur)

    def block(name, part):
        follows = {"pipeline": "Line", "segment": name, "part": part}
        return worked(
            design | {"thrust_blocks": [{"name": "T", "follows": follows, "bearing_psf": 2000}]}
        ).results

    listed, fork = block("Spur", "tee_branch"), block("Main", "fork")
    assert fork.thrust_blocks[0].thrust_lb / listed.thrust_blocks[0].thrust_lb == approx(
        (6.625 / 4.5) ** 2, rel=0.01
    )
    assert "sized for 4 in pipe" in listed.thrust_blocks[0].message and not fork.thrust_blocks[0].message
    assert any("tee at the fork" in each.message for each in findings(listed))
    assert not any("tee" in each.message for each in findings(fork))


@pytest.mark.parametrize("typed", [{"flow_gpm": 30}, {"length_ft": 500}, {"working_psi": 100}])
def test_a_surge_row_that_is_milder_than_its_segment_warns_and_justifies_nothing(typed):
    design = line(pressure(100, 50, 115), segment(outlet=outlet(40)))
    row = {"name": "S", "follows": {"pipeline": "Line", "segment": "Main"}, "closing_time_s": 10}
    assert "A stop in 10 s passes" in message(design | {"surge_checks": [row]}, "surge")
    design["surge_checks"] = [row | typed]
    assert "A stop in" not in message(design, "surge")
    assert [each.code for each in findings(worked(design).results)] == ["surge", "surge_row"]


def test_a_value_that_differs_from_the_tables_is_an_override_whatever_it_claims():
    row = {"criterion": "velocity_limit", "value": 9, "source": "WV NRCS workbook"}
    calculation = worked(
        line(pressure(), segment(length_ft=10, outlet=outlet(70))) | {"reference": {"criteria": [row]}}
    )
    (finding,) = findings(calculation.results)
    assert (finding.code, finding.where, finding.needs_justification) == ("override", "design", True)
    assert "Velocity limit is 9 where the tables have 5" in finding.message
    (sealed,) = (
        each for each in calculation.sealed_file().reference.criteria if each.criterion == "velocity_limit"
    )
    assert sealed.source == "Override in the design file"
    assert (
        checks(line(pressure(), segment(outlet=outlet())) | {"reference": {"criteria": [row | {"value": 5}]}})
        == set()
    )


@pytest.mark.parametrize(("job_class", "fails"), [(1, True), (2, True), (3, False)])
def test_a_job_class_is_held_to_the_limits_that_admins_enter(job_class, fails):
    tables = Tables([*shipped_tables(), JobClassRow(practice="430", job_class=2, length_ft=999)])
    design = line(pressure(), segment(outlet=outlet()))
    design["project"]["job_class"] = job_class
    found = findings(calculate(io.parse(design), tables).results)
    assert [each.message.endswith("1,000 ft of pipe is over 999. Make it class III.") for each in found] == [
        True
    ] * fails


def test_the_summary_gives_the_job_its_least_margins_and_its_assumptions():
    spurs = [segment(name, 0, outlet=outlet(20, 12), **{"from": "Main"}) for name in "AB"]
    summary = worked(line(pressure(), segment(flow_gpm=20, c_factor=140), *spurs)).summary
    assert dict(summary.job)["Pipe"] == '1,000 ft of 2" PVC SDR 26'
    assert [(each.kind, each.spare, each.place) for each in summary.margins] == [
        ("Delivery", "15.3 psi to spare", "Line, A"),  # 30 - 6.2568 / 2.31 - 12
        ("Working pressure", "65.2 psi to spare", "Line, Main"),
        ("Velocity", "3.3 ft/s to spare", "Line, Main"),
        ("Surge", "85.3 psi to spare", "Line, Main"),  # 160 - 50 - 24.68
    ]
    assert (
        "Main carries 20 of 40 gpm" in summary.assumptions[0]
        and summary.assumptions[1] == "Typed C: 140 on Main."
    )
    assert "suction" in worked(line(pump(), segment(outlet=outlet()))).summary.not_checked[0]
