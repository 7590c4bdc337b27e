"""The lines and marked points of a GPX, KML or GeoJSON file, and which of them can be the pipeline."""

from dataclasses import dataclass, field
from itertools import pairwise
from math import dist
from statistics import median

from apps.common.errors import BadInput
from apps.exchange.choices import LeftOut
from apps.exchange.surveys import distances, strays
from apps.exchange.surveys.shapes import Found, Line, Shot, numbered
from apps.hydraulics.text import counted, listed

WAYPOINTS = "waypoints"  # the answer that picks them, in a file that also has a line
_JUMP_FT = 150
_NEAR_FT = 50
_MOST_COMPARED = 1_000_000  # waypoints times points


@dataclass
class Trace:
    name: str = ""
    shots: list[Shot] = field(default_factory=list)
    altitude_mode: str = ""
    restarts: set[int] = field(default_factory=set)  # the points that begin a track segment
    pauses: set[int] = field(default_factory=set)  # those logged long after the one before


def add_lines(found: Found, traces: list[Trace], waypoints: Trace) -> None:
    """Fill in `found.lines`, its warnings, and the question if there are several. Raises BadInput."""
    traces = [each for each in traces if len(each.shots) > 1]
    if not traces and len(waypoints.shots) < 2:
        raise BadInput(f"The {found.kind} file holds no track, route or line with two points.")
    lines, refusals = [], []
    for number, trace in enumerate(traces, 1):
        if why := _unusable(trace):
            refusals.append(f"“{trace.name[:60] or f'Line {number}'}” {why}.")
        else:
            lines += _parts(trace, found)
    marked = []
    if len(waypoints.shots) > 1 and not (why := _unusable(waypoints)):
        marked = _waypoint_lines(waypoints, found)
    elif not traces:
        refusals.append(f"“{waypoints.name}” {why}.")
    if not lines and not marked:
        raise BadInput(
            f"The {found.kind} file has no ground elevations. {' '.join(refusals[:10])} "
            "Survey the line, or take its elevations from a terrain model."
        )
    found.warnings += [f"{each} It cannot be used." for each in refusals[:10]]
    if not lines:
        found.lines = dict(zip(("1", "all"), marked, strict=False))
        if traces:
            found.question = f"{refusals[0]} Should the marked points be taken as the pipeline?"
        return
    if waypoints.shots:
        _name_points(lines, waypoints.shots, found, bool(marked))
    found.lines = numbered(lines)
    if len(lines) > 1:
        found.question = found.question or f"The file holds {len(lines):,} lines. Which is the pipeline?"
        shots = [shot for line in lines for shot in line.shots]
        warnings = list(dict.fromkeys(each for line in lines for each in line.warnings))
        found.lines["all"] = Line("All, joined end to end", shots, warnings)
    if marked:
        found.lines[WAYPOINTS] = marked[0]
        found.reason = "the file also has waypoints"


def _unusable(trace: Trace) -> str:
    if trace.altitude_mode.lower().startswith("relative"):
        return "has altitudes relative to the ground, which are not elevations"
    if all(shot.z is None or strays.is_no_data(shot.z) for shot in trace.shots):
        return "has no elevations"
    return "" if any(shot.z for shot in trace.shots) else "has zero for every altitude"


def _line(name: str, shots: list[Shot], trace: Trace) -> Line:
    clamped = "The line is clamped to the ground, so maps ignore its altitudes. Check their source."
    return Line(name, shots, [clamped] if trace.altitude_mode.startswith("clamp") else [])


def _with_real_elevations(shots: list[Shot], left_out: list[LeftOut]) -> list[Shot]:
    """Programs write 0 for an altitude that they do not know, so it is believed only near the sea."""
    left_out += [LeftOut(shot.line, "It has no elevation.") for shot in shots if shot.z is None]
    shots = strays.without_no_data(shots, left_out)
    if median([shot.z for shot in shots if shot.z] or [0]) <= 10:
        return shots
    zero = "Its altitude is zero, which stands for unknown."
    left_out += [LeftOut(shot.line, zero) for shot in shots if shot.z == 0]
    return [shot._replace(z=None) if shot.z == 0 else shot for shot in shots]


def _parts(trace: Trace, found: Found) -> list[Line]:
    """A receiver keeps one track for days. It is cut where the log stops, and starts again elsewhere."""
    name, shots = trace.name[:120], _with_real_elevations(trace.shots, found.left_out)
    breaks = sorted(n for n in trace.restarts | trace.pauses if 0 < n < len(shots))
    if not breaks:
        return [_line(name, shots, trace)]
    plan = distances.plan_ft(shots, found.position, found.horizontal_unit)
    steps = [0.0, *map(dist, plan, plan[1:])]
    usual_ft = median([steps[n] for n in set(range(1, len(steps))) - set(breaks)] or steps[1:])
    cuts = [
        n
        for n in breaks
        if steps[n] > max(_JUMP_FT, 0 if n in trace.restarts and n in trace.pauses else 3 * usual_ft)
    ]
    parts = [shots[start:end] for start, end in pairwise([0, *cuts, len(shots)])]
    whole = [part for part in parts if len(part) > 1]
    if not cuts or not whole:
        return [_line(name, shots, trace)]
    found.left_out += [
        LeftOut(part[0].line, "It is a lone fix, far from the track.") for part in parts if len(part) == 1
    ]
    if len(whole) == 1:
        return [_line(name, whole[0], trace)]
    found.question = (
        f"The track stops, and starts again {steps[cuts[0]]:,.0f} ft away. Which segment is the pipeline?"
    )
    return [_line(f"{name[:45] or 'Track'}, segment {n}", part, trace) for n, part in enumerate(whole, 1)]


def _waypoint_lines(waypoints: Trace, found: Found) -> list[Line]:
    """The waypoints as a line; and then all of them, if the first leaves out control points."""
    shots = _with_real_elevations(waypoints.shots, found.left_out)
    control = strays.control_points([[], [shot.code for shot in shots]])
    ground = [shot for n, shot in enumerate(shots) if n not in control]
    if not control or len(ground) < 2:
        return [_line(waypoints.name, shots, waypoints)]
    line = _line(waypoints.name, ground, waypoints)
    line.left_out = [LeftOut(shots[n].line, reason) for n, reason in control.items()]
    return [line, _line("Every point, in the file's order", shots, waypoints)]


def _name_points(lines: list[Line], waypoints: list[Shot], found: Found, can_be_picked: bool) -> None:
    """Name a line's points after the waypoints that it passes, and say what became of them."""
    has_time = len(waypoints) * sum(len(line.shots) for line in lines) <= _MOST_COMPARED
    names = [f"“{each.code[:30]}”" for each in waypoints[:3] if each.code]
    shown = f" ({listed(names + ['more'] * (len(waypoints) > len(names)))})" if names else ""
    for line in lines:
        placed = 0
        if has_time:
            plan = distances.plan_ft(line.shots + waypoints, found.position, found.horizontal_unit)
            for waypoint, place in zip(waypoints, plan[len(line.shots) :], strict=True):
                away_ft, n = min((dist(plan[n], place), n) for n in range(len(line.shots)))
                if away_ft <= _NEAR_FT and waypoint.code and not line.shots[n].code:
                    line.shots[n] = line.shots[n]._replace(code=waypoint.code)
                    placed += 1
        line.warnings.append(
            f"The file also has {counted(len(waypoints), 'waypoint')}{shown}, left out of the profile."
            + f" The line took {counted(placed, 'name')} from those within {_NEAR_FT} ft of it."
            * bool(placed)
            + " To use them instead, choose Waypoints as the line." * can_be_picked
        )
