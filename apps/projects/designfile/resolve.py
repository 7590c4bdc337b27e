"""From a design file's names to the values that they stand for."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache, cached_property, partial
from typing import Protocol, TypeVar, assert_never

from apps.hydraulics import design as d
from apps.hydraulics import formulas, sites, text
from apps.hydraulics.rows import FittingLengthRow, MaterialRow
from apps.hydraulics.tables import Lookup, NotInTables, TooShallow, unknown
from apps.hydraulics.thrust import center_depth_ft
from apps.hydraulics.vocabulary import FITTINGS, fitting_name
from apps.projects.designfile import parts, schema
from apps.projects.designfile.errors import DesignError, Path, Problem, problem

T = TypeVar("T")


class _Named(Protocol):
    name: str


class _Unresolved(Exception):
    def __init__(self, cause: object, *keys: str | int) -> None:
        self.cause, self.keys = str(cause), keys


def resolve(file: schema.DesignFile, lookup: Lookup, method: int = d.METHOD) -> d.Design:
    """Raises DesignError with every row that cannot be resolved."""
    return _Resolver(file, lookup, method).design()


class _Resolver:
    def __init__(self, file: schema.DesignFile, lookup: Lookup, method: int) -> None:
        self.file, self.lookup, self.method = file, lookup, method
        self.problems: list[Problem] = []
        self.pipelines: tuple[d.Pipeline, ...] = ()
        self._pipes: dict[tuple[str, float, str | None], d.Pipe] = {}
        self._fittings: dict[tuple[str, int, float, str], d.Fitting] = {}
        self._parts: dict[int, Counter[tuple[int, str]]] = {}
        self._derating = cache(lookup.derating)

    @cached_property
    def places(self) -> dict[tuple[str, str], d.Place]:
        return {
            (pipeline.name, segment.name): d.Place(p, s)
            for p, pipeline in enumerate(self.file.pipelines)
            for s, segment in enumerate(pipeline.segments)
        }

    def design(self) -> d.Design:
        self.pipelines = self._each(("pipelines",), self.file.pipelines, self._pipeline)
        self._stop_on_problems()
        blocks = self._each(("thrust_blocks",), self.file.thrust_blocks, self._block, twins=True)
        surges = self._each(("surge_checks",), self.file.surge_checks, self._surge, twins=True)
        self._stop_on_problems()
        job = self.file.project
        return d.Design(
            self.lookup.criteria(),
            self.pipelines,
            blocks,
            surges,
            job.practice or "",
            job.job_class,
            self.method,
        )

    def _stop_on_problems(self) -> None:
        if self.problems:
            raise DesignError(self.problems)

    def _each(
        self, path: Path, items: Sequence[_Named], build: Callable[..., T], twins: bool = False
    ) -> tuple[T, ...]:
        """`twins` lets rows share a name, where nothing refers to them by it."""
        built = []
        first: dict[str, int] = {}
        for index, item in enumerate(items):
            try:
                if first.setdefault(item.name, index) != index and not twins:
                    raise _Unresolved(
                        f"is also the name of number {first[item.name] + 1}; each needs its own", "name"
                    )
                built.append(build(index, item))
            except _Unresolved as fault:
                self.problems.append(problem(self.file, (*path, index, *fault.keys), fault.cause))
        return tuple(built)

    def _pipeline(self, index: int, item: schema.Pipeline) -> d.Pipeline:
        temperature_f = formulas.RATING_TEMPERATURE_F if item.temperature_f is None else item.temperature_f
        indexes = {segment.name: number for number, segment in enumerate(item.segments)}
        path = ("pipelines", index, "segments")
        segments = self._each(path, item.segments, partial(self._segment, indexes, temperature_f))
        source = self._source(index, item.source)
        pipeline = d.Pipeline(
            item.name,
            source,
            segments,
            temperature_f,
            item.at_once,
            parts.demand(item.demand) if item.demand else None,
            item.cover_in,
            self.method,
        )
        if len(segments) == len(item.segments) and (loop := _loop(pipeline)):
            names = " → ".join(segments[each].name for each in (*loop, loop[0]))
            raise _Unresolved(
                f"makes a loop that the source never reaches: {names}", "segments", loop[0], "from"
            )
        return pipeline

    def _source(self, index: int, item: schema.Source) -> d.Source:
        match item:
            case schema.PressureSource():
                hours = item.hours_per_day or 24.0
                return d.PressureSource(item.elevation_ft, item.low_psi, item.high_psi, hours_per_day=hours)
            case schema.GravitySource():
                return d.GravitySource(item.elevation_ft, item.yield_gpm, item.hours_per_day or 24.0)
            case schema.TankSource():
                return self._tank_source(index, item)
            case schema.PumpSource():
                attached = any(each.kind == "pump_curve" for each in self.file.attachments)
                return parts.pump(item, self._suction(item), attached)
            case _:
                assert_never(item)

    def _suction(self, pump: schema.PumpSource) -> d.Suction | None:
        if (item := pump.suction) is None:
            return None
        assert pump.elevation_ft is not None
        try:
            pipe = self._pipe(item.pipe, "pipe")
            segment = d.Segment(
                name="Suction line",
                parent=None,
                pipe=pipe,
                length_ft=item.length_ft,
                end_elevation_ft=item.pump_elevation_ft,
                c_factor=self._c_factor(item.c_factor, pipe),
                c_typed=item.c_factor is not None,
                fittings=tuple([self._fitting(n, each, pipe) for n, each in enumerate(item.fittings)]),
                losses=tuple(map(parts.loss, item.losses)),
            )
        except _Unresolved as fault:
            raise _Unresolved(fault.cause, "source", "suction", *fault.keys) from None
        altitude_ft = pump.elevation_ft if item.altitude_ft is None else item.altitude_ft
        return d.Suction(segment, altitude_ft, item.npsh_required_ft)

    def _tank_source(self, index: int, item: schema.TankSource) -> d.PressureSource | d.GravitySource:
        place = self._place(item, "source")
        segment = self.file.pipelines[place.pipeline].segments[place.segment]
        tank = segment.outlet and (segment.outlet.tank or segment.outlet.storage)
        if not tank:
            raise _Unresolved(
                f"is the tank on “{item.segment}”, but that segment ends at no pressure tank or storage tank",
                "source",
            )
        sources = {pipeline.name: pipeline.source for pipeline in self.file.pipelines}
        above: schema.Source | None = item
        for _ in sources:
            if isinstance(above, schema.TankSource):
                if above.pipeline == self.file.pipelines[index].name:
                    raise _Unresolved("is a tank that this pipeline itself fills", "source")
                above = sources.get(above.pipeline)
        if isinstance(tank, schema.Storage):
            return d.GravitySource(segment.end_elevation_ft, tank=place, depth_ft=tank.depth_ft)
        return d.PressureSource(segment.end_elevation_ft, tank.low_psi, tank.high_psi, place)

    def _place(self, item: schema.Follows | schema.TankSource, key: str) -> d.Place:
        if place := self.places.get((item.pipeline, item.segment)):
            return place
        raise _Unresolved(f"there is no segment “{item.segment}” in a pipeline “{item.pipeline}”", key)

    def _segment(
        self, indexes: dict[str, int], temperature_f: float, index: int, item: schema.Segment
    ) -> d.Segment:
        if item.from_ is None:
            parent = index - 1 if index else None
        elif item.from_ == schema.SOURCE:
            parent = None
        elif (parent := indexes.get(item.from_)) is None:
            raise _Unresolved(f"there is no segment “{item.from_}” in this pipeline", "from")
        pipe = self._pipe(item.pipe, "pipe")
        return d.Segment(
            name=item.name,
            parent=parent,
            pipe=pipe,
            length_ft=item.length_ft,
            end_elevation_ft=item.end_elevation_ft,
            c_factor=self._c_factor(item.c_factor, pipe),
            c_typed=item.c_factor is not None,
            derating=self._derating(pipe.material, temperature_f),
            role=item.role,
            typed_flow_gpm=item.flow_gpm,
            fittings=tuple([self._fitting(n, each, pipe) for n, each in enumerate(item.fittings)]),
            losses=tuple(map(parts.loss, item.losses)),
            outlet=self._outlet(item.outlet) if item.outlet else None,
            profile=tuple(item.profile),
            reducing_valve_psi=item.reducing_valve_psi,
            lateral_outlets=item.lateral_outlets or 1,
            locked=item.locked,
            joints=item.joints or "",
            notes=item.notes or "",
            field=item.field or "",
        )

    def _c_factor(self, typed: float | None, pipe: d.Pipe) -> float:
        if c_factor := typed or pipe.design_c:
            return c_factor
        known = unknown("material", pipe.material, self.lookup.names(MaterialRow))
        raise _Unresolved(f"its C must be typed (c_factor), because {known}", "pipe")

    def _outlet(self, item: schema.Outlet) -> d.Outlet:
        try:
            return parts.outlet(item, self.lookup)
        except NotInTables as error:
            raise _Unresolved(error, "outlet", "traveler", "hose_in") from None

    def _pipe(self, item: schema.Pipe | None, key: str) -> d.Pipe:
        assert item is not None
        # A failing isinstance is slow on pydantic's models, so the usual case is asked first.
        if not isinstance(item, schema.TablePipe):
            return self._typed_pipe(item)
        name = item.series, item.nominal_in, item.material_code
        if name not in self._pipes:
            try:
                self._pipes[name] = self.lookup.pipe(self.lookup.pipe_row(*name))
            except NotInTables as error:
                raise _Unresolved(error, key) from None
        return self._pipes[name]

    def _typed_pipe(self, item: schema.TypedPipe) -> d.Pipe:
        spelt = {name.casefold(): name for name in self.lookup.names(MaterialRow)}
        name = spelt.get(item.material.casefold(), item.material)
        material = self.lookup.material(name)
        design_c, c_source = self.lookup.design_c(material, item.nominal_in)
        rating_psi = item.rating_psi
        if item.working_psi is not None:
            rating_psi = item.working_psi * 100 / self.lookup.criterion("working_pressure_limit")
        return d.Pipe(
            material=name,
            nominal_in=item.nominal_in,
            inside_diameter_in=item.inside_diameter_in,
            outside_diameter_in=item.outside_diameter_in,
            rating_psi=rating_psi,
            dimension_ratio=item.dimension_ratio,
            modulus_psi=item.modulus_psi or (material.elastic_modulus_psi if material else None),
            design_c=design_c,
            c_source=c_source,
            modulus_source=material.source if material and not item.modulus_psi else "typed",
            working_psi=item.working_psi,
            plastic=material is not None and material.plastic,
        )

    def _fitting(self, number: int, item: schema.Fitting, pipe: d.Pipe) -> d.Fitting:
        if item.length_ft is not None:
            return d.Fitting(item.type, item.count, item.length_ft)
        key = item.type, item.count, pipe.nominal_in, pipe.sizing
        if key in self._fittings:
            return self._fittings[key]
        if row := self.lookup.fitting_length(item.type, pipe.nominal_in, pipe.sizing):
            fitting = d.Fitting(item.type, item.count, row.equivalent_length_ft, row.source or "reference")
            return self._fittings.setdefault(key, fitting)
        known = self.lookup.names(FittingLengthRow)
        if item.type not in known:
            raise _Unresolved(unknown("fitting", item.type, known), "fittings", number)
        raise _Unresolved(
            f"no table has an equivalent length for the {text.size(pipe.nominal_in)} in "
            f"{fitting_name(item.type)}; type the maker's figure (length_ft), on a worksheet in the form "
            f"“{fitting_name(item.type).replace(',', '')} = … ft”",
            "fittings",
            number,
        )

    def _block(self, _: int, item: schema.ThrustBlock) -> d.ThrustBlock:
        place, gone = None, False
        if item.follows:
            place, part = self._place(item.follows, "follows"), item.follows.part
            if part not in sites.LAYOUT_PARTS and not sites.takes_thrust(part):
                known = text.listed([*sites.LAYOUT_PARTS, *filter(sites.takes_thrust, FITTINGS)], "or")
                raise _Unresolved(f"must be {known}, not “{part}”", "follows", "part")
            pipeline = self.pipelines[place.pipeline]
            site = sites.site(pipeline, place.segment, part, item.follows.number)
            if place.pipeline not in self._parts:
                self._parts[place.pipeline] = sites.part_counts(pipeline) | sites.block_counts(pipeline)
            gone = site.number > self._parts[place.pipeline][place.segment, part]
        else:
            assert item.kind is not None
            to_pipe = self._pipe(item.to_pipe, "to_pipe") if item.to_pipe else None
            pipe = self._pipe(item.pipe, "pipe")
            site = sites.Site("", 1, item.kind, "along", pipe, item.angle_deg, to_pipe, item.joints or "")
            if item.pressure_psi is None and site.pipe.rating_psi is None:
                raise _Unresolved(
                    f"is needed, because {site.pipe.label} has no pressure rating", "pressure_psi"
                )
        depth_ft = None if item.cover_ft is None else center_depth_ft(item.cover_ft, site.pipe)
        bearing_psf, bearing_source = item.bearing_psf, ""
        if bearing_psf is None:
            assert item.soil is not None and depth_ft is not None
            try:
                row = self.lookup.soil_bearing(item.soil, depth_ft)
            except NotInTables as error:
                raise _Unresolved(error, "cover_ft" if isinstance(error, TooShallow) else "soil") from None
            bearing_psf, bearing_source = row.allowable_bearing_psf, f"{row.source} ({row.label})"
        return d.ThrustBlock(
            name=item.name,
            kind=site.kind,
            pipe=site.pipe,
            bearing_psf=bearing_psf,
            bearing_source=bearing_source,
            angle_deg=site.angle_deg,
            to_pipe=site.to_pipe,
            soil=item.soil or "",
            cover_ft=item.cover_ft,
            center_depth_ft=depth_ft,
            pressure_psi=item.pressure_psi,
            plane=item.plane,
            follows=place,
            part=site.part,
            number=site.number,
            at=site.at,
            gone=gone,
            joints=site.joints,
        )

    def _surge(self, _: int, item: schema.SurgeCheck) -> d.SurgeCheck:
        place, temperature_f = None, formulas.RATING_TEMPERATURE_F
        if item.follows:
            place = self._place(item.follows, "follows")
            pipeline = self.pipelines[place.pipeline]
            pipe, temperature_f = pipeline.segments[place.segment].pipe, pipeline.temperature_f
        else:
            pipe = self._pipe(item.pipe, "pipe")
        temperature_f = temperature_f if item.temperature_f is None else item.temperature_f
        return d.SurgeCheck(
            name=item.name,
            pipe=pipe,
            derating=self._derating(pipe.material, temperature_f),
            temperature_f=temperature_f,
            flow_gpm=item.flow_gpm,
            velocity_change_fps=item.velocity_change_fps,
            working_psi=item.working_psi,
            length_ft=item.length_ft,
            closing_time_s=item.closing_time_s,
            follows=place,
        )


def _loop(pipeline: d.Pipeline) -> list[int]:
    """Segments that feed one another in a ring, in the order of flow."""
    unreached = set(range(len(pipeline.segments))).difference(pipeline.downstream_order())
    trail: dict[int, None] = {}
    index = min(unreached, default=None)
    while index is not None and index not in trail:
        trail[index] = None
        index = pipeline.segments[index].parent
    if index is None:
        return []
    ring = list(trail)[list(trail).index(index) :]
    return [ring[0], *ring[:0:-1]]
