"""Today's engine gives each kept design file the figures that release 1.0.0 gave it."""

import pytest

from apps.hydraulics.vocabulary import CHECKS
from apps.projects.designfile.output import results_document
from scripts.pinning.interface import keys_in
from tests.designs import worked
from tests.releases.kept import DESIGNS, INTERFACE, REVISIONS

# These are the review, which may change, and not figures.
REVIEW = {"checks", "advice", "materials"}
# What follows from the pressures along a lateral, whose loss 1.0.0 spread evenly.
PRESSURES = {
    "pipelines": {
        *("required_head_ft", "required_psi", "brake_hp", "operating_point", "capacity_gpm"),
        *("end_psi", "min_psi", "max_psi", "fail_open_psi"),
    },
    "thrust_blocks": {"pressure_psi", "thrust_lb", "area_ft2", "design_area_ft2", "side_in", "concrete_ft3"},
    "surge_checks": {"working_psi", "total_psi"},
}


def numbers(value, place, left_out):
    """Each number in a JSON value, by its place."""
    if isinstance(value, dict | list | tuple):
        parts = value.items() if isinstance(value, dict) else enumerate(value)
        inner = (numbers(part, f"{place}/{key}", left_out) for key, part in parts if key not in left_out)
        return {where: number for found in inner for where, number in found.items()}
    return {place: value} if type(value) in (int, float) else {}


def figures(design, results):
    with_laterals = {
        pipeline["name"]
        for pipeline in design.get("pipelines", ())
        if any(segment.get("lateral_outlets", 1) > 1 for segment in pipeline["segments"])
    }
    found = {}
    for kind, pressures in PRESSURES.items():
        for index, (part, result) in enumerate(zip(design.get(kind, ()), results[kind], strict=True)):
            pipeline = part["name"] if kind == "pipelines" else part.get("follows", {}).get("pipeline")
            left_out = REVIEW | pressures if pipeline in with_laterals else REVIEW
            found |= numbers(result, f"{kind}/{index}", left_out)
    return found


@pytest.mark.parametrize("kept", DESIGNS, ids=str)
def test_a_design_file_keeps_its_figures(kept):
    released = figures(kept.design, kept.results)
    today = figures(kept.design, results_document(worked(kept.design)))
    assert released
    assert {place: today.get(place) for place in released} == pytest.approx(released, rel=1e-9, abs=1e-9)


def test_every_result_key_is_still_written():
    today = keys_in([results_document(worked(kept.design)) for kept in DESIGNS])
    assert set(INTERFACE["result_keys"]) - today == set()


def test_the_kept_revisions_have_all_16_checks_of_the_release_and_no_code_has_gone():
    codes = {finding["code"] for kept in REVISIONS for finding in kept.findings}
    assert len(codes) == 16 and codes <= set(CHECKS)
