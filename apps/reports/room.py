"""Sharing a sheet's pages out among its profiles, so that they fill what the tables leave.

CSS cannot size a drawing to the room left on a page, and laying the package out twice would double its
time. So the tables' heights are estimated. A wrong estimate loses nothing: it only moves a page break.
"""

from collections.abc import Sequence
from typing import NamedTuple

from apps.presentation.charts.lettering import line_count

# Within the margins of @page in package.css.
PAGE_WIDTH_PT, PAGE_HEIGHT_PT = 733, 480
HEADING_PT = 23.5  # an h2 and its margins
CELL_EDGES_PT = 3.5  # padding and rules, above and below
_LINE_EMS = 1.2
_SLACK_PT = 6  # left at the foot of a page that has a profile, for the estimates' errors
_ROOMIER = (1.3, 1.15, 1)


class Block(NamedTuple):
    """Something that a page break does not divide."""

    height_pt: float
    repeated_pt: float = 0  # the headings that come before it when it starts a page
    is_profile: bool = False  # Its height is then the least at which it reads well.


class _Page(NamedTuple):
    profiles_pt: list[float]
    spare_pt: float


def text_pt(text: str, width_pt: float = PAGE_WIDTH_PT, size_pt: float = 8) -> float:
    """About how tall a text is, once wrapped."""
    return line_count(text, max(width_pt / size_pt, 1)) * size_pt * _LINE_EMS if text else 0


def profile_heights_pt(blocks: Sequence[Block]) -> list[float]:
    """Each profile's height: the sheet takes as few pages as it can, and they fill those.

    >>> profile_heights_pt([Block(274), Block(160, is_profile=True)])
    [200.0]
    """
    pages = min((_pages(blocks, scale) for scale in _ROOMIER), key=_waste)
    return [each + page.spare_pt / len(page.profiles_pt) for page in pages for each in page.profiles_pt]


def _waste(pages: list[_Page]) -> tuple[int, int]:
    """Pages first, and then the large gaps that no profile can fill."""
    return len(pages), sum(not page.profiles_pt and page.spare_pt > PAGE_HEIGHT_PT / 4 for page in pages)


def _pages(blocks: Sequence[Block], scale: float) -> list[_Page]:
    pages: list[_Page] = []
    profiles_pt: list[float] = []
    spare_pt: float = PAGE_HEIGHT_PT
    for block in blocks:
        height_pt = block.height_pt * (scale if block.is_profile else 1)
        if height_pt + _SLACK_PT * (block.is_profile and not profiles_pt) > spare_pt:
            pages.append(_Page(profiles_pt, spare_pt))
            profiles_pt, spare_pt = [], PAGE_HEIGHT_PT - block.repeated_pt
        spare_pt -= height_pt
        while spare_pt < 0:  # Taller than a page, so it is divided after all.
            pages.append(_Page([], 0))
            spare_pt += PAGE_HEIGHT_PT - block.repeated_pt
        if block.is_profile:
            spare_pt -= 0 if profiles_pt else _SLACK_PT
            profiles_pt.append(height_pt)
    return [*pages, _Page(profiles_pt, spare_pt)]
