"""The printed friction and surge tables, through a design file as a user's figures would go."""

import csv

from pytest import approx

from tests.designs import DATA, document, gravity, line, segment, solved, worked

# The workbook prints every velocity this much too high.
WORKBOOK_VELOCITY_SLIP = 1.0323


def printed(name):
    with (DATA / name).open(newline="") as file:
        return list(csv.DictReader(file))


def test_every_cell_of_the_workbooks_friction_tables_is_reproduced():
    cells = [row for row in printed("friction.csv") if row["source"] == "wv-nrcs"]
    assert len(cells) > 1000
    for cell in cells:
        typed = {"material": "PVC"} | {key: float(cell[key]) for key in ("nominal_in", "inside_diameter_in")}
        reach = segment(
            length_ft=100, pipe=typed, c_factor=float(cell["c"]), flow_gpm=float(cell["flow_gpm"])
        )
        row = solved(line(gravity(), reach)).segments[0]
        found = {
            "velocity_fps": row.velocity_fps * WORKBOOK_VELOCITY_SLIP,
            "loss_ft_per_100ft": row.friction_ft,
            "loss_psi_per_100ft": row.friction_ft / 2.31,
        }
        for key, value in found.items():
            if cell[key]:
                assert value == approx(float(cell[key]), abs=0.011, rel=0.006), (key, cell)


def test_every_printed_surge_is_reproduced_within_2_percent():
    """The tables took 4660 ft/s for the speed of sound in water, and the workbook's equation takes 4720."""
    cells = printed("surge.csv")
    assert len(cells) == 122
    checks = [
        {
            "name": f"Cell {number}",
            "pipe": {
                "material": cell["material"].split()[0],
                "nominal_in": 2,
                "inside_diameter_in": 2,
                "dimension_ratio": float(cell["dimension_ratio"]),
            },
            "velocity_change_fps": float(cell["velocity_fps"]),
        }
        for number, cell in enumerate(cells)
    ]
    for cell, result in zip(cells, worked(document(surge_checks=checks)).results.surge_checks, strict=True):
        assert result.surge_psi == approx(float(cell["printed_psi"]), rel=0.02), cell
