"""The one table of checks. To add a check, add its line here and its rule in `checks/`."""

from typing import Literal, NamedTuple

# What a check concerns. One on the source is reported on the first segment, though it bears on every run.
Scope = Literal["segment", "source", "design", "worksheet"]


class CheckKind(NamedTuple):
    code: str
    title: str
    chart_label: str
    scope: Scope = "segment"
    justify_warning: bool = False  # a failure always needs a justification


# A segment's checks are listed in this order.
KINDS = {
    kind.code: kind
    for kind in (
        CheckKind("velocity", "Velocity", "Too fast"),
        CheckKind("delivery", "Delivery", "Short of pressure"),
        CheckKind("negative_pressure", "Negative pressure", "Too little clearance"),
        CheckKind("working_pressure", "Working pressure", "Over its working pressure"),
        CheckKind("outlet_pressure", "Outlet pressure", "Outlet over pressure", justify_warning=True),
        CheckKind("tank_pressure", "Tank pressure", "Tank over its cut-out"),
        CheckKind("valve_failure", "Valve failure", "Over limit if valve fails"),
        CheckKind("surge", "Surge", "Surge over the rating", justify_warning=True),
        CheckKind("air_lock", "Air lock", "May lock with air"),
        CheckKind("uniformity", "Uniformity", "Uneven flow"),
        CheckKind("threaded", "Threaded joints", "Threaded plastic"),
        CheckKind("not_evaluated", "Not evaluated", "Not fully checked"),
        CheckKind("geometry", "Geometry", "Shorter than its rise or fall"),
        CheckKind("flow_balance", "Flow balance", "Flow too low"),
        CheckKind("well_yield", "Well yield", "Over the well's yield", "source"),
        CheckKind("spring_yield", "Spring yield", "Over the spring's yield", "source"),
        CheckKind("daily_supply", "Daily supply", "Too little water a day", "source"),
        CheckKind("storage_days", "Days of storage", "Too little storage", "source"),
        CheckKind("pump_curve", "Pump curve", "Pump too weak", "source"),
        CheckKind("pump_runout", "Pump run-out", "Pump gives too much"),
        CheckKind("submergence", "Submergence", "Pump above the water", "source"),
        CheckKind("suction", "Suction", "Too much suction lift", "source"),
        CheckKind("relief_setting", "Relief valve", "Relief valve spills", "source"),
        CheckKind(
            "relief_place", "Relief valve's place", "Relief valve not placed", "source", justify_warning=True
        ),
        CheckKind("relief_needed", "Stuck switch", "Needs a relief valve", "source", justify_warning=True),
        CheckKind("shutoff_unknown", "Shut-off head", "Shut-off head unknown", "source"),
        CheckKind("pump_unselected", "Pump not chosen", "No pump curve", "source"),
        CheckKind("tank_size", "Tank size", "Tank too small"),
        CheckKind("missing_block", "Missing thrust block", "No thrust block"),
        CheckKind("thrust_block", "Thrust block", "Thrust block in doubt", "worksheet"),
        CheckKind("surge_row", "Surge row", "Surge row too mild", "worksheet"),
        CheckKind("job_class", "Job class", "Job class too low", "design"),
        CheckKind("override", "Override", "Table value overridden", "design", justify_warning=True),
    )
}


def kind_of(code: str) -> CheckKind:
    """A revision that a later version signed may hold a code that this one does not know."""
    words = code.replace("_", " ").capitalize()
    return KINDS.get(code) or CheckKind(code, words, words)
