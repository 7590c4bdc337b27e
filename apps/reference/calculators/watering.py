"""Calculators for a trough, and for the cost of pumping."""

from math import pi

from django import forms

from apps.hydraulics.handbook import watering
from apps.hydraulics.text import fixed, plain
from apps.reference.calculators import pattern as p
from apps.reference.calculators.pattern import Line, Verdict, Working
from apps.reference.inputs import Amount

SOURCE = "South Dakota NRCS note SD2006-1, as quoted second-hand"


class Trough(p.Calculator):
    slug, title = "trough", "Trough size"
    summary = "The volume and the rim that a herd needs."

    head = Amount("Head", "", 1, 100_000, 90)
    gal_per_day = Amount("Each drinks a day", "gal", 0.01, 1_000, 20)
    inflow_gpm = Amount("Inflow", "gpm", 0, 10_000, 4)
    stocking = forms.ChoiceField(choices={"moderate": "Moderate", "low": "Low"}, initial="moderate")
    water = forms.ChoiceField(
        label="Water is", choices={"near": "In each field", "far": "Reached by traveling"}, initial="near"
    )

    def work(self, head: float, gal_per_day: float, inflow_gpm: float, stocking: str, water: str) -> Working:
        daily_gal, (share, hours) = head * gal_per_day, watering.STOCKING[stocking]
        yield Line(
            "A day's need",
            "head × gal a day",
            f"{plain(head)} × {plain(gal_per_day)}",
            f"{plain(daily_gal, 1)} gal",
        )
        volume_gal = watering.trough_gal(daily_gal, inflow_gpm, stocking)
        formula = "half a day's need − 1 hour of inflow" if share < 1 else "a day's need − 12 hours of inflow"
        numbers = f"{plain(share)} × {plain(daily_gal, 1)} − {plain(inflow_gpm)} × 60 × {plain(hours)}"
        yield Line("Volume", formula, numbers, f"{fixed(volume_gal, 0)} gal", SOURCE, result=True)
        spaces, sharing = (
            watering.drinking_spaces(head, water == "near"),
            watering.head_per_space(water == "near"),
        )
        yield Line(
            "Drinking spaces",
            f"head / {sharing}, rounded up",
            f"{plain(head)} / {sharing}",
            f"{spaces:,}",
            SOURCE,
            True,
        )
        for shape, space_in in watering.SPACE_IN.items():
            rim_ft = spaces * space_in / 12
            across = f", {fixed(rim_ft / pi)} ft across" * (shape == "round")
            numbers, answer = f"{spaces:,} × {plain(space_in)} / 12", f"{fixed(rim_ft)} ft{across}"
            yield Line(
                f"{shape.capitalize()} rim", f"{plain(space_in)} in a space", numbers, answer, SOURCE, True
            )
        if inflow_gpm * 1440 < daily_gal:
            yield Verdict(
                "fail",
                f"{plain(inflow_gpm)} gpm gives only {fixed(inflow_gpm * 1440, 0)} gal a day. No trough "
                "makes that up.",
            )
        elif not volume_gal:
            yield Verdict("pass", "The inflow keeps up with the herd, so the rim sets the trough's size.")


class PumpingCost(p.Calculator):
    slug, title = "pumping-cost", "Pumping cost"
    summary = "The power that an electric pump draws, and what it costs to run."

    flow_gpm = p.flow_field(350)
    head_ft = Amount("Total dynamic head", "ft", 0.1, 20_000, 240)
    pump_pct = Amount("Pump efficiency", "%", 1, 100, 72)
    motor_pct = Amount("Motor efficiency", "%", 1, 100, 90)
    hours = Amount("Running time", "h", 0.01, 1_000_000, 600, "In a season, or any other period.")
    price_usd = Amount("Price of a kWh", "$", 0, 100, 0.12)

    def work(
        self,
        flow_gpm: float,
        head_ft: float,
        pump_pct: float,
        motor_pct: float,
        hours: float,
        price_usd: float,
    ) -> Working:
        power_kw = watering.pumping_kw(flow_gpm, head_ft, pump_pct, motor_pct)
        numbers = (
            f"0.746 × {plain(flow_gpm)} × {plain(head_ft)} / (3960 × {plain(pump_pct)}% × "
            f"{plain(motor_pct)}%)"
        )
        yield Line(
            "Power",
            "0.746 Q H / (3960 × pump × motor efficiency)",
            numbers,
            f"{fixed(power_kw, 2)} kW",
            result=True,
        )
        energy = fixed(power_kw * hours)
        yield Line(
            "Energy", "kW × hours", f"{fixed(power_kw, 3)} × {plain(hours)}", f"{energy} kWh", result=True
        )
        cost = f"${fixed(power_kw * hours * price_usd, 2)}"
        yield Line("Cost", "kWh × price", f"{energy} × {plain(price_usd, 4)}", cost, result=True)
