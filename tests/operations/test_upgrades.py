"""What each release wrote must open in this version. scripts/snapshot-release adds a release's files."""

import json
from hashlib import sha256
from importlib.metadata import version

import pytest
from django.core.management import call_command

from apps.accounts.models import User
from apps.operations.backup import layout
from apps.projects import attachments
from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.designfile.output import results_document
from apps.projects.designfile.stored import REVIEW_KEYS
from apps.projects.loading import work_out
from apps.projects.models import Project
from apps.signoff.freezing import thaw
from apps.signoff.models import Revision
from tests.designs import DATA
from tests.installations import unpacked

RELEASES = sorted(each.parent for each in (DATA / "releases").glob("*/design.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)

LATER_MIGRATION = """
from django.db import migrations, models

class AddProjectField(migrations.AddField):
    def state_forwards(self, _, state):
        super().state_forwards("projects", state)

    def database_forwards(self, _, *more):
        super().database_forwards("projects", *more)

def fill_in(apps, _):
    apps.get_model("projects", "Project").objects.update(tract=models.F("county"))

class Migration(migrations.Migration):
    dependencies = [("signoff", "__latest__"), ("projects", "__latest__")]
    operations = [
        AddProjectField("project", "tract", models.TextField(null=True)),
        migrations.RunPython(fill_in),
    ]
"""


def test_this_version_has_left_its_files_for_later_ones():
    assert version("gradeline") in [each.name for each in RELEASES]


@each_release
def test_a_releases_backup_opens_whole(release, transactional_db, client):
    then = unpacked((release / "backup.zip").read_bytes())
    call_command("restore", str(release / "backup.zip"))

    for label, model in layout.models_at(layout.applied_migrations()).items():
        kept = {str(pk) for pk in model._base_manager.values_list("pk", flat=True)}
        assert kept >= {str(row[model._meta.pk.attname]) for row in then.get(label, ())}, label
    for record in then["signoff.revision"]:
        revision = Revision.objects.get(pk=record["id"])
        assert revision.fingerprint == record["fingerprint"]
        thaw(revision)  # It raises unless this version gets the results that were signed.
    (approval,) = [each for each in then["signoff.signature"] if each["pdf_id"]]
    pdf = Revision.objects.get(pk=approval["revision_id"]).approved_pdf()
    assert pdf.startswith(b"%PDF") and sha256(pdf).hexdigest() == approval["pdf_id"]

    client.force_login(User.objects.get(username="demo-designer"))
    for project in Project.objects.all():
        for page in (project, *project.pipelines.all(), *project.revisions.all()):
            assert client.get(page.get_absolute_url()).status_code == 200


@each_release
def test_a_releases_design_file_opens_whole_and_gives_the_same_figures(release, people, office):
    content = (release / "design.json").read_bytes()
    calculation = work_out(create_project(io.read(content), office, people.designer)).calculation
    downloaded = json.loads(io.write(attachments.with_data(calculation.sealed_file())))
    released = json.loads(content)
    for table, rows in released.pop("reference").items():
        # A row that differs from today's tables is credited as an override.
        kept = [row | {"source": ""} for row in downloaded["reference"][table]]
        assert all(row | {"source": ""} in kept for row in rows), table
    assert leaves(released).items() <= leaves(downloaded).items()

    now = leaves(json.loads(json.dumps(results_document(calculation))))
    for place, value in leaves(json.loads((release / "results.json").read_bytes())).items():
        if REVIEW_KEYS.intersection(place):
            continue
        if isinstance(value, float):
            assert now[place] == pytest.approx(value, rel=1e-9, abs=1e-9), place
        else:
            assert now[place] == value, place


def leaves(value, place=()):
    if not isinstance(value, dict | list):
        return {place: value}
    parts = value.items() if isinstance(value, dict) else enumerate(value)
    return {where: leaf for key, part in parts for where, leaf in leaves(part, (*place, key)).items()}


@pytest.mark.installation
def test_a_later_version_restores_at_the_backups_state_and_then_migrates_its_rows(
    install, database, tmp_path
):
    migrations = tmp_path / "later/migrations"
    migrations.mkdir(parents=True)
    (migrations / "__init__.py").touch()
    (migrations / "0001_tract.py").write_text(LATER_MIGRATION)
    (tmp_path / "later_settings.py").write_text("from config.settings import *\nINSTALLED_APPS += ['later']")
    later = install(database, PYTHONPATH=str(tmp_path), DJANGO_SETTINGS_MODULE="later_settings")

    later.run("backup", "empty.zip")  # That prepares its database, with the newer tables.
    later.run("restore", RELEASES[0] / "backup.zip")
    projects = later.contents()["projects.project"]
    assert projects and all(each["tract"] == each["county"] != "" for each in projects)
