"""Tables that people and calculators look up. A design keeps its own copy of a value picked from one."""

from collections.abc import Iterable

from apps.hydraulics import rows
from apps.reference.models.base import TableRow
from apps.reference.models.fields import Number, Size, Words


class LossCoefficient(TableRow):
    fixture, key_fields = "loss_coefficients", ("fitting",)
    ascending = ("k_min", "k", "k_max")

    fitting = Words("fitting", "As a worksheet offers it.")
    k = Number("K", "", 0, 10_000, "The design value in K V² / 2g.", blank=True)
    k_min = Number("lowest K", "", 0, 10_000, "Where the source prints a range.", blank=True)
    k_max = Number("highest K", "", 0, 10_000, "Where the source prints a range.", blank=True)
    formula = Words("formula", "Shown to readers where K is not one figure.", blank=True)
    velocity_basis = Words(
        "velocity in",
        "Whose velocity K is applied to.",
        20,
        choices={"pipe": "The pipe", "smaller pipe": "The smaller pipe"},
        default="pipe",
    )

    def faults(self) -> Iterable[tuple[str, str]]:
        yield from super().faults()
        if self.k is None and not self.formula:
            yield "k", "Give K, or a formula for it."


class ValveCv(TableRow):
    fixture, key_fields = "valve_cv", ("valve", "nominal_in")

    valve = Words("valve", "The maker's name for it.")
    nominal_in = Size()
    cv_gpm_at_1_psi = Number("Cv", "gpm", 0.01, 1_000_000, "The flow that loses 1 psi through it.")

    class Meta:
        verbose_name = verbose_name_plural = "valve Cv"

    def __str__(self) -> str:
        return f"{self.shown('nominal_in')} in {self.valve}"


class CFactor(TableRow):
    fixture = "c_factors"
    # Two publications may rate the same pipe.
    key_fields = ("material", "condition", "nominal_over_in", "nominal_up_to_in", "source")
    ascending = ("c_min", "design_c", "c_max")

    material = Words("material", "For look-up. Designs take C from the materials table.")
    condition = Words("condition", "Such as new, or 10 years old.", blank=True)
    nominal_over_in = Size("over size", "Only where C depends on size.", blank=True)
    nominal_up_to_in = Size("up to size", "Only where C depends on size.", blank=True)
    c_min = Number("lowest C", "", 20, 200, "The bottom of the published range.", blank=True)
    c_max = Number("highest C", "", 20, 200, "The top of the published range.", blank=True)
    c_new = Number("C when new", "", 20, 200, "For clean, new pipe.", blank=True)
    design_c = Number("design C", "", 20, 200, "The value that the source recommends.")

    class Meta:
        verbose_name = "published C factor"

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.material, self.condition)))


class ManningN(TableRow):
    fixture, key_fields = "manning_n", ("pipe",)
    ascending = ("n_min", "n_design_low", "n_design_high", "n_max")

    pipe = Words("pipe", "Its material and lining.")
    n_min = Number("lowest n", "", 0.001, 0.1, "The smoothest found.", blank=True)
    n_design_low = Number("low design n", "", 0.001, 0.1, "The bottom of the design range.", blank=True)
    n_design_high = Number("high design n", "", 0.001, 0.1, "The calculator takes this one.", blank=True)
    n_max = Number("highest n", "", 0.001, 0.1, "Taken when there is no high design n.", blank=True)

    class Meta:
        verbose_name = verbose_name_plural = "Manning's n"

    def faults(self) -> Iterable[tuple[str, str]]:
        yield from super().faults()
        if self.n_design_high is None and self.n_max is None:
            yield "n_design_high", "Give this, or the highest n."


class ThermalProperty(TableRow):
    fixture, key_fields = "thermal_properties", ("material", "product", "temperature_f")

    material = Words("material", "Such as PVC.", 40)
    product = Words("product", "The maker's range of pipe.")
    temperature_f = Number("temperature", "°F", 32, 250, "Empty if only expansion is known.", blank=True)
    expansion_in_per_in_per_f = Number(
        "expansion", "in/in/°F", 0.000001, 0.001, "Growth per inch of pipe for each degree."
    )
    allowable_stress_psi = Number("allowable stress", "psi", 1, 100_000, "At this temperature.", blank=True)
    tensile_modulus_psi = Number("modulus", "psi", 1_000, 50_000_000, "At this temperature.", blank=True)

    class Meta:
        verbose_name_plural = "thermal properties"


class CollapsePressure(TableRow):
    fixture, key_fields = "collapse_pressure", ("series", "nominal_in")

    series = Words("series", "The PVC or CPVC wall class, such as SDR 26.")
    nominal_in = Size()
    collapse_psi = Number(
        "collapse pressure", "psi", 0.01, 100_000, "Outside pressure at failure, with no safety factor."
    )
    collapse_in_water = Number(
        "as water", "in", 0.1, 1_000_000, "The same in inches of water. For look-up only.", blank=True
    )
    formula_collapse_psi = Number(
        "by the buckling formula", "psi", 0.01, 100_000, "For comparison with the printed figure.", blank=True
    )

    def __str__(self) -> str:
        return f'{self.shown("nominal_in")}" {self.series}'


class HoseLoss(TableRow):
    fixture, key_fields = "traveler_hose", ("hose_diameter_in", "flow_gpm")
    row_type = rows.HoseRow

    hose_diameter_in = Size("hose size")
    flow_gpm = Number("flow", "gpm", 1, 100_000, "A loss is scaled from the row that is nearest in flow.")
    friction_psi_per_100_ft = Number("loss per 100 ft", "psi", 0.001, 1_000, "In lay-flat traveler hose.")
    implied_c_at_nominal_bore = Number(
        "implied C", "", 20, 300, "The C that gives this loss. For look-up only.", blank=True
    )

    class Meta:
        verbose_name, verbose_name_plural = "traveling-gun hose loss", "traveling-gun hose losses"

    def __str__(self) -> str:
        return f"{self.shown('hose_diameter_in')} in hose at {self.shown('flow_gpm')} gpm"


class HoseSize(TableRow):
    fixture, key_fields = "traveler_hose_sizing", ("hose_diameter_in",)
    ascending = ("flow_min_gpm", "flow_max_gpm")

    hose_diameter_in = Size("hose size")
    flow_min_gpm = Number("least flow", "gpm", 0, 100_000, "Empty for no lower limit.", blank=True)
    flow_max_gpm = Number("greatest flow", "gpm", 1, 100_000, "Empty for no upper limit.", blank=True)

    class Meta:
        verbose_name = "traveling-gun hose size"

    def __str__(self) -> str:
        return f"{self.shown('hose_diameter_in')} in hose"


class Appurtenance(TableRow):
    fixture, key_fields = "appurtenance_pressures", ("appurtenance",)
    ascending = ("min_psi", "design_psi", "max_psi")

    appurtenance = Words("appurtenance", "As a worksheet offers it. One named a filter goes on that line.")
    kind = Words(
        "kind",
        "Decides where a worksheet offers it.",
        20,
        choices={
            "required_pressure": "Outlet: pressure needed",
            "pressure_loss": "Device: pressure lost",
            "set_range": "Cycle stop valve: setting",
            "switch_range": "Pressure tank: switch range",
        },
    )
    min_psi = Number("low pressure", "psi", 0, 10_000, "For a tank, the cut-in.")
    max_psi = Number("high pressure", "psi", 0, 10_000, "For a tank, the cut-out.")
    design_psi = Number("design pressure", "psi", 0, 10_000, "The figure that a worksheet takes.")

    class Meta:
        verbose_name = "appurtenance pressure"

    def faults(self) -> Iterable[tuple[str, str]]:
        yield from super().faults()
        if self.kind == "switch_range" and self.max_psi == self.min_psi:
            yield "max_psi", "A tank must cut out above its cut-in pressure."


class LivestockWater(TableRow):
    fixture, key_fields = "livestock_water", ("animal",)
    ascending = ("low_gal_per_day", "high_gal_per_day")

    animal = Words("animal", "As a worksheet offers it.")
    low_gal_per_day = Number("low daily need", "gal", 0.01, 1_000, "Per head.")
    high_gal_per_day = Number("high daily need", "gal", 0.01, 1_000, "Per head.")

    class Meta:
        verbose_name, verbose_name_plural = "livestock water need", "livestock water"
