"""Every address of the site, found from the URL table and filled in with a real project's ids."""

import json
import re
from dataclasses import dataclass
from io import BytesIO
from itertools import product

from django.conf import settings
from django.contrib import admin
from django.contrib.auth.tokens import default_token_generator
from django.urls import URLResolver, get_resolver, reverse
from django.utils.http import urlsafe_base64_encode
from PIL import Image

from apps.accounts.access import Rule
from apps.projects import attachments
from apps.projects.editing import editing
from apps.projects.models import Segment
from apps.reference.book.pages import PAGES
from apps.reference.calculators import CALCULATORS
from apps.signoff import workflow
from apps.worksheets.starters import STARTERS
from tests.signing import advance


@dataclass(frozen=True)
class Address:
    name: str
    arguments: dict
    rule: Rule | None

    @property
    def path(self):
        return reverse(self.name, kwargs=self.arguments)

    @property
    def is_admin(self):
        return self.name.startswith("admin:")

    @property
    def is_of_a_project(self):
        return "pk" in self.arguments and not self.is_admin


def full_project(make_project, people, name="Every kind of row"):
    """A draft with every kind of row, an attachment, something to undo and an approved revision."""
    design = json.loads((settings.FIXTURES_DIR / "examples" / "showcase.json").read_text())
    design["project"]["name"] = name
    project = make_project(design)
    picture = BytesIO()
    Image.new("RGB", (40, 30), "white").save(picture, "PNG")
    attachments.add(project, people.designer, "Plan", "plan_map", picture.getvalue())
    workflow.start_revision(advance(project, people), people.designer)
    with editing(project, people.designer, undo="Changed the temperature."):
        project.pipelines.update(temperature_f=70)
    return project


def routes(resolver=None, namespace="", keys=()):
    """Each route's name, the names of its arguments, and its view."""
    for entry in (resolver or get_resolver()).url_patterns:
        inside = (*keys, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            yield from routes(entry, f"{entry.namespace}:" if entry.namespace else namespace, inside)
        else:
            yield entry.name and namespace + entry.name, inside, entry.callback


def addresses(project, slugs=1):
    """A route with a new kind of argument fails here, until it is given an example.

    `slugs` is how many of the reference tables and calculators to list; None lists them all.
    """
    segment = Segment.objects.filter(pipeline=project.pipelines.first()).first()
    person = project.created_by
    examples = {
        "pk": [project.pk],
        "number": [1],
        "pipeline_id": [segment.pipeline_id],
        "segment_id": [segment.pk],
        "row_id": [segment.pk, project.thrust_blocks.first().pk, project.surge_checks.first().pk],
        "attachment_id": [project.attachments.get().pk],
        "undo_id": [project.undos.last().pk],
        "extension": ["csv", "xlsx", "inp"],
        "sheet": ["friction"],
        "uidb64": [urlsafe_base64_encode(str(person.pk).encode())],
        "token": [default_token_generator.make_token(person)],
        "app_label": ["accounts", "reference"],
    }
    special = {
        "reference:table": {"slug": list(PAGES)[:slugs]},
        "reference:calculator": {"slug": list(CALCULATORS)[:slugs]},
        "worksheets:start": {"key": list(STARTERS)[:slugs]},
        "admin:view_on_site": {"content_type_id": [1], "object_id": [1]},
    }
    found = []
    for name, keys, view in routes():
        # The admin site's unnamed routes only redirect to its named ones.
        if name is None and hasattr(view, "admin_site") | hasattr(view, "model_admin"):
            continue
        known = examples | special.get(name, {}) | _admin_examples(name)
        found += [
            Address(name, dict(zip(keys, values, strict=True)), getattr(view, "access", None))
            for values in product(*(known[key] for key in keys))
        ]
    return found


def _admin_examples(name):
    for model in admin.site._registry:
        if re.match(f"admin:{model._meta.app_label}_{model._meta.model_name}_", name):
            pk = model.objects.values_list("pk", flat=True).first() or 1
            return {"pk": [pk], "object_id": [pk], "extension": ["csv"]}
    return {}
