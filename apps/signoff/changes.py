"""What differs between two designs, in words.

It reads the stored JSON and works nothing out, so it serves revisions of any age.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from apps.hydraulics import rows
from apps.hydraulics.text import fixed
from apps.hydraulics.vocabulary import CHECKS
from apps.projects.labels import label, shown, survey_change
from apps.projects.row_kinds import ROW_KINDS
from apps.signoff.pairing import paired, with_new_names

Part = dict[str, Any]
_ROW_LISTS = {kind.key: kind.noun.capitalize() for kind in ROW_KINDS}
_HEADLINE_RESULTS = ("flow_gpm", "required_head_ft", "brake_hp", "end_psi", "area_ft2", "total_psi")
_VERDICTS = {"pass": "passes", "warn": "warns", "fail": "fails"}


@dataclass(frozen=True)
class Change:
    place: str
    what: str
    before: str = ""
    after: str = ""


def input_changes(old: Part, new: Part) -> list[Change]:
    """Between two design files."""
    found = list(_fields("Project", old["project"], new["project"]))
    old, new = _explicit(old), _explicit(new)
    return found + list(_lists("", with_new_names(old, new), new))


def table_changes(old: Part, new: Part) -> list[Change]:
    """Table values that both designs hold, and that differ."""
    found = []
    for kind in rows.ROW_TYPES:
        before, after = (
            {(row := kind(**each)).key: row for each in file.get("reference", {}).get(kind.table, ())}
            for file in (old, new)
        )
        for key, row in after.items():
            if key in before:
                fields = _fields(row.label, vars(before[key]), vars(row))
                found += [each for each in fields if each.what != label("source")]
    return found


def result_changes(old: Part, new: Part) -> list[Change]:
    """The verdict, each check that came or went, and the figures that a checker looks at first."""
    found = []
    if old["status"] != new["status"]:
        found.append(Change("Whole design", "Verdict", _VERDICTS[old["status"]], _VERDICTS[new["status"]]))
    before, after = dict(_result_rows("", old)), dict(_result_rows("", new))
    for place in (place for place in after if place in before):
        then, now = _checks(before[place]), _checks(after[place])
        for segment, code in then | now:
            was, is_ = (each.get((segment, code), "clear") for each in (then, now))
            if was != is_:
                found.append(Change(_within(place, segment), f"{CHECKS.get(code, code)} check", was, is_))
        for key in _HEADLINE_RESULTS:
            was, is_ = (fixed(each[place].get(key), 2) for each in (before, after))
            if was != is_:
                found.append(Change(place, label(key), was, is_))
    return found


def justification_changes(old: dict[str, str], new: dict[str, str]) -> list[Change]:
    """Those that were reworded. Their keys are `Finding.key`."""
    found = []
    for key, text in new.items():
        if old.get(key, text) != text:
            *names, code = key.split("\t")
            found.append(
                Change(", ".join(filter(None, names)), f"{CHECKS.get(code, code)} check", old[key], text)
            )
    return found


def _checks(result: Part) -> dict[tuple[str, str], str]:
    return {
        (each["segment"] or "", each["code"]): _VERDICTS[each["status"]] for each in result.get("checks", ())
    }


def _result_rows(place: str, part: Part) -> Iterator[tuple[str, Part]]:
    for key in _ROW_LISTS:
        for row in part.get(key, ()):
            here = _place(place, key, row)
            yield here, row
            yield from _result_rows(here, row)


def _within(place: str, name: str) -> str:
    return ", ".join(filter(None, (place, name)))


def _place(place: str, key: str, row: Part) -> str:
    return (
        _within(place, row["name"])
        if key in ("pipelines", "segments")
        else f"{_ROW_LISTS[key]} {row['name']}"
    )


def _explicit(file: Part) -> Part:
    """A segment with no `from` is fed by the row above, so moving rows about can change the pipeline."""
    pipelines = []
    for pipeline in file.get("pipelines", ()):
        above = ["source", *(each["name"] for each in pipeline["segments"])]
        segments = [
            each | {"from": each.get("from", name)}
            for each, name in zip(pipeline["segments"], above, strict=False)
        ]
        pipelines.append(pipeline | {"segments": segments})
    return file | {"pipelines": pipelines}


def _lists(place: str, old: Part, new: Part) -> Iterator[Change]:
    for key, noun in _ROW_LISTS.items():
        pairs = paired(old.get(key, []), new.get(key, []))
        renamed = {before["name"]: after["name"] for before, after in pairs if before and after}
        for before, after in pairs:
            here = _place(place, key, after or before)
            if not before:
                yield Change(here, f"{noun} added", "", _summary(after))
            elif not after:
                yield Change(here, f"{noun} removed", _summary(before), "")
            else:
                if before.get("from") in renamed:
                    before = before | {"from": renamed[before["from"]]}
                yield from _fields(here, before, after)
            yield from _lists(here, before, after)
        yield from _order(place or "Project", f"Order of {noun.lower()}s", old.get(key, []), pairs)


def _order(place: str, what: str, old: list[Part], pairs: list[tuple[Part, Part]]) -> Iterator[Change]:
    """The rows that both designs have, from the first that is out of place to the last."""
    now = [before for before, after in pairs if before and after]
    kept = set(map(id, now))
    was = [row for row in old if id(row) in kept]
    if moved := [index for index, row in enumerate(now) if row is not was[index]]:
        new_names = {id(before): after["name"] for before, after in pairs if before and after}
        span = slice(moved[0], moved[-1] + 1)
        yield Change(
            place,
            what,
            _names([row["name"] for row in was[span]]),
            _names([new_names[id(row)] for row in now[span]]),
        )


def _names(names: list[str]) -> str:
    return "; ".join(names if len(names) <= 10 else [*names[:4], f"{len(names) - 8:,} more", *names[-4:]])


def _summary(row: Part) -> str:
    return shown("", {key: value for key, value in row.items() if key != "name" and key not in _ROW_LISTS})


def _fields(place: str, old: Part, new: Part, within: str = "") -> Iterator[Change]:
    for key in (key for key in old | new if key not in _ROW_LISTS):
        before, after = old.get(key), new.get(key)
        what = f"{within}: {label(key, capital=False)}" if within else label(key)
        if before == after:
            continue
        if key == "profile":
            yield Change(place, what, *survey_change(before or [], after or []))
        elif isinstance(before, dict) and isinstance(after, dict) and key not in ("pipe", "to_pipe"):
            yield from _fields(place, before, after, what)
        else:
            yield Change(place, what, shown(key, before), shown(key, after))
