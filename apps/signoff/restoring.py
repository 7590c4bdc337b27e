"""Putting a project's rows back as a revision has them."""

from apps.projects import attachments, creating, notices
from apps.projects.designfile import io
from apps.projects.designfile.calculation import calculate_sealed
from apps.projects.loading import PROJECT_KEYS, design_file, load_rows
from apps.projects.models import Project
from apps.projects.row_kinds import ROW_KINDS
from apps.signoff.models import Revision


def restore_rows(project: Project, revision: Revision) -> None:
    """Call with the project locked, and save it afterwards."""
    signed = io.parse(revision.document)
    calculation = calculate_sealed(signed)
    project.reference_seen = notices.values_as_signed(calculation, project)
    draft = design_file(project, load_rows(project))
    if draft.model_copy(update={"reference": signed.reference}) == signed:
        return
    for key in PROJECT_KEYS:
        setattr(project, key, getattr(signed.project, key))
    for kind in reversed(ROW_KINDS):
        if kind.owner == "project":  # The others go with their owners.
            kind.rows(project.pk).delete()
    project.undos.all().delete()
    creating.create_rows(project, io.to_document(signed), calculation)
    attachments.list_stored(project, signed.attachments)
