"""The calculators and the look-up pages."""

import pytest
from django.http import QueryDict
from hypothesis import given
from hypothesis import strategies as st

from apps.reference.book.pages import PAGES
from apps.reference.calculators import CALCULATORS
from apps.reference.inputs import Amount
from apps.reference.models import TABLES
from apps.reference.models.lookup import LivestockWater
from tests.reference.helpers import edit, text

CPVC = "product=CPVC: Sch 40, Sch 80, CTS and duct"
WORKED = [
    # Workbook Table 2 has 7.22 ft, which is 3.12 psi at 2.31.
    (
        "friction-loss",
        "nominal_in=1&flow_gpm=10&length_ft=100",
        {"Loss as head": "7.22 ft", "Loss": "3.12 psi"},
    ),
    # 40 gpm is 6.30 ft/s in 1-1/2 in. Over 500 ft it loses 6.5 psi in 2 in, 2.7 in 2-1/2 and 0.8 in 3.
    ("smallest-pipe", "flow_gpm=40", {"Smallest pipe": '2" PVC Sch 40', "Velocity": "3.82 ft/s"}),
    ("smallest-pipe", "flow_gpm=40&length_ft=500&allowed_psi=2", {"Smallest pipe": '3" PVC Sch 40'}),
    # 2 × 2.7 ft at 7.22 ft per 100 ft.
    ("equivalent-length", "nominal_in=1&flow_gpm=10&count=2", {"Loss as head": "0.39 ft"}),
    # 10 × 3.824² / 64.4; and (1 − 1/4)² × 3.824² / 64.4.
    ("coefficient-loss", "flow_gpm=40", {"Loss as head": "2.27 ft", "Loss": "0.98 psi"}),
    ("coefficient-loss", "fitting=Sudden enlargement&larger_bore_in=4.134", {"Loss as head": "0.13 ft"}),
    # 1.2 × (60 / 120)².
    ("valve-loss", "nominal_in=1&flow_gpm=60&specific_gravity=1.2", {"Loss": "0.300 psi"}),
    # Table 14 has 2.3 psi per 100 ft for 400 gpm in 4 in hose, and 1.4 for 150 gpm in 3 in: 1.4 × (175 /
    # 150)^1.852.
    ("traveling-gun-hose", "flow_gpm=400&length_ft=660", {"Hose size": "4 in", "Loss": "15.18 psi"}),
    ("traveling-gun-hose", "flow_gpm=175&length_ft=100", {"Hose size": "3 in", "Loss": "1.86 psi"}),
    # South Dakota's examples, and 10 water horsepower at 50% and 80%.
    ("trough", "head=90&gal_per_day=20&inflow_gpm=4", {"Volume": "660 gal", "Straight rim": "7.5 ft"}),
    (
        "trough",
        "head=450&inflow_gpm=10&stocking=low&water=far",
        {"Volume": "1,800 gal", "Drinking spaces": "45"},
    ),
    (
        "pumping-cost",
        "flow_gpm=396&head_ft=100&pump_pct=50&motor_pct=80&hours=100&price_usd=0.1",
        {"Cost": "$186.50"},
    ),
    # (1.486 / 0.013) × 0.7854 × 0.25^(2/3) × 0.1 cfs.
    ("manning", "bore_in=12&fall_ft=1&length_ft=100&n=0.013", {"Flow in cfs": "3.563 cfs"}),
    # 2 × 2000 × 0.091 / 2.284; 95 °F reads the 100 °F row, so 160 × 0.62 × 72%.
    (
        "pressure-rating",
        "series=PVC SDR 26 1120&temperature_f=95",
        {"Rating by formula": "159.4 psi", "Allowable working pressure": "71.4 psi"},
    ),
    (
        "pressure-rating",
        "outside_in=2.1&wall_in=0.1&stress_psi=1000",
        {"Allowable working pressure": "72.0 psi"},
    ),
    # 74 × 0.75 / 2.
    ("collapse", "series=SDR 26&temperature_f=85", {"Safe outside pressure": "27.75 psi"}),
    # The standard section of 2 in Sch 40.
    (
        "pipe-properties",
        "nominal_in=2",
        {
            "Flow area": "3.356 sq in",
            "Wall area": "1.075 sq in",
            "Volume": "0.174 gal/ft",
            "Pipe weight": "0.679 lb/ft",
            "Water weight": "1.454 lb/ft",
            "Outside surface": "0.622 sq ft/ft",
            "Inside surface": "0.541 sq ft/ft",
            "Moment of inertia": "0.666 in⁴",
            "Section modulus": "0.561 in³",
            "Radius of gyration": "0.787 in",
        },
    ),
    # Spears' examples.
    ("thermal-movement", "length_ft=100&change_f=41", {"Movement": "1.43 in"}),
    ("thermal-movement", f"{CPVC}&length_ft=100&change_f=100", {"Movement": "3.84 in"}),
    (
        "expansion-loop",
        "moves_in=4.08&modulus_psi=360,000&stress_psi=500",
        {"Pipe in the loop": "102.3 in", "Each leg": "40.9 in", "Between the legs": "20.5 in"},
    ),
    ("expansion-loop", f"{CPVC}&change_f=100&hottest_f=180", {"Pipe in the loop": "76.5 in"}),
    ("thermal-stress", f"{CPVC}&change_f=100&hottest_f=180", {"Stress": "685 psi"}),
    ("conversions", "value=50&unit=psi", {"50 psi": "115.5 ft of water"}),
    ("conversions", "value=897.6&unit=gpm", {"897.6 gpm": "2 cfs"}),
    ("conversions", "value=1&unit=cubic feet", {"1 cubic feet": "7.481 gallons"}),
    # Form 430 C's example.
    (
        "horsepower",
        "head_ft=248.9&flow_gpm=10",
        {"Water horsepower": "0.63 hp", "Brake horsepower": "0.97 hp"},
    ),
]


def work(client, slug, query):
    return client.get(f"/reference/calculators/{slug}/?{query}")


@pytest.mark.parametrize(("slug", "query", "expected"), WORKED)
def test_a_calculator_gives_the_worked_figure(designer_client, slug, query, expected):
    response = work(designer_client, slug, query)
    results = {line.label: line.answer for line in response.context["answer"].results}
    assert {label: results[label] for label in expected} == expected
    assert all(f"<dd>{answer}</dd>" in text(response) for answer in expected.values())


def test_every_calculator_has_a_worked_figure():
    assert {slug for slug, _, _ in WORKED} == set(CALCULATORS)


@pytest.mark.parametrize(
    ("slug", "query", "status", "words"),
    [
        ("thermal-stress", f"{CPVC}&change_f=100&hottest_f=180", "fail", "685 psi is over the allowable 500"),
        # Between rows: the 160 °F modulus, 262,000, against the 180 °F stress.
        (
            "thermal-stress",
            f"{CPVC}&change_f=50&hottest_f=170",
            "pass",
            "419 psi is within the allowable 500",
        ),
        ("friction-loss", "nominal_in=1-1/2&flow_gpm=40", "fail", "6.3 ft/s is over the limit of 5"),
        ("smallest-pipe", "series=PE SIDR 9 3408&flow_gpm=400", "fail", "No size"),
        ("collapse", "series=SDR 41&load_psi=14.7", "fail", "14.7 psi is over the safe 8.5"),
        ("equivalent-length", "fitting=chemigation_valve", "warn", "ten times more"),
        ("traveling-gun-hose", "flow_gpm=1300", "warn", "not evaluated"),
    ],
)
def test_a_calculator_says_when_a_limit_is_passed_or_a_figure_is_in_doubt(
    designer_client, slug, query, status, words
):
    (verdict,) = work(designer_client, slug, query).context["answer"].verdicts
    assert (verdict.status, words in verdict.sentence) == (status, True)


@pytest.mark.parametrize(
    ("slug", "query", "field", "cause"),
    [
        ("friction-loss", "flow_gpm=nan", "flow_gpm", "not a number"),
        ("friction-loss", "length_ft=-3", "length_ft", "Must be from"),
        ("friction-loss", "length_ft=30 m", "length_ft", "is not in ft"),
        ("friction-loss", "flow_gpm=", "flow_gpm", "required"),
        ("friction-loss", "nominal_in=7", "nominal_in", "5, 6, 8, 10"),
        ("pressure-rating", "temperature_f=150", "temperature_f", "may not be used above 140"),
        ("pressure-rating", "series=ABS SDR 17 1316&temperature_f=90", "temperature_f", "no factor for ABS"),
        ("pressure-rating", "series=Galvanized steel Sch 40", "stress_psi", "Type the maker's"),
        ("equivalent-length", "fitting=hydrant_with_stem", "each_ft", "2 in hydrant with stem"),
        ("thermal-stress", "hottest_f=150", "hottest_f", "stops at 140"),
        ("expansion-loop", "product=PVC: clear Sch 40 and Sch 80", "modulus_psi", "Type the maker's"),
    ],
)
def test_what_is_missing_or_impossible_is_asked_for_by_name(designer_client, slug, query, field, cause):
    context = work(designer_client, slug, query).context
    assert context["answer"] is None
    assert cause in context["form"].errors[field][0]


@pytest.mark.parametrize("slug", CALCULATORS)
@given(data=st.data())
def test_any_figures_within_the_bounds_get_an_answer_or_a_reason(db, slug, data):
    query = QueryDict(mutable=True)
    for name, field in CALCULATORS[slug](QueryDict()).fields.items():
        if isinstance(field, Amount):
            query[name] = str(data.draw(st.sampled_from([field.initial or "", field.low, field.high])))
        else:
            options = [o for _, group, _ in field.widget.optgroups(name, []) for o in group]
            query[name] = data.draw(st.sampled_from([option["value"] for option in options]))
    form = CALCULATORS[slug](query)
    answer = form.answer()
    assert form.errors or answer.results or answer.verdicts
    assert not answer or not any("nan" in line.answer or "inf" in line.answer for line in answer.lines)


def cells(client, slug):
    grids = client.get(f"/reference/tables/{slug}/").context["grids"]
    assert all(grid.sources for grid in grids)
    return {
        (row[0].text, heading.text): cell.text
        for grid in reversed(grids)
        for row in grid.rows
        for heading, cell in zip(grid.headings, row, strict=True)
    }


PUBLISHED = {
    "pressure-ratings": ("3/4", "Allowable, 72% (psi)", "345.6"),
    "fitting-lengths": ("90° elbow", '1"', "2.7"),
    "loss-coefficients": ("Check valve", "K", "10"),
    "valve-cv": ("True Union 2000 ball valve", '2"', "599"),
    "c-factors": ("Riveted steel", "Design C", "110"),
    "manning-n": ("Corrugated plastic", "High design n", "0.016"),
    "soil-bearing": ("Silt and clay", "3 ft", "700"),
    "unit-surge": ("PE DR 17 (4710, 3608)", '4"', "11.4"),  # 4720 / √31 / 74.38
    "temperature-factors": ("PVC", "100 °F", "0.62"),
    "thermal-properties": ("CPVC", "Expansion (in/in/°F)", "0.000032"),
    "collapse": ("SDR 26", '6"', "74"),
    "traveling-gun-hose": ("400", '4"', "2.3"),
    "appurtenances": ("Automatic waterer", "Design pressure (psi)", "15"),
    "livestock-water": ("Dairy cow", "High daily need (gal)", "30"),
    "criteria": ("Velocity limit", "Value", "5"),
}


@pytest.mark.parametrize("slug", PAGES)
def test_a_page_shows_the_published_figure_and_its_source(designer_client, slug):
    row, column, figure = PUBLISHED[slug]
    assert cells(designer_client, slug)[row, column] == figure


def test_a_page_shows_corrections_and_admins_edits_as_text(editor):
    assert "Printed 0.4; swapped with the 45" in text(editor.get("/reference/tables/loss-coefficients/"))
    edit(editor, LivestockWater.objects.get(animal="Horse"), note="<b>Hot</b> days")
    page = editor.get("/reference/tables/livestock-water/").content.decode()
    assert "&lt;b&gt;Hot&lt;/b&gt; days Edited by an admin." in page


def test_every_page_opens_with_every_row_retired(designer_client):
    for model in TABLES:
        if not model.fixed_rows:
            model.objects.update(retired=True)
    addresses = ["friction", *(f"tables/{s}" for s in PAGES), *(f"calculators/{s}" for s in CALCULATORS)]
    assert {designer_client.get(f"/reference/{each}/").status_code for each in addresses} == {200}
