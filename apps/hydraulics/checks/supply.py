"""Checks that the source has the water: a well's or a spring's yield, a day's supply, and storage."""

from collections.abc import Iterator

from apps.hydraulics.cases import with_open
from apps.hydraulics.checks.rules import Review, rule
from apps.hydraulics.design import GravitySource
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import FAIL, WARN, Check, DailyWater
from apps.hydraulics.text import at_least, beside, fixed, plain


@rule
def well_yield(review: Review) -> Iterator[Check]:
    pump, criteria = review.pipeline.pump, review.criteria
    if pump is None or (well := pump.well) is None:
        return
    flow_gpm, case = review.result.greatest_flow_gpm, review.result.greatest_flow_case
    if well.yield_gpm is None:
        yield Check("not_evaluated", WARN, 0, "The well's yield is not checked: type its tested yield.")
    elif flow_gpm > (available_gpm := criteria.available_gpm(well.yield_gpm)) + TOLERANCE:
        message = (
            f"{beside(flow_gpm, available_gpm)} gpm{with_open(case)} is over the {plain(available_gpm, 2)} "
            f"available, {plain(criteria.well_yield_pct)}% of the well's {plain(well.yield_gpm)} gpm. "
            "Cut the flow, or add storage and pump for longer."
        )
        yield Check("well_yield", FAIL, 0, message, case=case)


def _is_met(daily: DailyWater | None) -> bool:
    return bool(daily and daily.demand_gal and daily.supply_gal >= daily.demand_gal - TOLERANCE)


@rule
def spring_yield(review: Review) -> Iterator[Check]:
    result, source = review.result, review.pipeline.source
    if not isinstance(source, GravitySource) or source.yield_gpm is None:
        return
    flow_gpm, case = result.greatest_flow_gpm, result.greatest_flow_case
    if flow_gpm > source.yield_gpm + TOLERANCE:
        message = (
            f"{beside(flow_gpm, source.yield_gpm)} gpm{with_open(case)} is over the spring's "
            f"{plain(source.yield_gpm)} gpm. "
        )
        if _is_met(result.daily):
            message += "It meets the day's demand, but outlets will fill more slowly than designed."
        else:
            message += "Cut the flow, or fill a storage tank at the spring's own rate and draw from that."
        yield Check("spring_yield", WARN if _is_met(result.daily) else FAIL, 0, message, case=case)


@rule
def daily_supply(review: Review) -> Iterator[Check]:
    daily, source, pump = review.result.daily, review.pipeline.source, review.pipeline.pump
    if daily is None or _is_met(daily):
        return
    if daily.demand_gal is None or daily.needed_gpm is None:
        message = "A day's supply and storage are not checked: type the herd, or the water used in a day."
        yield Check("not_evaluated", WARN, 0, message)
        return
    is_solar = bool(pump and pump.solar)
    way_out = (
        f"Raise the flow{' into storage' if daily.storage_gal else ''} to {at_least(daily.needed_gpm, 2)} gpm"
    )
    if (
        isinstance(source, GravitySource)
        and source.yield_gpm is not None
        and source.yield_gpm < daily.needed_gpm
    ):
        way_out = f"That takes {at_least(daily.needed_gpm, 2)} gpm, more than the spring gives. Add a source"
    longer = ", or run it for longer" if daily.hours < 24 and not is_solar else ""
    message = (
        f"{plain(daily.supply_gpm, 2)} gpm for {plain(daily.hours)} {'sun ' if is_solar else ''}hours gives "
        f"{beside(daily.supply_gal, daily.demand_gal)} gal a day, and the demand is "
        f"{plain(daily.demand_gal, 1)}. {way_out}{longer}."
    )
    yield Check("daily_supply", FAIL, 0, message)


@rule
def storage_days(review: Review) -> Iterator[Check]:
    daily, pump = review.result.daily, review.pipeline.pump
    if not (pump and pump.solar and daily and daily.demand_gal and daily.storage_days is not None):
        return
    limit_days = review.lookup.criterion("solar_storage_days")
    if daily.storage_days < limit_days - TOLERANCE:
        message = (
            f"{fixed(daily.storage_gal, 0)} gal of storage lasts "
            f"{beside(daily.storage_days, limit_days)} days, "
            f"under the {plain(limit_days)} that a solar pump needs for cloudy weather. "
            f"Store at least {at_least(limit_days * daily.demand_gal, 0)} gal."
        )
        yield Check("storage_days", WARN, 0, message)
