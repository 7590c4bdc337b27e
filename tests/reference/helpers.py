"""Using the admin site as its pages do."""

from html import unescape

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from apps.reference.models.pipes import Pipe

NEW_PIPE = {
    "series": "PVC SDR 64",
    "nominal_in": "4",
    "material_code": "1120",
    "material": "PVC",
    "outside_diameter_in": "4.5",
    "min_wall_in": "0.070",
    "inside_diameter_in": "4.36",
    "rating_psi": "63",
    "source": "Maker's sheet",
}


def sch_40(nominal_in=1):
    return Pipe.objects.get(series="PVC Sch 40", nominal_in=nominal_in, material_code="1120")


def url(model, view, *args):
    return reverse(f"admin:reference_{model._meta.model_name}_{view}", args=args)


def text(response):
    return " ".join(unescape(response.content.decode()).split())


def as_drawn(response):
    """What a browser would send from this page's form."""
    values = {field.name: field.value() for field in response.context["adminform"].form}
    return {name: value for name, value in values.items() if value is not None and value is not False}


def submit(client, address, **typed):
    return client.post(address, as_drawn(client.get(address)) | {"reason": "A test"} | typed)


def edit(client, row, **typed):
    return submit(client, url(row, "change", row.pk), **typed)


def add(client, model, **typed):
    return submit(client, url(model, "add"), **typed)


def errors(response):
    return {name: " ".join(each) for name, each in response.context["adminform"].form.errors.items()}


def upload(client, model, content):
    content = content.encode() if isinstance(content, str) else content
    return client.post(url(model, "import"), {"file": SimpleUploadedFile("table.csv", content)})


def confirm(client, preview):
    sent = {"seen": preview.context["seen"], "reason": "A test"} | preview.context.get("carried", {})
    return client.post(preview.wsgi_request.get_full_path(), sent)
