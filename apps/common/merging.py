"""A three-way merge, for a form that two people changed at once."""

from collections.abc import Hashable, Mapping
from typing import TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


def merge(base: Mapping[K, V], mine: Mapping[K, V], theirs: Mapping[K, V]) -> tuple[dict[K, V], list[K]]:
    """Both people's changes to `base`, and the keys that they changed in different ways, where mine stand.

    A key that is left out counts as removed.

    >>> merge({"a": 1, "b": 1, "c": 1}, mine={"a": 2, "b": 1, "c": 2}, theirs={"a": 1, "c": 3, "d": 3})
    ({'a': 2, 'c': 2, 'd': 3}, ['c'])
    """
    merged, clashes = {}, []
    for key in {**theirs, **mine}:
        changed_by_me = mine.get(key) != base.get(key)
        winner = mine if changed_by_me else theirs
        if key in winner:
            merged[key] = winner[key]
        if changed_by_me and theirs.get(key) not in (base.get(key), mine.get(key)):
            clashes.append(key)
    return merged, clashes
