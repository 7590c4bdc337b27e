"""Figures worked by hand for the tests' usual pipe, 2 in PVC SDR 26.

Its bore is 2.193 in, C 140, rating 160 psi (115.2 allowed) and wall ratio 2.375 / 0.091 = 26.1.
"""

from tests.designs import solved

LOSS_FT = 6.2568  # 20 gpm in 1,000 ft: 10.536 (20 / 140)^1.852 2.193^-4.871 x 1000
SPEED_FPS = 1.6988  # 20 gpm: 0.4085 x 20 / 2.193²
WAVE_FPS = 1080.7  # 4720 / sqrt(1 + 300000 x 24.1 / 400000)
SURGE_PSI = 24.68  # 20 gpm: 1080.7 x 1.6988 / (2.31 x 32.2)


def typed_pipe(**changes):
    """The same pipe, typed. A change of None leaves that value out."""
    values = {"material": "PVC", "nominal_in": 2, "inside_diameter_in": 2.193, "rating_psi": 160}
    values |= {"dimension_ratio": 26.1, **changes}
    return {key: value for key, value in values.items() if value is not None}


def checks(design):
    """Less the reminder to choose a pump, which most of these pumps would get."""
    return {(check.code, check.status) for check in solved(design).checks if check.code != "pump_unselected"}


def codes(design):
    return {code for code, _ in checks(design)}


def message(design, code):
    return next(check.message for check in solved(design).checks if check.code == code)
