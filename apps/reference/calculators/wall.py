"""Calculators for a pipe's wall: what it holds, what crushes it, and its section."""

from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.handbook import strength
from apps.hydraulics.handbook.section import WEIGHT_FACTORS, Section
from apps.hydraulics.text import beside, fixed, plain
from apps.reference.calculators import pattern as p
from apps.reference.calculators.pattern import CannotWork, Line, Verdict, Working
from apps.reference.inputs import Amount, Pick, plain_choices
from apps.reference.models.lookup import CollapsePressure
from apps.reference.models.pipes import Pipe


class PressureRating(p.PipeCalculator):
    slug, title = "pressure-rating", "Pressure rating"
    summary = "A rating from the wall, and the pressure allowed at a temperature."

    temperature_f = p.temperature_field()
    outside_in = p.override("Outside diameter", "in", 0.05, 120)
    wall_in = p.override("Minimum wall", "in", 0.005, 20)
    stress_psi = p.override("Design stress", "psi", 50, 100_000)

    def work(
        self,
        series: str,
        nominal_in: float,
        temperature_f: float,
        outside_in: float | None,
        wall_in: float | None,
        stress_psi: float | None,
    ) -> Working:
        pipe = self.pipe(series, nominal_in)
        row = Pipe.objects.get(series=pipe.series, nominal_in=nominal_in, material_code=pipe.material_code)
        marked_psi = row.rating_psi if (outside_in, wall_in, stress_psi) == (None, None, None) else None
        source = row.cited_source
        if marked_psi is None or row.formula_rating_psi is not None:
            outside_in, line = p.given(
                "outside_in", "Outside diameter, OD", "in", outside_in, row.outside_diameter_in, source
            )
            yield line
            wall_in, line = p.given("wall_in", "Minimum wall, t", "in", wall_in, row.min_wall_in, source)
            yield line
            stress_psi, line = p.given(
                "stress_psi", "Design stress, S", "psi", stress_psi, row.stress_psi, source
            )
            yield line
            if strength.bore_in(outside_in, wall_in) <= 0:
                raise CannotWork("wall_in", "Must be under half of the outside diameter.")
            rated_psi = strength.rating_psi(stress_psi, outside_in, wall_in)
            numbers = f"2 × {plain(stress_psi)} × {plain(wall_in)} / ({plain(outside_in)} − {plain(wall_in)})"
            yield Line(
                "Rating by formula", "2 S t / (OD − t)", numbers, f"{fixed(rated_psi)} psi", result=True
            )
        if marked_psi is not None:
            rated_psi = marked_psi
            yield Line(
                "Rating in the table", "", "Designs use this one", f"{plain(rated_psi)} psi", source, True
            )
        derating, line = self.derating(row.material, temperature_f)
        yield line
        assert derating.factor is not None
        warm_psi, criteria = rated_psi * derating.factor, self.lookup.criteria()
        numbers = f"{plain(rated_psi, 1)} × {fixed(derating.factor, 2)}"
        yield Line("Rating at temperature", "rating × factor", numbers, f"{fixed(warm_psi)} psi", result=True)
        share = f"{plain(criteria.working_pressure_pct)}%"
        yield Line(
            "Allowable working pressure",
            f"{share} × rating at temperature",
            f"{share} × {plain(warm_psi, 1)}",
            f"{fixed(criteria.allowable_psi(warm_psi))} psi",
            result=True,
        )


class Collapse(p.Calculator):
    slug, title = "collapse", "Collapse"
    summary = "The outside pressure or vacuum that a PVC or CPVC pipe may safely take."

    series = Pick("Wall class", "SDR 26")
    nominal_in = p.size_field("4")
    material = Pick("Material", "PVC")
    temperature_f = p.temperature_field()
    safety_factor = Amount(
        "Safety factor", "", 1, 20, 2, "Your choice. The table gives the pressure at failure."
    )
    load_psi = Amount("Outside pressure", "psi", 0, 10_000, about="Optional. A full vacuum is 14.7 psi.")

    def series_choices(self) -> list[tuple[str, str]]:
        return plain_choices(CollapsePressure.objects.offered().values_list("series", flat=True))

    def material_choices(self) -> list[tuple[str, str]]:
        return plain_choices(["PVC", "CPVC"])

    def work(
        self,
        series: str,
        nominal_in: float,
        material: str,
        temperature_f: float,
        safety_factor: float,
        load_psi: float | None,
    ) -> Working:
        rows = {row.nominal_in: row for row in CollapsePressure.objects.offered().filter(series=series)}
        if nominal_in not in rows:
            raise p.not_made(rows)
        row = rows[nominal_in]
        yield Line("Collapse pressure", "", row.note, f"{plain(row.collapse_psi)} psi", row.cited_source)
        derating, line = self.derating(material, temperature_f)
        yield line
        assert derating.factor is not None
        safe_psi = strength.safe_collapse_psi(row.collapse_psi, derating.factor, safety_factor)
        yield Line(
            "Safe outside pressure",
            "collapse pressure × temperature factor / safety factor",
            f"{plain(row.collapse_psi)} × {fixed(derating.factor, 2)} / {plain(safety_factor)}",
            f"{fixed(safe_psi, 2)} psi",
            result=True,
        )
        if load_psi is not None:
            holds = load_psi <= safe_psi + TOLERANCE
            safe = plain(safe_psi, 2) if holds else beside(safe_psi, load_psi)
            sentence = f"{plain(load_psi)} psi is {'within' if holds else 'over'} the safe {safe} psi."
            yield Verdict("pass" if holds else "fail", sentence)


class PipeProperties(p.PipeCalculator):
    slug, title = "pipe-properties", "Pipe properties"
    summary = "Areas, volume, weights and stiffness of a pipe's section, at its minimum wall."

    outside_in = p.override("Outside diameter", "in", 0.05, 120)
    bore_in = p.override("Bore", "in", 0.05, 120)

    def work(
        self, series: str, nominal_in: float, outside_in: float | None, bore_in: float | None
    ) -> Working:
        pipe, blamed = self.pipe(series, nominal_in), "outside_in" if bore_in is None else "bore_in"
        outside_in, line = p.given(
            "outside_in", "Outside diameter, OD", "in", outside_in, pipe.outside_diameter_in, pipe.source
        )
        yield line
        bore_in, line = p.given("bore_in", "Bore, D", "in", bore_in, pipe.inside_diameter_in, pipe.source)
        yield line
        if bore_in >= outside_in:
            raise CannotWork(blamed, "The bore must be less than the outside diameter.")
        s, od, d = Section(outside_in, bore_in), plain(outside_in), plain(bore_in)
        area, wall, inertia = (plain(each, 4) for each in (s.flow_area_in2, s.wall_area_in2, s.inertia_in4))
        factor, weight_lb = WEIGHT_FACTORS.get(pipe.material), s.pipe_lb_per_ft(pipe.material)
        for label, formula, numbers, value, unit in (
            ("Flow area", "π D² / 4", f"π × {d}² / 4", s.flow_area_in2, "sq in"),
            ("Wall area", "π (OD² − D²) / 4", f"π × ({od}² − {d}²) / 4", s.wall_area_in2, "sq in"),
            ("Volume", "12 × flow area / 231", f"12 × {area} / 231", s.gal_per_ft, "gal/ft"),
            ("Pipe weight", f"{factor} × wall area", f"{factor} × {wall}", weight_lb, "lb/ft"),
            ("Water weight", "62.4 × flow area / 144", f"62.4 × {area} / 144", s.water_lb_per_ft, "lb/ft"),
            ("Outside surface", "π OD / 12", f"π × {od} / 12", s.outside_ft2_per_ft, "sq ft/ft"),
            ("Inside surface", "π D / 12", f"π × {d} / 12", s.inside_ft2_per_ft, "sq ft/ft"),
            ("Moment of inertia", "0.0491 (OD⁴ − D⁴)", f"0.0491 × ({od}⁴ − {d}⁴)", s.inertia_in4, "in⁴"),
            ("Section modulus", "2 I / OD", f"2 × {inertia} / {od}", s.modulus_in3, "in³"),
            ("Radius of gyration", "√(OD² + D²) / 4", f"√({od}² + {d}²) / 4", s.gyration_in, "in"),
        ):
            if value is None:
                yield Line(label, "", "The weight is known only for PVC and CPVC", "not evaluated")
            else:
                yield Line(
                    label, formula, numbers, f"{fixed(value, 3 if value >= 0.1 else 4)} {unit}", result=True
                )
