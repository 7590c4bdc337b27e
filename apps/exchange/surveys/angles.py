"""Latitudes and longitudes as receivers and people write them."""

import re

from apps.common.errors import BadInput

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_NUMBER = r"\d{1,5}(?:[.,]\d{1,15})?"
_ANGLE = re.compile(
    rf"""(?P<before>[NSEW])?\ ?(?P<sign>[-+−–])?\ ?(?P<degrees>{_NUMBER})
    (?:(?:\ ?(?:[°º˚:d*-]|deg)\ ?|\ )(?P<minutes>{_NUMBER})
       (?:(?:\ ?['′’:m-]\ ?|\ )(?P<seconds>{_NUMBER})\ ?(?:["″”]|''|′′|’’|(?-i:s)(?=\ ?[NSEW]|$))?|\ ?['′’m])?
    |\ ?(?:[°º˚]|deg))?
    \ ?(?P<after>[NSEW])?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)


def read_degrees(text: str, axis: str) -> float:
    """Decimal degrees, negative to the south and west. `axis` is "latitude" or "longitude".

    >>> [read_degrees(each, "longitude") for each in ("W80 06.000", "80°06'00\\"W", "80.1 W", "8006.0W")]
    [-80.1, -80.1, -80.1, -80.1]
    """
    shown = f"“{text[:40]}”"
    found = _ANGLE.fullmatch(" ".join(text[:80].split()))
    if not found or (found["before"] and found["after"]):
        raise BadInput(f"{shown} is not in degrees.")
    hemisphere = (found["before"] or found["after"] or "").upper()
    if hemisphere not in _HEMISPHERES[axis]:
        raise BadInput(f"{shown} is not a {axis}. Are the columns swapped?")
    is_negative = found["sign"] not in (None, "+")
    parts = [float(each.replace(",", ".")) for each in found.group("degrees", "minutes", "seconds") if each]
    if hemisphere and len(parts) == 1 and re.match(r"\d{4}", found["degrees"]):
        parts = list(divmod(parts[0], 100))  # A receiver's own form is ddmm.mmm.
    if any(each >= 60 for each in parts[1:]) or not all(each.is_integer() for each in parts[:-1]):
        raise BadInput(f"{shown} is not in degrees, minutes and seconds.")
    if is_negative and hemisphere in ("N", "E"):
        raise BadInput(f"{shown} has a sign and a letter that disagree.")
    degrees = round(sum(each / 60**place for place, each in enumerate(parts)), 12)
    return -degrees if is_negative or hemisphere in ("S", "W") else degrees
