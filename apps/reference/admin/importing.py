"""Importing a table. The file rides in the preview's form, so no process has to keep it."""

from base64 import b64decode, b64encode
from binascii import Error as NotBase64

from django.http import HttpRequest, HttpResponse

from apps.common.errors import BadInput
from apps.common.tabular import Ambiguous
from apps.reference.admin.pages import confirm, page
from apps.reference.models import TableRow
from apps.reference.spreadsheet import plan_import

LARGEST_MB = 5
MOST_ERRORS_SHOWN = 200


def import_page(request: HttpRequest, model: type[TableRow], back: str) -> HttpResponse:
    title = f"Import {model._meta.verbose_name_plural}"
    context = {
        "back": back,
        "opts": model._meta,
        "fixed_rows": model.fixed_rows,
        "keys": [model.field(n).verbose_name for n in model.key_fields],
    }
    if request.method != "POST":
        return page(request, "import", title, **context)
    try:
        name, content = _file(request)
        decimal = request.POST.get("decimal", "")
        carried = {"name": name, "content": b64encode(content).decode(), "decimal": decimal}
        plan = plan_import(model, content, decimal)
    except Ambiguous as doubt:
        return page(request, "import", title, doubt=doubt, carried=carried, **context)
    except BadInput as error:
        return page(request, "import", title, errors=[str(error)], **context)
    if plan.errors:
        shown, more = plan.errors[:MOST_ERRORS_SHOWN], len(plan.errors[MOST_ERRORS_SHOWN:])
        return page(request, "import", title, errors=shown, more=more, **context)
    return confirm(
        request, f"{title} from {name}", plan.edits, back, plan=plan, carried=carried, opts=model._meta
    )


def _file(request: HttpRequest) -> tuple[str, bytes]:
    most_bytes = LARGEST_MB * 1024 * 1024
    if upload := request.FILES.get("file"):
        name, content = upload.name or "", upload.read(most_bytes + 1)
    else:
        try:
            name, content = request.POST["name"], b64decode(request.POST["content"].encode())
        except (KeyError, NotBase64):
            raise BadInput("Choose a file to import.") from None
    if len(content) > most_bytes:
        raise BadInput(f"The file is larger than the limit of {LARGEST_MB} MB for a table.")
    return name, content
