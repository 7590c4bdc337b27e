from apps.reference.models.base import Edition, TableRow, Values
from apps.reference.models.design import Criterion, FittingLength, JobClassLimit, Price, SoilBearing
from apps.reference.models.history import Change
from apps.reference.models.lookup import (
    Appurtenance,
    CFactor,
    CollapsePressure,
    HoseLoss,
    HoseSize,
    LivestockWater,
    LossCoefficient,
    ManningN,
    ThermalProperty,
    ValveCv,
)
from apps.reference.models.pipes import Material, Pipe, SizeRule, TemperatureFactor

__all__ = ["TABLES", "Change", "Edition", "TableRow", "Values"]

TABLES: tuple[type[TableRow], ...] = (
    Pipe,
    Material,
    SizeRule,
    FittingLength,
    SoilBearing,
    TemperatureFactor,
    Criterion,
    JobClassLimit,
    Price,
    LossCoefficient,
    ValveCv,
    CFactor,
    ManningN,
    ThermalProperty,
    CollapsePressure,
    HoseLoss,
    HoseSize,
    Appurtenance,
    LivestockWater,
)
