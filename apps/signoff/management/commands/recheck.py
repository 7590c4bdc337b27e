from typing import Any

from apps.common import commands
from apps.common.errors import BadInput
from apps.hydraulics.findings import findings
from apps.hydraulics.results import FAIL
from apps.hydraulics.text import counted
from apps.projects.models import Project
from apps.reference.live import live_tables
from apps.signoff import news, rules
from apps.signoff.freezing import thaw
from apps.signoff.models import Revision


class Command(commands.Command):
    help = "List the approved designs in force that today's checks would fail."

    def handle(self, *args: Any, **options: Any) -> None:
        in_force = failing = 0
        for project in Project.objects.select_related("office").order_by("office__name", "name", "pk"):
            if (revision := rules.last_approved(project)) is None:
                continue
            in_force += 1
            if lines := _failures(revision, project.office_id):
                failing += 1
                archived = ", archived" if project.archived else ""
                heading = (
                    f"{project.office}: {project.name} (project {project.pk}, revision "
                    f"{revision.number}{archived})"
                )
                self.stdout.write("\n  ".join((heading, *lines)) + "\n\n")
        self.stdout.write(
            f"{failing:,} of {counted(in_force, 'approved design')} in force would fail today's checks."
        )


def _failures(revision: Revision, office_id: int) -> list[str]:
    revision.refresh_from_db(fields=["design_file", "results"])
    try:
        signed = thaw(revision)
        today = news.todays_findings(signed, live_tables(office_id))
    except BadInput as error:
        return [f"It cannot be rechecked. {error}"]
    justified = {each.key for each in findings(signed.results) if each.status == FAIL}
    return [
        f"{each.title} at {each.place} ({'justified when signed' if each.key in justified else 'new'}): "
        f"{each.message}"
        for each in today
        if each.status == FAIL
    ]
