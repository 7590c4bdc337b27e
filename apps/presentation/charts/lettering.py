"""How much room text takes, for charts and printed tables, which are laid out with no font at hand."""

from functools import lru_cache
from math import ceil


def _by_character(*groups: tuple[str, float]) -> dict[str, float]:
    return {character: ems for characters, ems in groups for character in characters}


# Upper bounds in ems for Arial and for the wider DejaVu Sans, which a browser may fall back on.
_MOST_EMS = _by_character(
    ("ijl'", 0.28),
    (" .,:;/|I·", 0.34),
    ('ftr-()!"', 0.42),
    ("cszJ", 0.56),
    ("abdeghknopquvxyFLT0123456789", 0.64),
    ("ABCEKPRSVXYZ", 0.73),
    ("DGHNOQUw&+<>=#", 0.84),
)
_ARIAL_EMS = _by_character(
    ("ijl'’", 0.222),
    (" \N{NO-BREAK SPACE}.,:;/·!ftI", 0.278),
    ('r-()"²°“”', 0.345),
    ("cksvxyzJ", 0.5),
    ("abdeghnopquL0123456789–", 0.556),
    ("FTZ+−×=<>≤≥", 0.59),
    ("ABEKPSVXY&", 0.667),
    ("CDGHNOQRUw", 0.74),
    ("mM%", 0.84),
)


def most_ems(text: str) -> float:
    """A width that the text does not pass, in either font."""
    return sum(_MOST_EMS.get(character, 1.02) for character in text)


@lru_cache(maxsize=4096)
def arial_ems(text: str) -> float:
    return sum(_ARIAL_EMS.get(character, 1) for character in text)


def line_count(text: str, width_ems: float) -> int:
    """How many lines a text wraps to in Arial.

    >>> line_count("1000 2000 3000", 5), line_count("1000\\n\\n2000", 50)
    (2, 3)
    """
    count, space_ems = 0, _ARIAL_EMS[" "]
    for line in text.split("\n"):
        left_ems = -1.0
        for word_ems in map(arial_ems, line.split(" ")):
            if word_ems > left_ems:
                lines = ceil(word_ems / width_ems) or 1
                count, left_ems = count + lines, lines * width_ems
            left_ems -= word_ems + space_ems
    return count
