"""The design file's choices, and the words that people read for them."""

from apps.hydraulics.check_kinds import KINDS

FITTINGS = {
    "elbow_90": "90° elbow",
    "elbow_45": "45° elbow",
    "tee_branch": "tee, branch flow",
    "tee_run": "tee, run flow",
    "return_bend": "return bend",
    "gate_valve_open": "gate valve",
    "globe_valve_open": "globe valve",
    "angle_valve_open": "angle valve",
    "swing_check_valve_open": "swing check valve",
    "chemigation_valve": "chemigation valve",
    "hydrant_with_stem": "hydrant with stem",
    "sudden_entrance": "sudden entrance",
    "foot_valve": "foot valve",
    "hinged_foot_valve": "hinged foot valve",
    "strainer": "strainer",
    "pitless_adapter": "pitless adapter",
}
TEES = ("tee_branch", "tee_run")  # two losses through one part
ROLES = {"well": "Well", "main": "Main", "submain": "Submain", "header": "Header", "lateral": "Lateral"}
LOSS_KINDS = {"filter": "Filter", "cycle_stop": "Cycle stop valve", "other": "Other"}
OUTLET_KINDS = {"emitter": "Emitter", "trough": "Trough", "hydrant": "Hydrant", "other": "Other"}
STORAGE_STOPS = {"float_valve": "Float valve", "switch": "Float switch", "overflow": "Overflow"}
JOINTS = {
    "solvent": "Solvent weld",
    "insert": "Insert fittings",
    "gasket": "Gasket",
    "fused": "Heat-fused",
    "restrained": "Restrained",
    "threaded": "Threaded",
}
RESTRAINED_JOINTS = ("fused", "restrained")  # these carry thrust along the pipe, and need no block
BLOCK_KINDS = {"bend": "Bend", "tee": "Tee", "dead_end": "Dead end", "valve": "Valve", "reducer": "Reducer"}
PLANES = {"horizontal": "Horizontal", "sag": "Sag", "crest": "Crest"}
PRACTICES = {"430": "430 Irrigation Pipeline", "516": "516 Livestock Pipeline"}
JOB_CLASSES = {1: "I", 2: "II", 3: "III", 4: "IV", 5: "V"}
CHECKS = {code: kind.title for code, kind in KINDS.items()}
SOURCE_CHECKS = tuple(code for code, kind in KINDS.items() if kind.scope == "source")


def fitting_name(fitting: str) -> str:
    """Admins may add kinds of fitting, so a key with no entry is spelt out."""
    return FITTINGS.get(fitting) or fitting.replace("_", " ")
