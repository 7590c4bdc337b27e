"""Pipes and fittings from ordinary wording: "1 1/4 sch 40 pvc", "2 x 90 deg. elbow"."""

from apps.projects.parsing.fittings import fittings_text, parse_fittings
from apps.projects.parsing.needs import tank_range
from apps.projects.parsing.pipes import SeveralPipes, match_pipe, pipe_part, search_pipes

__all__ = [
    "SeveralPipes",
    "fittings_text",
    "match_pipe",
    "parse_fittings",
    "pipe_part",
    "search_pipes",
    "tank_range",
]
