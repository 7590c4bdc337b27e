"""A bad design file gets a message that names the place and the cause."""

import json
import re

import pytest
from django.core.management import CommandError, call_command

from apps.common.errors import BadInput
from apps.projects.designfile import io
from tests.designs import DATA, document, example, gravity, line, pipe, pressure, segment, worked


def refusal(design):
    with pytest.raises(BadInput) as refused:
        worked(io.to_document(io.read(design if isinstance(design, bytes) else json.dumps(design).encode())))
    return str(refused.value)


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ({"length_ft": float("nan")}, "length_ft: must be a finite number, not NaN"),
        ({"length_ft": -5}, "length_ft: must be at least 0, not -5"),
        ({"length_ft": "430"}, "length_ft: must be a number, not “430”"),
        ({"length_ft": True}, "length_ft: must be a number, not true"),
        ({"lenght_ft": 5}, "lenght_ft: is not a known key"),
        ({"pipe": pipe(7)}, "pipe: PVC SDR 26 is not made in 7 in"),
        ({"pipe": pipe(2, "PVC SDR26")}, "did you mean “PVC SDR 26”"),
        ({"pipe": pipe(1, "PE SIDR 9")}, "give the material_code: 4710, 3608 or 3408"),
        ({"pipe": pipe(rating_psi=200)}, "rating_psi: is for a typed pipe, and cannot be given together"),
        ({"pipe": {"material": "PVC", "nominal_in": 2, "inside_diameter_in": 52.5}}, "in millimeters?"),
        ({"profile": [[900, 1, 2]]}, "survey point 1: must be a pair of numbers, not 3"),
        ({"fitings": None}, "fitings: is not a known key"),
        ({"length_ft": None, "role": None}, "length_ft: must be a number, not null"),
        ({"from": "Barn"}, "from: there is no segment “Barn”"),
        ({"from": "Spur"}, "from: makes a loop that the source never reaches: Spur → Spur"),
        (
            {"fittings": [{"type": "hydrant_with_stem"}]},
            "no table has an equivalent length for the 2 in hydrant",
        ),
        (
            {"losses": [{"name": "Filter", "psi": 5, "k": 1}]},
            "loss 1 “Filter”, k: cannot be given together with psi",
        ),
        ({"outlet": {"flow_gpm": 4}}, "required_psi: is missing"),
        ({"profile": [[900, 1], [800, 2]]}, "point 2, at 800 ft, comes before point 1"),
    ],
)
def test_a_fault_in_a_row_names_the_row(fault, cause):
    message = refusal(line(gravity(), segment("Main"), segment("Spur", **fault)))
    assert message.startswith("Pipeline 1 “Line”, row 2 “Spur”")
    assert cause in message


OWN_PIPE = {"series": "Own", "nominal_in": 2, "material": "PVC", "inside_diameter_in": 2.1}
VELOCITY = {"criterion": "velocity_limit", "value": 4}


@pytest.mark.parametrize(
    ("table", "row", "cause"),
    [
        ("criteria", VELOCITY | {"criterion": "velocity_limt"}, "'velocity_limit', .*not “velocity_limt”"),
        ("criteria", VELOCITY | {"unit": "m/s"}, "entry 1, unit: must be “ft/s”"),
        ("criteria", VELOCITY | {"value": True}, "value: must be a number, not true"),
        ("criteria", VELOCITY | {"value": "4"}, "value: must be a number, not “4”"),
        ("criteria", VELOCITY | {"value": 0}, "value: must be from 0.1 to 100 ft/s"),
        ("pipes", OWN_PIPE | {"sizing": "cts"}, "sizing: must be 'IPS', .*not “cts”"),
        ("pipes", OWN_PIPE | {"status": "Retired"}, "status: must be 'current', "),
        ("pipes", OWN_PIPE | {"inside_diameter_in": 53}, "in millimeters"),
        ("pipes", OWN_PIPE | {"rating_psi": float("inf")}, "rating_psi: must be a finite number"),
        ("pipes", OWN_PIPE | {"rating": 160}, "rating: is not a known key"),
        ("pipes", 3, "entry 1: must be an object with keys, not 3"),
        ("size_rules", {"family": "plastics", "design_c": 130}, "family: must be 'plastic' or 'hose'"),
        ("size_rules", {"family": "plastic", "nominal_up_to_in": 1, "design_c": 120}, "cover every size"),
        ("prices", {"item": "pipes", "series": "Own", "price_usd": 1}, "item: must be “pipe”"),
        ("prices", {"item": "pipe", "series": "Own", "price_usd": 1}, "nominal_in: is missing"),
    ],
)
def test_a_reference_row_that_would_be_ignored_or_misread_is_refused(table, row, cause):
    assert re.search(f"^reference, {table}.*{cause}", refusal(document(reference={table: [row]})))


def test_a_reference_takes_null_and_a_bare_material_code_as_the_rest_of_the_file_does():
    given = {"pipes": [OWN_PIPE | {"material_code": 1120, "sizing": None}], "prices": None}
    plain = {"pipes": [OWN_PIPE | {"material_code": "1120"}]}
    assert io.parse(document(reference=given)) == io.parse(document(reference=plain))


def test_a_price_with_no_material_code_prices_its_series_and_size():
    price = {"item": "pipe", "series": "PVC SDR 26", "nominal_in": 2, "price_usd": 1.5}
    design = line(pressure(), segment()) | {"reference": {"prices": [price]}}
    assert worked(design).materials.priced_usd == 1500


def test_true_is_not_version_1():
    assert refusal(document(version=True)).startswith("version: must be 1")


def test_twin_names_are_refused():
    assert "row 2 “Main”, name: is also the name of number 1" in refusal(
        line(gravity(), segment(), segment())
    )


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b'{"format": "gradeline-design", "proj', "line 1, column 32: it ends too soon"),
        (b"[1, 2]", "not a Gradeline design file"),
        (b'{"format": "gradeline-design", "format": 2}', "gives the key 'format' twice"),
        (b"[" * 100_000, "nests too deeply"),
        (b" " * (20 * 1024 * 1024 + 1), "limit of 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_refused(content, cause):
    assert cause in refusal(content)


def test_a_newer_version_asks_for_an_upgrade():
    assert "upgrade Gradeline" in refusal(document(version=2))


def test_a_project_past_its_limit_is_told_the_limit():
    pipelines = [
        {"name": name, "source": gravity(), "segments": [segment(f"Row {n}") for n in range(501)]}
        for name in "AB"
    ]
    assert "1,002 segments; a project's limit is 1,000" in refusal(document(pipelines=pipelines))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_on_windows_reads_the_same(encoding):
    design = example("tank-to-drip")
    design["project"]["operator"] = "José"
    assert io.to_document(io.read(json.dumps(design, ensure_ascii=False).encode(encoding))) == design


def test_calculate_prints_the_results_whatever_the_verdict(db, capsys):
    call_command("calculate", DATA / "examples" / "tank-to-drip.json")
    results = json.loads(capsys.readouterr().out)
    assert (results["status"], round(results["pipelines"][0]["required_psi"], 3)) == ("fail", 41.118)


def test_calculate_exits_2_on_bad_input(db, tmp_path):
    (tmp_path / "design.json").write_text(json.dumps(line(gravity(), segment(length_ft=-1))))
    with pytest.raises(CommandError, match="“Main”, length_ft") as refused:
        call_command("calculate", tmp_path / "design.json")
    assert refused.value.returncode == 2


def test_null_for_an_optional_key_is_the_same_as_leaving_it_out():
    nulls = dict.fromkeys(("role", "losses", "profile", "locked", "outlet", "from"))
    source = {"kind": "pump", "elevation_ft": 10, "efficiency_pct": 60}
    given = line(source | {"curve": None}, segment(fittings=[{"type": "elbow_90", "count": None}], **nulls))
    plain = line(source, segment(fittings=[{"type": "elbow_90"}]))
    assert io.parse(given | {"thrust_blocks": None, "surge_checks": None}) == io.parse(plain)


def test_thrust_blocks_may_share_a_name_and_are_numbered_on_upload(make_project):
    block = {"pipe": pipe(), "kind": "tee", "bearing_psf": 1000}
    design = document(thrust_blocks=[block | {"name": name} for name in ("Tee", "Tee", "Tee 2")])
    assert [each.block.name for each in worked(design).results.thrust_blocks] == ["Tee", "Tee", "Tee 2"]
    assert [each.name for each in make_project(design).thrust_blocks.all()] == ["Tee", "Tee 3", "Tee 2"]
