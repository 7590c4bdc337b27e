"""Writes a release's record into the folder that is the first argument. See scripts/pin-release."""

import json
import lzma
import sys
from importlib.metadata import version
from pathlib import Path

import django
from django.core.management import call_command


def main(folder: Path, release: str) -> None:
    if version("gradeline") != release:
        sys.exit(f"Revisions would say that {version('gradeline')} signed them. Install {release} first.")
    django.setup()
    from apps.common import database
    from scripts.pinning import interface, signing

    database.prepare()
    projects = signing.fill()
    results = [revision["results"] for project in projects for revision in project["revisions"]]
    described = {
        "routes": interface.routes(),
        "commands": interface.commands(),
        "design_file_keys": interface.design_file_keys(),
        "result_keys": sorted(interface.keys_in(results)),
        "modules": interface.modules(),
    }
    folder.mkdir()
    call_command("backup", str(folder / "backup.zip"))
    (folder / "projects.json.xz").write_bytes(lzma.compress(json.dumps(projects).encode()))
    (folder / "interface.json").write_text(json.dumps(described, indent=1) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
