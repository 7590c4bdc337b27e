"""Which row of one design file is which row of another. A file gives its rows no ids."""

from typing import Any

from apps.projects.names import follower_name
from apps.projects.row_kinds import ROW_KINDS

Part = dict[str, Any]


def paired(old: list[Part], new: list[Part]) -> list[tuple[Part, Part]]:
    """The rows of `new` in order, then those that went, with {} for a missing partner.

    Rows pair by name. A new name is a renaming only if the row is in the same place and otherwise
    the same. Anything else is one row removed and another added, so that all its values are shown.
    """
    by_name: dict[str, list[int]] = {}
    for index, row in enumerate(old):
        by_name.setdefault(row["name"], []).append(index)
    partners: dict[int, int] = {}  # old indexes, by new
    for exactly in (True, False):  # Attachments may share a name.
        for index, row in enumerate(new):
            twins = by_name.get(row["name"], []) if index not in partners else []
            twin = next((each for each in twins if not exactly or old[each] == row), None)
            if twin is not None:
                partners[index] = twin
                twins.remove(twin)
    left = set(range(len(old))).difference(partners.values())
    renamed: dict[str, str] = {}
    above = -1
    for index, row in enumerate(new):
        for place in (above + 1, index):
            if index not in partners and place in left and _is_renamed(old[place], row, renamed):
                partners[index], renamed[old[place]["name"]] = place, row["name"]
                left.remove(place)
        above = partners.get(index, above)
    pairs = [(old[partners[index]] if index in partners else {}, row) for index, row in enumerate(new)]
    return pairs + [(old[index], {}) for index in sorted(left)]


def _is_renamed(old: Part, new: Part, renamed: dict[str, str]) -> bool:
    if "segments" in old:  # A pipeline is known by its rows, whatever else was changed in it.
        same = sum(row in new["segments"] for row in old["segments"])
        if 2 * same >= max(len(old["segments"]), len(new["segments"]), 1):
            return True
    if "from" in old:
        old = old | {"from": renamed.get(old["from"], old["from"])}
    return old | {"name": new["name"]} == new


def with_new_names(old: Part, new: Part) -> Part:
    """`old`, with its references to renamed pipelines and segments updated, since they are no change."""
    places = {}
    for before, after in paired(old.get("pipelines", []), new.get("pipelines", [])):
        for was, now in paired(before.get("segments", []), after.get("segments", [])):
            if was and now:
                places[before["name"], was["name"]] = {"pipeline": after["name"], "segment": now["name"]}
    old = dict(old)
    for key in (kind.key for kind in ROW_KINDS if kind.key in old):
        names = {row["name"] for row in new.get(key, ())} - {row["name"] for row in old[key]}
        old[key] = [_following(row, places, names) for row in old[key]]
    return old


def _following(row: Part, places: dict[tuple[str, str], Part], new_names: set[str]) -> Part:
    for key in ("follows", "source"):
        link = row.get(key)
        if isinstance(link, dict) and (
            place := places.get((link.get("pipeline", ""), link.get("segment", "")))
        ):
            row = row | {key: link | place}
            name = follower_name(row["name"], link["segment"], place["segment"])
            if key == "follows" and name in new_names:
                row["name"] = name
    return row
