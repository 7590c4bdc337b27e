"""Four ordinary jobs, from New project to an approved PDF, with no flow typed on any segment."""

import pytest
from playwright.sync_api import expect

from apps.projects.models import Pipeline, Segment
from tests.accessibility import violations
from tests.browser.test_main_job import sign_three_times
from tests.designs import line
from tests.sheets import cell, ready, row, saved

pytestmark = pytest.mark.browser
PE = "1-1/4 pe sidr 9 4710"


def start(page, name, starter):
    page.get_by_role("link", name="New project").first.click()
    page.get_by_label("Project name").fill(name)
    page.get_by_label("Job class").select_option("2")
    page.get_by_role("button", name=starter).click()


def lay_out(page, figures, rows, keys=("name", "length_ft", "end_elevation_ft")):
    for name, text in figures.items():
        control = page.locator(f"[name={name}]")
        control.select_option(text) if name == "stop" else control.fill(str(text))
    for number, cells in enumerate(rows, 1):
        for key, text in zip(keys, cells, strict=True):
            page.locator(f"[name={key}-{number}]").fill(str(text))
    page.get_by_role("button", name="Lay it out").click()


def approved_text(page, open_as, people, name):
    assert not Segment.objects.exclude(flow_gpm=None).exists()
    return " ".join(sign_three_times(page, open_as, people, name).split())


def test_five_troughs_two_at_a_time(open_as, people):
    page = open_as(people.designer)
    start(page, "Rotation", "Well and troughs")
    assert violations(page) == []
    well = {"ground_elevation_ft": 1000, "depth_to_water_ft": 40, "drawdown_ft": 20, "yield_gpm": 15}
    well |= {
        "efficiency_pct": 60,
        "pump_gpm": 10,
        "drop_pipe": "1-1/4 sch 80 pvc",
        "tank_pipe": "1-1/4 sch 40 pvc",
    }
    tank = {"tank_length_ft": 20, "tank_elevation_ft": 1000, "low_psi": 40, "high_psi": 60}
    troughs = [(f"T{n}", 1200, ft) for n, ft in enumerate((1010, 1035, 1005, 990, 1025), 1)]
    lay_out(page, well | tank | {"line_pipe": PE, "trough_gpm": 4, "trough_psi": 7}, troughs)
    ready(page)
    expect(page.locator(".verdict")).to_contain_text("Do all 5 troughs really run together?")
    page.get_by_label("Open at once").fill("2")
    page.keyboard.press("Tab")
    expect(page.locator(".verdict")).to_contain_text("T5 gets 4.9 psi with T4 and T5 open")
    expect(cell(page, 3, "flow_gpm")).to_have_attribute("placeholder", "8")
    page.get_by_label("The figures are for").select_option(label="T1 and T2 open")
    expect(cell(page, 3, "flow_gpm")).to_have_attribute("placeholder", "0")
    expect(row(page, 5).locator(".outcome")).to_contain_text("Fails")
    assert violations(page) == []
    page.get_by_role("link", name="Suggest sizes").click()
    page.get_by_role("button", name="Accept").click()
    ready(page)
    expect(page.locator(".verdict")).to_contain_text("OK")
    text = approved_text(page, open_as, people, "Rotation")
    assert "Any 2 of the 5 troughs run together." in text and "Each outlet in its worst case" in text


def test_solar_to_a_2500_gal_tank_and_three_troughs(open_as, people):
    page = open_as(people.designer)
    start(page, "Solar", "Solar to storage")
    well = {"ground_elevation_ft": 1500, "depth_to_water_ft": 40, "drawdown_ft": 10, "yield_gpm": 10}
    well |= {
        "efficiency_pct": 50,
        "sun_hours": 0,
        "solar_gpm": 3,
        "drop_pipe": PE,
        "head": 40,
        "gal_per_day": 20,
    }
    tank = {
        "tank_pipe": PE,
        "tank_length_ft": 1400,
        "tank_elevation_ft": 1680,
        "volume_gal": "2,500",
        "depth_ft": 7,
    }
    troughs = {"stop": "switch", "line_pipe": PE, "trough_gpm": 6, "trough_psi": 7, "at_once": 1}
    lay_out(page, well | tank | troughs, [("T1", 800, 1650), ("T2", 800, 1620), ("T3", 800, 1560)])
    expect(page.get_by_label("Peak sun")).to_have_attribute("aria-invalid", "true")
    expect(page.locator("#div_id_sun_hours")).to_contain_text("Must be at least")
    expect(page.get_by_label("Trough 3: Elevation")).to_have_value("1560")
    lay_out(page, {"sun_hours": 3.5}, [])
    ready(page)
    expect(page.locator(".verdict")).to_contain_text("OK")
    page.get_by_role("link", name="Pump line").click()
    ready(page)
    expect(page.locator(".verdict")).to_contain_text("gives 630.0 gal a day, and the demand is 800")
    page.get_by_role("button", name="the 3.81 gpm that meets the demand").click()  # 800 / (60 x 3.5)
    expect(page.locator(".verdict")).not_to_contain_text("demand")
    saved(page)
    text = approved_text(page, open_as, people, "Solar")
    for words in (
        "Storage tank, 2,500 gal, 7 ft deep",
        "3.1 days",
        "Solar array",
        "Section through the well",
    ):
        assert words in text


def test_four_unequal_drip_zones_with_regulators(open_as, people):
    page = open_as(people.designer)
    start(page, "Zones", "Drip zones")
    supply = {
        "supply_ft": 1000,
        "low_psi": 30,
        "high_psi": 50,
        "main_pipe": "1-1/2 sch 40 pvc",
        "filter_psi": 5,
    }
    supply |= {
        "main_length_ft": 500,
        "main_elevation_ft": 1002,
        "header_pipe": "1-1/4 sch 40 pvc",
        "at_once": 1,
    }
    tape = {"gpm_per_100ft": 0.5, "tape_psi": 8, "tape_max_psi": 15, "regulator_psi": 12}
    zones = [
        ("Beds", 100, 1000, 40, 100),
        ("Berries", 150, 1001, 12, 200),
        ("Garlic", 80, 999, 10, 150),
        ("Tunnel", 60, 1004, 8, 90),
    ]
    lay_out(page, supply | tape, zones, ("name", "length_ft", "end_elevation_ft", "rows", "row_length_ft"))
    ready(page)
    expect(page.locator(".verdict")).to_contain_text("OK")
    expect(cell(page, 2, "outlet_gpm")).to_have_attribute("placeholder", "20")
    row(page, 5).get_by_label("Devices and details").click()
    page.get_by_label("Rows of tape").fill("10")
    page.get_by_label("Notes").fill("Drain before frost")
    page.get_by_label("Field").fill("7b")
    assert violations(page) == []
    page.get_by_role("button", name="Save").click()
    expect(cell(page, 5, "outlet_gpm")).to_have_attribute("placeholder", "4.5")
    saved(page)
    text = approved_text(page, open_as, people, "Zones")
    for words in (
        "Any 1 of the 4 zones",
        "8,800 ft of drip tape",
        "zone valve",
        "Drain before frost",
        "Field: 7b",
    ):
        assert words in text


def test_a_pond_pump_and_a_traveler_on_four_risers(open_as, people):
    page = open_as(people.designer)
    start(page, "Traveler", "Pond and traveler")
    pump = {
        "water_ft": 100,
        "pump_elevation_ft": 108,
        "altitude_ft": 2000,
        "efficiency_pct": 72,
        "relief_psi": 135,
    }
    pump |= {"suction_pipe": "6 sch 40 pvc", "suction_length_ft": 30, "suction_fittings": "foot valve, 90"}
    gun = {"main_pipe": "6 sdr 21 pvc", "gun_gpm": 175, "nozzle_psi": 70, "riser_ft": 6, "reel_loss_psi": 8}
    lay_out(
        page,
        pump | gun | {"hose_in": 3, "hose_length_ft": 660},
        [("", 300, ft) for ft in (112, 118, 121, 125)],
    )
    ready(page)
    page.get_by_text("Daily water, cover and pump details").click()
    page.get_by_label("NPSH required").fill("25")
    page.keyboard.press("Tab")
    expect(page.locator(".verdict")).to_contain_text("it will cavitate")
    page.get_by_label("NPSH required").fill("12")
    page.keyboard.press("Tab")
    expect(page.locator(".verdict")).not_to_contain_text("cavitate")
    saved(page)
    assert Pipeline.objects.get().source["suction"]["npsh_required_ft"] == 12
    text = approved_text(page, open_as, people, "Traveler")
    for words in (
        "with Riser 4 open",
        "NPSH available",
        "Traveling gun, 175 gpm",
        "660 ft of 3 in hose",
        "foot valve",
    ):
        assert words in text


def test_a_new_wells_first_row_needs_only_its_pipe(open_as, make_project, people):
    well = {"ground_elevation_ft": 1000, "depth_to_water_ft": 40, "drawdown_ft": 20}
    project = make_project(line({"kind": "pump", "efficiency_pct": 60, "well": well}))
    page = open_as(people.designer, project.pipelines.get().get_absolute_url())
    ready(page)
    cell(page, 1, "pipe").fill("1 sch 80 pvc")
    page.keyboard.press("Enter")
    saved(page)
    drop = Segment.objects.get()
    assert (drop.name, drop.role, drop.length_ft, drop.end_elevation_ft) == ("Drop pipe", "well", 60, 1000)
    expect(cell(page, 2, "length_ft")).to_have_value("")
