"""The cheapest way out of a failed check, in words."""

import re
from dataclasses import replace
from functools import cached_property
from math import inf

from apps.hydraulics import formulas, losses, text
from apps.hydraulics.cases import Cases
from apps.hydraulics.design import Criteria, Pipe, PressureSource, PumpSource
from apps.hydraulics.formulas import FT_PER_PSI, TOLERANCE
from apps.hydraulics.needs import greatest_need
from apps.hydraulics.pump import is_drop_pipe
from apps.hydraulics.results import CaseNames, PipelineResult, SegmentResult
from apps.hydraulics.rows import PipeRow
from apps.hydraulics.tables import Lookup

LEAST_FLOW_GPM = 0.1  # a flow cut to less than this is no way out
MOST_VALVES_NAMED = 3


def _family(series: str) -> str:
    """A series without its class: `PVC SDR` for PVC SDR 26."""
    return re.sub(r"\s*[\d.]+$", "", series)


class Remedies:
    """Any pipe that a remedy names is kept with the values consulted, so a signed message never changes."""

    def __init__(self, result: PipelineResult, criteria: Criteria, lookup: Lookup) -> None:
        self.result, self.criteria, self.lookup = result, criteria, lookup
        self._clearance_ft = result.pipeline.clearance_ft(criteria)
        self._sizes: dict[Pipe, list[PipeRow]] = {}
        self._classes: dict[Pipe, list[PipeRow]] = {}
        self._friction: dict[CaseNames | None, dict[int | None, tuple[float, float, str]]] = {}

    def _size_for(self, pipe: Pipe, flow_gpm: float) -> PipeRow | None:
        """The smallest size of this pipe that keeps a flow within the velocity limit."""
        if pipe not in self._sizes:
            self._sizes[pipe] = self.lookup.sizes(pipe)
        for size in self._sizes[pipe]:
            if formulas.velocity_fps(flow_gpm, size.inside_diameter_in) <= self.criteria.velocity_fps:
                self.lookup.consulted.add(size)
                return size
        return None

    def size_for_runout(self, row: SegmentResult) -> str:
        """Larger pipe lets the pump give more, so the size named carries the last flow of its curve."""
        pump = self.result.pipeline.pump
        assert pump is not None
        size = self._size_for(row.segment.pipe, min(pump.curve[-1][0], pump.flow_limit_gpm or inf))
        return f" ({text.size(size.nominal_in)} in is enough)" if size else ""

    def larger_size(self, row: SegmentResult) -> str:
        pipe = row.segment.pipe
        if size := self._size_for(pipe, row.flow_gpm):
            speed_fps = formulas.velocity_fps(row.flow_gpm, size.inside_diameter_in)
            return f"{text.size(size.nominal_in)} in gives {text.fixed(speed_fps)}"
        bore_in = formulas.bore_for_in(pipe.inside_diameter_in, row.velocity_fps, self.criteria.velocity_fps)
        return f"it needs a bore of {text.at_least(bore_in, 2)} in"

    def heavier_class(self, row: SegmentResult, pressure_psi: float) -> str:
        pipe = row.segment.pipe
        assert pipe.rating_psi and row.allowable_psi
        share = row.allowable_psi / pipe.rating_psi
        if pipe not in self._classes:
            self._classes[pipe] = self._same_size(pipe)
        for other in self._classes[pipe]:
            allowable_psi = (other.rating_psi or 0) * share
            if allowable_psi >= pressure_psi:
                self.lookup.consulted.add(other)
                return f"{other.series} allows {text.fixed(allowable_psi)}"
        if pipe.working_psi is not None:
            working_psi = pressure_psi * pipe.working_psi / row.allowable_psi
            return f"It needs pipe with a working pressure of {text.at_least(working_psi, 0)} psi"
        rating_psi = pressure_psi / share
        series = self._other_material(row, rating_psi)
        return (
            f"It needs pipe rated {text.at_least(rating_psi, 0)} psi{f', such as {series}' if series else ''}"
        )

    def _other_material(self, row: SegmentResult, rating_psi: float) -> str:
        """The lightest PVC of this size that has the rating. Each material derates in its own way."""
        pipe = row.segment.pipe
        if pipe.typed or row.segment.derating.factor != 1:
            return ""
        found = [
            each
            for each in self._same_size(replace(pipe, material="PVC", material_code="1120", sizing="IPS"))
            if (each.rating_psi or 0) >= rating_psi and each.status == "current"
        ]
        if not found:
            return ""
        lightest = min(found, key=lambda each: each.rating_psi or 0)
        self.lookup.consulted.add(lightest)
        return lightest.series

    def less_pressure(self, row: SegmentResult, pressure_psi: float) -> str:
        """A heavier pipe, and a reducing valve too where one would leave enough for what lies beyond."""
        heavier = self.heavier_class(row, pressure_psi)
        assert row.allowable_psi is not None
        ceiling_ft = row.lowest.elevation_ft + row.allowable_psi * FT_PER_PSI
        if is_drop_pipe(self.result.pipeline, row.index):
            return heavier
        if self._setting_range_psi(row, ceiling_ft):
            return f"{heavier}; or lower the pressure with a reducing valve"
        if row.start_elevation_ft > ceiling_ft and self._need_at_end_ft(row) < ceiling_ft:
            return f"{heavier}; or split the row, and put a reducing valve part way down"
        return heavier

    def protect_outlet(self, row: SegmentResult, limit_psi: float) -> str:
        """Where a reducing valve would keep an outlet within its limit and still serve it."""
        segment, outlet = row.segment, row.segment.outlet
        assert outlet and row.outlet_static_psi is not None
        ceiling_ft = row.static_head_ft - (row.outlet_static_psi - limit_psi) * FT_PER_PSI
        settings = self._setting_range_psi(row, ceiling_ft)
        if settings and not is_drop_pipe(self.result.pipeline, row.index):
            valve = (
                "Set its reducing valve"
                if segment.reducing_valve_psi is not None
                else "Give this row a reducing valve, set"
            )
            return f"{valve} between {text.at_least(settings[0])} and {text.at_most(settings[1])} psi"
        if segment.lateral_outlets > 1:
            return "Split the lateral into shorter ones, each with a reducing valve"
        if outlet.required_psi > limit_psi:
            return f"It needs {text.plain(outlet.required_psi, 1)} psi, so choose one that stands more"
        return (
            "Put the outlet on a row of its own, with no length and a reducing valve set between "
            f"{text.at_least(outlet.required_psi)} and {text.at_most(limit_psi)} psi"
        )

    def _setting_range_psi(self, row: SegmentResult, ceiling_ft: float) -> tuple[float, float] | None:
        """The settings of a reducing valve that serve all beyond it and stay under a grade line."""
        need_ft = max(self._need_at_inlet_ft[row.index] - row.start_elevation_ft, self._clearance_ft, 0)
        least_psi, most_psi = need_ft / FT_PER_PSI, (ceiling_ft - row.start_elevation_ft) / FT_PER_PSI
        return (least_psi, most_psi) if least_psi + 0.2 <= most_psi else None

    def _need_at_end_ft(self, row: SegmentResult) -> float:
        outlet = row.segment.outlet
        own_ft = row.segment.end_elevation_ft + (outlet.required_psi * FT_PER_PSI if outlet else 0.0)
        return max(
            [own_ft, *(self._need_at_inlet_ft[each] for each in self.result.pipeline.fed.get(row.index, ()))]
        )

    def _same_size(self, pipe: Pipe) -> list[PipeRow]:
        """Other classes of this pipe, its own family first and the lightest first."""
        if pipe.typed:
            return []
        wanted = (pipe.nominal_in, pipe.material, pipe.material_code, pipe.sizing)
        rows = [
            row
            for series in self.lookup.names(PipeRow)
            for row in self.lookup.series(series)
            if (row.nominal_in, row.material, row.material_code, row.sizing) == wanted
            and row.status != "retired"
        ]
        family = _family(pipe.series)
        return sorted(rows, key=lambda row: (_family(row.series) != family, row.rating_psi or 0, row.series))

    def more_head(
        self, row: SegmentResult, short_psi: float, distance_ft: float, by_size: bool = True
    ) -> str:
        """What would make up a shortfall of flowing pressure at a place. `by_size` offers larger pipe too."""
        result, source = self.result, self.result.pipeline.source
        count, valves = self._low_valves[row.index]
        sentences = list(valves)
        if (more := count - len(valves)) > 0:
            sentences.append(f"Raise {text.counted(more, 'more valve')} below.")
        given_ft = result.source_head_ft - source.elevation_ft
        if isinstance(source, PumpSource) or result.required_head_ft <= given_ft + TOLERANCE:
            return " ".join(sentences)
        sentences.append(self._stronger_source)
        if by_size and not count:
            sentences.append(self._friction_to_save(row, short_psi * FT_PER_PSI, distance_ft))
        return " ".join(sentences)

    @cached_property
    def _stronger_source(self) -> str:
        """For a tank or a spring: a pump is taken to give whatever head is required."""
        result, source = self.result, self.result.pipeline.source
        if isinstance(source, PressureSource):
            has = "the tank cuts in at" if source.low_psi < source.high_psi else "it gives"
            return (
                f"The source must supply {text.beside(result.required_psi, source.low_psi)} psi; "
                f"{has} {text.plain(source.low_psi)}."
            )
        # A first segment starts at the water surface, so its devices would rise with the source.
        for row in result.segments:
            if row.segment.parent is None and row.start_loss_ft > TOLERANCE:
                devices = [loss.name for loss in row.segment.losses if loss.k is None]
                depth_ft = row.start_loss_ft + self._clearance_ft
                return (
                    f"Nothing drives water through {text.listed(devices)} at the very source: move "
                    f"{'it' if len(devices) == 1 else 'them'} to a segment that starts at least "
                    f"{text.at_least(depth_ft)} ft below the water surface."
                )
        cut = ""
        if not result.case and result.capacity_gpm and result.capacity_gpm >= LEAST_FLOW_GPM:
            cut = f", or the flow cut to {text.at_most(result.capacity_gpm)} gpm"
        return f"The source must be {text.at_least(result.required_head_ft)} ft higher{cut}."

    @cached_property
    def _low_valves(self) -> dict[int | None, tuple[int, tuple[str, ...]]]:
        """Down to each segment: how many reducing valves are set too low, and what the first few need.

        A valve counts even while it stands open, since it will throttle once the source is strong enough.
        """
        found: dict[int | None, tuple[int, tuple[str, ...]]] = {None: (0, ())}
        for index in self.result.pipeline.downstream_order():
            row = self.result.segments[index]
            count, said = found[row.segment.parent]
            if (setting_psi := row.segment.reducing_valve_psi) is not None:
                need_ft = self._need_at_inlet_ft[index] - row.start_elevation_ft
                needed_psi = max(need_ft, self._clearance_ft) / FT_PER_PSI
                if needed_psi > setting_psi + TOLERANCE:
                    sentence = (
                        f"The reducing valve on {row.segment.name} is set to {text.plain(setting_psi)} psi "
                        f"and must be set to {text.at_least(needed_psi)}."
                    )
                    count, said = count + 1, (*said, sentence)[:MOST_VALVES_NAMED]
            found[index] = count, said
        return found

    def _friction_to_save(self, row: SegmentResult, short_ft: float, distance_ft: float) -> str:
        total_ft, most_ft, name = self._friction_upstream(row.case)[row.segment.parent]
        own_ft = row.spread_loss_ft * row.share(distance_ft)
        if total_ft + own_ft <= short_ft:
            return "No pipe size makes that up."
        if own_ft > most_ft:
            most_ft, name = own_ft, row.segment.name
        return f"Larger pipe would do it: {name} loses most, {text.fixed(most_ft / FT_PER_PSI)} psi."

    def _friction_upstream(self, case: CaseNames | None) -> dict[int | None, tuple[float, float, str]]:
        """At each segment's end in a case: all friction from the source, and the segment with the most."""
        if case in self._friction:
            return self._friction[case]
        pipeline, rows = self.result.pipeline, self.result.segments
        if case and case != self.result.case:
            rows = losses.walk(pipeline, pipeline.downstream_order(), Cases(pipeline).closed(case))
        found = self._friction[case] = {None: (0.0, 0.0, "")}
        for index in pipeline.downstream_order():
            row = rows[index]
            total_ft, most_ft, name = found[row.segment.parent]
            if row.spread_loss_ft > most_ft:
                most_ft, name = row.spread_loss_ft, row.segment.name
            found[index] = total_ft + row.spread_loss_ft, most_ft, name
        return found

    @cached_property
    def _need_at_inlet_ft(self) -> list[float]:
        """The grade line that each segment and all that it feeds need at its inlet."""
        rows = self.result.segments
        if worst := [row.worst for row in rows if row.worst]:
            return [each.inlet_need_ft for each in worst]
        needs = [float("-inf")] * len(rows)
        for index in reversed(self.result.pipeline.downstream_order()):
            row = rows[index]
            needs[index] += row.start_loss_ft + row.spread_loss_ft
            if own := greatest_need(row, self._clearance_ft):
                needs[index] = max(needs[index], own[0])
            if (parent := row.segment.parent) is not None:
                needs[parent] = max(needs[parent], needs[index])
        return needs
