"""Step 3 of the well form: the pressure tank and cycle stop valve at the end of a pump's line."""

from apps.common.quantities import as_typed
from apps.hydraulics.text import plain
from apps.projects.loading import Worked
from apps.projects.models import Segment
from apps.worksheets.sheets.base import Cell, Line, Reading
from apps.worksheets.sheets.segments import HERD_SETS_FLOW, SegmentSheet

TANK_KEYS = ("low_psi", "high_psi", "volume_gal", "precharge_psi")


class TankSheet(SegmentSheet):
    name, is_grid = "tank", False
    cell_for_key = {"losses": "cycle_stop_psi"}
    cells = [
        Cell("flow_gpm", "Flow to the tank", "gpm"),
        Cell("low_psi", "Cut-in", "psi"),
        Cell("high_psi", "Cut-out", "psi"),
        Cell("volume_gal", "Tank volume", "gal"),
        Cell("precharge_psi", "Precharge", "psi"),
        Cell(
            "cycle_stop_psi", "Cycle stop valve", "psi", help="Its loss, typically 20 to 40, if there is one"
        ),
    ]

    def read(self, row: Segment, reading: Reading) -> None:
        outlet = dict(row.outlet or {})
        tank = {key: reading.value(key, outlet.get("tank", {}).get(key)) for key in TANK_KEYS}
        flow_gpm = reading.value("flow_gpm", outlet.get("flow_gpm"))
        if flow_gpm is not None and "herd" in outlet:
            reading.errors["flow_gpm"] = HERD_SETS_FLOW
        elif flow_gpm is None and "herd" not in outlet:
            reading.need("flow_gpm")
        for key in ("low_psi", "high_psi"):
            if tank[key] is None:
                reading.need(key)
        outlet |= {"flow_gpm": flow_gpm, "required_psi": None, "tank": tank}
        row.outlet = {key: value for key, value in outlet.items() if value is not None}
        if "cycle_stop_psi" in reading.changes:
            valve, psi = _cycle_stop(row), reading.value("cycle_stop_psi")
            row.losses = [loss for loss in row.losses if loss is not valve]
            if psi is not None:
                row.losses.append(
                    {"name": valve.get("name", "Cycle stop valve"), "kind": "cycle_stop", "psi": psi}
                )

    def lines(self, worked: Worked) -> list[Line]:
        """The first segment with a tank, or else the last one, if nothing is drawn there."""
        segments = worked.design.pipelines[worked.index_of(self.pipeline_id)].segments
        pairs = list(zip(worked.rows.segments[self.pipeline_id], segments, strict=True))
        with_tank = [(row, each) for row, each in pairs if each.outlet and each.outlet.tank]
        lines = []
        for row, each in with_tank[:1] or [(row, each) for row, each in pairs[-1:] if not each.outlet]:
            outlet = each.outlet
            stored = row.outlet or {}
            typed = {key: as_typed(stored.get("tank", {}).get(key)) for key in TANK_KEYS}
            typed |= {
                "flow_gpm": as_typed(stored.get("flow_gpm")),
                "cycle_stop_psi": as_typed(_cycle_stop(row).get("psi")),
            }
            hints = {}
            if outlet and outlet.tank:
                hints = {
                    "flow_gpm": plain(outlet.flow_gpm, 2),
                    "precharge_psi": plain(outlet.tank.precharge_psi),
                }
            lines.append(Line(row.pk, row.version, typed | {"name": row.name}, hints))
        return lines


def _cycle_stop(row: Segment) -> dict:
    return next((each for each in row.losses if each.get("kind") == "cycle_stop" and "psi" in each), {})
