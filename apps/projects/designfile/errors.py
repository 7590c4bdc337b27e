"""What is wrong with a design, and where."""

import re
from dataclasses import dataclass
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from apps.common.errors import BadInput
from apps.hydraulics.text import plain
from apps.projects.labels import label
from apps.projects.row_kinds import ROW_KINDS

Path = tuple[str | int, ...]
MOST_LISTED = 20
_ITEMS = {kind.key: kind.error_noun for kind in ROW_KINDS} | {
    "fittings": "fitting",
    "losses": "loss",
    "profile": "survey point",
    "profile_descriptions": "point description",
    "curve": "curve point",
    "herds": "herd",
}
_HAVE_DEFAULTS = _ITEMS.keys() - {"segments"} | {"role", "plane", "count", "number", "locked", "always_open"}
_NOT_NULL = ("list_type", "literal_error", "int_type", "bool_type")
_TYPED_PIPE_KEYS = (
    "material",
    "inside_diameter_in",
    "outside_diameter_in",
    "rating_psi",
    "dimension_ratio",
    "modulus_psi",
    "working_psi",
)
_CAUSES = {
    "missing": "is missing",
    "extra_forbidden": "is not a known key; check its spelling",
    "finite_number": "must be a finite number, not {got}",
    "float_type": "must be a number, not {got}",
    "int_type": "must be a whole number, not {got}",
    "bool_type": "must be true or false, not {got}",
    "string_type": "must be text, not {got}",
    "string_too_short": "must not be blank",
    "string_too_long": "is longer than the limit of {max_length} characters",
    "string_pattern_mismatch": "must be 64 hexadecimal digits in lower case",  # only a hash has a pattern
    "string_unicode": "holds a character that is not valid Unicode",
    "greater_than_equal": "must be at least {ge}, not {got}",
    "greater_than": "must be over {gt}, not {got}",
    "less_than_equal": "must be at most {le}, not {got}",
    "literal_error": "must be {expected}, not {got}",
    "union_tag_invalid": "kind must be one of {expected_tags}, not '{tag}'",
    "union_tag_not_found": "kind is missing",
    "too_long": "has more entries than the limit of {max_length}",
    "list_type": "must be a list, not {got}",
    "tuple_type": "must be a pair of numbers, not {got}",
    "model_type": "must be an object with keys, not {got}",
    "model_attributes_type": "must be an object with keys, not {got}",
}


class Fault(ValueError):
    """Raised by a rule that spans several keys, to blame one of them."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(cause)
        self.key = key


@dataclass(frozen=True)
class Problem:
    path: Path  # ("pipelines", 0, "segments", 2, "length_ft")
    place: str  # Pipeline 1 “Spring line”, row 3 “Creek”, length_ft
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"

    @property
    def in_words(self) -> str:
        """For a page, which names a field as its label does. A design file's reader is told the key."""
        return f"{_in_words(self.place)}: {self.sentence}"

    @property
    def sentence(self) -> str:
        """The cause alone, to stand beside the field that it is about."""
        cause = _in_words(re.sub(r" \([a-z]+_[a-z_]+\)", "", self.cause))
        subject = "This " if re.match(r"(is|has|holds?|only|makes|needs) ", cause) else ""
        cause = subject + cause
        return cause[0].upper() + cause[1:] + ("" if cause.endswith("?") else ".")


def _in_words(text: str) -> str:
    """With each key replaced by its label. Users' own names, which are in quotes, stay as they are."""
    return re.sub(
        r"“[^”]*”|\b[a-z]+(?:_[a-z0-9]+)+\b",
        lambda found: found[0] if found[0][0] == "“" else label(found[0], False),
        text,
    )


class DesignError(BadInput):
    def __init__(self, problems: list[Problem]) -> None:
        lines = [str(problem) for problem in problems[:MOST_LISTED]]
        if len(problems) > MOST_LISTED:
            lines.append(f"and {len(problems) - MOST_LISTED:,} more")
        super().__init__("\n".join(lines))
        self.problems = problems


def problem(document: Any, path: Path, cause: str) -> Problem:
    """`document` is the design as read, parsed or not; it supplies the rows' names."""
    words: list[str] = []
    node = document
    for step in path:
        if isinstance(step, int):
            node = node[step] if isinstance(node, list) and step < len(node) else None
            name = _child(node, "name") or _child(node, "type")
            listed = words.pop() if words else ""
            words.append(f"{_ITEMS.get(listed, listed + ', entry')} {step + 1}")
            if isinstance(name, str):
                words[-1] += f" “{_short(name, 120)}”"
        else:
            node = _child(node, step)
            words.append(_short(step, 60))
    return Problem(path, ", ".join(words) or "The design file", cause)


def from_validation(document: Any, error: ValidationError) -> DesignError:
    found = error.errors(include_url=False)
    return DesignError([problem(document, _path(each), _cause(each)) for each in found[:500]])


def nulls_to_leave_out(error: ValidationError) -> list[Path]:
    """Null says that a key is not given. Most optional keys take it, and these are the rest."""
    paths = (
        _path(each)
        for each in error.errors(include_url=False)
        if each["input"] is None and each["type"] in _NOT_NULL
    )
    return [path for path in paths if path and path[-1] in _HAVE_DEFAULTS]


def _child(node: Any, key: str) -> Any:
    return node.get(key) if isinstance(node, dict) else getattr(node, key, None) if node else None


def _short(value: str, most: int) -> str:
    value = "".join(each if each.isprintable() else "?" for each in value[: most + 1])
    return value if len(value) <= most else value[:most] + "…"


def _path(error: ErrorDetails) -> Path:
    """Pydantic's location, less the tags that it adds for the kinds of pipe and source."""
    steps = error["loc"]
    path = [
        step
        for before, step in zip((None, *steps), steps, strict=False)
        if step not in ("<table>", "<typed>") and before != "source"
    ]
    if isinstance(fault := error.get("ctx", {}).get("error"), Fault):
        path.append(fault.key)
    return tuple(path)


def _cause(error: ErrorDetails) -> str:
    context = error.get("ctx", {})
    if error["type"] == "value_error":
        return str(context["error"])
    if error["loc"] == ("version",) and type(error["input"]) is int and error["input"] > 1:
        return f"is {error['input']}, which is newer than this Gradeline reads; upgrade Gradeline"
    if error["loc"][-2:-1] == ("<table>",) and error["loc"][-1] in _TYPED_PIPE_KEYS:
        return "is for a typed pipe, and cannot be given together with series"
    if "profile_descriptions" in error["loc"][-2:-1] and error["type"] in ("tuple_type", "too_long"):
        return "must be a distance and a description"
    if error["type"] == "too_long" and context["field_type"] == "Tuple":
        return f"must be a pair of numbers, not {context['actual_length']}"
    if error["type"] not in _CAUSES:
        return error["msg"]
    shown = {key: plain(each) if isinstance(each, int | float) else each for key, each in context.items()}
    return _CAUSES[error["type"]].format(got=_got(error["input"]), **shown)


def _got(value: Any) -> str:
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "an object"
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, str):
        return f"“{_short(value, 40)}”"
    return _short(str(value), 40).removesuffix(".0").replace("nan", "NaN")
