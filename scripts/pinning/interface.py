"""Describes the public interface of whichever Gradeline is imported.

The same functions record a release and describe today's code, so the tests compare like with like.
"""

import ast
import dis
import inspect
import os
import re
from collections.abc import Iterable, Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest.mock import patch

from django.core import management
from django.urls import URLPattern, URLResolver, get_resolver

from apps.projects.designfile.schema import DesignFile

PACKAGES = ("apps", "config")
VALUE = "value"  # a constant, field or property: anything that is read and not called
_ADMIN_APPS = re.compile(r"\(\?P<app_label>([\w|]+)\)")


def routes() -> list[str]:
    """Each route as `name pattern`."""
    return sorted(set(_routes(get_resolver().url_patterns, "", "")))


def _routes(entries: Iterable[URLPattern | URLResolver], namespace: str, prefix: str) -> Iterator[str]:
    for entry in entries:
        pattern = prefix + str(entry.pattern)
        if isinstance(entry, URLResolver):
            inner = f"{namespace}{entry.namespace}:" if entry.namespace else namespace
            yield from _routes(entry.url_patterns, inner, pattern)
            continue
        route = f"{namespace}{entry.name or ''} /{pattern}"
        # The admin lists its apps in one pattern, which a new app would change.
        listed = _ADMIN_APPS.search(route)
        yield from [route.replace(listed[0], app) for app in listed[1].split("|")] if listed else [route]


def commands() -> dict[str, dict[str, Any]]:
    """Gradeline's own commands, each with its arguments by flag, or by place: `#1`."""
    described: dict[str, dict[str, Any]] = {}
    for name, app in sorted(management.get_commands().items()):
        if not app.startswith("apps."):
            continue
        actions = management.load_command_class(app, name).create_parser("gradeline", name)._actions
        positional = [action for action in actions if not action.option_strings]
        described[name] = {
            flag: {
                "dest": action.dest,
                "takes_value": action.nargs != 0,
                "required": action.required,
                "choices": sorted(map(str, action.choices or ())),
            }
            for action in actions
            for flag in action.option_strings or [f"#{positional.index(action) + 1}"]
        }
    return described


def design_file_keys() -> list[str]:
    """Each key as a path, and each of its choices as `path=choice`."""
    schema = DesignFile.model_json_schema(by_alias=True)
    return sorted(set(_schema_keys(schema, schema["$defs"], "")))


def _schema_keys(node: dict[str, Any], definitions: dict[str, Any], path: str) -> Iterator[str]:
    if "$ref" in node:
        node = definitions[node["$ref"].rsplit("/", 1)[1]]
    for variant in (*node.get("anyOf", ()), *node.get("oneOf", ())):
        yield from _schema_keys(variant, definitions, path)
    for choice in [node["const"]] if "const" in node else node.get("enum", ()):
        yield f"{path}={choice}"
    if isinstance(node.get("items"), dict):
        yield from _schema_keys(node["items"], definitions, path)
    for key, child in node.get("properties", {}).items():
        yield f"{path}/{key}"
        yield from _schema_keys(child, definitions, f"{path}/{key}")


def keys_in(value: Any, path: str = "") -> set[str]:
    """The path of every key in a JSON value. Lists add nothing to a path."""
    if isinstance(value, dict):
        paths = {f"{path}/{key}": child for key, child in value.items()}
        return set(paths).union(*(keys_in(child, inner) for inner, child in paths.items()))
    if isinstance(value, list | tuple):
        return set().union(*(keys_in(child, path) for child in value))
    return set()


def modules() -> dict[str, dict[str, Any]]:
    """Each module's public names, as `describe` gives them."""
    described = {}
    for package in PACKAGES:
        folder = Path(import_module(package).__path__[0])
        for path in sorted(folder.rglob("*.py")):
            parts = path.relative_to(folder.parent).with_suffix("").parts
            name = ".".join(parts).removesuffix(".__init__")
            if "._" not in name:
                module = load(name)
                described[name] = {each: describe(getattr(module, each)) for each in _public_names(module)}
    return described


def load(name: str) -> ModuleType:
    """Imports a module. `config.gunicorn` exits unless these two variables are set."""
    needed = {"GRADELINE_SECRET_KEY": "unused", "DATABASE_URL": "unused"} if name == "config.gunicorn" else {}
    with patch.dict(os.environ, needed):
        return import_module(name)


def _public_names(module: ModuleType) -> list[str]:
    """What a module defines or exports. What it imports only for its own use is not its interface."""
    names = set(getattr(module, "__all__", ()))
    statements: list[ast.AST] = list(ast.parse(Path(str(module.__file__)).read_bytes()).body)
    while statements:
        node = statements.pop()
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names |= {each.id for target in targets for each in ast.walk(target) if _is_assigned(each)}
        elif isinstance(node, ast.If):
            statements += node.body + node.orelse
        elif isinstance(node, ast.ImportFrom) and hasattr(module, "__path__"):
            names |= {each.asname or each.name for each in node.names if _is_ours(node.module)}
    return sorted(name for name in names if not name.startswith("_") and hasattr(module, name))


def _is_assigned(node: ast.AST) -> bool:
    return isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)


def _is_ours(module_name: str | None) -> bool:
    return (module_name or "").partition(".")[0] in PACKAGES


def describe(thing: Any) -> str | dict[str, str]:
    """A function's arguments as `(a, b=..., *, c)`, VALUE, or a class's members with itself under "()"."""
    if not inspect.isclass(thing):
        return _arguments(thing)
    members = {"()": _signature(thing)}
    for base in (each for each in thing.__mro__ if _is_ours(each.__module__)):
        for name in (*vars(base), *inspect.get_annotations(base), *_set_by_init(base)):
            if not name.startswith("_"):
                members[name] = describe_member(thing, name)
    return dict(sorted(members.items()))


def describe_member(owner: type, name: str) -> str:
    member = inspect.getattr_static(owner, name, None)
    return _arguments(getattr(owner, name) if isinstance(member, classmethod | staticmethod) else member)


def _set_by_init(owner: type) -> list[str]:
    init = vars(owner).get("__init__")
    steps = dis.get_instructions(init) if inspect.isfunction(init) else ()
    return [step.argval for step in steps if step.opname == "STORE_ATTR"]


def _arguments(thing: Any) -> str:
    if inspect.isfunction(thing) or inspect.ismethod(thing) or hasattr(type(thing), "cache_clear"):
        return _signature(thing)
    return VALUE


class _Default:
    def __repr__(self) -> str:
        return "..."


def _signature(function: Any) -> str:
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception class takes its arguments in C.
        return "(*args)"
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else _Default())
        for each in parameters
    ]
    return str(inspect.Signature(bare))
