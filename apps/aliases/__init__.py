"""Keeps every released name importable at its old path.

Each TOML file here is named for the app that the old paths were in, and has two tables:

    [modules]   "old.module" = "new.module"               a whole module or package that moved
    [names]     "old.module.name" = "new.module.name"     one function, class or constant

Nothing in Gradeline itself imports an old path.
"""

import sys
import tomllib
from collections.abc import Mapping, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import ModuleType
from typing import Any


def install() -> None:
    """Put the aliases ahead of Python's own search for modules."""
    modules: dict[str, str] = {}
    names: dict[str, dict[str, str]] = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        tables = tomllib.loads(path.read_text(encoding="utf-8"))
        modules |= tables.get("modules", {})
        for old, new in tables.get("names", {}).items():
            module, name = old.rsplit(".", 1)
            names.setdefault(module, {})[name] = new
    sys.meta_path.insert(0, _Finder(modules, names))


class _Finder(MetaPathFinder):
    def __init__(self, modules: Mapping[str, str], names: Mapping[str, Mapping[str, str]]) -> None:
        self.modules, self.names = modules, names

    def find_spec(
        self, fullname: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not fullname.startswith("apps."):
            return None
        for old, new in self.modules.items():
            if fullname == old or fullname.startswith(old + "."):
                return ModuleSpec(fullname, _MovedModule(new + fullname.removeprefix(old)))
        if fullname not in self.names:
            return None
        spec = PathFinder.find_spec(fullname, path)
        if spec is None or spec.origin is None:
            return ModuleSpec(fullname, _RemovedModule(self.names[fullname]))
        spec.loader = _ModuleWithAliases(fullname, spec.origin, self.names[fullname])
        return spec


class _MovedModule(Loader):
    """Gives the very module that is at the new path, so that its classes are the same under both."""

    def __init__(self, new: str) -> None:
        self.new = new

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self.new)


class _RemovedModule(Loader):
    """Stands in for a module whose names have gone to several others."""

    def __init__(self, moved: Mapping[str, str]) -> None:
        self.moved = moved

    def exec_module(self, module: ModuleType) -> None:
        _forward(module, self.moved)


class _ModuleWithAliases(SourceFileLoader):
    """Loads a module that is still there, and that some names have left."""

    def __init__(self, fullname: str, path: str, moved: Mapping[str, str]) -> None:
        super().__init__(fullname, path)
        self.moved = moved

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _forward(module, self.moved)


def _forward(module: ModuleType, moved: Mapping[str, str]) -> None:
    def find(name: str) -> Any:
        if name not in moved:
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
        new_module, new_name = moved[name].rsplit(".", 1)
        return getattr(import_module(new_module), new_name)

    vars(module)["__getattr__"] = find
