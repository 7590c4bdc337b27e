"""Design files to and from bytes."""

import json
import re
from copy import deepcopy
from functools import reduce
from operator import getitem
from typing import Any

from pydantic import ValidationError

from apps.common.errors import BadInput
from apps.common.limits import check_upload_size
from apps.projects.designfile import errors
from apps.projects.designfile.schema import FORMAT, DesignFile

# A survey point or a curve point reads best on one line.
_PAIR = re.compile(r"\[\n\s+(-?[\d.e+-]+),\n\s+(-?[\d.e+-]+)\n\s+\]")


def read(content: bytes) -> DesignFile:
    check_upload_size(content, "The design file")
    text = _decode(content)
    if not text.strip():
        raise BadInput("The design file is empty.")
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
    return parse(document)


def parse(document: dict[str, Any]) -> DesignFile:
    try:
        return DesignFile.model_validate(document)
    except ValidationError as error:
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
