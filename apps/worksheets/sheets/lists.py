"""The text of the cells that hold a short list: a day's herds, and a suction line's devices."""

import re
from typing import Any

from apps.common.errors import BadInput
from apps.common.quantities import as_typed, parse_quantity

_NUMBER = r"\d[\d,]*\.?\d*|\.\d+"
_HERD = re.compile(
    rf"(?P<head>\d[\d,]*?)\s*(?:head\s*)?(?:[x×@\t;]|at|,\s)\s*(?P<gal>{_NUMBER})\s*(?:gal(?:lons?)?\b)?[\s,;]*(?P<animal>.*)",
    re.IGNORECASE,
)
_LOSS = re.compile(
    rf"(?P<name>.+?)[\s,=]+(?:(?P<unit>k|cv)\s*=?\s*(?P<value>{_NUMBER})|(?P<psi>{_NUMBER})\s*psi)",
    re.IGNORECASE,
)
_MOST_CHARACTERS = 300


def herds_text(herds: list[dict[str, Any]]) -> str:
    return "\n".join(
        f"{as_typed(herd['head'])} x {as_typed(herd['gal_per_day'])} gal {herd.get('animal') or ''}".strip()
        for herd in herds
    )


def read_herds(text: str) -> list[dict[str, Any]]:
    """
    >>> read_herds("1,200 x 2.5 gal ewes")
    [{'head': 1200, 'gal_per_day': 2.5, 'animal': 'ewes'}]
    """
    herds = []
    for number, line in enumerate(filter(None, map(str.strip, text.splitlines())), 1):
        if not (found := _HERD.fullmatch(line[:_MOST_CHARACTERS])):
            raise BadInput(f"Line {number} is not a head count and gallons a day, such as 40 x 20 gal cows.")
        herd = {
            "head": int(parse_quantity(found["head"], "")),
            "gal_per_day": parse_quantity(found["gal"], ""),
        }
        herds.append(herd | ({"animal": found["animal"]} if found["animal"] else {}))
    return herds


def losses_text(losses: list[dict[str, Any]]) -> str:
    def value(loss: dict[str, Any]) -> str:
        if loss.get("psi") is not None:
            return f"{as_typed(loss['psi'])} psi"
        return f"K {as_typed(loss['k'])}" if loss.get("k") is not None else f"Cv {as_typed(loss['cv'])}"

    return "\n".join(f"{loss['name']} {value(loss)}" for loss in losses)


def read_losses(text: str) -> list[dict[str, Any]]:
    """
    >>> read_losses("Foot valve K 3\\nScreen, 0.5 psi")
    [{'name': 'Foot valve', 'k': 3.0}, {'name': 'Screen', 'psi': 0.5}]
    """
    losses = []
    for number, line in enumerate(filter(None, map(str.strip, text.splitlines())), 1):
        if not (found := _LOSS.fullmatch(line[:_MOST_CHARACTERS])):
            raise BadInput(
                f"Line {number} is not a device and its loss, such as Screen K 2 or Screen 0.5 psi."
            )
        unit = (found["unit"] or "psi").lower()
        losses.append({"name": found["name"], unit: parse_quantity(found["value"] or found["psi"], "")})
    return losses
