"""The three ways to find the loss in a valve or a fitting."""

from apps.hydraulics import formulas
from apps.hydraulics.formulas import to_psi
from apps.hydraulics.handbook import friction
from apps.hydraulics.text import fixed, plain, size
from apps.hydraulics.vocabulary import fitting_name
from apps.reference import presets
from apps.reference.calculators import pattern as p
from apps.reference.calculators.flow import friction_lines, head_line, velocity_line
from apps.reference.calculators.pattern import CannotWork, Line, Verdict, Working
from apps.reference.inputs import Amount, Pick, plain_choices
from apps.reference.models.design import FittingLength
from apps.reference.models.lookup import LossCoefficient, ValveCv

ENLARGEMENT = "Sudden enlargement"


def _doubts(note: str) -> Working:
    if "DOUBTFUL" in note:
        yield Verdict("warn", f"The table's note: {note}")


class ValveLoss(p.Calculator):
    slug, title = "valve-loss", "Valve loss, by Cv"
    summary = "The loss through a valve or a strainer, from its flow coefficient."

    valve = Pick("Valve", "True Union 2000 ball valve")
    nominal_in = p.size_field("1")
    flow_gpm = p.flow_field(12)
    specific_gravity = Amount("Specific gravity", "", 0.5, 2, 1, "1 for water.")
    cv = p.override("Cv", "", 0.01, 1_000_000)

    def valve_choices(self) -> list[tuple[str, str]]:
        return plain_choices(ValveCv.objects.offered().values_list("valve", flat=True))

    def work(
        self, valve: str, nominal_in: float, flow_gpm: float, specific_gravity: float, cv: float | None
    ) -> Working:
        source = "typed"
        if cv is None:
            rows = {row.nominal_in: row for row in ValveCv.objects.offered().filter(valve=valve)}
            if nominal_in not in rows:
                raise p.not_made(rows)
            cv, source = rows[nominal_in].cv_gpm_at_1_psi, rows[nominal_in].cited_source
            yield from _doubts(rows[nominal_in].note)
        yield p.read("Cv", plain(cv), source)
        loss_psi = formulas.valve_loss_psi(flow_gpm, cv, specific_gravity)
        numbers = f"{plain(specific_gravity)} × ({plain(flow_gpm)} / {plain(cv)})²"
        yield Line("Loss", "SG (Q / Cv)²", numbers, f"{fixed(loss_psi, 3)} psi", result=True)
        yield head_line(loss_psi)


class CoefficientLoss(p.PipeCalculator):
    slug, title = "coefficient-loss", "Fitting loss, by K"
    summary = "The loss in a fitting, from its coefficient. At a change of size, give the smaller pipe."

    flow_gpm = p.flow_field()
    fitting = Pick("Fitting", "Check valve")
    larger_bore_in = Amount("Larger bore", "in", 0.05, 240, about="For a sudden enlargement only.")
    k = p.override("K", "", 0, 10_000)

    def fitting_choices(self) -> list[tuple[str, str]]:
        return plain_choices(LossCoefficient.objects.offered().values_list("fitting", flat=True))

    def work(
        self,
        series: str,
        nominal_in: float,
        flow_gpm: float,
        fitting: str,
        larger_bore_in: float | None,
        k: float | None,
    ) -> Working:
        pipe, row = self.pipe(series, nominal_in), LossCoefficient.objects.get(fitting=fitting)
        bore_in = pipe.inside_diameter_in
        yield p.read("Bore, D", f"{plain(bore_in)} in", pipe.source)
        if k is None:
            yield from _doubts(row.note)
        if k is None and row.k is None and fitting == ENLARGEMENT:
            if larger_bore_in is None or larger_bore_in <= bore_in:
                raise CannotWork("larger_bore_in", f"Give a bore over this pipe's {plain(bore_in)} in.")
            k = friction.enlargement_k(bore_in, larger_bore_in)
            numbers = f"(1 − ({plain(bore_in)} / {plain(larger_bore_in)})²)²"
            yield Line("K", row.formula, numbers, plain(k), row.cited_source)
        else:
            k, line = p.given("k", "K", "", k, row.k, row.cited_source)
            yield line
        yield velocity_line(flow_gpm, bore_in)
        speed_fps = formulas.velocity_fps(flow_gpm, bore_in)
        loss_ft = formulas.coefficient_loss_ft(k, speed_fps)
        numbers = f"{plain(k)} × {plain(speed_fps)}² / (2 × 32.2)"
        yield Line("Loss as head", "K V² / 2g", numbers, f"{fixed(loss_ft, 2)} ft", result=True)
        loss = f"{fixed(to_psi(loss_ft), 2)} psi"
        yield Line("Loss", "ft / 2.31", f"{plain(loss_ft)} / 2.31", loss, result=True)


class EquivalentLength(p.PipeCalculator):
    slug, title = "equivalent-length", "Fitting loss, by length"
    summary = "The loss in fittings, as a length of straight pipe."

    flow_gpm = p.flow_field()
    fitting = Pick("Fitting", "elbow_90")
    count = Amount("How many", "", 1, 10_000, 1)
    each_ft = p.override("Length of one", "ft", 0.01, 10_000)

    def fitting_choices(self) -> list[tuple[str, str]]:
        return [(each, fitting_name(each)) for each in presets.offered_fittings()]

    def work(
        self,
        series: str,
        nominal_in: float,
        flow_gpm: float,
        fitting: str,
        count: float,
        each_ft: float | None,
    ) -> Working:
        if count % 1:
            raise CannotWork("count", "Must be a whole number.")
        pipe, source = self.pipe(series, nominal_in), "typed"
        name = f"{size(nominal_in)} in {fitting_name(fitting)}"
        if each_ft is None:
            row = self.lookup.fitting_length(fitting, nominal_in, pipe.sizing)
            if row is None:
                raise CannotWork("each_ft", f"No table has a length for the {name}. Type the maker's.")
            each_ft, source = row.equivalent_length_ft, row.source
            yield from _doubts(FittingLength.objects.get(key=FittingLength.key_of(vars(row))).note)
        yield p.read(f"One {name}", f"{plain(each_ft)} ft", source)
        length_ft = count * each_ft
        numbers = f"{plain(count)} × {plain(each_ft)}"
        yield Line("Equivalent length", "count × length", numbers, f"{plain(length_ft)} ft", result=True)
        yield from friction_lines(pipe, flow_gpm, length_ft)
