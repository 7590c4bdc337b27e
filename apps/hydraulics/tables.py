"""Reading the reference tables: on the safe side, never interpolated, and with a record kept."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from functools import cached_property
from typing import TypeVar, cast

from apps.hydraulics import text
from apps.hydraulics.design import Criteria, Derating, Pipe
from apps.hydraulics.formulas import RATING_TEMPERATURE_F, TOLERANCE, scaled_friction
from apps.hydraulics.rows import (
    CRITERIA,
    FITTING_TABLES,
    CriterionRow,
    FittingLengthRow,
    HoseRow,
    JobClassRow,
    Key,
    MaterialRow,
    PipeRow,
    PriceRow,
    Row,
    SizeRuleRow,
    SoilRow,
    TemperatureRow,
)

R = TypeVar("R", bound=Row)
# Their last temperature row is a service limit; other materials' tables merely stop.
HEAT_LIMITED = ("PVC", "CPVC")


class NotInTables(LookupError):
    """The tables have no such value. The message says what they do have."""


class TooShallow(NotInTables):
    """The soil is known, and its table starts deeper than the block."""


def unknown(what: str, name: str, known: Iterable[str]) -> NotInTables:
    names = {each.casefold(): each for each in sorted(known)}
    close = [names[each] for each in get_close_matches(name.casefold(), names, n=3, cutoff=0.6)]
    hint = ""
    if close:
        hint = f"; did you mean {text.listed([f'“{each}”' for each in close], 'or')}?"
    elif 0 < len(names) <= 15:
        hint = f"; they have {', '.join(names.values())}"
    return NotInTables(f"the tables have no {what} “{name}”{hint}")


class Tables:
    """An unchanging set of reference rows."""

    def __init__(self, rows: Iterable[Row] = ()) -> None:
        self._groups: dict[str, dict[Key, list[Row]]] = {}
        for row in rows:
            self._groups.setdefault(row.table, {}).setdefault(row.group, []).append(row)

    def __iter__(self) -> Iterator[Row]:
        return (row for table in self._groups.values() for group in table.values() for row in group)

    @cached_property
    def by_tag(self) -> dict[str, Row]:
        return {row.tag: row for row in self}

    def group_names(self, kind: type[Row]) -> list[str]:
        return [str(group[0]) for group in self._groups.get(kind.table, ())]

    def group(self, kind: type[R], *group: str | float | None) -> list[R]:
        return cast(list[R], self._groups.get(kind.table, {}).get(group, []))

    def all(self, kind: type[R]) -> list[R]:
        return cast(list[R], [row for group in self._groups.get(kind.table, {}).values() for row in group])


class Lookup:
    """One calculation's reading of the tables. `pinned` rows override the others.

    `used` holds each row that gave a value. `consulted` adds the rest of its group, which is
    what must be stored for the same look-ups to give the same answers later.
    """

    def __init__(self, tables: Tables, pinned: Tables | None = None) -> None:
        self.tables = tables
        self.pinned = pinned or Tables()
        self.used: set[Row] = set()
        self.consulted: set[Row] = set()
        self._pipes: dict[PipeRow, Pipe] = {}

    def _group(self, kind: type[R], *group: str | float | None) -> list[R]:
        rows = self.pinned.group(kind, *group) or self.tables.group(kind, *group)
        self.consulted.update(rows)
        return rows

    def use(self, row: R) -> R:
        self.used.add(row)
        self.consulted.add(row)
        return row

    def names(self, kind: type[Row]) -> list[str]:
        """The series, materials, fittings or soils that a table has, in its order."""
        return list(dict.fromkeys(self.tables.group_names(kind) + self.pinned.group_names(kind)))

    def series(self, series: str) -> list[PipeRow]:
        rows = self.tables.group(PipeRow, series)
        if pinned := self.pinned.group(PipeRow, series):
            return list({row.key: row for row in rows + pinned}.values())
        return rows

    def sizes(self, pipe: Pipe) -> list[PipeRow]:
        """The sizes sold in this pipe's series and material code, smallest first."""
        rows = self.series(pipe.series)
        return sorted(
            (row for row in rows if row.material_code == pipe.material_code and row.status != "retired"),
            key=lambda row: row.nominal_in,
        )

    def pipe_row(self, series: str, nominal_in: float, material_code: str | None = None) -> PipeRow:
        rows = self.series(series)
        if not rows:
            raise unknown("pipe series", series, self.names(PipeRow))
        if material_code is not None:
            codes = list(dict.fromkeys(row.material_code or "none" for row in rows))
            rows = [row for row in rows if row.material_code == material_code]
            if not rows:
                raise NotInTables(f"{series} has no material code {material_code}; it has {', '.join(codes)}")
        sized = [row for row in rows if row.nominal_in == nominal_in]
        if not sized:
            made = ", ".join(text.size(each) for each in sorted({row.nominal_in for row in rows}))
            raise NotInTables(f"{series} is not made in {text.size(nominal_in)} in; its sizes are {made}")
        pinned = self.pinned.group(PipeRow, series)
        sized = [row for row in sized if row in pinned] or sized
        # A file that names no compound still means the same pipe after that pipe is retired.
        current = [row for row in sized if row.status == "current"]
        sized = current or [row for row in sized if row.was_current] or sized
        if len(sized) > 1:
            choice = text.listed([row.material_code for row in sized], "or")
            raise NotInTables(f"{series} comes in several compounds; give the material_code: {choice}")
        return sized[0]

    def pipe(self, row: PipeRow) -> Pipe:
        """A row of the pipe table, with the C and modulus that go with it."""
        if row not in self._pipes:
            self.use(row)
            material = self.material(row.material, row.material_code)
            design_c, c_source = self.design_c(material, row.nominal_in)
            self._pipes[row] = Pipe(
                material=row.material,
                nominal_in=row.nominal_in,
                inside_diameter_in=row.inside_diameter_in,
                outside_diameter_in=row.outside_diameter_in,
                rating_psi=row.rating_psi,
                dimension_ratio=row.od_to_wall_ratio,
                modulus_psi=material.elastic_modulus_psi if material else None,
                design_c=design_c,
                series=row.series,
                material_code=row.material_code,
                standard=row.standard,
                sizing=row.sizing,
                source=row.source,
                c_source=c_source,
                modulus_source=material.source if material else "",
                plastic=material is not None and material.plastic,
            )
        return self._pipes[row]

    def material(self, material: str, material_code: str = "") -> MaterialRow | None:
        rows = {row.material_code: row for row in self._group(MaterialRow, material)}
        row = rows.get(material_code) or rows.get("")
        return self.use(row) if row else None

    def design_c(self, material: MaterialRow | None, nominal_in: float) -> tuple[float | None, str]:
        """The lesser of the material's C and the size rule's, and where it came from."""
        if material is None:
            return None, ""
        if material.plastic:
            rules = self._group(SizeRuleRow, "hose" if material.material == "hose" else "plastic")
            # The rule is "140 below 3 in", and its rows break at 2-1/2, the last size made below 3.
            read_in = 2.5 if 2.5 < nominal_in < 3 else nominal_in
            for rule in rules:
                if (rule.nominal_over_in or 0) < read_in <= (rule.nominal_up_to_in or read_in):
                    if self.use(rule).design_c < material.design_c:
                        return rule.design_c, f"{rule.source} ({rule.label})"
                    break
        return material.design_c, material.source

    def fitting_length(self, fitting: str, nominal_in: float, sizing: str) -> FittingLengthRow | None:
        rows = {row.publication: row for row in self._group(FittingLengthRow, fitting, nominal_in)}
        order = ("cts", *FITTING_TABLES) if sizing == "CTS" else FITTING_TABLES
        return next((self.use(rows[name]) for name in order if name in rows), None)

    def derating(self, material: str, temperature_f: float) -> Derating:
        if temperature_f <= RATING_TEMPERATURE_F + TOLERANCE:
            return Derating(1.0)
        rows = sorted(self._group(TemperatureRow, material), key=lambda row: row.temperature_f)
        for row in rows:
            if row.temperature_f >= temperature_f - TOLERANCE:
                return Derating(self.use(row).derating_factor, f"{row.source} ({row.label})")
        if rows and material in HEAT_LIMITED:
            return Derating(None, self.use(rows[-1]).source, service_limit_f=rows[-1].temperature_f)
        return Derating(None)

    def soil_bearing(self, soil: str, depth_ft: float) -> SoilRow:
        rows = sorted(self._group(SoilRow, soil), key=lambda row: row.depth_to_block_center_ft)
        if not rows:
            raise unknown("soil", soil, self.names(SoilRow))
        shallower = [row for row in rows if row.depth_to_block_center_ft <= depth_ft + TOLERANCE]
        if not shallower:
            first_ft = rows[0].depth_to_block_center_ft
            raise TooShallow(
                f"the block's center is {text.beside(depth_ft, first_ft)} ft deep and the soil table "
                f"starts at {first_ft:g} ft; type the soil's bearing pressure (bearing_psf)"
            )
        return self.use(shallower[-1])

    def criteria(self) -> Criteria:
        """The criteria that the figures depend on. Every design file holds these once it is signed."""
        return Criteria(**{each.field: self.criterion(name) for name, each in CRITERIA.items() if each.field})

    def criterion(self, name: str) -> float:
        rows = self._group(CriterionRow, name)
        if not rows:
            raise NotInTables(f"the criteria table has no {name}")
        return self.use(rows[0]).value

    def hose_row(self, hose_in: float, flow_gpm: float) -> HoseRow:
        """The row of the traveler hose table that is nearest in flow. Of two, the one that loses more."""
        rows = self._group(HoseRow, hose_in)
        if not rows:
            made = ", ".join(text.size(each) for each in sorted(map(float, self.names(HoseRow))))
            raise NotInTables(f"the tables have no {text.size(hose_in)} in hose; its sizes are {made}")
        return self.use(
            min(
                rows,
                key=lambda row: (
                    abs(row.flow_gpm - flow_gpm),
                    -scaled_friction(row.friction_psi_per_100_ft, row.flow_gpm, flow_gpm),
                ),
            )
        )

    def job_class_limits(self, practice: str) -> list[JobClassRow]:
        """Lowest class first. Empty unless admins have entered them."""
        return sorted(map(self.use, self._group(JobClassRow, practice)), key=lambda row: row.job_class)

    def price_usd(
        self, item: str, nominal_in: float | None = None, series: str = "", material_code: str = ""
    ) -> float | None:
        """A price with no material code is for every compound that has none of its own."""
        for tables in (self.pinned, self.tables):
            for code in (material_code, ""):
                if rows := tables.group(PriceRow, item, series, nominal_in, code):
                    return self.use(rows[0]).price_usd
        return None
