"""The flowing and static grade lines along a pipeline, and the pressures under them."""

from apps.hydraulics import formulas, needs
from apps.hydraulics.design import Point
from apps.hydraulics.formulas import FT_PER_PSI
from apps.hydraulics.results import SegmentResult, Spot


def carry(rows: list[SegmentResult], order: list[int], source_head_ft: float, static_head_ft: float) -> None:
    """Fill in every row's grade lines and pressures, from those at the source."""
    for index in order:
        row = rows[index]
        if row.segment.parent is None:
            add_pressures(row, source_head_ft - row.upstream_loss_ft, static_head_ft)
        else:
            above = rows[row.segment.parent]
            row.throttled_by = above.throttled_by
            add_pressures(row, above.end_head_ft, above.static_head_ft)


def valve_line_ft(row: SegmentResult) -> float | None:
    """Where a segment's reducing valve holds both grade lines."""
    setting_psi = row.segment.reducing_valve_psi
    return None if setting_psi is None else row.start_elevation_ft + setting_psi * FT_PER_PSI


def add_pressures(row: SegmentResult, head_ft: float, static_ft: float) -> None:
    """Fill in one row's grade lines and pressures, from the two lines at its inlet."""
    segment = row.segment
    row.inlet_head_ft, row.inlet_static_head_ft = head_ft, static_ft
    if (cap_ft := valve_line_ft(row)) is not None:
        static_ft = min(static_ft, cap_ft)
        if cap_ft < head_ft:
            head_ft, row.throttled_by = cap_ft, row.index
    row.start_head_ft, row.static_head_ft = head_ft - row.start_loss_ft, static_ft

    length_ft, start_head_ft, spread_ft = segment.length_ft, row.start_head_ft, row.spread_loss_ft
    weakest: Point = (0.0, row.start_elevation_ft)
    lowest, end = weakest, Spot(length_ft, segment.end_elevation_ft)
    least_ft = start_head_ft - row.start_elevation_ft
    outlets = needs.outlet_points(row) if segment.lateral_outlets > 1 else []
    for point in (*segment.profile, *outlets[1:], end) if row.reach_shares else (*segment.profile, end):
        share = row.share(point[0]) if row.reach_shares else point[0] / length_ft if length_ft else 1
        pressure_ft = start_head_ft - spread_ft * share - point[1]
        if pressure_ft < least_ft:
            least_ft, weakest = pressure_ft, point
        if point[1] < lowest[1]:
            lowest = point
    row.weakest = end if weakest is end else Spot._make(weakest)
    row.lowest = end if lowest is end else Spot._make(lowest)
    row.end_psi = pressure_ft / FT_PER_PSI
    row.min_psi = least_ft / FT_PER_PSI
    row.max_psi = (static_ft - lowest[1]) / FT_PER_PSI
    if segment.outlet:
        row.outlet_static_psi = (static_ft - min((z for _, z in outlets), default=end[1])) / FT_PER_PSI
    if outlet := row.open_outlet:
        row.outlet_psi, row.weakest_outlet = row.end_psi, end
        if outlets:
            pressures = [(row.head_at_ft(x) - z, Spot(x, z)) for x, z in outlets]
            outlet_ft, row.weakest_outlet = min(pressures)
            row.outlet_psi = outlet_ft / FT_PER_PSI
            if segment.is_drip_lateral:
                row.flow_variation_pct = formulas.flow_variation_pct(
                    outlet_ft, max(pressures)[0], outlet.exponent
                )
