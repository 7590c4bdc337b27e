"""What backups and faults are tested on. It runs in an installation's own process."""

import io
import json
from pathlib import Path
from uuid import uuid4

from django.core.management import call_command
from django.test import Client
from PIL import Image

from apps.accounts.models import Office, Role, User
from apps.common import database
from apps.operations import demo
from apps.projects import attachments
from apps.projects.creating import create_project
from apps.projects.designfile import io as design_io
from apps.projects.designfile.output import results_document
from apps.projects.editing import editing
from apps.projects.loading import work_out
from apps.projects.models import Project
from apps.reference import changes
from apps.reference.models.design import Price
from apps.signoff import workflow
from tests.designs import gravity, line, outlet, segment
from tests.signing import sign


def fill():
    database.prepare()
    demo.install()
    designer = User.objects.get(username="demo-designer")
    admin = User.objects.create_user("demo-admin", first_name="Démo", last_name="O’Admin", role=Role.ADMIN)
    admin.offices.set(designer.offices.all())

    price = Price(
        office=designer.offices.get(), item="pipe", series="PVC Sch 40", nominal_in=2, price_usd=1.37
    )
    price.save()
    changes.record(price, None, admin, "An example price", uuid4())

    # An approved design whose second revision, with a plan map, waits to be checked.
    approved = Project.objects.get(status="approved")
    workflow.start_revision(approved.revisions.get(), designer)
    picture = io.BytesIO()
    Image.linear_gradient("L").save(picture, "PNG")
    for project in (approved, Project.objects.latest("pk")):
        attachments.add(project, designer, "Plan map", "plan_map", picture.getvalue())
    sign(approved, designer)
    with editing(project, designer, undo="Deleted a surge check."):
        project.surge_checks.last().delete()


def snapshot(folder):
    """What scripts/snapshot-release keeps."""
    fill()
    call_command("backup", f"{folder}/backup.zip")
    calculation = work_out(Project.objects.latest("pk")).calculation
    results = json.dumps(results_document(calculation), indent=1, ensure_ascii=False)
    Path(folder, "results.json").write_text(results + "\n", encoding="utf-8")
    Path(folder, "design.json").write_bytes(design_io.write(attachments.with_data(calculation.sealed_file())))


def busy_office(drafts, to_approve):
    """Prints, as JSON: drafts' worksheets with a row of each, checked revisions, and two sessions."""
    database.prepare()
    office = Office.objects.create(name="Elkins Field Office")
    designer, checker, approver = (office.members.create(username=name) for name in ("d", "c", "a"))
    approver.authorities.create(practice="430", job_class=5)

    def project(number):
        design = line(gravity(), segment(length_ft=1000 - number, outlet=outlet()))
        return create_project(design_io.parse(design), office, designer)

    def session(user):
        client = Client()
        client.force_login(user)
        return client.session.session_key

    pipelines = [project(number).pipelines.get() for number in range(drafts)]
    revisions = [sign(project(number), designer) for number in range(to_approve)]
    for revision in revisions:
        workflow.check(revision, checker, revision.fingerprint)
    work = {
        "worksheets": [(each.get_absolute_url(), str(each.segments.get().pk)) for each in pipelines],
        "checked": [(each.get_absolute_url(), each.fingerprint) for each in revisions],
        "sessions": {"designer": session(designer), "approver": session(approver)},
    }
    print(json.dumps(work))
