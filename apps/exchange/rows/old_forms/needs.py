"""The pressures that a form adds under its table, as outlets and losses on the rows."""

from typing import Any

from apps.common.tabular import Table
from apps.exchange.rows.old_forms.margins import Margins, under_label
from apps.exchange.rows.reading import Batch
from apps.hydraulics.text import listed, plain

_NEEDS = {"emitter": "Emitter", "trough": "Trough valve", "tank": "Pressure tank"}


def add_needs(batch: Batch, table: Table, around: Margins) -> None:
    """The forms add all of these together. The first need is the outlet's, and the rest are losses."""
    needs = {key: psi for key in _NEEDS if (psi := _most_psi(key, table, around))}
    fed = {entry.part["from"] for entry in batch.entries}
    ends = [entry for entry in batch.entries if entry.part["name"] not in fed]
    if needs:
        key = next(iter(needs))
        outlet = _outlet(key, needs.pop(key), table, around)
        for entry in ends:
            entry.part["outlet"] = {"flow_gpm": entry.part.get("flow_gpm", 0), **outlet}
    else:
        names = listed([f"“{each.part['name']}”" for each in ends[:5]])
        batch.notices.append(f"The sheet does not say what pressure is needed. Give {names} an outlet.")
    last = [{"name": _NEEDS[key], "psi": psi} for key, psi in needs.items()]
    if psi := _most_psi("cycle_stop", table, around):
        last.append({"name": "Cycle stop valve", "kind": "cycle_stop", "psi": psi})
    for entry in ends if last else ():
        entry.part["losses"] = list(last)
    # The sheet does not place these. At the start, they count against every outlet.
    for key, loss in (("filter", {"name": "Filter", "kind": "filter"}), ("other", {"name": "Other loss"})):
        if psi := _most_psi(key, table, around):
            batch.entries[0].part.setdefault("losses", []).append(loss | {"psi": psi})
    if (depth := around.footers.get("water_depth")) and len(set(depth.figures[:2])) > 1:
        batch.notices.append(
            f"Line {depth.line} adds a lift from water at {plain(depth.figures[0])} ft, which is "
            "not imported. "
            "Give it as the source's water level."
        )


_IN_THE_TITLE = {
    "emitter": "(irrigation )?emitter pressure( psi)?",
    "tank": "max psi",
    "filter": "filter losses( psi)?",
    "other": "other losses( psi)?",
}


def _most_psi(key: str, table: Table, around: Margins) -> float:
    """A tank's or a cycle stop valve's high pressure, or else the line's first figure."""
    figures = around.footers[key].figures if key in around.footers else []
    if key in ("tank", "cycle_stop") and "well" in table.matches:
        return max(figures[:2], default=0)
    in_title = under_label(table, _IN_THE_TITLE[key]) if key in _IN_THE_TITLE else None
    return around.figure(key) or in_title or 0


def _outlet(key: str, psi: float, table: Table, around: Margins) -> dict[str, Any]:
    if key != "tank":
        return {"required_psi": psi} | ({"kind": "trough"} if key == "trough" else {})
    low_psi = around.figure("tank") if "well" in table.matches else under_label(table, "min psi")
    return (
        {"tank": {"low_psi": low_psi, "high_psi": psi}}
        if low_psi and low_psi < psi
        else {"required_psi": psi}
    )
