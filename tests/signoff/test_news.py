"""What today's review would add to a signed revision is shown beside it, and listed by `recheck`."""

import io

from django.core.management import call_command
from pypdf import PdfReader

from apps.hydraulics.checks import rules
from apps.hydraulics.findings import findings
from apps.projects.loading import work_out
from apps.signoff import workflow
from apps.signoff.models import Revision
from tests.designs import line, outlet, pressure, segment
from tests.hydraulics.test_unsafe_designs import unsafe
from tests.releases.as_signed import page_text
from tests.reviews import grow_the_review
from tests.signing import advance


def test_a_new_warning_is_news_on_a_signed_design_and_does_not_block_its_approval(
    make_project, people, designer_client, monkeypatch
):
    project = make_project(line(pressure(), segment(outlet=outlet())))
    revision = advance(project, people, "checked")
    assert "New since" not in page_text(designer_client, "signoff:page", project.pk)
    grow_the_review(monkeypatch)
    shown = page_text(designer_client, "signoff:page", project.pk)
    assert "The design passes every check." in shown and "New since this was signed" in shown
    assert "Bury it 30 in deep." in shown
    workflow.approve(revision, people.approver, revision.fingerprint)
    reader = PdfReader(io.BytesIO(Revision.objects.get().approved_pdf()))
    printed = " ".join(page.extract_text() for page in reader.pages)
    assert "Least margins" in printed and "Bury it" not in printed and "Tracer wire" not in printed
    assert reader.attachments["design.json"] == [revision.design_file.encode()]
    draft = work_out(make_project(line(pressure(), segment(outlet=outlet())))).calculation
    assert [each.code for each in findings(draft.results)] == ["frost"]
    assert "Tracer wire" in [item.description for item in draft.materials.items]


def test_recheck_lists_the_approved_designs_that_would_fail_today(make_project, people, monkeypatch):
    advance(make_project(line(pressure(), segment(outlet=outlet()))), people)
    advance(make_project(unsafe("pump-runs-too-fast")), people, "checked")
    with monkeypatch.context() as earlier:
        earlier.setattr(
            "apps.hydraulics.checks.RULES", [each for each in rules.RULES if each.__name__ != "pump_runout"]
        )
        advance(make_project(unsafe("pump-overdraws-well")), people)
    call_command("recheck", stdout=(out := io.StringIO()))
    heading, failure, *_, total = out.getvalue().splitlines()
    assert heading.startswith("Elkins Field Office: Pump overdraws well (project ")
    assert failure.startswith("  Pump run-out at Well line, Drop pipe (new): ") and "23.0 gpm" in failure
    assert total == "1 of 2 approved designs in force would fail today's checks."
