"""The workbook's equations, with its constants. D is the bore in inches throughout."""

from math import exp, radians, sin, sqrt

FT_PER_PSI = 2.31
GRAVITY_FPS2 = 32.2
ATMOSPHERE_PSI = 14.7
RATING_TEMPERATURE_F = 73.4
FLOW_EXPONENT = 1.852
DEAD_END_FACTOR = 0.7
CONCRETE_PCF = 150.0
SMALLEST_SIZE_IN = 0.5  # that is ever suggested
PRECHARGE_UNDER_CUT_IN_PSI = 2.0
# A pump's outlet sits exactly on its limit, so comparisons allow for rounding.
TOLERANCE = 1e-6


def to_psi(head_ft: float) -> float:
    return head_ft / FT_PER_PSI


def to_ft(psi: float) -> float:
    return psi * FT_PER_PSI


def friction_ft(flow_gpm: float, bore_in: float, c_factor: float, length_ft: float) -> float:
    """Hazen-Williams loss: hf = 10.536 (Q / C)^1.852 D^-4.871 L. WV NRCS form 430 C.

    >>> round(friction_ft(10, 1.049, 130, 100), 2)
    7.22
    """
    return 10.536 * (flow_gpm / c_factor) ** FLOW_EXPONENT * bore_in**-4.871 * length_ft


def scaled_friction(loss: float, at_gpm: float, flow_gpm: float) -> float:
    """A friction loss that is known at one flow, at another: it goes as Q^1.852.

    >>> round(scaled_friction(1.4, 150, 175), 2)
    1.86
    """
    return loss * (flow_gpm / at_gpm) ** FLOW_EXPONENT


def velocity_fps(flow_gpm: float, bore_in: float) -> float:
    """V = 0.4085 Q / D².

    >>> round(velocity_fps(10, 1.195), 3)
    2.861
    """
    return 0.4085 * flow_gpm / bore_in**2


def bore_for_in(bore_in: float, speed_fps: float, limit_fps: float) -> float:
    """The bore that slows the same flow from `speed_fps` to `limit_fps`.

    >>> bore_for_in(1, 20, 5)
    2.0
    """
    return bore_in * (speed_fps / limit_fps) ** 0.5


def coefficient_loss_ft(k: float, speed_fps: float) -> float:
    """h = K V² / 2g. WV NRCS Table 13a.

    >>> round(coefficient_loss_ft(10, 5), 2)
    3.88
    """
    return k * speed_fps**2 / (2 * GRAVITY_FPS2)


def valve_loss_psi(flow_gpm: float, cv: float, specific_gravity: float = 1.0) -> float:
    """dP = SG (Q / Cv)². Spears engineering data.

    >>> valve_loss_psi(60, 120)
    0.25
    """
    return specific_gravity * (flow_gpm / cv) ** 2


def valve_k(cv: float, bore_in: float) -> float:
    """The K that loses what a Cv does. Both go as the square of the flow, so any flow gives it.

    >>> round(valve_k(30, 1), 2)  # Crane's 891 D⁴ / Cv²
    0.99
    """
    return to_ft(valve_loss_psi(1.0, cv)) / coefficient_loss_ft(1.0, velocity_fps(1.0, bore_in))


def outlet_factor(outlets: int, through_share: float = 0.0) -> float:
    """The share of its full-flow friction that a lateral with n even outlets loses.

    Christiansen: F = 1/2.852 + 1/(2n) + sqrt(0.852)/(6 n²). That assumes that nothing flows
    on past the last outlet; when `through_share` of the flow does, the reaches are summed.

    >>> round(outlet_factor(10), 3)
    0.402
    """
    if outlets == 1:
        return 1.0
    if through_share <= 0:
        return 1 / 2.852 + 1 / (2 * outlets) + sqrt(0.852) / (6 * outlets**2)
    step = (1 - through_share) / outlets
    return sum((through_share + step * n) ** FLOW_EXPONENT for n in range(1, outlets + 1)) / outlets


def brake_hp(head_ft: float, flow_gpm: float, efficiency_pct: float) -> float:
    """BHP = TDH Q / (3960 x efficiency). WV NRCS form 430 C, step 5.

    >>> round(brake_hp(248.9, 10, 65), 2)
    0.97
    """
    return head_ft * flow_gpm / (3960 * efficiency_pct / 100)


def usual_precharge_psi(low_psi: float) -> float:
    return low_psi - PRECHARGE_UNDER_CUT_IN_PSI


def drawdown_share(precharge_psi: float, low_psi: float, high_psi: float) -> float:
    """The share of a pressure tank's volume that it gives between cut-out and cut-in.

    Boyle's law, in psia: Pp / Plow - Pp / Phigh.

    >>> round(drawdown_share(28, 30, 50), 3)
    0.295
    """
    precharge_psia = precharge_psi + ATMOSPHERE_PSI
    return precharge_psia / (low_psi + ATMOSPHERE_PSI) - precharge_psia / (high_psi + ATMOSPHERE_PSI)


def herd_flow_gpm(head: int, gal_per_day: float, refill_hours: float) -> float:
    """Q = head x gallons per day / (hours to refill x 60).

    >>> herd_flow_gpm(60, 20, 4)
    5.0
    """
    return head * gal_per_day / (refill_hours * 60)


def pump_watts(head_ft: float, flow_gpm: float, efficiency_pct: float) -> float:
    """The power that a pump draws: 0.1885 H Q / efficiency, with the efficiency from wire to water.

    >>> round(pump_watts(150, 1000 / 2.52 / 60, 60), 1)  # North Dakota NRCS Technical Note 1
    311.7
    """
    return 0.1885 * head_ft * flow_gpm / (efficiency_pct / 100)


def atmosphere_psia(altitude_ft: float) -> float:
    """The standard atmosphere: 14.696 (1 - 6.8754e-6 x altitude)^5.2559.

    >>> round(atmosphere_psia(5000), 2)
    12.23
    """
    return 14.696 * (1 - 6.8754e-6 * altitude_ft) ** 5.2559


def vapor_psia(temperature_f: float) -> float:
    """Water's vapor pressure, by Buck's equation.

    >>> round(vapor_psia(60), 3)
    0.256
    """
    celsius = (temperature_f - 32) / 1.8
    return 0.61121 * exp((18.678 - celsius / 234.5) * celsius / (257.14 + celsius)) / 6.894757


def npsh_available_ft(altitude_ft: float, temperature_f: float, lift_ft: float, loss_ft: float) -> float:
    """Net positive suction head at a pump's inlet: atmosphere less vapor pressure, lift and suction loss.

    >>> round(npsh_available_ft(0, 60, 20, 2.4)), round(npsh_available_ft(0, 60, -15, 2.4))  # as published
    (11, 46)
    """
    return FT_PER_PSI * (atmosphere_psia(altitude_ft) - vapor_psia(temperature_f)) - lift_ft - loss_ft


def flow_variation_pct(least_psi: float, most_psi: float, exponent: float) -> float:
    """How much less the weakest emitter gives than the strongest: 100 (1 - (Pmin / Pmax)^x).

    >>> round(flow_variation_pct(6.4, 10, 0.5), 6)
    20.0
    """
    return 100.0 if least_psi <= 0 else 100 * (1 - (least_psi / most_psi) ** exponent)


def bend_thrust_lb(head_ft: float, bore_in: float, angle_deg: float) -> float:
    """Thrust on a bend: 98 H D² sin(a/2), with D in feet. Divide by B for the block's area.

    WV NRCS Table 11. 98 is 2 * 62.4 * π/4, so the area carries no safety factor.

    >>> round(bend_thrust_lb(266.11, 2.067, 90) / 700, 2)
    0.78
    """
    return 98 * head_ft * (bore_in / 12) ** 2 * sin(radians(angle_deg) / 2)


def dead_end_thrust_lb(head_ft: float, bore_in: float) -> float:
    """Thrust on a tee, dead end or closed valve: 0.7 of a 90 degree bend's. WV NRCS Table 11.

    >>> round(dead_end_thrust_lb(266.11, 2.067))
    383
    """
    return DEAD_END_FACTOR * bend_thrust_lb(head_ft, bore_in, 90)


def wave_speed_fps(dimension_ratio: float, modulus_psi: float) -> float:
    """a = 4720 / sqrt(1 + 300000 (DR - 2) / E). WV NRCS Table 15, step 1.

    >>> round(wave_speed_fps(26, 400_000), 2)
    1082.84
    """
    return 4720 / sqrt(1 + 300_000 * (dimension_ratio - 2) / modulus_psi)


def surge_psi(wave_fps: float, velocity_change_fps: float) -> float:
    """Ps = a dV / (2.31 g), for an instant stop. WV NRCS Table 15, step 3.

    >>> round(surge_psi(1082.84, 2.861), 2)
    41.65
    """
    return wave_fps * velocity_change_fps / (FT_PER_PSI * GRAVITY_FPS2)
