from apps.reference.calculators import conversions, fittings, flow, heat, wall, watering
from apps.reference.calculators.pattern import Calculator

_IN_ORDER: tuple[type[Calculator], ...] = (
    flow.FrictionLoss,
    flow.SmallestPipe,
    fittings.EquivalentLength,
    fittings.CoefficientLoss,
    fittings.ValveLoss,
    flow.TravelerHose,
    flow.Manning,
    wall.PressureRating,
    wall.Collapse,
    wall.PipeProperties,
    heat.ThermalMovement,
    heat.ExpansionLoop,
    heat.ThermalStress,
    conversions.Conversion,
    conversions.Horsepower,
    watering.PumpingCost,
    watering.Trough,
)
CALCULATORS = {each.slug: each for each in _IN_ORDER}
