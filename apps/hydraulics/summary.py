"""The short review that an approver reads: the job, its margins, its assumptions, and what is unchecked."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, assert_never

from apps.hydraulics import cases, text
from apps.hydraulics.assumptions import assumptions, not_checked
from apps.hydraulics.design import Design, GravitySource, Pipeline, PressureSource, PumpSource
from apps.hydraulics.extent import extent
from apps.hydraulics.margins import Margin, least_margins
from apps.hydraulics.results import Results
from apps.hydraulics.text import counted, fixed, listed, plain
from apps.hydraulics.vocabulary import JOB_CLASSES


class Fact(NamedTuple):
    label: str
    text: str


@dataclass(frozen=True)
class Summary:
    """All in words, so that a revision can store it as it was signed."""

    job: tuple[Fact, ...]
    margins: tuple[Margin, ...]
    assumptions: tuple[str, ...]
    not_checked: tuple[str, ...]


def summarize(results: Results, overrides: Sequence[str] = ()) -> Summary:
    """`overrides` describe the table values that the design file replaces."""
    facts = tuple(Fact(label, words) for label, words in _job(results) if words)
    assumed = (*(f"Override: {each}." for each in overrides), *assumptions(results))
    return Summary(facts, tuple(least_margins(results)), assumed, tuple(not_checked(results)))


def _job(results: Results) -> Iterator[tuple[str, str]]:
    design = results.design
    pipelines = design.pipelines
    yield "Serves", _served(design)
    yield "Sources", "; ".join(_source(each) for each in pipelines if not each.tank)
    outlets: Counter[str] = Counter()
    lengths_ft: dict[str, float] = {}
    for segment in (segment for pipeline in pipelines for segment in pipeline.segments):
        lengths_ft[segment.pipe.label] = lengths_ft.get(segment.pipe.label, 0.0) + segment.length_ft
        if outlet := segment.outlet:
            name = "pressure tank" if outlet.tank else "trough" if outlet.is_trough else outlet.label.lower()
            if name == "emitter" and segment.lateral_outlets == 1:
                name = "drip zone"
            outlets[name] += segment.lateral_outlets
    yield "Outlets", listed([counted(count, name) for name, count in outlets.items()])
    rules = [(each.name, rule) for each in pipelines if (rule := cases.rule(each))]
    yield "Running", " ".join(rule if len(pipelines) == 1 else f"{name}: {rule}" for name, rule in rules)
    for result in results.pipelines:
        if (daily := result.daily) and daily.demand_gal:
            stored = f"; {fixed(daily.storage_gal, 0)} gal stored, or {fixed(daily.storage_days)} days"
            array = f"; a {text.at_least(daily.array_w, 0)} W array" if daily.array_w else ""
            words = f"{fixed(daily.demand_gal, 0)} gal needed, {fixed(daily.supply_gal, 0)} supplied"
            yield "Each day", words + (stored if daily.storage_gal else "") + array
    pipe = [f"{plain(length_ft, 0)} ft of {label}" for label, length_ft in lengths_ft.items() if length_ft]
    yield "Pipe", "; ".join(pipe)
    if job := extent(results):
        job_class = f"Class {JOB_CLASSES[design.job_class]}" if design.job_class else "Not set"
        yield (
            "Job class",
            f"{job_class}, for {plain(job.length_ft, 0)} ft in all, {text.size(job.nominal_in)} in at the "
            f"largest, and {fixed(job.static_psi)} psi static at the most",
        )


def _served(design: Design) -> str:
    """The herds of the daily demand, or else those at the troughs. One herd may visit several troughs."""
    outlets = [segment.outlet for each in design.pipelines for segment in each.segments if segment.outlet]
    herds = [
        (herd.head, herd.animal) for each in design.pipelines if each.demand for herd in each.demand.herds
    ]
    herds = herds or list(dict.fromkeys((each.herd.head, each.herd.animal) for each in outlets if each.herd))
    served = [f"{head:,} head" + (f" ({animal})" if animal else "") for head, animal in herds]
    if tape_ft := sum(each.tape.length_ft for each in outlets if each.tape):
        served.append(f"{plain(tape_ft, 0)} ft of drip tape")
    fields = dict.fromkeys(
        segment.field for each in design.pipelines for segment in each.segments if segment.field
    )
    if fields:
        served.append(f"{'field' if len(fields) == 1 else 'fields'} {listed(list(fields))}")
    return "; ".join(served)


def _source(pipeline: Pipeline) -> str:
    source = pipeline.source
    match source:
        case PressureSource():
            span = dict.fromkeys((plain(source.low_psi), plain(source.high_psi)))
            return f"Tank or main at {' to '.join(span)} psi"
        case GravitySource():
            gives = "" if source.yield_gpm is None else f" giving {plain(source.yield_gpm)} gpm"
            return f"Spring or pond{gives} at elevation {plain(source.elevation_ft, 1)} ft"
        case PumpSource():
            motor = f"{plain(source.motor_hp)} hp" if source.motor_hp else ""
            pump = " ".join(
                filter(None, (motor, source.make, source.model, "solar pump" if source.solar else "pump"))
            )
            if source.well is None:
                return f"Surface water, with a {pump} {'on the bank' if source.suction else 'in it'}"
            tested = "" if source.well.yield_gpm is None else f" tested at {plain(source.well.yield_gpm)} gpm"
            return f"Well{tested}, with a {pump}"
        case _:
            assert_never(source)
