"""A design file survives download and upload unchanged."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.loading import work_out
from tests.designs import EXAMPLES, document, example, pipe

SINGLE_LINE = st.characters(exclude_categories=["Cc", "Cs", "Cn", "Zl", "Zp", "Zs"])
NAMES = st.text(SINGLE_LINE, min_size=1, max_size=6) | st.sampled_from(
    ["Source", "=1+1", "null", "a  b", "1"]
)
PIPES = st.sampled_from(
    [
        pipe(2, material_code="1120"),
        pipe(1.25, "PE SIDR 9", material_code="3406"),
        pipe(1, "Galvanized steel Sch 40", material_code=""),
        {"material": "PVC", "nominal_in": 2, "inside_diameter_in": 2.067, "rating_psi": 200},
    ]
)


def figure(low, high):
    """Zero is tried often, since it is what a careless test for "blank" loses."""
    return st.floats(max(low, 0.001), high) | st.just(low)


def part(required, **optional):
    return st.fixed_dictionaries(required, optional=optional)


ELEVATION, PSI, FLOW = st.floats(-100, 3000), figure(0, 200), figure(0, 50)
SOURCES = st.one_of(
    part({"kind": st.just("gravity"), "elevation_ft": ELEVATION}),
    part({"kind": st.just("pressure"), "elevation_ft": ELEVATION, "low_psi": PSI, "high_psi": st.just(200)}),
    part(
        {
            "kind": st.just("pump"),
            "efficiency_pct": figure(1, 100),
            "well": part(
                {"ground_elevation_ft": ELEVATION, "depth_to_water_ft": PSI, "drawdown_ft": PSI},
                yield_gpm=FLOW,
            ),
        },
        high_psi=PSI,
        curve=st.just([[0, 300], [20.5, 0]]),
    ),
)
TANK = {"low_psi": 30, "high_psi": 50, "precharge_psi": 0}
HERD = {"head": 60, "gal_per_day": 20, "refill_hours": 4}
SEGMENTS = part(
    {"pipe": PIPES, "length_ft": figure(100, 5000), "end_elevation_ft": ELEVATION},
    role=st.sampled_from(["well", "lateral"]),
    flow_gpm=FLOW,
    c_factor=figure(20, 200),
    fittings=st.lists(
        part({"type": NAMES, "count": st.integers(1, 9), "length_ft": PSI}), min_size=1, max_size=2
    ),
    losses=st.lists(
        part({"name": NAMES, "psi": PSI}, kind=st.just("other"), source=NAMES), min_size=1, max_size=2
    ),
    outlet=part({"flow_gpm": FLOW, "tank": st.just(TANK)})
    | part({"herd": st.just(HERD), "required_psi": PSI}),
    profile=st.lists(st.tuples(figure(0, 100), ELEVATION).map(list), min_size=1, max_size=4).map(sorted),
    reducing_valve_psi=PSI,
    lateral_outlets=st.integers(1, 30),
    locked=st.just(True),
)


@st.composite
def designs(draw):
    pipelines, places, tanks = [], [], []
    for name in draw(st.lists(NAMES, min_size=1, max_size=3, unique=True)):
        source = draw(SOURCES | st.sampled_from(tanks) if tanks else SOURCES)
        segments = []
        for each in draw(st.lists(NAMES, max_size=4, unique=True)):
            feeder = draw(st.sampled_from(["source", *(row["name"] for row in segments)]))
            segments.append(draw(SEGMENTS) | {"name": each, "from": feeder})
            if "profile" in segments[-1] and draw(st.booleans()):
                segments[-1]["profile_descriptions"] = [[segments[-1]["profile"][0][0], draw(NAMES)]]
            places.append({"pipeline": name, "segment": each})
            if "tank" in segments[-1].get("outlet", {}):
                tanks.append({"kind": "tank"} | places[-1])
        segments = list(draw(st.permutations(segments)))
        for above, row in zip([{"name": "source"}, *segments], segments, strict=False):
            if row["from"] == above["name"]:
                del row["from"]
        pipelines.append(
            draw(part({}, temperature_f=figure(32, 140)))
            | {"name": name, "source": source, "segments": segments}
        )
    block = {
        "name": "Bend",
        "pipe": draw(PIPES),
        "kind": "tee",
        "bearing_psf": 900,
        "pressure_psi": draw(PSI),
    }
    blocks, surges = (
        [block],
        [{"name": "Stop", "pipe": draw(PIPES), "flow_gpm": draw(FLOW), "working_psi": draw(PSI)}],
    )
    if places:
        follows = draw(st.sampled_from(places))
        blocks.append(
            {"name": "End", "follows": follows | {"part": "elbow_90", "number": 2}, "bearing_psf": 900}
        )
        surges.append({"name": "Follower", "follows": follows})
    design = document(
        pipelines=list(draw(st.permutations(pipelines))), thrust_blocks=blocks, surge_checks=surges
    )
    design["project"] |= draw(
        part({}, farm=NAMES, notes=st.sampled_from([" two\r\nlines\t", "[\n  1,\n  2\n]"]))
    )
    return design


@settings(max_examples=40)
@given(design=designs())
def test_every_key_and_figure_survives_the_database(people, office, design):
    project = create_project(io.read(json.dumps(design).encode()), office, people.designer)
    assert json.loads(io.write(work_out(project).calculation.file)) == design


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_downloaded_file_downloads_the_same_after_it_is_uploaded(
    designer_client, office, make_project, name
):
    def download(project):
        return designer_client.get(reverse("worksheets:design-file", args=[project.pk])).content

    first = download(make_project(example(name)))
    designer_client.post(
        reverse("worksheets:upload"), {"file": SimpleUploadedFile("a.json", first), "office": office.pk}
    )
    assert office.projects.count() == 2
    assert download(office.projects.latest("pk")) == first
