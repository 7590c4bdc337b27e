"""The surge worksheet: WV NRCS Table 15, with the working pressure added to its test."""

from apps.hydraulics import formulas, text
from apps.hydraulics.checks import too_hot, unknowns
from apps.hydraulics.design import Criteria, SurgeCheck
from apps.hydraulics.formulas import TOLERANCE
from apps.hydraulics.results import FAIL, PASS, WARN, SegmentResult, SurgeResult
from apps.hydraulics.text import at_least, at_most, beside, fixed, plain


def solve_surge(check: SurgeCheck, criteria: Criteria, followed: SegmentResult | None = None) -> SurgeResult:
    pipe = check.pipe
    flow_gpm, length_ft, working_psi = check.flow_gpm, check.length_ft, check.working_psi
    if followed:
        if flow_gpm is None and check.velocity_change_fps is None:
            flow_gpm = followed.flow_gpm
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
        message=message,
    )


def _way_out(room_psi: float, instant_psi: float, speed_fps: float, critical_s: float | None) -> str:
    if room_psi <= TOLERANCE:
        return "The working pressure alone needs a heavier class."
    if critical_s:
        return (
            f"Close over at least {at_least(critical_s * instant_psi / room_psi)} s, or use a heavier class."
        )
    slow_fps = speed_fps * room_psi / instant_psi
    return f"Keep the velocity to {at_most(slow_fps, 2)} ft/s, close slowly, or use a heavier class."
