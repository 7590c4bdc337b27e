"""A program written against release 1.0.0 keeps working. What moves leaves an alias in apps/aliases."""

import inspect

import pytest

from scripts.pinning import interface
from tests.releases.kept import INTERFACE


def test_every_route_keeps_its_name_and_pattern():
    assert set(INTERFACE["routes"]) - set(interface.routes()) == set()


def test_every_design_file_key_and_choice_is_still_read():
    assert set(INTERFACE["design_file_keys"]) - set(interface.design_file_keys()) == set()


@pytest.mark.parametrize("command", INTERFACE["commands"])
def test_a_command_takes_its_old_arguments(command):
    released, today = INTERFACE["commands"][command], interface.commands()[command]
    for flag, then in released.items():
        now = today[flag]
        assert (now["dest"], now["takes_value"]) == (then["dest"], then["takes_value"]), flag
        assert then["required"] or not now["required"], flag
        assert not now["choices"] or set() < set(then["choices"]) <= set(now["choices"]), flag
    assert [flag for flag, now in today.items() if now["required"] and flag not in released] == []


def test_every_public_name_is_at_its_old_path_and_takes_its_old_calls():
    breaks = []
    for module_name, names in INTERFACE["modules"].items():
        try:
            module = interface.load(module_name)
        except ImportError as error:
            breaks.append(f"{module_name}: {error}")
            continue
        for name, released in names.items():
            if hasattr(module, name):
                breaks += [f"{module_name}.{name}{each}" for each in changes(released, getattr(module, name))]
            else:
                breaks.append(f"{module_name}.{name} is gone")
    assert not breaks, "\n".join(breaks)


def changes(released, thing):
    """How a function, class or constant would break a program written for its `released` description."""
    today = interface.describe(thing)
    if isinstance(released, str):
        today = today["()"] if isinstance(today, dict) else today
        return [] if still_serves(released, today) else [f" was {released} and is {today}"]
    if isinstance(today, str):
        return [" is no longer a class"]
    found = []
    for name, then in released.items():
        # It may now be inherited from a library's class.
        now = today.get(name) or (hasattr(thing, name) and interface.describe_member(thing, name))
        if not (now and still_serves(then, now)):
            found.append(f".{name} was {then} and is {now or 'gone'}")
    return found


def still_serves(then, now):
    """Whether every call that bound to the arguments `then` binds to the same names in `now`."""
    if interface.VALUE in (then, now) or then == now:
        return then == now
    old, new = (inspect.signature(eval(f"lambda {each[1:-1]}: None")) for each in (then, now))
    named = [
        each for each in old.parameters.values() if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
    ]
    open_ended = {each.kind for each in old.parameters.values() if each not in named}
    if not open_ended <= {each.kind for each in new.parameters.values()}:
        return False
    required = [each for each in named if each.default is each.empty]
    for given in (required, named):
        for by_place in (("POSITIONAL_ONLY",), ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")):
            args = [each.name for each in given if each.kind.name in by_place]
            try:
                bound = new.bind(*args, **{each.name: each.name for each in given if each.name not in args})
            except TypeError:
                return False
            # Each value is its old name, so one that lands under another name has changed places.
            for name, value in bound.arguments.items():
                if (
                    isinstance(value, str)
                    and value != name
                    and old.parameters[value].kind.name != "POSITIONAL_ONLY"
                ):
                    return False
    return True


@pytest.mark.parametrize(
    ("then", "now", "serves"),
    [
        ("(a, b=...)", "(a, b=..., c=..., *, d=...)", True),
        ("(a, *, b)", "(a, b=...)", True),
        ("(a, /)", "(renamed, /)", True),
        ("(a, b=...)", "(a, c=..., b=...)", False),
        ("(a, b)", "(b, a)", False),
        ("(a)", "(renamed)", False),
        ("(a)", "(a, b)", False),
        ("(a, b=...)", "(a, b)", False),
        ("(a, b=...)", "(a)", False),
        ("(a, b)", "(a, *, b)", False),
        ("(a, **more)", "(a)", False),
        ("value", "(self)", False),
    ],
)
def test_the_comparison_tells_an_addition_from_a_break(then, now, serves):
    assert still_serves(then, now) is serves
