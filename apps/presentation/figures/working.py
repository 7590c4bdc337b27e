"""A segment's working: each formula with its numbers in, and the table that each value came from."""

from apps.hydraulics import totals
from apps.hydraulics.cases import with_open
from apps.hydraulics.design import Criteria, Derating, Loss, Pipe
from apps.hydraulics.formulas import outlet_factor, to_psi, velocity_fps
from apps.hydraulics.losses import loss_ft
from apps.hydraulics.results import PipelineResult, SegmentResult
from apps.hydraulics.text import fixed, plain, station
from apps.hydraulics.vocabulary import fitting_name
from apps.presentation.figures import systems
from apps.presentation.figures.shapes import Section, Step


def signed(value: float, places: int = 2) -> str:
    """A term that may be negative, bracketed so that it can follow a plus or a minus."""
    return f"({plain(value, places)})" if value < 0 else plain(value, places)


def bore_step(pipe: Pipe, label: str = "Bore, D") -> Step:
    return Step(label, "", pipe.label, f"{plain(pipe.inside_diameter_in)} in", pipe.source)


def velocity_step(flow_gpm: float, pipe: Pipe, speed_fps: float, label: str = "Velocity, V") -> Step:
    numbers = f"0.4085 × {plain(flow_gpm)} / {plain(pipe.inside_diameter_in)}²"
    return Step(label, "0.4085 Q / D²", numbers, f"{fixed(speed_fps, 3)} ft/s")


def wave_step(pipe: Pipe, wave_fps: float | None) -> Step:
    formula = "4720 / √(1 + 300,000 (DR − 2) / E)"
    if wave_fps is None:
        return Step("Wave speed, a", formula, "The wall ratio or the modulus is unknown", "not evaluated")
    numbers = f"4720 / √(1 + 300,000 × ({plain(pipe.dimension_ratio)} − 2) / {plain(pipe.modulus_psi)})"
    source = f"DR: {pipe.source}. E: {pipe.modulus_source}"
    return Step("Wave speed, a", formula, numbers, f"{fixed(wave_fps)} ft/s", source)


def instant_surge_step(wave_fps: float, speed_fps: float, surge_psi: float) -> Step:
    numbers = f"{fixed(wave_fps)} × {fixed(speed_fps, 3)} / (2.31 × 32.2)"
    return Step("Surge from an instant stop, Ps", "a ΔV / (2.31 g)", numbers, f"{fixed(surge_psi)} psi")


def allowable_step(pipe: Pipe, derating: Derating, criteria: Criteria, allowable_psi: float | None) -> Step:
    share = f"{plain(criteria.working_pressure_pct)}%"
    label, formula = "Allowable working pressure", f"{share} × rating × temperature factor"
    if derating.service_limit_f is not None:
        numbers = f"{pipe.material} may not carry pressure above {plain(derating.service_limit_f)} °F"
        return Step(label, formula, numbers, "none", derating.source)
    if allowable_psi is None:
        unknown = "rating" if pipe.rating_psi is None else "temperature factor"
        return Step(label, formula, f"The pipe has no {unknown}", "not evaluated")
    numbers = f"{share} × {plain(pipe.rating_psi)} × {fixed(derating.factor, 2)}"
    if pipe.working_psi is not None:
        formula = "the maker's working pressure × temperature factor"
        numbers = f"{plain(pipe.working_psi)} × {fixed(derating.factor, 2)}"
    source = f"Rating: {pipe.source}" + (f". Factor: {derating.source}" if derating.source else "")
    return Step(label, formula, numbers, f"{fixed(allowable_psi)} psi", source)


def segment_working(result: PipelineResult, row: SegmentResult, criteria: Criteria) -> list[Section]:
    return [
        Section(f"Pipe and flow{with_open(result.case)}", _flow(result, row)),
        Section("Losses", _losses(row)),
        Section("Pressures", _pressures(result, row, criteria)),
        *([Section("At its worst", steps)] if (steps := _at_its_worst(row)) else []),
    ]


def _at_its_worst(row: SegmentResult) -> list[Step]:
    """What the checks hold against their limits, where that is more than the figures above."""
    steps, outlet = [], row.segment.outlet
    if row.worst:
        for label, case, answer in (
            (
                "Greatest flow",
                row.worst.flow,
                f"{plain(row.greatest_flow_gpm)} gpm, {fixed(row.worst.flow.velocity_fps, 2)} ft/s",
            ),
            ("Least flowing pressure", row.worst.ground, f"{fixed(row.least_psi)} psi"),
            *(
                [("Least at its outlet", row.worst.outlet, f"{fixed(row.least_outlet_psi)} psi")]
                if outlet
                else []
            ),
        ):
            steps.append(Step(label, "of all cases", with_open(case.case).strip(), answer))
    if row.runout_gpm is not None and row.runout_gpm > row.greatest_flow_gpm:
        speed_fps = velocity_fps(row.runout_gpm, row.segment.pipe.inside_diameter_in)
        steps.append(
            velocity_step(row.runout_gpm, row.segment.pipe, speed_fps, "Velocity at the pump's run-out")
        )
    if row.running_psi is not None:
        steps.append(
            Step(
                "Just before the switch stops the pump",
                "on the pump's curve",
                answer=f"{fixed(row.running_psi)} psi",
            )
        )
    if outlet and (outlet.max_psi is not None or outlet.is_trough or outlet.kind == "emitter"):
        stands = "" if outlet.max_psi is None else f"it stands {plain(outlet.max_psi)}"
        steps.append(
            Step(
                "Static, at the outlet",
                "(static line − elevation) / 2.31",
                stands,
                f"{fixed(row.outlet_static_psi)} psi",
            )
        )
    if outlet and row.flow_variation_pct is not None:
        formula = f"100 (1 − (Pmin / Pmax)^{plain(outlet.exponent)})"
        steps.append(
            Step(
                "Emitter flow variation",
                formula,
                "of its weakest and strongest emitters",
                f"{fixed(row.flow_variation_pct)}%",
            )
        )
    return steps


def _flow(result: PipelineResult, row: SegmentResult) -> list[Step]:
    segment = row.segment
    steps = systems.outlet_steps(segment.outlet) if segment.outlet else []
    if segment.outlet and (herd := segment.outlet.herd):
        numbers = f"{herd.head:,} × {plain(herd.gal_per_day)} / ({plain(herd.refill_hours)} × 60)"
        answer = f"{plain(segment.outlet.flow_gpm)} gpm"
        steps.append(Step("Herd demand", "head × gal per day / (hours × 60)", numbers, answer))
    flow = f"{plain(row.flow_gpm)} gpm"
    if result.is_bound:
        steps.append(Step("Flow, Q", "the most that it carries in any case", answer=flow))
    elif segment.typed_flow_gpm is None:
        terms = [f"{plain(outlet.flow_gpm)} (outlet)"] if (outlet := row.open_outlet) else []
        fed = (each for each in result.segments if each.segment.parent == row.index)
        terms += [f"{plain(each.flow_gpm)} ({each.segment.name})" for each in fed]
        steps.append(
            Step("Flow, Q", "outlet + the segments that it feeds", " + ".join(terms) or "none", flow)
        )
    else:
        steps.append(Step("Flow, Q", answer=flow, source="typed"))
    c_source = "the typed C, which overrides the tables" if segment.c_typed else segment.pipe.c_source
    return [
        *steps,
        bore_step(segment.pipe),
        Step("Roughness, C", answer=plain(segment.c_factor), source=c_source),
        velocity_step(row.flow_gpm, segment.pipe, row.velocity_fps),
    ]


def _losses(row: SegmentResult) -> list[Step]:
    segment = row.segment
    steps = [
        Step(
            fitting_name(each.type).capitalize(),
            "count × equivalent length",
            f"{each.count} × {plain(each.length_ft)}",
            f"{plain(each.count * each.length_ft)} ft",
            each.source or "typed",
        )
        for each in segment.fittings
    ]
    b, c = plain(row.fitting_length_ft, 2), plain(totals.total_length_ft(row), 2)
    d, e = fixed(to_psi(row.friction_ft_per_100ft), 4), fixed(to_psi(row.friction_ft), 3)
    bore = plain(segment.pipe.inside_diameter_in)
    steps += [
        Step("(b) Fittings", "the sum of the fittings", answer=f"{b} ft"),
        Step("(c) Total length", "a + b", f"{plain(segment.length_ft)} + {b}", f"{c} ft"),
        Step(
            "(d) Friction rate",
            "10.536 (Q / C)^1.852 D^−4.871 × 100 / 2.31",
            f"10.536 × ({plain(row.flow_gpm)} / {plain(segment.c_factor)})^1.852 "
            f"× {bore}^−4.871 × 100 / 2.31",
            f"{d} psi per 100 ft",
            "Hazen-Williams, as on form 430 C",
        ),
    ]
    formula, numbers = "c × d / 100", f"{c} × {d} / 100"
    if (n := segment.lateral_outlets) > 1:
        factor = fixed(row.outlet_factor, 4)
        steps.append(_outlet_factor(n, row.outlet_factor))
        formula, numbers = f"F × {formula}", f"{factor} × {numbers}"
    f, g, other = fixed(row.friction_ft, 2), signed(row.rise_ft), plain(row.other_loss_ft, 2)
    rise = f"{plain(segment.end_elevation_ft)} − {signed(row.start_elevation_ft, 3)}"
    return [
        *steps,
        Step("(e) Friction", formula, numbers, f"{e} psi"),
        Step("(f) Friction", "e × 2.31", f"{e} × 2.31", f"{f} ft"),
        Step("(g) Rise", "end − start elevation", rise, f"{plain(row.rise_ft, 2)} ft"),
        *(_device(loss, row) for loss in segment.losses),
        Step(
            "(h) Head loss",
            "f + g + other losses",
            f"{f} + {g} + {other}",
            f"{fixed(totals.head_loss_ft(row), 2)} ft",
        ),
    ]


def _outlet_factor(outlets: int, factor: float) -> Step:
    if factor != outlet_factor(outlets):
        formula = "the mean of (reach's flow / Q)^1.852"
        return Step("Outlet factor, F", formula, f"{outlets} reaches, with flow passing on", fixed(factor, 4))
    numbers = f"1/2.852 + 1/(2 × {outlets}) + √0.852/(6 × {outlets}²)"
    return Step(
        "Outlet factor, F", "1/2.852 + 1/(2n) + √0.852/(6n²)", numbers, fixed(factor, 4), "Christiansen"
    )


def _device(loss: Loss, row: SegmentResult) -> Step:
    if loss.k is not None:
        formula, numbers = "K V² / 2g", f"{plain(loss.k)} × {fixed(row.velocity_fps, 3)}² / 64.4"
    elif loss.cv is not None:
        formula, numbers = "(Q / Cv)² × 2.31", f"({plain(row.flow_gpm)} / {plain(loss.cv)})² × 2.31"
    else:
        formula, numbers = "psi × 2.31", f"{plain(loss.psi)} × 2.31"
    return Step(loss.name, formula, numbers, f"{fixed(loss_ft(loss, row), 2)} ft", loss.source or "typed")


def _pressure(label: str, line: str, head_ft: float, elevation_ft: float, psi: float) -> Step:
    numbers = f"({fixed(head_ft, 2)} − {signed(elevation_ft)}) / 2.31"
    return Step(label, f"({line} − elevation) / 2.31", numbers, f"{fixed(psi)} psi")


def _pressures(result: PipelineResult, row: SegmentResult, criteria: Criteria) -> list[Step]:
    segment, pipe = row.segment, row.segment.pipe
    inlet_ft = row.start_head_ft + row.start_loss_ft
    if segment.parent is None:
        source_ft = result.pipeline.source.elevation_ft
        numbers = f"{plain(source_ft)} + {plain(result.source_head_ft - source_ft, 2)}"
        formula = "source elevation + its flowing head"
        if row.after_suction:
            formula, numbers = f"{formula} − suction loss", f"{numbers} − {fixed(row.upstream_loss_ft, 2)}"
    else:
        formula, numbers = "where the segment above ends", result.pipeline.segments[segment.parent].name
    steps = [Step("Grade line at the start", formula, numbers, f"{fixed(row.inlet_head_ft, 2)} ft")]
    if segment.reducing_valve_psi is not None:
        numbers = f"{plain(row.start_elevation_ft)} + {plain(segment.reducing_valve_psi)} × 2.31"
        formula = "at most elevation + setting × 2.31"
        steps.append(Step("Below the reducing valve", formula, numbers, f"{fixed(inlet_ft, 2)} ft"))
    numbers = f"{fixed(inlet_ft, 2)} − {fixed(row.friction_ft, 2)} − {plain(row.other_loss_ft, 2)}"
    steps += [
        Step("Grade line at the end", "start − f − other losses", numbers, f"{fixed(row.end_head_ft, 2)} ft"),
        _pressure(
            "Flowing, at the end", "grade line", row.end_head_ft, segment.end_elevation_ft, row.end_psi
        ),
    ]
    if row.min_psi < row.end_psi:
        distance_ft, elevation_ft = row.weakest
        label = f"Least flowing, at {station(row.start_station_ft + distance_ft)}"
        head_ft = row.head_at_ft(distance_ft) if distance_ft else row.start_head_ft
        steps.append(_pressure(label, "grade line", head_ft, elevation_ft, row.min_psi))
    distance_ft, elevation_ft = row.weakest_outlet
    if row.outlet_psi is not None and distance_ft < segment.length_ft:
        label = f"Weakest outlet, at {station(row.start_station_ft + distance_ft)}"
        head_ft = row.head_at_ft(distance_ft)
        steps.append(_pressure(label, "grade line", head_ft, elevation_ft, row.outlet_psi))
    label = f"Greatest static, at {station(row.start_station_ft + row.lowest.distance_ft)}"
    steps.append(_pressure(label, "static line", row.static_head_ft, row.lowest.elevation_ft, row.max_psi))
    if row.fail_open_psi is not None and row.fail_open_psi > row.max_psi:
        label = "The same, with reducing valves open"
        steps.append(
            _pressure(label, "static line", result.static_head_ft, row.lowest.elevation_ft, row.fail_open_psi)
        )
    steps += [
        allowable_step(pipe, segment.derating, criteria, row.allowable_psi),
        wave_step(pipe, row.wave_speed_fps),
    ]
    if row.wave_speed_fps is not None and row.surge_psi is not None:
        steps.append(instant_surge_step(row.wave_speed_fps, row.velocity_fps, row.surge_psi))
    return steps
