"""Design files to and from bytes."""

import json
import re
from copy import deepcopy
from functools import reduce
from operator import getitem
from typing import Any

from pydantic import ValidationError

from apps.common.errors import BadInput
from apps.common.limits import check_design_size
from apps.projects.designfile import errors, limits
from apps.projects.designfile.schema import FORMAT, DesignFile

# A survey point or a curve point reads best on one line.
_PAIR = re.compile(r"\[\n\s+(-?[\d.e+-]+),\n\s+(-?[\d.e+-]+)\n\s+\]")
# No legal project comes near these.
_MOST_LISTS, _MOST_VALUES, _DEEPEST, _MOST_KEYS, _MOST_FAULTS = 250_000, 750_000, 20, 200, 20_000


def read(content: bytes) -> DesignFile:
    check_design_size(content)
    text = _decode(content)
    if not text.strip():
        raise BadInput("The design file is empty.")
    _check_part_count(text)
    try:
        document = json.loads(text, object_pairs_hook=_no_twin_keys)
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it ends too soon, as if cut off" if cut_off else error.msg[0].lower() + error.msg[1:]
        raise BadInput(
            f"The design file is not valid JSON at line {error.lineno}, column {error.colno}: {cause}."
        ) from None
    except (RecursionError, ValueError):
        raise BadInput(
            "The design file is not valid JSON: it nests too deeply or holds an endless number."
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise BadInput(f'This is not a Gradeline design file: its "format" must be "{FORMAT}".')
    _check_counts(document)
    return parse(document)


def _check_part_count(text: str) -> None:
    """Each value takes many times its text's size in memory, so they are counted before any is read."""
    if text.count("[") + text.count("{") > _MOST_LISTS or text.count(",") > _MOST_VALUES:
        raise BadInput(
            "The design file holds far more than a project may: its limits are "
            f"{limits.MAX_SEGMENTS:,} segments "
            f"and {limits.MAX_SURVEY_POINTS:,} survey points."
        )


def _check_counts(document: dict[str, Any]) -> None:
    """Refuse too deep a nest, or too many rows, before any fault in them is described."""
    level: list[Any] = [document]
    for _ in range(_DEEPEST):
        parts = (each for part in level for each in (part.values() if isinstance(part, dict) else part))
        level = [each for each in parts if isinstance(each, dict | list)]
    if level:
        raise BadInput("The design file nests too deeply to be a design.")

    def listed(parts: list[Any], key: str) -> list[Any]:
        found = (part.get(key) for part in parts if isinstance(part, dict))
        return [each for items in found if isinstance(items, list) for each in items]

    segments = listed(listed([document], "pipelines"), "segments")
    for count, limit, what in (
        (len(segments), limits.MAX_SEGMENTS, "segments"),
        (len(listed(segments, "profile")), limits.MAX_SURVEY_POINTS, "survey points"),
    ):
        if count > limit:
            cause = f"hold {count:,} {what}; a project's limit is {limit:,}"
            raise errors.DesignError([errors.problem(document, ("pipelines",), cause)])


def parse(document: dict[str, Any]) -> DesignFile:
    try:
        return DesignFile.model_validate(document)
    except ValidationError as error:
        if error.error_count() > _MOST_FAULTS:
            raise BadInput(f"The design file has {error.error_count():,} faults, too many to list.") from None
        if nulls := errors.nulls_to_leave_out(error):
            return parse(_without(document, nulls))
        raise errors.from_validation(document, error) from None


def to_document(file: DesignFile) -> dict[str, Any]:
    """Plain JSON values in the schema's order, with defaults left out."""
    document = _tidy(file.model_dump(mode="json", by_alias=True, exclude_defaults=True))
    for pipeline in document.get("pipelines", ()):
        for segment in pipeline["segments"]:
            for fitting in segment.get("fittings", ()):
                fitting.setdefault("count", 1)
    return document


def write(file: DesignFile) -> bytes:
    text = json.dumps(to_document(file), indent=2, ensure_ascii=False, allow_nan=False)
    return (_PAIR.sub(r"[\1, \2]", text) + "\n").encode()


def _without(document: dict[str, Any], paths: list[errors.Path]) -> dict[str, Any]:
    document = deepcopy(document)
    for *steps, key in paths:
        part: Any = reduce(getitem, steps, document)  # type: ignore[arg-type]
        del part[key]
    return document


def _decode(content: bytes) -> str:
    encoding = json.detect_encoding(content)
    for each in (encoding, "cp1252") if encoding == "utf-8" else (encoding,):
        try:
            return content.decode(each)
        except UnicodeDecodeError:
            continue
    raise BadInput("This is not a Gradeline design file: it is not text, or it is cut off.")


def _no_twin_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > _MOST_KEYS:
        raise BadInput(f"The design file has an object with {len(pairs):,} keys, far more than any part has.")
    found: dict[str, Any] = {}
    for key, value in pairs:
        if key in found:
            name = dict(pairs).get("name")
            place = f" in {name[:120]!r}" if isinstance(name, str) else ""
            raise BadInput(f"The design file gives the key {key[:60]!r} twice{place}; keep one.")
        found[key] = value
    return found


def _tidy(value: Any) -> Any:
    """430.0 as 430, so that a file reads as it was typed."""
    if isinstance(value, dict):
        return {key: _tidy(each) for key, each in value.items()}
    if isinstance(value, list):
        return [_tidy(each) for each in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value
