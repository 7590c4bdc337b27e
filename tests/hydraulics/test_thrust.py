import pytest
from pytest import approx

from apps.hydraulics.findings import findings
from apps.projects.designfile.errors import DesignError
from tests.designs import document, gravity, line, outlet, pipe, segment, worked
from tests.hydraulics.hand import typed_pipe

# 6 in PVC SDR 26 has a bore of 6.115 in and is 6.625 outside. At its 115.2 psi, or 266.11 ft:
BEND_LB = 4788.6  # 98 x 266.11 x (6.115 / 12)² x sin 45°
SMALL_END_LB = 431.1  # 2 in: 0.7 x 98 x 266.11 x (2.193 / 12)² x sin 45°


def block(kind="dead_end", **more):
    row = {"name": "Block", "kind": kind, "pipe": pipe(6)} | ({} if "soil" in more else {"bearing_psf": 500})
    return worked(document(thrust_blocks=[row | more])).results.thrust_blocks[0]


def following(design, part, on="Main", number=1, **more):
    follows = {"pipeline": "Line", "segment": on, "part": part, "number": number}
    row = {"name": "Block", "follows": follows, "bearing_psf": 500, **more}
    return worked(design | {"thrust_blocks": [row]}).results.thrust_blocks[0]


@pytest.mark.parametrize(
    ("kind", "more", "thrust_lb"),
    [
        ("bend", {"angle_deg": 90}, BEND_LB),
        ("bend", {"angle_deg": 45}, 2591.6),  # x sin 22.5° / sin 45°
        ("bend", {"angle_deg": 180}, 6772.1),
        ("tee", {}, 0.7 * BEND_LB),
        ("dead_end", {}, 0.7 * BEND_LB),
        ("valve", {}, 0.7 * BEND_LB),
        ("reducer", {"to_pipe": pipe(2)}, 0.7 * BEND_LB - SMALL_END_LB),
        ("reducer", {"pipe": pipe(2), "to_pipe": pipe(6)}, 0.7 * BEND_LB - SMALL_END_LB),
        ("bend", {"angle_deg": 90, "pressure_psi": 57.6}, BEND_LB / 2),
    ],
)
def test_thrust_and_area_follow_table_11(kind, more, thrust_lb):
    found = block(kind, **more)
    assert (found.thrust_lb, found.area_ft2) == approx((thrust_lb, thrust_lb / 500), rel=0.0001)


def test_the_workbooks_example_needs_0_78_sq_ft_and_is_built_at_the_minimum():
    found = block("bend", angle_deg=90, pipe=typed_pipe(inside_diameter_in=2.067), bearing_psf=700)
    assert found.area_ft2 == approx(0.78, abs=0.005)
    assert (found.design_area_ft2, found.side_in, found.concrete_ft3) == (1, 12, 1)


def test_a_blocks_side_is_rounded_up_and_it_is_a_foot_thick():
    found = block("bend", angle_deg=90)
    assert (found.side_in, found.concrete_ft3) == (38, approx(10.028, abs=0.001))  # sqrt(9.577) ft is 37.1 in


def test_a_bend_over_a_crest_takes_its_thrust_in_concrete_whatever_the_soil():
    found = block("bend", angle_deg=90, plane="crest", bearing_psf=10_000)
    # 4,788.6 / 150 is 31.92 cu ft, a cube of 38.07 in.
    assert (found.side_in, found.concrete_ft3, found.design_area_ft2) == (39, approx(34.328, abs=0.001), None)


@pytest.mark.parametrize(("cover_ft", "bearing_psf"), [(1.73, 500), (2.72, 500), (2.73, 700), (30, 950)])
def test_soil_is_read_at_the_blocks_centre_from_the_shallower_column(cover_ft, bearing_psf):
    assert block(soil="Silt and clay", cover_ft=cover_ft).block.bearing_psf == bearing_psf


def test_bearing_must_be_typed_for_a_block_under_2_ft_deep():
    with pytest.raises(DesignError, match="bearing_psf"):
        block(soil="Silt and clay", cover_ft=1.72)


def test_pressure_must_be_typed_for_pipe_with_no_rating():
    with pytest.raises(DesignError, match="no pressure rating"):
        block(pipe=typed_pipe(rating_psi=None))


@pytest.mark.parametrize(("pressure_psi", "required"), [(24.9, False), (25, True)])
def test_blocks_are_required_from_25_psi(pressure_psi, required):
    assert block(pressure_psi=pressure_psi).required == required


@pytest.mark.parametrize(
    ("static_psi", "required", "pressure_psi"), [(24, False, 115.2), (25, True, 115.2), (130, True, 130)]
)
def test_a_filled_block_is_required_by_static_pressure_and_sized_for_the_greater(
    static_psi, required, pressure_psi
):
    found = following(line(gravity(100 + 2.31 * static_psi), segment(outlet=outlet())), "end")
    assert (found.required, found.pressure_psi) == (required, approx(pressure_psi))
    assert found.thrust_lb == approx(SMALL_END_LB * pressure_psi / 115.2, abs=0.1)


def test_a_filled_block_is_not_derated_for_warm_water():
    found = following(line(gravity(), segment(), temperature_f=100), "end")
    assert found.pressure_psi == approx(115.2)


def test_a_filled_bend_takes_the_lowest_point_of_its_segment_and_follows_its_pipe():
    main = segment(pipe=pipe(6), fittings=[{"type": "elbow_90"}], profile=[[300, 40]])
    found = following(line(gravity(200), main), "elbow_90")
    assert (found.static_psi, found.thrust_lb) == approx((160 / 2.31, BEND_LB), rel=0.0001)


def test_a_reducing_valves_block_holds_the_pressure_above_the_valve():
    design = line(gravity(400), segment("Top"), segment(reducing_valve_psi=20))
    assert following(design, "reducing_valve").pressure_psi == approx(300 / 2.31)


def test_a_filled_reducer_takes_both_bores():
    design = line(gravity(), segment("Top", pipe=pipe(6)), segment())
    assert following(design, "reducer").thrust_lb == approx(0.7 * BEND_LB - SMALL_END_LB, rel=0.0001)


@pytest.mark.parametrize(
    ("part", "number", "there"),
    [
        ("elbow_90", 2, True),
        ("elbow_90", 3, False),
        ("elbow_45", 1, False),
        ("end", 1, False),
        ("branch", 1, True),
    ],
)
def test_a_block_is_required_only_while_its_segment_has_the_part(part, number, there):
    main = segment(fittings=[{"type": "elbow_90", "count": 2}])
    design = line(gravity(), main, segment("A"), segment("B", **{"from": "Main"}))
    assert following(design, part, number=number).required == there


@pytest.mark.parametrize(("sibling", "needs_its_own"), [(False, False), (True, True)])
def test_a_fork_is_held_once_when_its_feeder_lists_the_tee(sibling, needs_its_own):
    """With a sibling, the feeder's one tee is that of the fork above it."""
    main = segment(fittings=[{"type": "tee_branch"}])
    rows = [segment("Top"), main, segment("A"), segment("B", **{"from": "Main"})]
    design = line(gravity(), *rows, *[segment("Other", **{"from": "Top"})] * sibling)
    assert following(design, "tee_branch").required
    assert following(design, "branch").required == needs_its_own


@pytest.mark.parametrize(
    ("static_psi", "typed_psi", "required"), [(80, 10, True), (10, 80, True), (10, 20, False)]
)
def test_a_typed_pressure_never_waives_a_filled_block(static_psi, typed_psi, required):
    found = following(line(gravity(100 + 2.31 * static_psi), segment()), "end", pressure_psi=typed_psi)
    assert (found.required, found.pressure_psi) == (required, typed_psi)


@pytest.mark.parametrize(
    ("soil", "cover_ft", "blamed"), [("deep clay", 3, "soil"), ("Dense sand", 1, "cover_ft")]
)
def test_a_soil_that_cannot_be_read_blames_the_name_or_the_depth(soil, cover_ft, blamed):
    with pytest.raises(DesignError, match=f"“Block”, {blamed}: "):
        block(soil=soil, cover_ft=cover_ft)


@pytest.mark.parametrize("part", ["elbow90", "sudden_entrance"])
def test_a_block_cannot_follow_a_part_that_takes_no_thrust(part):
    with pytest.raises(DesignError, match=f"part: must be reducer, .*elbow_90, .*not “{part}”"):
        following(line(gravity(), segment(fittings=[{"type": "sudden_entrance"}])), part)


def test_a_tee_that_both_rows_of_its_fork_list_takes_one_block():
    run = segment("Run", fittings=[{"type": "tee_run"}])
    spur = segment("Spur", fittings=[{"type": "tee_branch"}], **{"from": "Main"})
    design = line(gravity(), segment(), run, spur)
    assert following(design, "tee_branch", on="Spur").required
    assert not following(design, "tee_run", on="Run").required


def warnings(design, *blocks):
    rows = [{"name": "Block", "soil": "Dense sand", "cover_ft": 3} | each for each in blocks]
    results = worked(design | {"thrust_blocks": rows}).results
    assert results.status != "fail"
    return [(each.code, each.message) for each in findings(results) if each.code != "not_evaluated"]


def on_main(part, number=1):
    return {"follows": {"pipeline": "Line", "segment": "Main", "part": part, "number": number}}


def test_fittings_added_after_a_fill_are_named_until_each_has_a_block():
    design = line(gravity(), segment(fittings=[{"type": "elbow_90", "count": 3}]))
    ((code, message),) = warnings(
        design, on_main("elbow_90", 2), on_main("elbow_90", 2), on_main("elbow_90", 4)
    )
    assert code == "missing_block" and "for: 2 × 90° elbow and end." in message
    assert warnings(design, on_main("end"), *(on_main("elbow_90", n) for n in (1, 2, 3))) == []


@pytest.mark.parametrize(
    ("source_ft", "role", "block"),
    [
        (157, "main", on_main("end")),
        (200, "well", on_main("end")),
        (200, "main", {"kind": "tee", "pipe": pipe()}),
    ],
    ids=["under 25 psi", "down a well", "never filled"],
)
def test_no_block_is_missed_where_none_would_be_filled(source_ft, role, block):
    assert (
        warnings(line(gravity(source_ft), segment(role=role, fittings=[{"type": "elbow_90"}])), block) == []
    )


def test_cover_that_is_probably_inches_warns_where_it_sets_the_bearing():
    tee = {"kind": "tee", "pipe": pipe()}
    ((code, message),) = warnings(document(), tee | {"cover_ft": 30})
    assert code == "thrust_block" and "If it is inches, type 2.5." in message
    assert warnings(document(), tee | {"cover_ft": 10}, tee | {"cover_ft": 30, "bearing_psf": 900}) == []
