"""The `gradeline` command."""

import difflib
import os
import sys
from importlib.metadata import version

import django
from django.core import management
from django.core.exceptions import ImproperlyConfigured

USAGE = """\
Gradeline designs, checks and prints irrigation and livestock pipelines.

usage: gradeline COMMAND [options]

{commands}

`gradeline COMMAND --help` describes one command.
Django's commands work too; `gradeline help --commands` lists them all."""


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    arguments = sys.argv[1:]
    if arguments in (["--version"], ["version"]):
        print(f"gradeline {version('gradeline')}")
        return
    try:
        django.setup()
    except ImproperlyConfigured as error:
        _refuse(str(error))
    if arguments in ([], ["-h"], ["--help"], ["help"]):
        print(_usage())
        return
    known = [*management.get_commands(), "help"]
    if arguments[0] not in known:
        guess = "".join(
            f" Did you mean {each}?" for each in difflib.get_close_matches(arguments[0], known, 1)
        )
        _refuse(f"Gradeline has no command {arguments[0]!r}.{guess} `gradeline --help` lists the commands.")
    management.execute_from_command_line(["gradeline", *arguments])


def _usage() -> str:
    own = {name: app for name, app in management.get_commands().items() if app.startswith("apps.")}
    lines = []
    for name in sorted(own, key=lambda name: (name != "serve", own[name] == "apps.operations", name)):
        summary = management.load_command_class(own[name], name).help.strip().partition("\n")[0]
        lines.append(f"  {name:<{max(map(len, own))}}  {summary}")
    return USAGE.format(commands="\n".join(lines))


def _refuse(message: str) -> None:
    print(message, file=sys.stderr)
    sys.exit(2)
