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


class FreeNames:
    """Gives out many names as `free_name` would, without searching from the start for each."""

    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)
        self._next_number: dict[str, int] = {}

    def take(self, wanted: str) -> str:
        name = wanted[:MAX_NAME_LENGTH].strip()
        start = stem(name)
        while name in self._taken:
            number = self._next_number.get(start, 2)
            name, self._next_number[start] = f"{start} {number}", number + 1
        self._taken.add(name)
        return name


def block_name(segment_name: str, part: str) -> str:
    """What Fill calls a thrust block."""
    return f"{segment_name[:90]}: {part}"


def follower_name(name: str, old_segment: str, new_segment: str) -> str:
    """A filled row's name once its segment has another. A name of the designer's own stays.

    >>> [follower_name(name, "Main", "Trunk") for name in ("Main: end", "Main", "Main 2", "Main gate")]
    ['Trunk: end', 'Trunk', 'Trunk', 'Main gate']
    """
    if name.startswith(prefix := block_name(old_segment, "")):
        return block_name(new_segment, name.removeprefix(prefix))
    return new_segment if name == old_segment or stem(name) == stem(old_segment) != name else name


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
