import json

from pytest import approx

from apps.hydraulics.design import GravitySource, PumpSource
from apps.hydraulics.findings import pipeline_verdict, verdict
from apps.hydraulics.system_curve import SystemCurve
from apps.projects.designfile.calculation import calculate_sealed
from apps.projects.designfile.io import read, write
from apps.projects.designfile.output import results_document
from apps.projects.designfile.stored import recalculate
from tests.designs import worked
from tests.hydraulics.strategies import every_design


@every_design
def test_any_valid_design_gives_finite_json_and_the_same_again_once_sealed(design):
    calculation = worked(design)
    found = json.dumps(results_document(calculation), allow_nan=False)
    assert verdict(calculation.results) and pipeline_verdict(calculation.results.pipelines[0])
    sealed = read(write(calculation.sealed_file()))
    assert json.dumps(results_document(recalculate(sealed, json.loads(found)))) == found
    if "reference" not in design:
        assert json.dumps(results_document(calculate_sealed(sealed))) == found


@every_design
def test_the_system_curve_passes_through_the_required_head(design):
    calculation = worked(design)
    result = calculation.results.pipelines[0]
    head_ft = SystemCurve(result.pipeline, result.segments, calculation.design.criteria.clearance_ft).head_ft(
        1
    )
    if isinstance(result.pipeline.source, PumpSource):
        head_ft = max(head_ft, 0)
    assert head_ft == approx(result.required_head_ft, abs=1e-6, rel=1e-12)


@every_design
def test_without_valves_a_line_is_starved_exactly_when_its_source_lacks_the_required_head(design):
    for each in design["pipelines"][0]["segments"]:
        each.pop("reducing_valve_psi", None)
    result = worked(design).results.pipelines[0]
    source = result.pipeline.source
    short_ft = result.required_head_ft - (result.source_head_ft - source.elevation_ft)
    running = [check for check in result.checks if not check.message.startswith("With the pump off")]
    starved = any(check.code in ("delivery", "negative_pressure") for check in running)
    # Past a million feet of head, rounding exceeds the tolerance of the checks.
    if not 1e-9 < short_ft < 1e-5 and result.required_head_ft < 1e6:
        assert starved == (short_ft > 1e-9)
    if isinstance(source, GravitySource) and result.capacity_gpm is not None and abs(short_ft) > 1e-5:
        assert (result.capacity_gpm < result.flow_gpm) == starved
    assert all(row.static_head_ft >= row.start_head_ft for row in result.segments)
