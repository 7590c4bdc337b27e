"""What a design takes on its designer's word, and what was not checked in it."""

from collections.abc import Callable, Iterator

from apps.hydraulics.design import GravitySource, PressureSource, Segment
from apps.hydraulics.formulas import RATING_TEMPERATURE_F, TOLERANCE
from apps.hydraulics.results import PipelineResult, Results, SegmentResult
from apps.hydraulics.surge import names_with_no_check
from apps.hydraulics.text import counted, listed, plain
from apps.hydraulics.vocabulary import RESTRAINED_JOINTS, fitting_name

MOST_NAMED = 8


def _some(names: list[str]) -> str:
    """The first few, so that a long design's review still fits its page."""
    if len(names) > MOST_NAMED:
        names = [*names[: MOST_NAMED - 1], f"{len(names) - MOST_NAMED + 1:,} more"]
    return listed(names)


def _by_value(results: Results, describe: Callable[[Segment], list[str]]) -> str:
    """Each distinct description, with the segments that it fits."""
    names: dict[str, list[str]] = {}
    for pipeline in results.design.pipelines:
        for segment in (*pipeline.segments, *([pipeline.suction.segment] if pipeline.suction else ())):
            for words in describe(segment):
                names.setdefault(words, []).append(segment.name)
    return "; ".join(f"{words} on {_some(segments)}" for words, segments in names.items())


def _typed_pipe(segment: Segment) -> list[str]:
    pipe = segment.pipe
    if not pipe.typed:
        return []
    strength = "no rating" if pipe.rating_psi is None else f"rated {plain(pipe.rating_psi)} psi"
    if pipe.working_psi is not None:
        strength = f"{plain(pipe.working_psi)} psi working"
    return [f"{pipe.label.removesuffix(' (typed)')} ({plain(pipe.inside_diameter_in)} in bore, {strength})"]


def _typed_lengths(segment: Segment) -> list[str]:
    return [
        f"{plain(one.length_ft)} ft per {fitting_name(one.type)}"
        for one in segment.fittings
        if not one.source
    ]


def _sum_beyond_gpm(result: PipelineResult, row: SegmentResult) -> float:
    """What its own outlet and the segments that it feeds take, in its own worst case at the most."""
    own_gpm = row.segment.outlet.flow_gpm if row.segment.outlet else 0.0
    flows_gpm = [
        own_gpm,
        *(result.segments[each].greatest_flow_gpm for each in result.pipeline.fed.get(row.index, ())),
    ]
    return sum(sorted(flows_gpm, reverse=True)[: result.pipeline.at_once])


def assumptions(results: Results) -> Iterator[str]:
    low_flows = [
        f"{row.segment.name} carries {plain(typed_gpm, 2)} of {plain(sum_gpm, 2)} gpm"
        for result in results.pipelines
        for row in result.segments
        if (typed_gpm := row.segment.typed_flow_gpm) is not None
        and typed_gpm < (sum_gpm := _sum_beyond_gpm(result, row)) - TOLERANCE
    ]
    if low_flows:
        yield (
            "Typed flows are under the sum beyond them, so not all outlets may run together: "
            f"{_some(low_flows)}."
        )
    for title, describe in (
        ("Typed C", lambda segment: [plain(segment.c_factor)] if segment.c_typed else []),
        ("Typed fitting lengths", _typed_lengths),
        ("Typed pipe", _typed_pipe),
    ):
        if words := _by_value(results, describe):
            yield f"{title}: {words}."
    if words := _by_value(
        results, lambda each: [f"{each.joints} joints"] * (each.joints in RESTRAINED_JOINTS)
    ):
        yield f"No thrust blocks are needed for {words}."
    blocks = [each.block for each in results.thrust_blocks if not each.block.gone]
    if names := [block.name for block in blocks if not block.bearing_source]:
        yield f"Typed soil bearing: {_some(names)}."
    if names := [
        f"{block.name} ({plain(block.pressure_psi)} psi)"
        for block in blocks
        if block.pressure_psi is not None
    ]:
        yield f"Typed pressure on thrust blocks: {_some(names)}."
    stops = [each for each in results.design.surge_checks if each.closing_time_s]
    if names := [f"{each.name} ({plain(each.closing_time_s)} s)" for each in stops]:
        yield f"No valve closes faster than typed: {_some(names)}."
    for result in results.pipelines:
        name = result.pipeline.name
        if result.pipeline.temperature_f != RATING_TEMPERATURE_F:
            yield f"The water in {name} is at {plain(result.pipeline.temperature_f)} °F."
        if result.is_bound:
            yield (
                f"{name} has too many cases to try each one. Every segment carries the most that "
                "it can in any "
                "of them, which is a safe bound."
            )


def not_checked(results: Results) -> Iterator[str]:
    for result in results.pipelines:
        prefix = f"{result.pipeline.name}: " if len(results.pipelines) > 1 else ""
        if result.segments and (gaps := list(_at_the_source(result))):
            words = prefix + "; ".join(gaps)
            yield f"{words[0].upper()}{words[1:]}."
    rows = [row for result in results.pipelines for row in result.segments]
    if names := [row.segment.name for row in rows if row.allowable_psi is None]:
        yield f"Working pressure on {_some(names)}, with no known rating."
    if names := [row.segment.name for row in rows if row.wave_speed_fps is None or row.segment.is_drip_tape]:
        yield f"Surge on {_some(names)}."
    unrated = [
        row.segment.name
        for row in rows
        if (outlet := row.segment.outlet)
        and outlet.max_psi is None
        and not (outlet.is_trough or outlet.kind == "emitter" or outlet.tank or outlet.storage)
    ]
    if unrated:
        yield f"The most pressure that the outlet stands, on {_some(unrated)}."
    if unsurveyed := sum(
        row.segment.role != "well" and not row.segment.profile and row.segment.length_ft > 500 for row in rows
    ):
        yield (
            f"Summits and hollows between the ends of {counted(unsurveyed, 'row')} over 500 ft long "
            "with no survey."
        )
    if rows and not results.thrust_blocks:
        yield "Thrust blocks: none is designed."
    if results.surge_checks and (missing := names_with_no_check(results)):
        yield f"The surge worksheet has no row for {_some(missing)}."


def _at_the_source(result: PipelineResult) -> Iterator[str]:
    pipeline, source = result.pipeline, result.pipeline.source
    if pump := pipeline.pump:
        if not pump.curve:
            yield "the pump's run-out and shut-off head, with no curve typed"
        if pump.well is None and pump.suction is None:
            yield "the pump's suction, with none given"
        if pump.suction and pump.suction.npsh_required_ft is None:
            yield "the NPSH that this pump requires"
        if pump.well and pump.well.yield_gpm is None:
            yield "the well's yield"
        if pump.well and pump.pump_depth_ft is None:
            yield "the pump's submergence, with no depth given"
    elif isinstance(source, GravitySource) and not source.tank and source.yield_gpm is None:
        yield "the spring's yield"
    elif isinstance(source, PressureSource) and not source.tank:
        yield f"that the source holds {plain(source.low_psi)} psi at {plain(result.greatest_flow_gpm, 2)} gpm"
    waters_stock = any(segment.outlet and segment.outlet.is_trough for segment in pipeline.segments)
    if not (pipeline.tank or pipeline.demand) and (waters_stock or result.daily):
        yield "a day's supply, with no daily demand given"
