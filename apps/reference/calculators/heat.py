"""Calculators for a change of temperature."""

from functools import cached_property

from apps.hydraulics.formulas import RATING_TEMPERATURE_F, TOLERANCE
from apps.hydraulics.handbook import thermal
from apps.hydraulics.text import fixed, plain
from apps.reference.calculators import pattern as p
from apps.reference.calculators.pattern import CannotWork, Line, Verdict, Working
from apps.reference.inputs import Amount, Pick, plain_choices
from apps.reference.models.lookup import ThermalProperty


def _change_field(example: float) -> Amount:
    return Amount("Temperature change", "°F", 0, 300, example, "From the coldest to the hottest.")


class ThermalCalculator(p.Calculator):
    product = Pick("Pipe", "PVC: pressure pipe and duct")

    @cached_property
    def _products(self) -> dict[str, list[ThermalProperty]]:
        found: dict[str, list[ThermalProperty]] = {}
        for row in ThermalProperty.objects.offered():
            found.setdefault(f"{row.material}: {row.product}", []).append(row)
        return found

    def product_choices(self) -> list[tuple[str, str]]:
        return plain_choices(self._products)

    def expansion(self, product: str) -> tuple[float, Line]:
        row = max(self._products[product], key=lambda row: row.expansion_in_per_in_per_f)
        per_f = row.expansion_in_per_in_per_f
        return per_f, p.read("Expansion, y", f"{plain(per_f, 8)} in/in/°F", row.cited_source)

    def movement(self, per_f: float, length_ft: float, change_f: float) -> tuple[float, Line]:
        moves_in = thermal.movement_in(per_f, length_ft, change_f)
        numbers = f"12 × {plain(per_f, 8)} × {plain(length_ft)} × {plain(change_f)}"
        return moves_in, Line("Movement", "12 y L ΔT", numbers, f"{fixed(moves_in, 2)} in", result=True)

    def at_heat(
        self, product: str, hottest_f: float, modulus_psi: float | None, stress_psi: float | None
    ) -> tuple[float, float, list[Line]]:
        """Between rows, the safe side is the cooler row's modulus and the warmer row's stress."""
        rows = [row for row in self._products[product] if row.temperature_f is not None]
        rows.sort(key=lambda row: row.temperature_f)
        if rows and hottest_f > rows[-1].temperature_f:
            raise CannotWork("hottest_f", f"The table stops at {rows[-1].temperature_f:g} °F.")
        # The table's 73 °F row is the rating temperature, rounded.
        read_f = min(hottest_f, int(RATING_TEMPERATURE_F)) if hottest_f <= RATING_TEMPERATURE_F else hottest_f
        warmer = next((row for row in rows if row.temperature_f >= read_f), None)
        cooler = next((row for row in reversed(rows) if row.temperature_f <= read_f), warmer)
        modulus_psi, modulus = p.given(
            "modulus_psi", "Modulus, E", "psi", modulus_psi, *_cell(cooler, "tensile_modulus_psi")
        )
        stress_psi, stress = p.given(
            "stress_psi", "Allowable stress, S", "psi", stress_psi, *_cell(warmer, "allowable_stress_psi")
        )
        return modulus_psi, stress_psi, [modulus, stress]


def _cell(row: ThermalProperty | None, name: str) -> tuple[float | None, str]:
    return (getattr(row, name), f"{row.cited_source} ({row.temperature_f:g} °F)") if row else (None, "")


class ThermalMovement(ThermalCalculator):
    slug, title = "thermal-movement", "Thermal movement"
    summary = "How far a free length of pipe grows or shrinks."

    length_ft = p.length_field()
    change_f = _change_field(41)

    def work(self, product: str, length_ft: float, change_f: float) -> Working:
        per_f, line = self.expansion(product)
        yield line
        yield self.movement(per_f, length_ft, change_f)[1]


class ExpansionLoop(ThermalCalculator):
    slug, title = "expansion-loop", "Expansion loop"
    summary = "The loop that takes up a run's thermal movement."

    outside_in = Amount("Outside diameter", "in", 0.05, 120, 2.375)
    length_ft = p.length_field()
    change_f = _change_field(60)
    hottest_f = p.temperature_field("Hottest temperature", 100)
    moves_in = Amount("Movement", "in", 0, 1_000, about="Leave empty to work it out.")
    modulus_psi = p.override("Modulus", "psi", 1_000, 50_000_000)
    stress_psi = p.override("Allowable stress", "psi", 1, 100_000)

    def work(
        self,
        product: str,
        outside_in: float,
        length_ft: float,
        change_f: float,
        hottest_f: float,
        moves_in: float | None,
        modulus_psi: float | None,
        stress_psi: float | None,
    ) -> Working:
        if moves_in is None:
            per_f, line = self.expansion(product)
            yield line
            moves_in, line = self.movement(per_f, length_ft, change_f)
            yield line
        else:
            yield p.read("Movement", f"{plain(moves_in)} in", "typed")
        modulus_psi, stress_psi, lines = self.at_heat(product, hottest_f, modulus_psi, stress_psi)
        yield from lines
        loop_in = thermal.loop_length_in(modulus_psi, outside_in, moves_in, stress_psi)
        product = f"3 × {plain(modulus_psi)} × {plain(outside_in)} × {plain(moves_in)}"
        numbers = f"√({product} / (2 × {plain(stress_psi)}))"
        yield Line("Pipe in the loop", "√(3 E OD ΔL / (2 S))", numbers, f"{fixed(loop_in)} in", result=True)
        legs = zip(
            ("Each leg", "Between the legs"), ("2/5", "1/5"), thermal.loop_legs_in(loop_in), strict=True
        )
        for label, share, leg_in in legs:
            yield Line(
                label,
                f"{share} of the loop",
                f"{share} × {fixed(loop_in)}",
                f"{fixed(leg_in)} in",
                result=True,
            )


class ThermalStress(ThermalCalculator):
    slug, title = "thermal-stress", "Thermal stress"
    summary = "The stress in a pipe that is held at both ends, against what it may carry."

    change_f = _change_field(60)
    hottest_f = p.temperature_field("Hottest temperature", 100)
    modulus_psi = p.override("Modulus", "psi", 1_000, 50_000_000)
    stress_psi = p.override("Allowable stress", "psi", 1, 100_000)

    def work(
        self,
        product: str,
        change_f: float,
        hottest_f: float,
        modulus_psi: float | None,
        stress_psi: float | None,
    ) -> Working:
        per_f, line = self.expansion(product)
        modulus_psi, stress_psi, lines = self.at_heat(product, hottest_f, modulus_psi, stress_psi)
        yield from (line, *lines)
        found_psi = thermal.restrained_stress_psi(modulus_psi, per_f, change_f)
        numbers = f"{plain(modulus_psi)} × {plain(per_f, 8)} × {plain(change_f)}"
        found = f"{fixed(found_psi, 0)} psi"
        yield Line("Stress", "E y ΔT", numbers, found, result=True)
        if found_psi <= stress_psi + TOLERANCE:
            yield Verdict("pass", f"{found} is within the allowable {plain(stress_psi)} psi.")
        else:
            yield Verdict(
                "fail", f"{found} is over the allowable {plain(stress_psi)} psi. Add a loop or a joint."
            )
