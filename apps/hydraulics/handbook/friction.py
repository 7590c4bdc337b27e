"""Friction tables, by the NRCS equation or by the pipe makers'."""

from collections.abc import Iterable
from dataclasses import dataclass

from apps.hydraulics import formulas
from apps.hydraulics.design import Pipe

MAKERS_C = 150.0
MAKERS_PSI_PER_FT = 0.4335

_WORKBOOK_GPM = (
    *range(1, 15),
    *range(16, 31, 2),
    *(25, 31, 36, 41, 46),
    *range(35, 100, 5),
    *range(100, 401, 10),
    420,
)
_MAKERS_GPM = (0.25, 0.5, 0.75, 15, 125, 175, 450, 500, 750, 1250, *range(1000, 8501, 500))
DEFAULT_FLOWS_GPM = tuple(sorted(map(float, {*_WORKBOOK_GPM, *_MAKERS_GPM, 600, 700, 800, 900})))
DEFAULT_VELOCITIES_FPS = tuple(halves / 2 for halves in range(1, 21))


@dataclass(frozen=True, slots=True)
class Friction:
    flow_gpm: float
    velocity_fps: float
    ft_per_100ft: float
    psi_per_100ft: float

    def faster_than(self, limit_fps: float) -> bool:
        return self.velocity_fps > limit_fps + formulas.TOLERANCE

    def loss_psi(self, length_ft: float) -> float:
        return over_length(self.psi_per_100ft, length_ft)

    def loss_ft(self, length_ft: float) -> float:
        return over_length(self.ft_per_100ft, length_ft)


def by_nrcs(flow_gpm: float, bore_in: float, c_factor: float) -> Friction:
    """The equation that worksheets use."""
    loss_ft = formulas.friction_ft(flow_gpm, bore_in, c_factor, 100)
    return Friction(
        flow_gpm, formulas.velocity_fps(flow_gpm, bore_in), loss_ft, loss_ft / formulas.FT_PER_PSI
    )


def by_makers(flow_gpm: float, bore_in: float, c_factor: float = MAKERS_C) -> Friction:
    """f = 0.2083 (100 / C)^1.852 Q^1.852 / D^4.8655 ft per 100 ft. Spears engineering data.

    >>> round(by_makers(8500, 22.748).ft_per_100ft, 2)
    0.47
    """
    loss_ft = 0.2083 * (100 * flow_gpm / c_factor) ** formulas.FLOW_EXPONENT / bore_in**4.8655
    return Friction(flow_gpm, formulas.velocity_fps(flow_gpm, bore_in), loss_ft, loss_ft * MAKERS_PSI_PER_FT)


def mean_bore_in(bore_in: float, wall_in: float) -> float:
    """The bore at the middle of the wall's tolerance: D - max(0.020, 0.12 x minimum wall).

    >>> round(mean_bore_in(1.049, 0.133), 3)
    1.029
    """
    return bore_in - max(0.020, 0.12 * wall_in)


def flow_at_gpm(speed_fps: float, bore_in: float) -> float:
    """Q = V D² / 0.4085.

    >>> round(flow_at_gpm(5, 2.067), 1)
    52.3
    """
    return speed_fps / formulas.velocity_fps(1, bore_in)


@dataclass(frozen=True, slots=True)
class Trial:
    pipe: Pipe
    friction: Friction
    too_fast: bool
    loses_too_much: bool

    @property
    def passes(self) -> bool:
        return not (self.too_fast or self.loses_too_much)


def try_sizes(
    pipes: Iterable[Pipe], flow_gpm: float, length_ft: float, limit_fps: float, allowed_psi: float | None
) -> list[Trial]:
    """Each pipe in turn, as far as the first that keeps within both limits."""
    trials = []
    for pipe in pipes:
        assert pipe.design_c is not None
        friction = by_nrcs(flow_gpm, pipe.inside_diameter_in, pipe.design_c)
        over = allowed_psi is not None and friction.loss_psi(length_ft) > allowed_psi + formulas.TOLERANCE
        trials.append(Trial(pipe, friction, friction.faster_than(limit_fps), over))
        if trials[-1].passes:
            break
    return trials


def manning_gpm(bore_in: float, fall_ft: float, length_ft: float, n: float) -> float:
    """Full-pipe flow: Q = 0.2754 D^(8/3) S^(1/2) / n, where S is the fall over the length.

    >>> round(manning_gpm(12, 1, 100, 0.013))
    1599
    """
    return 0.2754 * bore_in ** (8 / 3) * (fall_ft / length_ft) ** 0.5 / n


def enlargement_k(small_in: float, large_in: float) -> float:
    """Borda-Carnot: K = (1 - (d / D)²)², on the smaller pipe's velocity.

    >>> enlargement_k(1, 2)
    0.5625
    """
    return (1 - (small_in / large_in) ** 2) ** 2


def over_length(loss_per_100ft: float, length_ft: float) -> float:
    return loss_per_100ft * length_ft / 100
