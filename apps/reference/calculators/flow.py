"""Calculators for flow along a pipe or a hose."""

from apps.hydraulics import formulas
from apps.hydraulics.design import Pipe
from apps.hydraulics.handbook import friction, units
from apps.hydraulics.text import beside, fixed, plain, size
from apps.reference.calculators import pattern as p
from apps.reference.calculators.pattern import CannotWork, Line, Verdict, Working
from apps.reference.inputs import Amount, Pick, plain_choices
from apps.reference.models.lookup import HoseLoss, HoseSize, ManningN


def velocity_line(flow_gpm: float, bore_in: float, result: bool = False) -> Line:
    speed = f"{fixed(formulas.velocity_fps(flow_gpm, bore_in), 2)} ft/s"
    numbers = f"0.4085 × {plain(flow_gpm)} / {plain(bore_in)}²"
    return Line("Velocity", "0.4085 Q / D²", numbers, speed, result=result)


def head_line(loss_psi: float) -> Line:
    head = f"{fixed(formulas.to_ft(loss_psi), 2)} ft"
    return Line("Loss as head", "psi × 2.31", f"{plain(loss_psi, 4)} × 2.31", head, result=True)


def friction_lines(pipe: Pipe, flow_gpm: float, length_ft: float, typed_c: float | None = None) -> Working:
    bore_in = pipe.inside_diameter_in
    yield p.read("Bore, D", f"{plain(bore_in)} in", pipe.source)
    c_factor, line = p.given("c_factor", "C", "", typed_c, pipe.design_c, pipe.c_source)
    yield line
    yield velocity_line(flow_gpm, bore_in, result=True)
    found = friction.by_nrcs(flow_gpm, bore_in, c_factor)
    loss_ft = found.loss_ft(length_ft)
    yield Line(
        "Loss as head",
        "10.536 (Q / C)^1.852 D^−4.871 L",
        f"10.536 × ({plain(flow_gpm)} / {plain(c_factor)})^1.852 "
        f"× {plain(bore_in)}^−4.871 × {plain(length_ft)}",
        f"{fixed(loss_ft, 2)} ft",
        result=True,
    )
    loss = f"{fixed(found.loss_psi(length_ft), 2)} psi"
    yield Line("Loss", "ft / 2.31", f"{plain(loss_ft)} / 2.31", loss, result=True)


class FrictionLoss(p.PipeCalculator):
    slug, title = "friction-loss", "Friction loss"
    summary = "Velocity and loss in one length of pipe, as a worksheet finds them."

    flow_gpm = p.flow_field()
    length_ft = p.length_field(500)
    c_factor = p.override("C", "", 20, 200)

    def work(
        self, series: str, nominal_in: float, flow_gpm: float, length_ft: float, c_factor: float | None
    ) -> Working:
        pipe = self.pipe(series, nominal_in)
        yield from friction_lines(pipe, flow_gpm, length_ft, c_factor)
        speed_fps = formulas.velocity_fps(flow_gpm, pipe.inside_diameter_in)
        limit_fps = self.lookup.criteria().velocity_fps
        if speed_fps > limit_fps + formulas.TOLERANCE:
            yield Verdict(
                "fail", f"{beside(speed_fps, limit_fps)} ft/s is over the limit of {plain(limit_fps)}."
            )


class SmallestPipe(p.SeriesCalculator):
    slug, title = "smallest-pipe", "Smallest pipe"
    summary = "The smallest size, from 1/2 in, that carries a flow within a velocity limit and a loss."

    flow_gpm = p.flow_field()
    length_ft = p.length_field(500)
    limit_fps = p.override("Velocity limit", "ft/s", 0.1, 100)
    allowed_psi = Amount("Allowed loss", "psi", 0.001, 10_000, about="Over the whole length. Empty for any.")

    def work(
        self,
        series: str,
        flow_gpm: float,
        length_ft: float,
        limit_fps: float | None,
        allowed_psi: float | None,
    ) -> Working:
        tabled_fps = self.lookup.criteria().velocity_fps
        limit_fps, line = p.given("limit_fps", "Velocity limit", "ft/s", limit_fps, tabled_fps, "Criteria")
        yield line
        pipes = [pipe for pipe in self.pipes(series) if pipe.nominal_in >= formulas.SMALLEST_SIZE_IN]
        trials = friction.try_sizes(pipes, flow_gpm, length_ft, limit_fps, allowed_psi)
        for trial in trials:
            if not trial.passes:
                found = trial.friction
                figures = (
                    f"{fixed(found.velocity_fps, 2)} ft/s, {fixed(found.loss_psi(length_ft), 2)} psi lost"
                )
                why = "too fast" if trial.too_fast else "loses too much"
                yield Line(f"Try {size(trial.pipe.nominal_in)} in", "", figures, why)
        if trials and trials[-1].passes:
            yield Line("Smallest pipe", "", "", trials[-1].pipe.label, result=True)
            yield from friction_lines(trials[-1].pipe, flow_gpm, length_ft)
        else:
            yield Verdict("fail", "No size of this series will do. Choose one that is made larger.")


class TravelerHose(p.Calculator):
    slug, title = "traveling-gun-hose", "Traveling-gun hose"
    summary = "The hose size for a flow, and its loss."

    flow_gpm = p.flow_field(400)
    length_ft = p.length_field(660)
    hose_in = Amount("Hose size", "in", 0.05, 120, about="Leave empty for the smallest that suits the flow.")

    def work(self, flow_gpm: float, length_ft: float, hose_in: float | None) -> Working:
        sizes = {row.hose_diameter_in: row for row in HoseSize.objects.offered().order_by("hose_diameter_in")}
        suited = [
            each
            for each, row in sizes.items()
            if (row.flow_min_gpm or 0) <= flow_gpm <= (row.flow_max_gpm or flow_gpm)
        ]
        if hose_in is None and not suited:
            raise CannotWork("flow_gpm", "The table suits no hose to this flow. Type a hose size.")
        if hose_in is not None and hose_in not in sizes:
            raise p.not_made(sizes, "hose_in")
        # A size's rows are stretched no more than a quarter past its last flow.
        reaching = HoseLoss.objects.offered().filter(flow_gpm__gte=flow_gpm / 1.25)
        losses = set(reaching.values_list("hose_diameter_in", flat=True))
        if suited:
            names = ", ".join(map(size, suited))
            yield p.read(f"Sizes for {plain(flow_gpm)} gpm", f"{names} in", sizes[suited[0]].cited_source)
        chosen_in = hose_in or next((each for each in suited if each in losses), suited[0])
        why = (
            "typed"
            if hose_in
            else "The smallest of them with a tabulated loss"
            if chosen_in in losses
            else ""
        )
        yield Line("Hose size", "", "", f"{size(chosen_in)} in", why, result=True)
        if chosen_in not in suited:
            yield Verdict("warn", f"The table does not suit {size(chosen_in)} in hose to this flow.")
        if chosen_in in losses:
            row = self.lookup.hose_row(chosen_in, flow_gpm)
            rate_psi = formulas.scaled_friction(row.friction_psi_per_100_ft, row.flow_gpm, flow_gpm)
            numbers = (
                f"{plain(row.friction_psi_per_100_ft)} × ({plain(flow_gpm)} / {plain(row.flow_gpm)})^1.852"
            )
            yield Line(
                "Loss per 100 ft",
                "the nearest row, scaled to this flow",
                numbers,
                f"{plain(rate_psi)} psi",
                row.source,
            )
            loss_psi = friction.over_length(rate_psi, length_ft)
            numbers = f"{plain(rate_psi)} × {plain(length_ft)} / 100"
            yield Line("Loss", "loss per 100 ft × L / 100", numbers, f"{fixed(loss_psi, 2)} psi", result=True)
            yield head_line(loss_psi)
        else:
            yield Verdict("warn", "The loss is not evaluated: the table stops short of this flow.")


class Manning(p.Calculator):
    slug, title = "manning", "Manning full pipe"
    summary = "The flow in a pipe that runs just full under its own slope."

    pipe = Pick("Pipe", "Corrugated plastic")
    bore_in = Amount("Bore", "in", 0.05, 240, 6)
    fall_ft = Amount("Fall", "ft", 0.001, 10_000, 1)
    length_ft = p.length_field()
    n = p.override("Manning's n", "", 0.001, 0.1)

    def pipe_choices(self) -> list[tuple[str, str]]:
        return plain_choices(ManningN.objects.offered().values_list("pipe", flat=True))

    def work(self, pipe: str, bore_in: float, fall_ft: float, length_ft: float, n: float | None) -> Working:
        if fall_ft > length_ft:
            raise CannotWork("fall_ft", "A pipe cannot fall more than its length.")
        row = ManningN.objects.get(pipe=pipe)
        which = "high design n" if row.n_design_high else "highest n"
        n, line = p.given("n", "n", "", n, row.n_design_high or row.n_max, f"{row.cited_source} ({which})")
        yield line
        flow_gpm = friction.manning_gpm(bore_in, fall_ft, length_ft, n)
        yield Line(
            "Flow",
            "0.2754 D^(8/3) S^(1/2) / n",
            f"0.2754 × {plain(bore_in)}^(8/3) "
            f"× ({plain(fall_ft)} / {plain(length_ft)})^(1/2) / {plain(n, 5)}",
            f"{fixed(flow_gpm)} gpm",
            result=True,
        )
        flow_cfs = units.convert(flow_gpm, "gpm")[0]
        yield Line(
            "Flow in cfs", "Q / 448.8", f"{plain(flow_gpm)} / 448.8", f"{fixed(flow_cfs, 3)} cfs", result=True
        )
        yield velocity_line(flow_gpm, bore_in, result=True)
