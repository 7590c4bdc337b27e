"""A project's attachments: their limits, their storage, and their place in a design file."""

import base64
from collections.abc import Iterable
from hashlib import sha256

from django.db.models import Max, Q
from django.db.models.functions import Length

from apps.accounts.models import Office, User
from apps.common.errors import BadInput
from apps.hydraulics.text import listed
from apps.projects import attachment_pages
from apps.projects.designfile import limits, schema
from apps.projects.designfile.schema import DesignFile
from apps.projects.editing import Edit, editing
from apps.projects.models import Attachment, Project, StoredFile

MAX_ATTACHMENTS = limits.MAX_ATTACHMENTS
# A design file has room for this in base64: see MAX_DESIGN_FILE_MB.
MAX_TOTAL_MB = 12
MAX_TOTAL_BYTES = MAX_TOTAL_MB * 1024 * 1024
EXTENSIONS = {"application/pdf": "pdf", "image/png": "png", "image/jpeg": "jpg"}
_PRINT_IT = "Open it, print it to a new PDF"

Contents = dict[str, bytes]  # by SHA-256


def add(project: Project, by: User, name: str, kind: str, content: bytes) -> Edit:
    """Raises BadInput."""
    check_size(name, len(content))
    drawing = attachment_pages.read(content, name)
    if drawing.lacks:
        raise BadInput(f"“{name}” cannot be attached: {drawing.lacks}. {_PRINT_IT}, and attach that.")
    digest = sha256(content).hexdigest()
    with editing(project, by) as edit:
        held = list(project.attachments.annotate(size_bytes=Length("file__content")))
        if twin := next((each for each in held if each.file_id == digest), None):
            raise BadInput(f"That file is already attached, as “{twin.name}”.")
        if len(held) >= MAX_ATTACHMENTS:
            raise BadInput(f"“{name}” cannot be attached: a project holds up to {MAX_ATTACHMENTS} files.")
        check_size(name, len(content) + sum(each.size_bytes for each in held))
        _store({digest: content})
        last = project.attachments.aggregate(last=Max("position", default=-1))["last"]
        project.attachments.create(
            name=name, kind=kind, media_type=drawing.media_type, file_id=digest, position=last + 1
        )
    return edit


def check_printable(file: DesignFile) -> None:
    """Raises BadInput for a stored attachment that would print blank, as one from a design file may."""
    contents = stored(file)
    for each in file.attachments:
        if each.media_type == "application/pdf" and (
            lacks := attachment_pages.read(contents[each.sha256], each.name).lacks
        ):
            raise BadInput(
                f"“{each.name}” cannot go into the package: {lacks}. {_PRINT_IT}, and attach that instead."
            )


def with_data(file: DesignFile) -> DesignFile:
    """A project's or a revision's own file, with its attachments' bytes in it, to download or copy.

    Never pass an uploaded file: it could name any office's bytes by their hash.
    """
    contents = stored(file)
    filled = [
        each.model_copy(update={"data": base64.b64encode(contents[each.sha256]).decode()})
        for each in file.attachments
    ]
    return file.model_copy(update={"attachments": filled})


def stored(file: DesignFile) -> Contents:
    """The bytes behind a project's or a revision's own file."""
    return _read(StoredFile.objects.filter(pk__in=[each.sha256 for each in file.attachments]))


def carried(file: DesignFile) -> Contents:
    """The bytes that a design file carries in itself, checked. Raises BadInput."""
    contents: Contents = {}
    for each in file.attachments:
        if each.data is None:
            continue
        try:
            content = base64.b64decode("".join(each.data.split()), validate=True)
        except ValueError:
            raise BadInput(f"Attachment “{each.name}”: its data is not base64, or is cut off.") from None
        if sha256(content).hexdigest() != each.sha256:
            raise BadInput(f"Attachment “{each.name}”: its data does not match its sha256.")
        contents[each.sha256] = content
    _check_entries(file, contents)
    return contents


def receive(file: DesignFile, office: Office) -> Contents:
    """The bytes that an uploaded file may have: those it carries, and those that the office holds."""
    contents = carried(file)
    if named := {each.sha256 for each in file.attachments} - contents.keys():
        held = Q(attachments__project__office=office) | Q(revisions__project__office=office)
        allowed = StoredFile.objects.filter(held, pk__in=named).values("pk")
        contents |= _read(StoredFile.objects.filter(pk__in=allowed))
        _check_entries(file, contents)
    return contents


def create_rows(project: Project, file: DesignFile, contents: Contents) -> None:
    _store(contents)
    list_stored(project, [each for each in file.attachments if each.sha256 in contents])


def list_stored(project: Project, entries: Iterable[schema.Attachment]) -> None:
    """Give a project that has none these attachments, whose bytes are stored already."""
    Attachment.objects.bulk_create(
        Attachment(
            project=project,
            position=position,
            name=each.name,
            kind=each.kind,
            media_type=each.media_type,
            file_id=each.sha256,
        )
        for position, each in enumerate(entries)
    )


def left_out(file: DesignFile, project: Project) -> str:
    """What to tell the person who made `project` by uploading `file`; empty if nothing was lost."""
    return missing_note(file, project.attachments.values_list("file_id", flat=True))


def missing_note(file: DesignFile, present: Iterable[str]) -> str:
    hashes = set(present)
    names = [f"“{each.name}”" for each in file.attachments if each.sha256 not in hashes]
    if not names:
        return ""
    verb, them = ("was", "it") if len(names) == 1 else ("were", "them")
    return f"{listed(names)} {verb} left out: the design file names {them} but does not carry {them}."


def _check_entries(file: DesignFile, contents: Contents) -> None:
    entries = [each for each in file.attachments if each.sha256 in contents]
    total_bytes = 0
    for each in entries:
        total_bytes += len(contents[each.sha256])
        check_size(each.name, total_bytes)
    for each in entries:
        found = attachment_pages.read(contents[each.sha256], each.name).media_type
        if found != each.media_type:
            raise BadInput(f"Attachment “{each.name}”: its data is {found}, not {each.media_type}.")


def check_size(name: str, total_bytes: int) -> None:
    if total_bytes > MAX_TOTAL_BYTES:
        raise BadInput(
            f"“{name}” cannot be attached: a project's attachments may total {MAX_TOTAL_MB} MB, and with it "
            f"they come to {total_bytes / 2**20 + 0.0499:.1f} MB. Scan or export it at a lower resolution."
        )


def _store(contents: Contents) -> None:
    files = [StoredFile(sha256=digest, content=content) for digest, content in contents.items()]
    StoredFile.objects.bulk_create(files, ignore_conflicts=True)


def _read(files: Iterable[StoredFile]) -> Contents:
    return {each.sha256: bytes(each.content) for each in files}
