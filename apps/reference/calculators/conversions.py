"""Units, and horsepower."""

from apps.hydraulics import formulas
from apps.hydraulics.handbook import units
from apps.hydraulics.text import fixed, plain
from apps.reference.calculators import pattern as p
from apps.reference.calculators.pattern import Line, Working
from apps.reference.inputs import Amount, Pick, plain_choices


class Conversion(p.Calculator):
    slug, title = "conversions", "Conversions"
    summary = "Between psi and feet of water, gpm and cfs, or gallons and cubic feet."

    value = Amount("Amount", "", -1e9, 1e9, 50)
    unit = Pick("Unit", "psi")

    def unit_choices(self) -> list[tuple[str, str]]:
        return plain_choices(units.UNITS)

    def work(self, value: float, unit: str) -> Working:
        found, partner, sign, factor = units.convert(value, unit)
        step, typed = f"{sign} {plain(factor, 4)}", plain(value, 6)
        answer = f"{plain(found, 3 if abs(found) >= 1 else 6)} {partner}"
        yield Line(f"{typed} {unit}", f"{unit} {step}", f"{typed} {step}", answer, result=True)


class Horsepower(p.Calculator):
    slug, title = "horsepower", "Horsepower"
    summary = "The power that the water gains, and the power that the pump takes."

    flow_gpm = p.flow_field(10)
    head_ft = Amount("Total dynamic head", "ft", 0, 20_000, 250)
    efficiency_pct = Amount("Pump efficiency", "%", 1, 100, 65)

    def work(self, flow_gpm: float, head_ft: float, efficiency_pct: float) -> Working:
        product = f"{plain(head_ft)} × {plain(flow_gpm)}"
        water_hp = formulas.brake_hp(head_ft, flow_gpm, 100)
        yield Line(
            "Water horsepower", "H Q / 3960", f"{product} / 3960", f"{fixed(water_hp, 2)} hp", result=True
        )
        yield Line(
            "Brake horsepower",
            "H Q / (3960 × efficiency)",
            f"{product} / (3960 × {plain(efficiency_pct)}%)",
            f"{fixed(formulas.brake_hp(head_ft, flow_gpm, efficiency_pct), 2)} hp",
            result=True,
        )
