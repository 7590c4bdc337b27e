"""Troughs and the cost of pumping.

The trough rules are South Dakota NRCS note SD2006-1's, quoted second-hand.
"""

from math import ceil

from apps.hydraulics.formulas import brake_hp

KW_PER_HP = 0.746
# By stocking: the share of a day's need that a trough holds, and the hours of inflow that count against it.
STOCKING = {"moderate": (0.5, 1.0), "low": (1.0, 12.0)}
SPACE_IN = {"round": 12.0, "straight": 18.0}


def trough_gal(daily_gal: float, inflow_gpm: float, stocking: str) -> float:
    """The volume that a herd needs in its trough, less what flows in while it drinks.

    >>> trough_gal(1800, 4, "moderate"), trough_gal(9000, 10, "low")
    (660.0, 1800.0)
    """
    share, hours = STOCKING[stocking]
    return max(share * daily_gal - inflow_gpm * 60 * hours, 0.0)


def head_per_space(water_in_each_field: bool) -> int:
    """Stock that must travel to water come to it together."""
    return 20 if water_in_each_field else 10


def drinking_spaces(head: float, water_in_each_field: bool) -> int:
    """
    >>> drinking_spaces(90, True), drinking_spaces(90, False)
    (5, 9)
    """
    return ceil(head / head_per_space(water_in_each_field))


def pumping_kw(flow_gpm: float, head_ft: float, pump_pct: float, motor_pct: float) -> float:
    """kW = 0.746 Q H / (3960 x pump efficiency x motor efficiency).

    >>> round(pumping_kw(396, 100, 50, 80), 2)  # 10 water horsepower
    18.65
    """
    return KW_PER_HP * brake_hp(head_ft, flow_gpm, pump_pct) / (motor_pct / 100)
