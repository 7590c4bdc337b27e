"""The inputs of whole systems: an impossible one marks its own cell, and changes nothing."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from apps.common.errors import BadInput
from apps.projects.designfile.errors import DesignError
from apps.worksheets.sheets import lists
from tests.designs import example, worked


def type_into_source(sheet_of, project, **cells):
    source = sheet_of(project, "source")
    return source.post(source.lines()[0], cells)


@pytest.mark.parametrize(
    ("name", "cells", "key", "cause"),
    [
        ("solar-to-storage", {"sun_hours": "0"}, "sun_hours", "at least"),
        ("solar-to-storage", {"sun_hours": "25"}, "sun_hours", "at most 24"),
        ("solar-to-storage", {"herds": "forty cows"}, "herds", "Line 1 is not a head count"),
        ("solar-to-storage", {"herds": "0 x 20"}, "herds", "at least 1"),
        ("two-troughs-at-once", {"at_once": "0"}, "at_once", "whole number"),
        ("pond-with-suction", {"suction_length_ft": "-1"}, "suction_length_ft", "at least 0"),
        ("pond-with-suction", {"suction_pipe": "7 pvc sch 40"}, "suction_pipe", "not made in 7 in"),
        ("well-to-tank", {"relief_elevation_ft": "49"}, "relief_elevation_ft", "give its setting"),
    ],
)
def test_an_impossible_figure_marks_its_cell(make_project, sheet_of, file_of, name, cells, key, cause):
    project = make_project(name)
    before = file_of(project)
    assert cause in type_into_source(sheet_of, project, **cells).json()["errors"][key]
    assert file_of(project) == before


def test_a_pipeline_cannot_be_fed_by_a_tank_that_it_fills(make_project, sheet_of):
    design = example("solar-to-storage")
    tank = {"volume_gal": 500, "depth_ft": 4, "stop": "float_valve"}
    design["pipelines"][1]["segments"][-1]["outlet"] = {"flow_gpm": 2, "storage": tank}
    project = make_project(design)
    below = project.pipelines.last().segments.last()
    errors = type_into_source(sheet_of, project, kind=str(below.pk)).json()["errors"]
    assert "itself" in errors["kind"] or "loop" in errors["kind"]


def test_a_file_with_suction_on_a_well_is_refused_at_that_key():
    design = example("well-to-tank")
    design["pipelines"][0]["source"]["suction"] = example("pond-with-suction")["pipelines"][0]["source"][
        "suction"
    ]
    with pytest.raises(DesignError, match="source, suction: is for a pump on a bank"):
        worked(design)


@given(st.text("0123456789,. x@kKcv=psigal\n\t;é", max_size=40))
def test_any_list_is_read_back_as_it_is_written_or_refused_cleanly(text):
    for read, write in ((lists.read_herds, lists.herds_text), (lists.read_losses, lists.losses_text)):
        try:
            found = read(text)
        except BadInput:
            continue
        assert read(write(found)) == found
