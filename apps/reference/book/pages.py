"""Each page of the book: what it shows, and how."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from apps.hydraulics import formulas
from apps.hydraulics.rows import PipeRow
from apps.hydraulics.tables import Lookup
from apps.hydraulics.text import fixed, plain, size
from apps.reference.book.corrections import CORRECTIONS
from apps.reference.book.grids import Cell, Computed, Grid, crosstab, listing
from apps.reference.inputs import SeriesForm, UrlForm
from apps.reference.live import live_tables
from apps.reference.models import TableRow, design, lookup, pipes


@dataclass(frozen=True)
class Page:
    slug: str
    title: str
    summary: str
    grids: Callable[..., list[Grid]]  # takes the form's fields by name
    form: type[UrlForm]

    @property
    def corrections(self) -> tuple[str, ...]:
        return CORRECTIONS.get(self.slug, ())


PAGES: dict[str, Page] = {}


def page(slug: str, title: str, summary: str, form: type[UrlForm] = UrlForm) -> Callable[[Any], Any]:
    def register(grids: Callable[..., list[Grid]]) -> Callable[..., list[Grid]]:
        PAGES[slug] = Page(slug, title, summary, grids, form)
        return grids

    return register


def _all(model: type[TableRow], **only: Any) -> list[Any]:
    return list(model.objects.offered().filter(**only))


def _list(title: str, model: type[TableRow], *columns: str | Computed) -> Grid:
    return listing(title, model, _all(model), *columns)


def _places(heading: str, name: str, places: int) -> Computed:
    return Computed(heading, lambda row: fixed(getattr(row, name), places))


@page("pressure-ratings", "Pressure ratings", "Dimensions and ratings of pipe at 73.4 °F.", SeriesForm)
def _ratings(series: str) -> list[Grid]:
    criteria = Lookup(live_tables()).criteria()
    compounds: dict[str, list[pipes.Pipe]] = {}
    for pipe in _all(pipes.Pipe, series=series):
        legacy = " (legacy)" if pipe.status == "legacy" else ""
        title = ", ".join(filter(None, (f"{series} {pipe.material_code}".strip(), pipe.standard))) + legacy
        compounds.setdefault(title, []).append(pipe)
    share = f"Allowable, {plain(criteria.working_pressure_pct)}% (psi)"
    columns: tuple[str | Computed, ...] = (
        "nominal_in",
        _places("Outside diameter (in)", "outside_diameter_in", 3),
        _places("Minimum wall (in)", "min_wall_in", 3),
        _places("Bore (in)", "inside_diameter_in", 3),
        _places("OD / wall", "od_to_wall_ratio", 2),
        _places("By formula (psi)", "formula_rating_psi", 0),
        "rating_psi",
        Computed(share, lambda pipe: fixed(criteria.allowable_psi(pipe.rating_psi))),
    )
    return [
        listing(title, pipes.Pipe, sorted(rows, key=lambda pipe: pipe.nominal_in), *columns)
        for title, rows in compounds.items()
    ]


@page(
    "fitting-lengths",
    "Fitting lengths",
    "Equivalent feet of pipe. A design reads the tables in turn; copper-tube-size pipe reads its own first.",
)
def _fitting_lengths() -> list[Grid]:
    layout = "fitting", "nominal_in", "equivalent_length_ft"
    return [
        crosstab(f"{name}: equivalent length (ft)", _all(design.FittingLength, publication=key), *layout)
        for key, name in design.PUBLICATIONS.items()
    ]


@page("loss-coefficients", "Loss coefficients, K", "A fitting loses K V² / 2g feet of head.")
def _loss_coefficients() -> list[Grid]:
    k = Computed("K", lambda row: row.shown("k") or row.formula)
    return [_list("Coefficients", lookup.LossCoefficient, "fitting", k, "k_min", "k_max", "velocity_basis")]


@page("valve-cv", "Valve Cv", "The flow in gpm that loses 1 psi. A valve loses (Q / Cv)² psi.")
def _valve_cv() -> list[Grid]:
    return [crosstab("Cv by nominal size", _all(lookup.ValveCv), "valve", "nominal_in", "cv_gpm_at_1_psi")]


@page("c-factors", "Materials and C", "A design takes the lesser of its material's C and the size rule's.")
def _c_factors() -> list[Grid]:
    band = "nominal_over_in", "nominal_up_to_in"
    own = "material", "material_code", "design_c", "plastic", "elastic_modulus_psi"
    grids = [
        _list("Materials, as designs use them", pipes.Material, *own),
        _list("The size rule", pipes.SizeRule, "family", *band, "design_c"),
    ]
    published: dict[str, list[lookup.CFactor]] = {}
    for row in _all(lookup.CFactor):
        published.setdefault(row.source, []).append(row)
    for source, rows in published.items():
        columns = ("material", "condition", *band, "c_min", "c_max", "c_new", "design_c")
        filled = [name for name in columns if any(getattr(row, name) for row in rows)]
        grids.append(listing(f"For look-up: {source}", lookup.CFactor, rows, *filled))
    return grids


@page("manning-n", "Manning's n", "Roughness, for pipes that flow under their own slope.")
def _manning() -> list[Grid]:
    return [_list("Roughness", lookup.ManningN, "pipe", "n_min", "n_design_low", "n_design_high", "n_max")]


@page(
    "soil-bearing", "Soil bearing", "For thrust blocks. Read the column at or just shallower than the block."
)
def _soil_bearing() -> list[Grid]:
    rows = _all(design.SoilBearing)
    title = "Allowable bearing (lb per sq ft), by depth to the block's center"
    grid = crosstab(title, rows, "soil", "depth_to_block_center_ft", "allowable_bearing_psf", "ft")
    angles = {row.soil.lower(): row.friction_angle_deg for row in rows if row.friction_angle_deg is not None}
    grid.headings.insert(1, Cell("Friction angle (°)", True))
    for cells in grid.rows:
        cells.insert(1, Cell(plain(angles.get(cells[0].text.lower())), True))
    return [grid]


@page("unit-surge", "Unit surge", "The surge for each 1 ft/s that is stopped at once: a / (2.31 g).")
def _unit_surge() -> list[Grid]:
    tables = Lookup(live_tables())
    lines: dict[tuple[str, float], dict[float, str]] = {}
    codes: dict[tuple[str, float], dict[str, None]] = {}
    sources = {"WV NRCS workbook, Table 15": None}
    for pipe in (tables.pipe(row) for row in tables.tables.all(PipeRow) if row.status != "retired"):
        if pipe.dimension_ratio and pipe.modulus_psi:
            surge_psi = formulas.surge_psi(formulas.wave_speed_fps(pipe.dimension_ratio, pipe.modulus_psi), 1)
            lines.setdefault((pipe.series, pipe.modulus_psi), {})[pipe.nominal_in] = fixed(surge_psi)
            codes.setdefault((pipe.series, pipe.modulus_psi), {})[pipe.material_code] = None
            sources[pipe.modulus_source] = None

    def grid(title: str, within: Callable[[float], bool]) -> Grid:
        sizes = sorted({each for cells in lines.values() for each in cells if within(each)})
        across = (Cell(f'{size(each)}"', True) for each in sizes)
        found = Grid(title, [Cell("Series"), Cell("E (psi)", True), *across], sources=list(sources))
        for (series, modulus_psi), cells in lines.items():
            several = sum(name == series for name, _ in lines) > 1
            name = f"{series} ({', '.join(codes[series, modulus_psi])})" if several else series
            if any(map(within, cells)):
                figures = (Cell(cells.get(each, ""), True) for each in sizes)
                found.rows.append([Cell(name), Cell(plain(modulus_psi), True), *figures])
        return found

    return [
        grid("Surge (psi for each ft/s), up to 4 in", lambda each: each <= 4),
        grid("Surge (psi for each ft/s), over 4 in", lambda each: each > 4),
    ]


@page(
    "temperature-factors",
    "Temperature factors",
    "Multiply the 73.4 °F rating by the first factor at or above the water's temperature.",
)
def _temperature_factors() -> list[Grid]:
    rows = _all(pipes.TemperatureFactor)
    return [
        crosstab("Factors", rows, "material", "temperature_f", lambda r: fixed(r.derating_factor, 2), "°F")
    ]


@page("thermal-properties", "Thermal properties", "Expansion, allowable stress and modulus, by temperature.")
def _thermal() -> list[Grid]:
    rows = sorted(_all(lookup.ThermalProperty), key=lambda r: (r.material, r.product, r.temperature_f or 0))
    columns = "temperature_f", "expansion_in_per_in_per_f", "allowable_stress_psi", "tensile_modulus_psi"
    return [listing("By product", lookup.ThermalProperty, rows, "material", "product", *columns)]


@page(
    "collapse", "Collapse pressure", "The outside pressure that crushes PVC and CPVC, with no safety factor."
)
def _collapse() -> list[Grid]:
    rows = _all(lookup.CollapsePressure)
    return [crosstab("Collapse pressure at 73.4 °F (psi)", rows, "series", "nominal_in", "collapse_psi")]


@page("traveling-gun-hose", "Traveling-gun hose", "Sizes for a flow, and the loss in each.")
def _hose() -> list[Grid]:
    sizes = sorted(_all(lookup.HoseSize), key=lambda row: row.hose_diameter_in)
    layout = "flow_gpm", "hose_diameter_in", "friction_psi_per_100_ft"
    return [
        listing("Sizes", lookup.HoseSize, sizes, "hose_diameter_in", "flow_min_gpm", "flow_max_gpm"),
        crosstab("Loss (psi per 100 ft)", _all(lookup.HoseLoss), *layout),
    ]


@page("appurtenances", "Appurtenances", "The pressure that outlets need and that devices lose.")
def _appurtenances() -> list[Grid]:
    return [
        _list("Pressures", lookup.Appurtenance, "appurtenance", "kind", "min_psi", "max_psi", "design_psi")
    ]


@page(
    "livestock-water", "Livestock water", "Herd demand in gpm is head × gallons a day / (refill hours × 60)."
)
def _livestock() -> list[Grid]:
    return [
        _list("Per head", lookup.LivestockWater, "animal", "low_gal_per_day", "high_gal_per_day", "source")
    ]


@page("criteria", "Design criteria", "The limits that every design is checked against.")
def _criteria() -> list[Grid]:
    meaning = Computed("Meaning", lambda row: row.meaning, numeric=False)
    grids = [_list("Limits", design.Criterion, "criterion", "value", "unit", meaning, "source")]
    if _all(design.JobClassLimit):
        columns = "practice", "job_class", "length_ft", "nominal_in", "static_psi"
        grids.append(_list("The most for each job class", design.JobClassLimit, *columns))
    return grids
