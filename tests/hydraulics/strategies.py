"""Valid design files, from the ordinary to the edge of every bound."""

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from tests.designs import document, pipe


def between(low, high, usual_low, usual_high):
    return st.one_of(st.floats(usual_low, usual_high), st.floats(low, high), st.sampled_from([low, high]))


def keys(required, **optional):
    return st.fixed_dictionaries(required, optional=optional)


ELEVATION = between(-5000, 30_000, 0, 300) | st.just(100)
LENGTH = between(0, 1e6, 0, 2000) | st.sampled_from([5e-324, 1e-200, 1e-9])
FLOW = between(1e-6, 1e5, 1, 60) | st.just(0)
PSI = between(0, 10_000, 0, 80)
HEAD = between(0, 20_000, 0, 400)
TEMPERATURE = between(32, 250, 50, 110)
NAME = st.just("Device")
PIPE = st.sampled_from(
    [
        pipe(1),
        pipe(2),
        pipe(6, "PVC Sch 40"),
        pipe(1, "PVC Sch 40"),
        pipe(1, "PVC Sch 40", material_code="2110"),
        pipe(1.25, "PE SIDR 15", material_code="4710"),
        pipe(1, "CPVC CTS SDR 11"),
        pipe(2, "PVC layflat hose"),
        pipe(1.5, "Galvanized steel Sch 40"),
    ]
) | keys(
    {
        "material": st.sampled_from(["PVC", "pe", "PB", "steel"]),
        "nominal_in": st.just(2),
        "inside_diameter_in": between(0.05, 20, 1, 4),
    },
    rating_psi=between(1, 10_000, 50, 300),
    dimension_ratio=between(2.000001, 500, 7, 41),
    modulus_psi=between(1000, 5e7, 1e5, 4e5),
)
FITTING = keys(
    {"type": st.sampled_from(["elbow_90", "tee_branch", "gate_valve_open"])},
    count=st.sampled_from([1, 3, 10_000]),
    length_ft=LENGTH,
)
LOSS = st.one_of(
    keys({"name": NAME, "psi": PSI}, kind=st.just("cycle_stop")),
    keys({"name": NAME, "k": between(0, 10_000, 0, 10)}),
    keys({"name": NAME, "cv": between(0.01, 1e6, 5, 100)}),
)
TANK = st.builds(
    lambda low, gap: {"low_psi": low, "high_psi": low + gap, "volume_gal": 40},
    st.floats(0, 5000),
    st.floats(0.02, 5000),
)
OUTLET = keys({"flow_gpm": FLOW, "required_psi": PSI}) | keys({"flow_gpm": FLOW, "tank": TANK})


@st.composite
def curves(draw):
    flows = sorted(draw(st.lists(FLOW, min_size=2, max_size=4, unique=True)))
    return [
        list(point) for point in zip(flows, sorted((draw(HEAD) for _ in flows), reverse=True), strict=True)
    ]


_PUMP = {"kind": st.just("pump"), "efficiency_pct": between(1, 100, 40, 80)}
_WELL = keys(
    {"ground_elevation_ft": ELEVATION, "depth_to_water_ft": HEAD, "drawdown_ft": HEAD}, yield_gpm=FLOW
)
SOURCE = st.one_of(
    keys({"kind": st.just("gravity"), "elevation_ft": ELEVATION}),
    st.builds(
        lambda z, a, b: {"kind": "pressure", "elevation_ft": z, "low_psi": min(a, b), "high_psi": max(a, b)},
        ELEVATION,
        PSI,
        PSI,
    ),
    keys(_PUMP | {"elevation_ft": ELEVATION}, high_psi=PSI, curve=curves()),
    keys(_PUMP | {"well": _WELL}, curve=curves()),
)
_SEGMENT = keys(
    {"pipe": PIPE, "length_ft": LENGTH, "end_elevation_ft": ELEVATION},
    flow_gpm=FLOW,
    c_factor=between(20, 200, 100, 150),
    fittings=st.lists(FITTING, max_size=2),
    losses=st.lists(LOSS, max_size=3),
    outlet=OUTLET,
    profile=st.lists(st.tuples(st.floats(0, 1) | st.sampled_from([0, 0.5, 1]), ELEVATION), max_size=5),
    reducing_valve_psi=PSI,
    lateral_outlets=st.sampled_from([1, 2, 7, 10_000]),
)


@st.composite
def designs(draw):
    """One pipeline, with a thrust block and a surge row that follow its last segment."""
    segments = draw(st.lists(_SEGMENT, min_size=1, max_size=5))
    for number, each in enumerate(segments):
        each["name"] = f"S{number}"
        each["from"] = draw(st.sampled_from([*(f"S{n}" for n in reversed(range(number))), "source"]))
        points = [[share * each["length_ft"], z] for share, z in each.get("profile", ())]
        each["profile"] = sorted(points, key=lambda point: point[0])
    pipeline = {"name": "Line", "segments": segments} | draw(
        keys({"source": SOURCE}, temperature_f=TEMPERATURE)
    )
    follows = {"pipeline": "Line", "segment": segments[-1]["name"]}
    part = draw(st.sampled_from(["end", "reducer", "reducing_valve", "elbow_90", "branch"]))
    block = {"name": "Block", "follows": follows | {"part": part}, "soil": "Coarse sand", "cover_ft": 3}
    block |= draw(keys({}, plane=st.just("crest"), pressure_psi=PSI))
    surge = {"name": "Surge", "follows": follows}
    surge |= draw(keys({}, closing_time_s=between(0, 86_400, 0, 10), working_psi=PSI))
    clearance = {"criterion": "grade_line_clearance", "value": draw(st.sampled_from([0, 0, 5]))}
    return document(
        pipelines=[pipeline], thrust_blocks=[block], surge_checks=[surge], reference={"criteria": [clearance]}
    )


def every_design(test):
    """Runs a test on seeded designs. Shrinking one that fails takes minutes, so it is shown as found."""
    return settings(phases=[Phase.generate])(given(designs())(test))
