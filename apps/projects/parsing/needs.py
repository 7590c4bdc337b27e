"""What an outlet needs, from ordinary wording: "10 psi", or a tank's "30-50"."""

import re
from typing import Any

from apps.common.quantities import parse_quantity

_TANK_RANGE = re.compile(r"([\d.]+)\s*(?:-|–|to|(?<=\d\d)/)\s*([\d.]+\s*(?:psi)?)", re.I)


def tank_range(text: str) -> dict[str, Any] | None:
    """A pressure tank as the design file holds it, if the text is a range. Raises BadInput."""
    if found := _TANK_RANGE.fullmatch(text):
        return {"low_psi": parse_quantity(found[1], "psi"), "high_psi": parse_quantity(found[2], "psi")}
    return None
