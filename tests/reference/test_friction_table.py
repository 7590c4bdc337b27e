import csv
import io
from pathlib import Path

import pytest
from pypdf import PdfReader

from apps.hydraulics.handbook import friction
from apps.reference.models.design import Criterion
from apps.reference.models.pipes import Pipe
from tests.reference.helpers import text

with (Path(__file__).parents[1] / "data" / "friction.csv").open() as file:
    PRINTED = list(csv.DictReader(file))
FIGURES = ("velocity_fps", "loss_ft_per_100ft", "loss_psi_per_100ft")
WORKBOOK_VELOCITY_SLIP = 1.0323


def table(client, **query):
    response = client.get("/reference/friction/", {"series": "PVC Sch 40", "format": "csv"} | query)
    assert response.status_code == 200, text(response)
    lines = csv.DictReader(io.StringIO(response.content.decode()))
    return [{name: float(value) for name, value in line.items()} for line in lines]


def misses(rows, cells, velocity_factor=1.0):
    assert cells
    found = {(row["nominal_in"], row["flow_gpm"]): row for row in rows}
    return [
        (cell, name)
        for cell in cells
        for name, factor in zip(FIGURES, (velocity_factor, 1, 1), strict=True)
        if cell[name]
        and found[float(cell["nominal_in"]), float(cell["flow_gpm"])][name] * factor
        != pytest.approx(float(cell[name]), abs=0.011, rel=0.006)
    ]


def test_the_csv_has_a_row_for_every_size_and_every_flow_that_the_workbook_prints(designer_client):
    response = designer_client.get("/reference/friction/?series=PVC+Sch+40&format=csv")
    assert response.content.splitlines()[0] == b"nominal_in,flow_gpm," + ",".join(FIGURES).encode()
    rows = table(designer_client)
    flows = {row["flow_gpm"] for row in rows}
    assert flows >= {float(cell["flow_gpm"]) for cell in PRINTED}
    assert len(rows) == len({(row["nominal_in"], row["flow_gpm"]) for row in rows}) == 23 * len(flows)


def test_the_live_sch_40_table_is_the_workbooks(designer_client):
    cells = [cell for cell in PRINTED if cell["table"] == "Table 2 PVC Sch 40"]
    assert misses(table(designer_client), cells, WORKBOOK_VELOCITY_SLIP) == []


def test_the_makers_equation_gives_every_spears_cell():
    for cell in (each for each in PRINTED if each["source"] == "spears"):
        found = friction.by_makers(
            float(cell["flow_gpm"]), float(cell["inside_diameter_in"]), float(cell["c"])
        )
        for name, value in zip(
            FIGURES, (found.velocity_fps, found.ft_per_100ft, found.psi_per_100ft), strict=True
        ):
            assert not cell[name] or value == pytest.approx(float(cell[name]), abs=0.011, rel=0.006), cell


@pytest.mark.parametrize(
    ("printed", "series", "equation"),
    [
        *(
            (name, f"PVC {name}", "makers-mean-bore")
            for name in ("Sch 40", "Sch 80", "Sch 120", "SDR 21", "SDR 41")
        ),
        ("SDR 11", "CPVC CTS SDR 11", "makers"),
    ],
)
def test_the_live_tables_are_those_of_spears(designer_client, printed, series, equation):
    cells = [cell for cell in PRINTED if cell["table"] == printed]
    assert misses(table(designer_client, series=series, equation=equation), cells) == []


def test_five_feet_a_second_in_two_inch_pipe_is_52_gpm(designer_client):
    (row,) = table(designer_client, by="velocity", rows="5", from_in="2", to_in="2")
    assert (row["velocity_fps"], row["flow_gpm"]) == (5, pytest.approx(52.3, abs=0.05))  # 5 × 2.067² / 0.4085


@pytest.mark.parametrize(
    ("typed", "flows"),
    [("5, 10 12.5", [5, 10, 12.5]), ("100,200,300", [100, 200, 300]), ("750, 1,250 gpm", [750, 1250])],
)
def test_flows_may_be_typed(designer_client, typed, flows):
    assert [row["flow_gpm"] for row in table(designer_client, rows=typed, from_in="6", to_in="6")] == flows


def test_the_heading_gives_bore_c_and_allowable_and_fast_cells_are_marked(designer_client):
    def page():
        return text(designer_client.get("/reference/friction/?from_in=1&to_in=1&rows=12+14"))

    assert "Bore 1.049 in, C 130<br>Allows 324 psi" in page()
    assert '<td class="first">4.45</td>' in page() and '<td class="first shaded">*5.20</td>' in page()
    Criterion.objects.filter(criterion="velocity_limit").update(value=4)
    assert "*4.45" in page()


def test_a_series_of_several_compounds_shows_the_weakest_unless_one_is_named(designer_client):
    address = "/reference/friction/?series=PE+SIDR+9&from_in=1&to_in=1"
    assert "Allows 115.2 psi (3408)" in text(designer_client.get(address))
    assert "Allows 144 psi (4710)" in text(designer_client.get(f"{address}&material_code=4710"))


def test_every_series_has_a_table(designer_client):
    for series in set(Pipe.objects.values_list("series", flat=True)):
        assert table(designer_client, series=series, rows="10")


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"series": "PVC Sch 41"}, "The tables have no “PVC Sch 41”"),
        ({"rows": "nan"}, "is not a number"),
        ({"rows": "-5"}, "Each must be from 0.01"),
        ({"from_in": "30"}, "It is made in 1/8"),
        ({"series": "PVC layflat hose", "equation": "makers-mean-bore"}, "needs a wall"),
        ({"format": "doc"}, "must be csv or pdf"),
    ],
)
def test_a_table_that_cannot_be_made_says_why(designer_client, query, cause):
    response = designer_client.get("/reference/friction/", {"format": "csv"} | query)
    assert (response.status_code, cause in text(response)) == (400, True)


def test_the_pdf_holds_the_table_and_its_key(designer_client):
    response = designer_client.get("/reference/friction/?from_in=1&to_in=2&rows=10+14&format=pdf")
    (page,) = PdfReader(io.BytesIO(response.content)).pages
    for expected in ("PVC Sch 40", "7.22", "*5.20", "Over 5 ft/s"):
        assert expected in page.extract_text()


def test_a_mixed_number_is_one_row(designer_client):
    rows = table(designer_client, rows="1 1/2 3", from_in="1", to_in="1")
    assert [float(row["flow_gpm"]) for row in rows] == [1.5, 3]
