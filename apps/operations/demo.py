"""Example people, and an example project at each stage of sign-off, in an office of their own."""

from base64 import b32encode
from functools import cache

from django.conf import settings
from django.contrib.auth.hashers import check_password, make_password
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import salted_hmac

from apps.accounts.models import Office, User
from apps.common.errors import BadInput
from apps.common.pdf import pango_problem
from apps.hydraulics.findings import findings
from apps.hydraulics.vocabulary import JOB_CLASSES, PRACTICES
from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.designfile.schema import DesignFile
from apps.projects.models import Project
from apps.signoff import workflow
from apps.signoff.freezing import freeze
from apps.signoff.models import Revision

OFFICE = "Example field office"
PEOPLE = {
    "demo-designer": ("Designer", "Soil Conservation Technician"),
    "demo-checker": ("Checker", "Civil Engineering Technician"),
    "demo-approver": ("Approver", "Area Engineer"),
}
_JUSTIFICATION = "An example of a justification. A real one says why this is acceptable on this site."
_COMMENT = "The drip tape does not get the pressure that it needs. Try Suggest sizes, then sign again."


def password() -> str:
    """It follows from the secret key, so it differs between installations and lasts across restarts."""
    letters = b32encode(salted_hmac("gradeline.demo", "password", algorithm="sha256").digest()).decode()
    return "-".join(letters[start : start + 4] for start in (0, 4, 8)).lower()


def install() -> None:
    """Only once: after that, the examples are their users' to change."""
    if User.objects.filter(username__in=PEOPLE).exists():
        return
    with transaction.atomic():
        designer, checker, approver = _people()
        to_approve = _sign(_project("showcase", designer, ", signed off"), designer)
        workflow.check(to_approve, checker, to_approve.fingerprint)
        checked = _sign(_project("irrigation-main", designer), designer)
        workflow.check(checked, checker, checked.fingerprint)
        _sign(_project("spring-and-troughs", designer), designer)
        workflow.send_back(_sign(_project("drip-that-fails", designer), designer), checker, _COMMENT)
        showcase = _project("showcase", designer)
    if not pango_problem():
        workflow.approve(to_approve, approver, to_approve.fingerprint)
    Project.objects.filter(pk=showcase.pk).update(updated_at=timezone.now())  # So that it heads the list.


def how_to_sign_in(address: str) -> str:
    lines = ["Demo accounts:"]
    opens = cache(lambda stored: check_password(password(), stored))
    for user in User.objects.filter(username__in=PEOPLE).order_by("pk"):
        if not user.is_active:
            lines.append(f"  {user.username:<13}  has been deactivated")
        elif opens(user.password):
            lines.append(f"  {user.username:<13}  password {password()}")
        else:
            lines.append(f"  {user.username:<13}  has another password; see `gradeline changepassword`")
    projects = Project.objects.filter(created_by__username="demo-designer", archived=False)
    if showcase := projects.filter(name=_example("showcase").project.name).order_by("pk").first():
        lines.append(f"Start as demo-designer at {address}{showcase.get_absolute_url()}")
    return "\n".join(lines)


def _people() -> list[User]:
    office, is_new = Office.objects.get_or_create(name=OFFICE)
    if not is_new and office.projects.exists():
        raise BadInput(f"The office “{OFFICE}” holds projects, which the demo accounts would see. Rename it.")
    hashed = make_password(password())
    people = [
        User.objects.create(
            username=username, first_name="Demo", last_name=name, title=title, password=hashed
        )
        for username, (name, title) in PEOPLE.items()
    ]
    office.members.add(*people)
    for practice in PRACTICES:
        people[-1].authorities.create(practice=practice, job_class=max(JOB_CLASSES))
    return people


def _example(name: str) -> DesignFile:
    return io.read((settings.FIXTURES_DIR / "examples" / f"{name}.json").read_bytes())


def _project(example: str, designer: User, suffix: str = "") -> Project:
    document = io.to_document(_example(example))
    document["project"]["name"] += suffix
    return create_project(io.parse(document), designer.offices.get(), designer)


def _sign(project: Project, designer: User) -> Revision:
    frozen = freeze(project)
    reasons = {each.key: _JUSTIFICATION for each in findings(frozen.calculation.results)}
    return workflow.sign(project, designer, frozen.fingerprint, reasons)
