"""The kinds of value in a design file, with their physical bounds."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, StringConstraints

from apps.projects.designfile.errors import Fault
from apps.projects.designfile.limits import HIGHEST_FT, LONGEST_FT, LOWEST_FT, MAX_NAME_LENGTH

_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


def _printable(value: str) -> str:
    if _UNPRINTABLE.search(value):
        raise ValueError("holds a control character that cannot be printed")
    return value


def _one_line(value: str) -> str:
    if re.search("[\t\r\n]", value):
        raise ValueError("must be one line of text, with no tabs")
    return _printable(value)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def digits_as_text(value: Any) -> Any:
    """People write the practice and the material code with or without quotes."""
    return str(value) if type(value) is int else value


def not_a_flag(value: Any) -> Any:
    """Python takes true for 1."""
    return str(value).lower() if isinstance(value, bool) else value


def check_bore(nominal_in: float, inside_diameter_in: float, outside_diameter_in: float | None) -> None:
    if outside_diameter_in is not None and inside_diameter_in >= outside_diameter_in:
        raise Fault("inside_diameter_in", "must be less than the outside diameter")
    # A bore typed in millimeters would show almost no friction, and pass.
    if inside_diameter_in > 10 * max(nominal_in, 1):
        raise Fault("inside_diameter_in", "is over ten times the nominal size; is it in millimeters?")


def _not_vanishing(value: float) -> float:
    if 0 < value < 1e-6:
        raise ValueError("is too small to mean anything; use 0, or at least 0.000001")
    return value


Line = Annotated[str, StringConstraints(strip_whitespace=True, max_length=200), AfterValidator(_one_line)]
Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_NAME_LENGTH),
    AfterValidator(_one_line),
]
Notes = Annotated[str, StringConstraints(max_length=10_000), AfterValidator(_printable)]
Code = Annotated[Line, BeforeValidator(digits_as_text)]
Flag = Annotated[bool, Field(strict=True)]
Count = Annotated[int, Field(strict=True, ge=1, le=10_000), BeforeValidator(_whole)]
JobClass = Annotated[int, Field(strict=True, ge=1, le=5), BeforeValidator(_whole)]

ElevationFt = Annotated[float, Field(strict=True, ge=LOWEST_FT, le=HIGHEST_FT)]
LengthFt = Annotated[float, Field(strict=True, ge=0, le=LONGEST_FT)]
HeadFt = Annotated[float, Field(strict=True, ge=0, le=20_000)]
CoverFt = Annotated[float, Field(strict=True, ge=0, le=100)]
FlowGpm = Annotated[float, Field(strict=True, ge=0, le=100_000), AfterValidator(_not_vanishing)]
Psi = Annotated[float, Field(strict=True, ge=0, le=10_000)]
RatingPsi = Annotated[float, Field(strict=True, ge=1, le=10_000)]
DiameterIn = Annotated[float, Field(strict=True, ge=0.05, le=120)]
WallRatio = Annotated[float, Field(strict=True, gt=2, le=500)]
ModulusPsi = Annotated[float, Field(strict=True, ge=1_000, le=50_000_000)]
CFactor = Annotated[float, Field(strict=True, ge=20, le=200)]
LossK = Annotated[float, Field(strict=True, ge=0, le=10_000)]
ValveCv = Annotated[float, Field(strict=True, ge=0.01, le=1_000_000)]
TemperatureF = Annotated[float, Field(strict=True, ge=32, le=250)]
EfficiencyPct = Annotated[float, Field(strict=True, ge=1, le=100)]
AngleDeg = Annotated[float, Field(strict=True, gt=0, le=180)]
BearingPsf = Annotated[float, Field(strict=True, ge=1, le=100_000)]
VelocityFps = Annotated[float, Field(strict=True, ge=0, le=100)]
Seconds = Annotated[float, Field(strict=True, ge=0, le=86_400)]
Gallons = Annotated[float, Field(strict=True, ge=0.01, le=1_000_000)]
GalPerDay = Annotated[float, Field(strict=True, ge=0.01, le=1_000)]
Hours = Annotated[float, Field(strict=True, ge=0.1, le=24)]
DailyGallons = Annotated[float, Field(strict=True, ge=0, le=100_000_000)]
PositiveGpm = Annotated[float, Field(strict=True, ge=0.001, le=100_000)]
TankDepthFt = Annotated[float, Field(strict=True, ge=0.1, le=200)]
CoverIn = Annotated[float, Field(strict=True, ge=0, le=240)]
AltitudeFt = Annotated[float, Field(strict=True, ge=-1_500, le=30_000)]
Horsepower = Annotated[float, Field(strict=True, ge=0.01, le=10_000)]
Exponent = Annotated[float, Field(strict=True, ge=0, le=1)]
TapeGpm = Annotated[float, Field(strict=True, ge=0.001, le=100)]
Joints = Literal["solvent", "insert", "gasket", "fused", "restrained", "threaded"]
