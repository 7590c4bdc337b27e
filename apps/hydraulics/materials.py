"""The materials take-off: what the farmer must buy, and what it costs where there are prices."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from math import ceil

from apps.hydraulics import formulas, text, trench
from apps.hydraulics.advice import Advice
from apps.hydraulics.checks.tanks import filling_gpm
from apps.hydraulics.design import Criteria, Loss, Pipe, Pipeline, PumpSource, Segment
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import PipelineResult, Results
from apps.hydraulics.tables import Lookup
from apps.hydraulics.text import fixed, plain
from apps.hydraulics.vocabulary import BLOCK_KINDS, STORAGE_STOPS, TEES, fitting_name

PIPE, FITTINGS, VALVES, EQUIPMENT = "Pipe", "Fittings", "Valves and devices", "Pumps, tanks and outlets"
VENTS, BLOCKS = "Vents and drains", "Thrust blocks"
# In the order of the list, each with its code in the results.
GROUPS = {
    PIPE: "pipe",
    FITTINGS: "fittings",
    VALVES: "valves",
    EQUIPMENT: "equipment",
    VENTS: "vents",
    BLOCKS: "thrust_blocks",
}
FT3_PER_YD3 = 27
# It costs head, but is no part to buy.
NOT_A_PART = ("sudden_entrance",)


@dataclass(frozen=True, slots=True)
class Item:
    group: str  # one of GROUPS
    description: str  # whole, with the size
    quantity: float = 1
    unit: str = "each"  # or "ft" or "cu yd"
    nominal_in: float | None = None
    standard: str = ""
    note: str = ""
    price_usd: float | None = None  # of one unit
    bought: bool = True  # False for a block, whose cost is in the concrete
    unlisted: int = 0  # of the quantity: tees that the layout calls for and no row lists

    @property
    def price_text(self) -> str:
        """To the cent, or finer where the price is, so that the line multiplies out."""
        return max(fixed(self.price_usd, 2), plain(self.price_usd, 4), key=len)

    @property
    def cost_usd(self) -> float | None:
        return None if self.price_usd is None else round(self.quantity * self.price_usd, 2)


@dataclass(frozen=True, slots=True)
class Materials:
    items: tuple[Item, ...]

    @property
    def groups(self) -> list[tuple[str, list[Item]]]:
        return [(group, list(items)) for group, items in groupby(self.items, lambda item: item.group)]

    @property
    def has_prices(self) -> bool:
        return any(item.price_usd is not None for item in self.items)

    @property
    def unpriced(self) -> list[Item]:
        return [item for item in self.items if item.bought and item.price_usd is None]

    @property
    def priced_usd(self) -> float | None:
        """The sum of the lines that have a price. None when none has."""
        return round(sum(item.cost_usd or 0 for item in self.items), 2) if self.has_prices else None

    @property
    def total_usd(self) -> float | None:
        """None unless every line has a price, since a missing one is not 0."""
        return None if self.unpriced else self.priced_usd

    @property
    def total_label(self) -> str:
        """What to print beside `priced_usd`."""
        count = len(self.unpriced)
        if not count:
            return "Total"
        return f"Priced items only; {text.counted(count, 'line has', 'lines have')} no price"


def take_off(results: Results, advice: Sequence[Sequence[Advice]], lookup: Lookup) -> Materials:
    """`advice` has one list for each pipeline. The prices that are read are recorded in `lookup`."""
    found = list(_pipe(results, lookup))
    for result in results.pipelines:
        found += _fittings(result.pipeline, lookup)
        found += _equipment(result, results.design.criteria, lookup)
    for each in (one for line in advice for one in line):
        found.append(Item(VENTS, each.label, note="Advised", price_usd=lookup.price_usd(each.kind)))
    found += _blocks(results, lookup)
    totals: dict[Item, float] = {}
    unlisted: Counter[Item] = Counter()
    for item in found:
        one = replace(item, quantity=1, unlisted=0)
        totals[one] = totals.get(one, 0) + item.quantity
        unlisted[one] += item.unlisted
    items = []
    for one, quantity in totals.items():
        note = f"{unlisted[one]:,} added for forks that list no tee" if unlisted[one] else one.note
        items.append(replace(one, quantity=quantity, unlisted=unlisted[one], note=note))
    return Materials(tuple(sorted(items, key=_place_in_list)))


def _place_in_list(item: Item) -> tuple[int, float, str]:
    by_size = item.group in (FITTINGS, VALVES)
    name = item.description if by_size or item.group == VENTS else ""
    return list(GROUPS).index(item.group), -(item.nominal_in or 0) if by_size else 0, name


def _round_up(quantity: float, places: int = 0) -> float:
    return ceil(quantity * 10**places - TOLERANCE) / 10**places


def pipe_price_usd(pipe: Pipe, lookup: Lookup) -> float | None:
    """Per ft. A typed pipe has none."""
    return None if pipe.typed else lookup.price_usd("pipe", pipe.nominal_in, pipe.series, pipe.material_code)


def _pipe(results: Results, lookup: Lookup) -> Iterator[Item]:
    lengths: dict[Pipe, tuple[float, float]] = {}
    for result in results.pipelines:
        if suction := result.pipeline.suction:
            typed_ft, slope_ft = lengths.get(suction.segment.pipe, (0.0, 0.0))
            lengths[suction.segment.pipe] = (
                typed_ft + suction.segment.length_ft,
                slope_ft + suction.segment.length_ft,
            )
        for row in result.segments:
            typed_ft, slope_ft = lengths.get(row.segment.pipe, (0.0, 0.0))
            slope_ft += trench.slope_length_ft(result, row)
            lengths[row.segment.pipe] = typed_ft + row.segment.length_ft, slope_ft
    for pipe in sorted(lengths, key=lambda p: (p.typed, p.series, p.material_code, -p.nominal_in)):
        typed_ft, slope_ft = lengths[pipe]
        if not slope_ft:
            continue
        description = pipe.label
        if pipe.typed:
            description += f", {plain(pipe.inside_diameter_in)} in bore"
        if pipe.working_psi is not None:
            description += f", {plain(pipe.working_psi)} psi working"
        elif pipe.rating_psi is not None:
            description += f", {plain(pipe.rating_psi)} psi"
        quantity_ft = _round_up(slope_ft)
        note = f"{plain(typed_ft, 1)} ft on the worksheet, plus slope" if slope_ft > typed_ft + 0.05 else ""
        price_usd = pipe_price_usd(pipe, lookup)
        yield Item(PIPE, description, quantity_ft, "ft", pipe.nominal_in, pipe.standard, note, price_usd)


def _part(kind: str, pipe: Pipe, count: int, lookup: Lookup) -> Item:
    size, name = f'{text.size(pipe.nominal_in)}"', fitting_name(kind)
    group = VALVES if "valve" in kind or "hydrant" in kind else FITTINGS
    description = f"{size} {name}" if group == VALVES else f"{size} {pipe.material} {name}"
    prices = (lookup.price_usd(each, pipe.nominal_in) for each in (TEES if kind == "tee" else (kind,)))
    price_usd = next((price for price in prices if price is not None), None)
    return Item(group, description, count, nominal_in=pipe.nominal_in, price_usd=price_usd)


def _fittings(pipeline: Pipeline, lookup: Lookup) -> Iterator[Item]:
    """The fittings that are listed, and the tees, reducers and caps that the layout calls for."""
    segments, fed = pipeline.segments, pipeline.fed
    counts: list[Counter[str]] = [Counter() for _ in segments]
    for index, segment in enumerate(segments):
        for fitting in segment.fittings:
            counts[index]["tee" if fitting.type in TEES else fitting.type] += fitting.count
    for parent, below in fed.items():
        if len(below) < 2:
            continue
        # A fork's tee is the size of the pipe that feeds it, however many of its rows list the loss.
        listed = [index for index in below if counts[index]["tee"]]
        needed, have = len(below) - 1, len(listed)
        if parent is not None and not listed:
            have = min(counts[parent]["tee"], needed)
            counts[parent]["tee"] -= have
        for index in listed:
            counts[index]["tee"] -= 1
        feeds = [segments[index].pipe for index in (below if parent is None else [parent])]
        tee = _part("tee", max(feeds, key=lambda pipe: pipe.nominal_in), needed, lookup)
        yield replace(tee, unlisted=max(needed - have, 0))
    for index, segment in enumerate(segments):
        pipe = segment.pipe
        for kind, count in counts[index].items():
            if count and kind not in NOT_A_PART:
                yield _part(kind, pipe, count, lookup)
        if segment.parent is not None and (joint := _joint(segments[segment.parent].pipe, pipe, lookup)):
            yield joint
        if index not in fed and not segment.outlet and not segment.typed_flow_gpm:
            yield _part("end_cap", pipe, 1, lookup)


def _joint(above: Pipe, pipe: Pipe, lookup: Lookup) -> Item | None:
    larger, smaller = sorted((above, pipe), key=lambda each: (-each.nominal_in, each.material))
    same_size, same_material = larger.nominal_in == smaller.nominal_in, larger.material == smaller.material
    if same_size and same_material:
        return None
    size = f'{text.size(larger.nominal_in)}"' + ("" if same_size else f' × {text.size(smaller.nominal_in)}"')
    name = f"{pipe.material} reducer" if same_material else f"{larger.material} to {smaller.material} adapter"
    price_usd = lookup.price_usd("reducer", larger.nominal_in) if same_material else None
    return Item(FITTINGS, f"{size} {name}", nominal_in=larger.nominal_in, price_usd=price_usd)


def _pump(result: PipelineResult, pump: PumpSource, lookup: Lookup) -> Iterator[Item]:
    duty = f"{plain(result.greatest_flow_gpm, 1)} gpm at {fixed(_round_up(result.required_head_ft), 0)} ft"
    motor = f"{plain(pump.motor_hp)} hp motor" if pump.motor_hp else ""
    name = f"{'Solar ' if pump.solar else ''}{'well pump' if pump.well else 'pump'}".capitalize()
    description = ", ".join(filter(None, (name, f"{pump.make} {pump.model}".strip(), motor, duty)))
    yield Item(EQUIPMENT, description, note=f"{fixed(result.brake_hp, 2)} brake hp")
    if result.daily and result.daily.array_w:
        yield Item(EQUIPMENT, f"Solar array, at least {text.at_least(result.daily.array_w, 0)} W")
    if pump.high_psi is not None:
        where = "at the pump"
        if pump.relief_elevation_ft is not None:
            where = f"at elevation {plain(pump.relief_elevation_ft, 1)} ft"
        yield Item(VALVES, f"Relief valve {where}, set to {plain(pump.high_psi)} psi")
    if pump.flow_limit_gpm is not None:
        where = "well head" if pump.well else "pump"
        yield Item(VALVES, f"Flow-control valve at the {where}, {plain(pump.flow_limit_gpm)} gpm")
    if pump.suction:
        line = pump.suction.segment
        fittings = (fitting for fitting in line.fittings if fitting.type not in NOT_A_PART)
        yield from (
            _part("tee" if each.type in TEES else each.type, line.pipe, each.count, lookup)
            for each in fittings
        )
        yield from (_device(loss, line.pipe) for loss in line.losses)


def _zone_valves(pipeline: Pipeline, lookup: Lookup) -> Iterator[Item]:
    """One for each zone, on the last pipe that feeds all of it.

    A block of tape in no zone is a zone itself.
    """
    zones: dict[str | int, list[int]] = {}
    for index, segment in enumerate(pipeline.segments):
        if (outlet := segment.outlet) and (outlet.zone or outlet.tape) and not outlet.is_trough:
            zones.setdefault(outlet.zone or index, []).append(index)
    for indexes in zones.values():
        paths = zip(*map(pipeline.path_to, indexes), strict=False)
        shared = [steps[0] for steps in paths if len(set(steps)) == 1] or indexes[:1]
        yield _part("zone_valve", pipeline.segments[shared[-1]].pipe, 1, lookup)


def _equipment(result: PipelineResult, criteria: Criteria, lookup: Lookup) -> Iterator[Item]:
    if (pump := result.pipeline.pump) and result.greatest_flow_gpm:
        yield from _pump(result, pump, lookup)
    yield from _zone_valves(result.pipeline, lookup)
    for row in result.segments:
        segment = row.segment
        if segment.reducing_valve_psi is not None:
            valve = _part("reducing_valve", segment.pipe, 1, lookup)
            yield replace(
                valve, description=f"{valve.description}, set to {plain(segment.reducing_valve_psi)} psi"
            )
        yield from (_device(loss, segment.pipe) for loss in segment.losses)
        if segment.outlet and (tank := segment.outlet.tank):
            volume = f"{plain(tank.volume_gal)} gal"
            if tank.volume_gal is None:
                share = formulas.drawdown_share(tank.precharge_psi, tank.low_psi, tank.high_psi)
                smallest_gal = filling_gpm(result, row) * criteria.pump_run_min / share
                volume = f"at least {fixed(_round_up(smallest_gal), 0)} gal"
            yield Item(
                EQUIPMENT, f"Pressure tank, {volume}, {plain(tank.low_psi)}-{plain(tank.high_psi)} psi"
            )
        elif segment.outlet:
            yield from _outlets(segment)


def _device(loss: Loss, pipe: Pipe) -> Item:
    return Item(VALVES, f'{loss.name}, on {text.size(pipe.nominal_in)}" pipe', nominal_in=pipe.nominal_in)


def _outlets(segment: Segment) -> Iterator[Item]:
    outlet, count = segment.outlet, segment.lateral_outlets
    assert outlet is not None
    if storage := outlet.storage:
        size = f"{plain(storage.volume_gal)} gal, {plain(storage.depth_ft)} ft deep"
        yield Item(EQUIPMENT, f"Storage tank, {size}, with {STORAGE_STOPS[storage.stop].lower()}")
        return
    if tape := outlet.tape:
        yield Item(
            EQUIPMENT,
            f"Drip tape, {plain(tape.gpm_per_100ft)} gpm per 100 ft",
            _round_up(tape.length_ft),
            "ft",
        )
        return
    if gun := outlet.traveler:
        hose = f"{plain(gun.hose_length_ft)} ft of {text.size(gun.hose_in)} in hose"
        yield Item(
            EQUIPMENT,
            f"Riser for a traveling gun, {plain(outlet.flow_gpm, 1)} gpm",
            count,
            note=f"The gun has {hose}",
        )
        return
    if outlet.kind == "hydrant" and any("hydrant" in fitting.type for fitting in segment.fittings):
        return
    name, need = outlet.label, f"at {plain(outlet.required_psi)} psi"
    flow = f"{plain(outlet.flow_gpm / count, 3 if count > 1 else 1)} gpm"
    if count > 1 and outlet.kind in ("emitter", "other"):
        # Emitters mostly come in the tape or tubing, and are not bought one by one.
        yield Item(EQUIPMENT, f"Lateral of {count:,} {name.lower()}s, each {flow} {need}")
    else:
        yield Item(EQUIPMENT, f"{'Emitter zone' if outlet.kind == 'emitter' else name}, {flow} {need}", count)


def _blocks(results: Results, lookup: Lookup) -> Iterator[Item]:
    required = [each for each in results.thrust_blocks if each.required]
    for each in sorted(required, key=lambda each: (each.is_anchor, -each.side_in, each.block.kind)):
        side, kind = each.side_in, BLOCK_KINDS[each.block.kind].lower()
        description = f"Block at a {kind}, {side} × {side} in, 12 in thick"
        if each.height_in and each.height_in != side:
            description = (
                f"Block at a {kind}, {each.height_in} in high × {each.width_in} in wide, 12 in thick"
            )
        if each.is_anchor:
            description = f"Anchor at a {kind}, {side} in cube"
        yield Item(BLOCKS, description, bought=False)
    if required:
        volume_ft3 = results.concrete_ft3
        note = f"{fixed(volume_ft3)} cu ft in all blocks"
        volume_yd3 = _round_up(volume_ft3 / FT3_PER_YD3, 2)
        yield Item(BLOCKS, "Concrete", volume_yd3, "cu yd", note=note, price_usd=lookup.price_usd("concrete"))
