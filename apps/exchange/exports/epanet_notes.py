"""What an EPANET file cannot carry, or carries in another form."""

from collections.abc import Iterator

from apps.exchange.exports.epanet_network import Network, demands_gpm
from apps.hydraulics.cases import with_open
from apps.hydraulics.design import GravitySource, PressureSource, PumpSource
from apps.hydraulics.results import PipelineResult, Results
from apps.hydraulics.text import fixed, listed, plain, station


def omissions(results: Results, network: Network) -> list[str]:
    notes = [
        "Pressure ratings, required outlet pressures, static pressures and the checks are not carried.",
        "EPANET gives 0.7% less friction, and turns feet into psi at 0.4333, so compare heads.",
    ]
    if results.thrust_blocks or results.surge_checks:
        notes.append("Thrust blocks and surge checks are not carried.")
    for index, result in enumerate(results.pipelines):
        found = [*_source(result), *_segments(result)] if result.segments else ["It has no segments."]
        renamed = [
            f"“{row.segment.name}” is {network.end_ids[index, row.index]}"
            for row in result.segments
            if network.end_ids[index, row.index] != row.segment.name
        ]
        if renamed:
            found.append(
                f"An ID must be unique in any case, short, plain and free of spaces, so {_some(renamed)}."
            )
        notes += [f"{result.pipeline.name}: {note}" for note in found]
    return notes


def _some(items: list[str]) -> str:
    return listed(items if len(items) <= 6 else [*items[:5], f"{len(items) - 5:,} more"])


def _source(result: PipelineResult) -> Iterator[str]:
    source = result.pipeline.source
    if result.case:
        yield f"Its outlets take turns. The demands are those{with_open(result.case)}, the case that governs."
    if isinstance(source, GravitySource) and source.tank:
        yield (
            "The source is a reservoir at the storage tank's floor, not joined to the pipeline that fills it."
        )
    elif isinstance(source, PressureSource):
        yield (
            f"The source is a reservoir at its low pressure, {plain(source.low_psi)} psi. "
            f"Its high pressure, {plain(source.high_psi)} psi, is not carried."
        )
        if source.tank:
            yield "It is not joined to the pipeline that fills its tank."
    elif isinstance(source, PumpSource):
        duty = f"{fixed(result.required_head_ft)} ft at {plain(result.flow_gpm, 2)} gpm"
        if source.curve:
            yield f"The pump runs on its curve, so heads differ from the worksheet's, which need {duty}."
        else:
            yield f"The pump has no curve, so it is given only what the design needs: {duty}."
        if source.high_psi is not None:
            yield f"The relief valve, at {plain(source.high_psi)} psi, is not carried."
        if source.flow_limit_gpm is not None:
            yield f"The flow limit, {plain(source.flow_limit_gpm)} gpm, is not carried."
        if source.suction:
            yield (
                f"The suction line's loss, {fixed(result.suction_loss_ft, 2)} ft, is taken off the "
                "water level."
            )
        if source.well:
            yield "The well is a reservoir at the pumping level. Its yield and drawdown are not carried."


def _segments(result: PipelineResult) -> Iterator[str]:
    rows = result.segments
    surveyed = [row for row in rows if row.segment.profile]
    if surveyed:
        count = sum(len(row.segment.profile) for row in surveyed)
        weakest = min(surveyed, key=lambda row: row.min_psi)
        yield (
            f"Survey points ({count:,}) are not carried, so EPANET shows pressure only at segments' ends. "
            f"The least along the survey is {fixed(weakest.min_psi)} psi, on “{weakest.segment.name}” at "
            f"station {station(weakest.start_station_ft + weakest.weakest.distance_ft)}."
        )
    demands = demands_gpm(result)
    for found, note in (
        ([r for r in rows if r.fitting_length_ft], "Fittings are added to the pipe's length on {}."),
        (
            [r for r in rows if r.segment.lateral_outlets > 1],
            "Spaced outlets are one demand at the end of {}, with the pipe shortened to lose the same head.",
        ),
        (
            [r for r in rows if r.segment.outlet and r.segment.outlet.tank],
            "The pressure tank on {} is a fixed demand. Its switch and volume are not carried.",
        ),
        (
            [r for r in rows if r.segment.outlet and r.segment.outlet.storage],
            "The storage tank on {} is a fixed demand.",
        ),
        (
            [r for r in rows if any(loss.psi for loss in r.segment.losses)],
            "A fixed loss on {} is a throttle valve, which loses the same only at the design flow.",
        ),
        (
            [r for r in rows if demands[r.index] < 0],
            "The typed flow of {} is less than the flows that it feeds, so its demand is negative.",
        ),
    ):
        if found:
            yield note.format(_some([f"“{row.segment.name}”" for row in found]))
