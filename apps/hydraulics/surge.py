"""The surge worksheet: WV NRCS Table 15, with the working pressure added to its test."""

from collections.abc import Iterator
from dataclasses import replace

from apps.hydraulics import formulas, text
from apps.hydraulics.checks.pressure import too_hot, unknowns
from apps.hydraulics.design import Criteria, Place, SurgeCheck
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import FAIL, PASS, WARN, Results, SegmentResult, SurgeResult
from apps.hydraulics.text import at_least, at_most, beside, fixed, plain


def solve_surge(check: SurgeCheck, criteria: Criteria, followed: SegmentResult | None = None) -> SurgeResult:
    pipe = check.pipe
    flow_gpm, length_ft, working_psi = check.flow_gpm, check.length_ft, check.working_psi
    if followed:
        if flow_gpm is None and check.velocity_change_fps is None:
            flow_gpm = followed.greatest_flow_gpm
        # The wave runs back to the source, so the whole run counts.
        length_ft = followed.end_station_ft if length_ft is None else length_ft
        working_psi = max(followed.max_psi, 0.0) if working_psi is None else working_psi
    speed_fps = (
        check.velocity_change_fps
        if flow_gpm is None
        else formulas.velocity_fps(flow_gpm, pipe.inside_diameter_in)
    )
    assert speed_fps is not None
    rating_psi = check.derating.rating_psi(pipe)
    allowable_psi = criteria.allowable_psi(rating_psi)
    working_psi = allowable_psi if working_psi is None else working_psi

    wave_fps = instant_psi = surge_psi = critical_s = total_psi = None
    if pipe.dimension_ratio is not None and pipe.modulus_psi is not None:
        wave_fps = formulas.wave_speed_fps(pipe.dimension_ratio, pipe.modulus_psi)
        instant_psi = surge_psi = formulas.surge_psi(wave_fps, speed_fps)
        if length_ft:  # With no length, a slow stop would show no surge at all.
            critical_s = 2 * length_ft / wave_fps
            if check.closing_time_s and check.closing_time_s > critical_s:
                surge_psi = instant_psi * critical_s / check.closing_time_s
        if working_psi is not None:
            total_psi = working_psi + surge_psi

    paper = total = None
    if check.derating.service_limit_f is not None:
        status, message = FAIL, too_hot(pipe, check.derating, check.temperature_f)
    elif missing := unknowns(pipe, check.derating, check.temperature_f):
        status = WARN
        message = f"{pipe.label} has no known {text.listed(missing, 'or')}. Get the maker's figure."
    else:
        assert surge_psi is not None and instant_psi is not None and working_psi is not None
        assert total_psi is not None and rating_psi is not None and allowable_psi is not None
        paper, total = surge_psi <= allowable_psi + TOLERANCE, total_psi <= rating_psi + TOLERANCE
        status, message = (PASS, "") if paper and total else (FAIL, "")
        if not total:
            message = (
                f"{fixed(working_psi)} psi working + {fixed(surge_psi)} surge is "
                f"{beside(total_psi, rating_psi)}, over the {plain(rating_psi, 1)} psi rating. "
            )
        elif not paper:
            message = f"A surge of {beside(surge_psi, allowable_psi)} psi is over "
            message += f"the {plain(allowable_psi, 2)} allowed. "
        if message:
            room_psi = min(allowable_psi, rating_psi - working_psi)
            message += _way_out(room_psi, instant_psi, speed_fps, critical_s)
    milder = list(_milder(check, followed)) if followed else []
    if milder:
        status = FAIL if status == FAIL else WARN
        message = (
            f"{message} This row is milder than its segment: {text.listed(milder)}. Clear what was typed."
        )
    return SurgeResult(
        check=check,
        flow_gpm=flow_gpm,
        length_ft=length_ft,
        wave_speed_fps=wave_fps,
        velocity_fps=speed_fps,
        instant_surge_psi=instant_psi,
        critical_time_s=critical_s,
        surge_psi=surge_psi,
        derated_rating_psi=rating_psi,
        allowable_psi=allowable_psi,
        working_psi=working_psi,
        total_psi=total_psi,
        passes_paper_test=paper,
        passes_total_test=total,
        status=status,
        message=message.strip(),
        milder=bool(milder),
    )


def _milder(check: SurgeCheck, followed: SegmentResult) -> Iterator[str]:
    """Each typed figure that is under the segment's own, by more than rounding it would explain."""
    for typed, own, unit in (
        (check.flow_gpm, followed.greatest_flow_gpm, "gpm"),
        (check.velocity_change_fps, followed.at_greatest_flow.velocity_fps, "ft/s"),
        (check.length_ft, followed.end_station_ft, "ft"),
        (check.working_psi, followed.max_psi, "psi"),
    ):
        if typed is not None and typed < own - min(0.05, own / 200):
            yield f"{plain(typed)} {unit} is under its {beside(own, typed)}"
    if (check.derating.factor or 0) > (followed.segment.derating.factor or 0):
        yield f"{plain(check.temperature_f)} °F is cooler than its water"


def is_safe_stop(surge: SurgeResult, criteria: Criteria, followed: SegmentResult | None) -> bool:
    """Whether a row shows that its segment stands its closing time, at the pump's run-out too."""
    if surge.status != PASS or followed is None:
        return False
    fastest = replace(
        surge.check, flow_gpm=max(followed.most_flow_gpm, surge.flow_gpm or 0), velocity_change_fps=None
    )
    return solve_surge(fastest, criteria, followed).status == PASS


def places_with_no_check(results: Results) -> list[Place]:
    """The pipes that the surge worksheet says nothing about. Drip tape needs no row."""
    followed = {each.check.follows for each in results.surge_checks}
    return [
        place
        for number, pipeline in enumerate(results.design.pipelines)
        for index, segment in enumerate(pipeline.segments)
        if segment.length_ft and not segment.is_drip_tape and (place := Place(number, index)) not in followed
    ]


def names_with_no_check(results: Results) -> list[str]:
    pipelines = results.design.pipelines
    return [pipelines[each.pipeline].segments[each.segment].name for each in places_with_no_check(results)]


def _way_out(room_psi: float, instant_psi: float, speed_fps: float, critical_s: float | None) -> str:
    if room_psi <= TOLERANCE:
        return "The working pressure alone needs a heavier class."
    if critical_s:
        return (
            f"Close over at least {at_least(critical_s * instant_psi / room_psi)} s, or use a heavier class."
        )
    slow_fps = speed_fps * room_psi / instant_psi
    return f"Keep the velocity to {at_most(slow_fps, 2)} ft/s, close slowly, or use a heavier class."
