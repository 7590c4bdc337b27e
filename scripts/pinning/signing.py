"""Fills a database with the generated designs, each taken to some stage of sign-off."""

import json
from io import BytesIO
from random import Random
from typing import Any
from uuid import uuid4

from django.db.models import F
from PIL import Image
from pypdf import PdfWriter

from apps.accounts.models import Office, Role, User
from apps.hydraulics.findings import findings, verdict
from apps.projects import attachments, filling
from apps.projects.creating import create_project
from apps.projects.designfile import io
from apps.projects.designfile.calculation import Calculation, calculate
from apps.projects.editing import editing, set_archived
from apps.projects.loading import work_out
from apps.projects.models import Project, Segment, SurgeCheck, ThrustBlock
from apps.reference import changes
from apps.reference.live import live_tables
from apps.reference.models.design import Criterion, Price
from apps.signoff import rules, workflow
from apps.signoff.freezing import freeze, thaw
from scripts.pinning.designs import Part, designs

COUNT, SEED = 104, 430
# The steps that lead to each stage. An approval stores a PDF, so few stages have one.
STAGES = {
    "draft": "",
    "designed": "sign",
    "checked": "sign check",
    "approved": "sign check approve",
    "withdrawn": "sign withdraw",
    "returned": "sign check return",
    "signed again": "sign return edit sign",
    "self-checked": "sign self-check",
    "being revised": "sign check approve revise edit",
    "revised": "sign check approve revise edit sign",
    "superseded": "sign check approve revise edit sign check approve",
    "gone back": "sign check approve revise edit sign withdraw go-back",
    "archived": "sign check approve archive",
}
# 25 turns, an odd number, so that sound and faulty designs both reach every stage.
TURNS = [*STAGES, *["designed", "checked"] * 5, "approved", "withdrawn"]
# Each table's value that an uploaded file overrides, and by what factor.
OVERRIDES = {
    "pipes": ("rating_psi", 1.25),
    "materials": ("design_c", 0.9),
    "size_rules": ("design_c", 0.95),
    "fitting_lengths": ("equivalent_length_ft", 2),
    "soil_bearing": ("allowable_bearing_psf", 1.5),
    "temperature_factors": ("derating_factor", 0.9),
    "prices": ("price_usd", 1.1),
}


def fill() -> list[dict[str, Any]]:
    """Returns, for each project, its stage and what this version shows of its draft and its revisions."""
    offices = [
        Office.objects.create(name="Example field office"),
        Office.objects.create(name="One-person office", allows_self_check=True),
    ]
    people = _people(offices)
    projects = []
    for number, design in enumerate(designs(COUNT, SEED)):
        random, stage = Random(f"{SEED}/{number}/rows"), TURNS[number % len(TURNS)]
        if number == COUNT // 2:
            _edit_tables(people["admin"])
        if number % 9 == 4:
            _override_tables(design)
        project = create_project(io.parse(design), offices[stage == "self-checked"], people["designer"])
        _fill_worksheets(project, people["designer"], random)
        if number % 13 == 3:
            _attach(project, people["designer"], random)
        for step in STAGES[stage].split():
            _take(step, project, people)
        projects.append((project, stage))
    return [_record(project, stage) for project, stage in projects]


def _people(offices: list[Office]) -> dict[str, User]:
    people = {}
    for name in ("designer", "checker", "approver", "admin"):
        role = Role.ADMIN if name == "admin" else Role.MEMBER
        people[name] = User.objects.create_user(
            f"kept-{name}", first_name="Example", last_name=name.title(), title="Engineer", role=role
        )
        people[name].offices.set(offices)
    for practice in ("430", "516"):
        people["approver"].authorities.create(practice=practice, job_class=5)
    return people


def _edit_tables(admin: User) -> None:
    """Earlier revisions then hold values that are no longer the live ones, and later ones hold prices."""
    spacing = Criterion.objects.get(criterion="air_vent_spacing")
    before, spacing.value = spacing.values(), 2000
    spacing.save()
    changes.record(spacing, before, admin, "An example of a state's own limit", uuid4())
    prices = [Price(item="concrete", price_usd=185), Price(item="air_vent", price_usd=42.5)]
    for series in ("PVC Sch 40", "PVC Sch 80"):
        for size in (1, 1.25, 1.5, 2, 3, 4):
            prices.append(Price(item="pipe", series=series, nominal_in=size, price_usd=round(0.83 * size, 2)))
    for price in prices:
        price.save()
        changes.record(price, None, admin, "An example price", uuid4())


def _override_tables(design: Part) -> None:
    """As if the file came from a state whose tables differ."""
    design["reference"] = io.to_document(calculate(io.parse(design), live_tables()).sealed_file())[
        "reference"
    ]
    for table, (key, factor) in OVERRIDES.items():
        for row in design["reference"].get(table, ()):
            if key in row:
                row[key] = round(row[key] * factor, 3)


def _fill_worksheets(project: Project, by: User, random: Random) -> None:
    with editing(project, by):
        if random.random() < 0.4 and not project.thrust_blocks.exclude(follows=None).exists():
            ThrustBlock.objects.bulk_create(
                filling.propose_blocks(work_out(project), soil="Silt and clay", cover_ft=3)
            )
        if random.random() < 0.3:
            SurgeCheck.objects.bulk_create(filling.propose_surge_checks(work_out(project)))


def _attach(project: Project, by: User, random: Random) -> None:
    def picture(form: str, width: int = 96) -> bytes:
        Image.linear_gradient("L").resize((width, 64)).save(content := BytesIO(), form)
        return content.getvalue()

    writer = PdfWriter()
    writer.add_blank_page(612, 792)
    writer.write(pdf := BytesIO())
    files = [
        ("Plan map", "plan_map", picture("PNG")),
        ("Pump curve", "pump_curve", picture("JPEG")),
        ("Well report", "well_report", pdf.getvalue()),
        ("Site photo", "other", picture("PNG", 40)),
    ]
    for name, kind, content in random.sample(files, 2):
        attachments.add(project, by, name, kind, content)


def _take(step: str, project: Project, people: dict[str, User]) -> None:
    project.refresh_from_db()
    designer, latest = people["designer"], project.revisions.last()
    match step:
        case "sign":
            frozen = freeze(project)
            reasons = {
                each.key: f"Reason {number}: the owner accepts <this> & will “watch” it."
                for number, each in enumerate(findings(frozen.calculation.results), 1)
            }
            workflow.sign(project, designer, frozen.fingerprint, reasons)
        case "check" | "self-check":
            workflow.check(latest, people["checker"] if step == "check" else designer, latest.fingerprint)
        case "approve":
            workflow.approve(latest, people["approver"], latest.fingerprint)
        case "withdraw":
            workflow.withdraw(latest, designer, "The survey was redone.")
        case "return":
            workflow.send_back(latest, people["checker"], "Measure the main again.")
        case "revise":
            workflow.start_revision(latest, designer)
        case "edit":
            with editing(project, designer):
                Segment.objects.filter(pipeline__project=project).update(length_ft=F("length_ft") + 25)
        case "go-back":
            workflow.go_back(rules.last_approved(project), designer, project.version)
        case "archive":
            set_archived(project, designer, True)
        case _:
            raise ValueError(f"There is no step {step!r}.")


def _record(project: Project, stage: str) -> dict[str, Any]:
    project.refresh_from_db()
    record: dict[str, Any] = {
        "pk": project.pk,
        "name": project.name,
        "stage": stage,
        "status": project.status,
    }
    record["revisions"] = [
        {"number": each.number, "fingerprint": each.fingerprint}
        | _shown(thaw(each), each.design_file, each.results, each.justifications)
        for each in project.revisions.all()
    ]
    if project.status == "draft":
        frozen = freeze(project)
        record["draft"] = _shown(frozen.calculation, frozen.design_file, frozen.results, {})
    return record


def _shown(calculation: Calculation, design: str, results: str, reasons: dict[str, str]) -> dict[str, Any]:
    keys = ("code", "status", "title", "place", "message", "key")
    return {
        "design": json.loads(design),
        "results": json.loads(results),
        "verdict": verdict(calculation.results),
        "findings": [
            {key: getattr(each, key) for key in keys} | {"justification": reasons.get(each.key, "")}
            for each in findings(calculation.results)
        ],
    }
