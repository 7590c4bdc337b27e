"""The friction-loss worksheet, form WVENG-93."""

import re
from dataclasses import dataclass

from apps.hydraulics import totals
from apps.hydraulics.cases import with_open
from apps.hydraulics.design import GravitySource, Loss, Outlet, Pipe, PressureSource, Segment
from apps.hydraulics.formulas import to_psi
from apps.hydraulics.results import PipelineResult, Results, SegmentResult
from apps.hydraulics.text import UNKNOWN, at_most, counted, fixed, plain, size, station
from apps.hydraulics.vocabulary import JOINTS, STORAGE_STOPS, fitting_name
from apps.presentation.figures import systems
from apps.presentation.figures.shapes import Column

COLUMNS: list[Column[SegmentResult]] = [
    Column("allowable_psi", "Working pressure", "psi", 1, lambda row: row.allowable_psi),
    Column("velocity_fps", "Velocity", "ft/s", 2, lambda row: row.velocity_fps),
    Column("fitting_length_ft", "Fittings", "ft", 1, lambda row: row.fitting_length_ft, "b"),
    Column("total_length_ft", "Total length", "ft", 1, totals.total_length_ft, "c"),
    Column(
        "friction_psi_per_100ft", "Friction", "psi/100 ft", 2, lambda r: to_psi(r.friction_ft_per_100ft), "d"
    ),
    Column("friction_psi", "Friction", "psi", 2, lambda row: to_psi(row.friction_ft), "e"),
    Column("friction_ft", "Friction", "ft", 2, lambda row: row.friction_ft, "f"),
    Column("rise_ft", "Rise", "ft", 1, lambda row: row.rise_ft, "g"),
    Column("other_loss_ft", "Other losses", "ft", 1, lambda row: row.other_loss_ft),
    Column("head_loss_ft", "Head loss", "ft", 1, totals.head_loss_ft, "h"),
    Column("end_psi", "End pressure", "psi", 1, lambda row: row.end_psi),
    Column("max_psi", "Static pressure", "psi", 1, lambda row: row.max_psi),
]
# The form's "other losses" lines, which always print, and then those that print when they apply.
FORM_LINES = {
    "emitter": "Irrigation emitter pressure",
    "filter": "Filter losses",
    "trough": "Trough valve",
    "tank": "Water pressure tank (maximum)",
    "other": "Other",
}
EXTRA_LINES = {
    "suction": "Suction line",
    "outlet": "Outlet pressure",
    "cycle_stop": "Cycle stop valve",
    "clearance": "Clearance",
}
STATIC_BASES = {
    "relief": "set by the relief valve",
    "switch": "set by the tank's switch",
    "shutoff": "the pump's shut-off head",
    "unknown": "shut-off head unknown",
}


def start_name(result: PipelineResult, row: SegmentResult) -> str:
    parent = row.segment.parent
    return "Source" if parent is None else result.pipeline.segments[parent].name


def source_text(results: Results, result: PipelineResult) -> str:
    source = result.pipeline.source
    elevation = f"{plain(source.elevation_ft)} ft"
    if isinstance(source, GravitySource):
        if source.tank:
            filler = results.design.pipelines[source.tank.pipeline].name
            return (
                f"Storage tank on {filler}, floor at {elevation}, {plain(source.depth_ft)} ft deep when full"
            )
        gives = "" if source.yield_gpm is None else f", giving {plain(source.yield_gpm)} gpm"
        return f"Gravity, water surface at {elevation}{gives}"
    if isinstance(source, PressureSource):
        pressure = f"{plain(source.low_psi)}–{plain(source.high_psi)} psi, elevation {elevation}"
        if source.tank:
            return f"Pressure tank on {results.design.pipelines[source.tank.pipeline].name}, {pressure}"
        return f"Pressure tank or main, {pressure}"
    relief = "" if source.high_psi is None else f", relief valve at {plain(source.high_psi)} psi"
    if source.relief_elevation_ft is not None:
        relief += f" and elevation {plain(source.relief_elevation_ft)} ft"
    limit = "" if source.flow_limit_gpm is None else f", flow limited to {plain(source.flow_limit_gpm)} gpm"
    what = f"{'solar ' if source.solar else ''}{'well pump' if source.well else 'pump'}".capitalize()
    motor = f"{plain(source.motor_hp)} hp" if source.motor_hp else ""
    if named := " ".join(filter(None, (source.make, source.model, motor))):
        what += f" ({named})"
    if source.suction:
        what += f" on the bank at {plain(source.suction.pump_elevation_ft)} ft"
    return f"{what}, pumping level {elevation}, {plain(source.efficiency_pct)}% efficient{relief}{limit}"


def fittings_text(segment: Segment) -> str:
    return ", ".join(
        f"{each.count} × {fitting_name(each.type).replace(', ', ' ').removesuffix(' flow')}"
        + ("" if each.source else f" ({plain(each.length_ft)} ft, typed)")
        for each in segment.fittings
    )


def typed_pipe_text(pipe: Pipe) -> str:
    rating = "no rating" if pipe.rating_psi is None else f"rated {plain(pipe.rating_psi)} psi"
    if pipe.working_psi is not None:
        rating = f"{plain(pipe.working_psi)} psi working, by its maker"
    return f"Typed pipe, not from the tables: bore {plain(pipe.inside_diameter_in)} in, {rating}"


def loss_text(loss: Loss) -> str:
    if loss.psi is not None:
        return f"{loss.name}, {plain(loss.psi)} psi"
    return f"{loss.name}, K {plain(loss.k)}" if loss.k is not None else f"{loss.name}, Cv {plain(loss.cv)}"


def outlet_text(outlet: Outlet) -> str:
    flow = f"{plain(outlet.flow_gpm, 2)} gpm"
    if herd := outlet.herd:
        animal = f" ({herd.animal})" if herd.animal else ""
        flow += f" for {herd.head:,} head{animal}"
    if tape := outlet.tape:
        flow += f" for {counted(tape.rows, 'row')} of {plain(tape.row_length_ft)} ft of tape"
    if storage := outlet.storage:
        held = f"{plain(storage.volume_gal)} gal, {plain(storage.depth_ft)} ft deep"
        return f"Storage tank, {held}, with {STORAGE_STOPS[storage.stop].lower()}, filled at {flow}"
    if gun := outlet.traveler:
        parts = (
            f"nozzle {plain(gun.nozzle_psi)} + height {fixed(to_psi(gun.riser_ft))} + reel "
            f"{plain(gun.reel_loss_psi)} "
            f"+ {fixed(gun.hose_loss_psi)} in {plain(gun.hose_length_ft)} ft of {size(gun.hose_in)} in hose"
        )
        return f"Traveling gun, {flow} at {fixed(outlet.required_psi)} psi ({parts})"
    if tank := outlet.tank:
        volume = f", {plain(tank.volume_gal)} gal" if tank.volume_gal else ""
        return f"Pressure tank, {plain(tank.low_psi)}–{plain(tank.high_psi)} psi{volume}, filled at {flow}"
    return f"{outlet.label}, {flow} at {plain(outlet.required_psi)} psi"


def _lacks_chemigation_loss(segment: Segment) -> bool:
    """A filter or a meter on the same row is not the valve's loss."""
    tabled = any(each.type == "chemigation_valve" and each.source for each in segment.fittings)
    return tabled and not any(re.search("chem|check", loss.name, re.IGNORECASE) for loss in segment.losses)


def notes(row: SegmentResult, plain_outlet: bool = True) -> list[str]:
    """What a row holds beyond its columns. A grid with outlet columns leaves a plain outlet out."""
    segment, found = row.segment, []
    if segment.pipe.typed:
        found.append(typed_pipe_text(segment.pipe))
    if segment.c_typed:
        table = f" (the tables give {plain(segment.pipe.design_c)})" if segment.pipe.design_c else ""
        found.append(f"C overridden to {plain(segment.c_factor)}{table}")
    if segment.reducing_valve_psi is not None:
        found.append(f"Reducing valve set to {plain(segment.reducing_valve_psi)} psi")
    found += map(loss_text, segment.losses)
    if _lacks_chemigation_loss(segment):
        found.append(
            "The tabled chemigation valve is probably ten times low: add the maker's loss, under that name"
        )
    if segment.lateral_outlets > 1:
        found.append(f"{segment.lateral_outlets:,} even outlets, F = {fixed(row.outlet_factor, 3)}")
    if row.flow_variation_pct is not None and row.reach_shares:
        found.append(f"Emitter flow varies by {fixed(row.flow_variation_pct)}%")
    if outlet := segment.outlet:
        if plain_outlet or outlet.tank or outlet.herd or outlet.storage or outlet.tape or outlet.traveler:
            found.append(outlet_text(outlet))
        if outlet.max_psi is not None:
            found.append(f"The outlet stands {plain(outlet.max_psi)} psi")
        found += [f"Zone: {outlet.zone}"] * bool(outlet.zone) + ["Always open"] * outlet.always_open
        found += ["Closed in this case"] * (row.closed and plain_outlet)
    if segment.joints:
        found.append(f"Joints: {JOINTS[segment.joints].lower()}")
    found += [f"Field: {segment.field}"] * bool(segment.field)
    found += [segment.notes.removesuffix(".")] * bool(segment.notes)
    if count := len(segment.profile):
        found.append(counted(count, "survey point"))
    return found


@dataclass(frozen=True)
class Line:
    label: str
    detail: str
    head_ft: float | None  # None for a line of the form that does not apply

    @property
    def psi(self) -> float | None:
        return None if self.head_ft is None else to_psi(self.head_ft)


@dataclass(frozen=True)
class Totals:
    """The form's "Total losses", term by term along the path that governs it."""

    path: str
    lines: list[Line]
    total: Line
    facts: list[tuple[str, str]]
    paper_question: str
    paper_answer: str


def total_losses(result: PipelineResult) -> Totals | None:
    found = totals.breakdown(result)
    if found is None or result.governing is None:
        return None
    last, spot = found.path[-1], result.governing.spot
    names = [row.segment.name for row in found.path]
    path = " → ".join(["Source", *(names if len(names) <= 8 else [*names[:3], "…", *names[-3:]])])
    if spot.distance_ft < last.segment.length_ft or not result.governing.is_outlet:
        path += f", to station {station(last.start_station_ft + spot.distance_ft)}"
    path += with_open(result.case)
    terms = [fixed(each, 2) for each in found.friction_ft]
    if partly := result.governing.share < 1:
        part = f"{plain(spot.distance_ft, 1)} / {plain(last.segment.length_ft, 1)}"
        part = fixed(result.governing.share, 3) if last.reach_shares else part
        terms[-1] = f"{fixed(last.friction_ft, 2)} × {part if spot.distance_ft else 0}"
    detail = " + ".join(terms) if len(terms) <= 8 and (partly or len(terms) > 1) else ""
    source_ft = result.pipeline.source.elevation_ft
    lines = [
        Line("Pipe friction (f)", detail, sum(found.friction_ft)),
        Line(
            "Elevation difference (g)",
            f"{plain(spot.elevation_ft, 2)} − {plain(source_ft, 2)}",
            found.rise_ft,
        ),
    ]
    for key, label in (FORM_LINES | EXTRA_LINES).items():
        if key in FORM_LINES or key in found.other_ft:
            lines.append(Line(label, ", ".join(found.other_names.get(key, ())), found.other_ft.get(key)))
    total = Line("Total losses", "negative is head to spare" if found.total_ft < 0 else "", found.total_ft)
    question = "Is the working pressure of the pipe over the total losses?"
    return Totals(path, lines, total, _facts(result) + _more_facts(result), question, _paper_answer(found))


def _paper_answer(found: totals.Breakdown) -> str:
    known = [row.allowable_psi for row in found.path if row.allowable_psi is not None]
    total_psi = to_psi(found.total_ft)
    if known and min(known) <= total_psi:
        answer = f"No: the weakest pipe allows {fixed(min(known))} psi against {fixed(total_psi)}."
    elif len(known) < len(found.path):
        answer = "Not evaluated: a pipe on this path has no known working pressure."
    elif total_psi < 0:
        answer = f"Yes: the weakest pipe allows {fixed(min(known))} psi, and the fall makes up every loss."
    else:
        answer = f"Yes: the weakest pipe allows {fixed(min(known))} psi against {fixed(total_psi)}."
    return f"{answer} The check of static pressure on each row is the one that governs."


def _more_facts(result: PipelineResult) -> list[tuple[str, str]]:
    facts = []
    if result.greatest_flow_gpm > result.flow_gpm:
        facts.append(
            (
                "Greatest flow",
                f"{plain(result.greatest_flow_gpm, 2)} gpm{with_open(result.greatest_flow_case)}",
            )
        )
    if runout := systems.runout_text(result):
        facts.append(("Run-out", runout))
    if result.npsh_available_ft is not None:
        facts.append(("Suction head (NPSH) available", f"{fixed(result.npsh_available_ft)} ft"))
    return facts + systems.daily_facts(result)


def _facts(result: PipelineResult) -> list[tuple[str, str]]:
    source = result.pipeline.source
    flow, head = f"{plain(result.flow_gpm, 2)} gpm", f"{fixed(result.required_head_ft)} ft"
    if isinstance(source, PressureSource):
        return [
            ("Design flow", flow),
            ("The source must supply", f"{fixed(max(result.required_psi, 0))} psi"),
            ("Its least pressure", f"{plain(source.low_psi)} psi"),
        ]
    if isinstance(source, GravitySource):
        short = result.required_head_ft > 0
        capacity = UNKNOWN if result.capacity_gpm is None else at_most(result.capacity_gpm)
        return [
            ("Design flow", flow),
            ("Head short" if short else "Head to spare", f"{fixed(abs(result.required_head_ft))} ft"),
            ("Gravity capacity", f"{capacity} gpm"),
        ]
    static_psi = to_psi(result.static_head_ft - result.pipeline.start_elevation_ft)
    return [
        ("Minimum flow at the pump", flow),
        ("Minimum head at the pump", head),
        ("Minimum pressure at the pump", f"{fixed(result.required_psi)} psi"),
        ("Brake horsepower", f"{fixed(result.brake_hp, 2)} hp"),
        ("Static pressure at the pump", f"{fixed(static_psi)} psi, {STATIC_BASES[result.static_basis]}"),
    ]
