"""Names of rows, which differ within a worksheet."""

import re
from collections.abc import Collection, Iterable

from pydantic import TypeAdapter, ValidationError

from apps.common.errors import BadInput
from apps.projects.designfile.limits import MAX_NAME_LENGTH
from apps.projects.designfile.values import Name

_NAME: TypeAdapter[str] = TypeAdapter(Name)


def free_name(wanted: str, taken: Iterable[str], first: int | None = None) -> str:
    """`wanted`, numbered if it is taken, or in any case from `first` up."""
    names = set(taken)
    wanted = wanted[:MAX_NAME_LENGTH].strip()
    if first is None and wanted not in names:
        return wanted
    start, number = stem(wanted), first or 2
    while f"{start} {number}" in names:
        number += 1
    return f"{start} {number}"


def stem(name: str) -> str:
    """What a name shares with its numbered copies."""
    return re.sub(r" \d{1,4}$", "", name)[: MAX_NAME_LENGTH - 6]


def check_name(name: str, taken: Collection[str]) -> None:
    """Before the database sees it, since the database's own refusal would not say why."""
    if name in taken:
        raise BadInput(f"Another is already named “{name}”. Each needs its own name.")
    try:
        _NAME.validate_python(name)
    except ValidationError:
        raise BadInput(
            f"A name is one line of printable text, of at most {MAX_NAME_LENGTH} characters."
        ) from None
