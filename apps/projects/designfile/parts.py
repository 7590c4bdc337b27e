"""A design file's outlets, pumps, losses and demand, as the engineering holds them."""

from apps.hydraulics import design as d
from apps.hydraulics import formulas
from apps.hydraulics.tables import Lookup
from apps.projects.designfile import schema

USUAL_DERATE_PCT = 85.0
USUAL_EXPONENT = 0.5


def loss(item: schema.Loss) -> d.Loss:
    return d.Loss(item.name, item.kind or "other", item.psi, item.k, item.cv, item.source or "")


def demand(item: schema.Demand) -> d.Demand:
    herds = tuple(d.Stock(herd.animal or "", herd.head, herd.gal_per_day) for herd in item.herds)
    return d.Demand(herds, item.other_gal or 0.0)


def pump(item: schema.PumpSource, suction: d.Suction | None, curve_attached: bool) -> d.PumpSource:
    well = d.Well(**item.well.model_dump()) if item.well else None
    level_ft = well.pumping_level_ft if well else item.elevation_ft
    assert level_ft is not None
    solar = item.solar
    return d.PumpSource(
        level_ft,
        item.efficiency_pct,
        item.high_psi,
        tuple(item.curve),
        well,
        item.head_limit_ft,
        flow_limit_gpm=item.flow_limit_gpm,
        relief_elevation_ft=item.relief_elevation_ft,
        make=item.make or "",
        model=item.model or "",
        motor_hp=item.motor_hp,
        pump_depth_ft=item.pump_depth_ft,
        curve_attached=curve_attached,
        hours_per_day=item.hours_per_day or 24.0,
        solar=d.Solar(solar.sun_hours, solar.derate_pct or USUAL_DERATE_PCT) if solar else None,
        suction=suction,
    )


def outlet(item: schema.Outlet, lookup: Lookup) -> d.Outlet:
    """With its flow and its need worked out. Raises NotInTables for a traveler's hose."""
    flow_gpm, required_psi = item.flow_gpm, item.required_psi
    tank = herd = storage = tape = traveler = None
    if item.herd:
        herd = d.Herd(item.herd.animal or "", item.herd.head, item.herd.gal_per_day, item.herd.refill_hours)
        flow_gpm = formulas.herd_flow_gpm(herd.head, herd.gal_per_day, herd.refill_hours)
    elif item.tape:
        tape = d.Tape(item.tape.rows, item.tape.row_length_ft, item.tape.gpm_per_100ft)
        flow_gpm = tape.flow_gpm
    assert flow_gpm is not None
    if item.tank:
        precharge_psi = item.tank.precharge_psi
        if precharge_psi is None:
            precharge_psi = formulas.usual_precharge_psi(item.tank.low_psi)
        tank = d.Tank(item.tank.low_psi, item.tank.high_psi, precharge_psi, item.tank.volume_gal)
        required_psi = tank.high_psi
    elif item.storage:
        storage = d.Storage(
            item.storage.volume_gal, item.storage.depth_ft, item.storage.stop, required_psi or 0.0
        )
        required_psi = storage.inlet_psi + formulas.to_psi(storage.depth_ft)
    elif item.traveler:
        traveler = _traveler(item.traveler, flow_gpm, lookup)
        required_psi = traveler.required_psi
    assert required_psi is not None
    return d.Outlet(
        flow_gpm,
        required_psi,
        item.kind or ("emitter" if tape else "other"),
        tank,
        herd,
        item.max_psi,
        item.zone or "",
        item.always_open,
        storage,
        tape,
        USUAL_EXPONENT if item.exponent is None else item.exponent,
        traveler,
    )


def _traveler(item: schema.Traveler, flow_gpm: float, lookup: Lookup) -> d.Traveler:
    row = lookup.hose_row(item.hose_in, flow_gpm)
    return d.Traveler(
        **item.model_dump(),
        hose_psi_per_100ft=formulas.scaled_friction(row.friction_psi_per_100_ft, row.flow_gpm, flow_gpm),
        table_gpm=row.flow_gpm,
        table_psi_per_100ft=row.friction_psi_per_100_ft,
        hose_source=row.source,
    )
