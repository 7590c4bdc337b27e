from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from apps.common.errors import BadInput
from apps.hydraulics.rows import FittingLengthRow, PipeRow
from apps.hydraulics.tables import Lookup, Tables
from apps.hydraulics.vocabulary import FITTINGS
from apps.projects.parsing import fittings_text, match_pipe, parse_fittings, search_pipes
from apps.reference.shipped import shipped_tables

LOOKUP = Lookup(shipped_tables())


@pytest.mark.parametrize(
    ("label", "wordings"),
    [
        (
            '1-1/4" PVC Sch 40 1120',
            [
                "1 1/4 sch 40 pvc",
                "1¼” PVC SCH. 40",
                "PVC schedule 40, 1.25 in",
                "pvc sch-40 1-1/4",
                "1-1/4in PVC S40",
            ],
        ),
        ('1/2" PVC Sch 40 1120', ["pvc sch 40 1/2", 'PVC 1120 Sch40 1/2"', ".5 inch pvc sch 40 pipe"]),
        ('2" PVC SDR 26 1120', ["2 sdr 26", "2 in gasketed PVC SDR-26", "160 psi PVC 2", '2" PVC class 160']),
        ('8" PVC SDR 26 1120', ["8 ips pvc class 160"]),
        ('6" PVC SDR 26 1120', ["6 sdr 26"]),
        ('1" PE SIDR 9 4710', ["1 poly sidr 9 200"]),
        ('2" PVC SDR 21 1120', ["2 pvc 200"]),
        ('6" PVC PIP SDR 51 1120', ["6 pip sdr 51"]),
        ('4" PVC SDR 32.5 1120', ["4 pvc sdr 32"]),
        ('2" PE DR 11 4710', ["2 HDPE SDR 11 PE4710"]),
        ('1" Galvanized steel Sch 40', ["1 galv", "1 in steel pipe"]),
        ('3" PVC layflat hose', ["3 lay-flat"]),
    ],
)
def test_a_pipe_is_found_from_ordinary_wording(label, wordings):
    assert [match_pipe(each, LOOKUP).label for each in wordings] == [label] * len(wordings)


@pytest.mark.parametrize(
    ("wording", "message"),
    [
        ("1 1/4 sch 40", "could be .*PVC.*CPVC.*steel"),
        ("1 poly sidr 9", "4710.*3608.*3408"),
        ("1 1/4 poly 160", "could be .*PE"),
        ("2 PE100 DR 17", "No pipe"),
        ("7 pvc sch 40", "not made in 7 in"),
        ("2 pvc sch 4", "No pipe"),
        ("50 mm pvc", "No pipe"),
        ("pvc sch 40", "needs a size"),
        ("1/0 pvc", "needs a size"),
    ],
)
def test_a_pipe_in_doubt_is_never_guessed(wording, message):
    with pytest.raises(BadInput, match=message):
        match_pipe(wording, LOOKUP)


def test_both_labels_of_every_pipe_match_back_even_in_tables_that_admins_have_changed():
    rows = shipped_tables().all(PipeRow)
    model = match_pipe("2 pvc sch 40", LOOKUP)
    added = [
        replace(model, material_code="9999"),
        replace(model, series="200 psi “Bob’s” 3/4 wall", nominal_in=1.1),
        replace(model, series="Old stock", status="retired"),
    ]
    lookup = Lookup(Tables([*shipped_tables(), *added]))
    for row in rows + added:
        assert match_pipe(row.label, lookup) == row
        assert match_pipe(lookup.pipe(row).label, lookup) == row


def test_the_search_narrows_as_one_types_and_hides_legacy_pipe():
    assert {row.series for row in search_pipes("2 pvc sdr 2", LOOKUP)} == {"PVC SDR 21", "PVC SDR 26"}
    assert {(row.material, row.nominal_in) for row in search_pipes("1-1/4 poly", LOOKUP)} == {("PE", 1.25)}
    assert not search_pipes("abs", LOOKUP)
    assert search_pipes("abs", LOOKUP, legacy=True)


@pytest.mark.parametrize(
    ("wording", "expected"),
    [
        ("90 deg. elbow", [("elbow_90", 1)]),
        ("2 x 90, 45,180", [("elbow_90", 2), ("elbow_45", 1), ("return_bend", 1)]),
        ("3 90's; two tees and (4) 45° ells", [("elbow_90", 3), ("tee_branch", 2), ("elbow_45", 4)]),
        ("90 x 2, 45 (3), 2-90 deg elbows", [("elbow_90", 2), ("elbow_45", 3), ("elbow_90", 2)]),
        ("Elbow, 45 deg", [("elbow_45", 1)]),
        ("elbow (45)", [("elbow_45", 1)]),
        ("2 × tee, run flow, Gate valve, wide open", [("tee_run", 2), ("gate_valve_open", 1)]),
        ("swing_check_valve_open\nhydrant", [("swing_check_valve_open", 1), ("hydrant_with_stem", 1)]),
        (
            "2 in strainer = 1,200 ft, 2 check = 12",
            [("2 in strainer", 1, 1200), ("swing_check_valve_open", 2, 12)],
        ),
    ],
)
def test_fittings_are_found_from_ordinary_wording(wording, expected):
    assert [tuple(each.values()) for each in parse_fittings(wording, LOOKUP)] == expected


@pytest.mark.parametrize(
    "wording", ["90 tee", "22.5 elbow", "4.5", "ball valve", "0 x 90", "= 5", "tee = 3 psi"]
)
def test_a_fitting_in_doubt_is_refused(wording):
    with pytest.raises(BadInput):
        parse_fittings(wording, LOOKUP)


ADDED = ["ball_valve", "gate", "elbow_22.5", "45_street_ell"]
PIECES = [
    "tee",
    "run",
    "open",
    "90",
    "2",
    "x",
    "and",
    "two",
    "a_b",
    " ",
    " ",
    ",",
    "=",
    "[",
    "]",
    "(",
    ")",
    "é",
]
NAMES = st.lists(st.sampled_from(PIECES), min_size=1, max_size=5).map(
    lambda each: "".join(each).strip() or "y"
)
COUNTS = st.sampled_from([1, 2, 45, 90, 180, 10_000])


@settings(max_examples=300)
@example([{"type": "and", "count": 2, "length_ft": 1.0}])
@given(
    st.lists(
        st.fixed_dictionaries({"type": st.sampled_from([*FITTINGS, *ADDED]), "count": COUNTS})
        | st.fixed_dictionaries(
            {"type": NAMES | st.sampled_from(list(FITTINGS)), "count": COUNTS, "length_ft": st.floats(0, 1e6)}
        ),
        max_size=4,
    )
)
def test_written_fittings_read_back(fittings):
    lookup = Lookup(
        Tables(
            FittingLengthRow(fitting=each, nominal_in=1, equivalent_length_ft=1)
            for each in [*FITTINGS, *ADDED]
        )
    )
    assert parse_fittings(fittings_text(fittings), lookup) == fittings


@given(st.text(max_size=30) | st.text('0129/.-" sdrchx=,²٣', max_size=15))
def test_any_wording_is_matched_or_refused_cleanly(wording):
    assert all(row.status == "current" for row in search_pipes(wording, LOOKUP))
    for read in (match_pipe, parse_fittings):
        with suppress(BadInput):
            read(wording, LOOKUP)
