"""A review that grows leaves every signed revision as it was, and is shown beside it as news."""

import io
from uuid import uuid4

import pytest
from django.core.management import call_command
from pypdf import PdfReader

from apps.hydraulics import check_kinds, materials, rows
from apps.hydraulics.checks import rules
from apps.hydraulics.findings import findings
from apps.hydraulics.results import WARN, Check
from apps.projects.loading import work_out
from apps.reference.models import Edition
from apps.reference.models.design import Criterion
from apps.signoff import workflow
from apps.signoff.models import Revision
from tests.designs import line, outlet, pressure, segment
from tests.hydraulics.test_unsafe_designs import unsafe
from tests.releases.as_signed import assert_as_signed, page_text
from tests.releases.kept import REVISIONS
from tests.signing import advance


def grow_the_review(monkeypatch):
    """One more criterion, one more warning that reads it, and one more line of materials."""
    monkeypatch.setitem(rows.CRITERIA, "frost_depth", rows.Criterion("", "in", 0, 100))
    Criterion.objects.bulk_create([Criterion(criterion="frost_depth", value=30, unit="in", source="A test")])
    Edition.objects.update(stamp=uuid4())
    monkeypatch.setitem(check_kinds.KINDS, "frost", check_kinds.CheckKind("frost", "Frost", "Frost"))

    def frost(review):
        yield Check("frost", WARN, 0, f"Bury it {review.lookup.criterion('frost_depth'):g} in deep.")

    rules.RULES.append(frost)
    blocks = materials._blocks
    monkeypatch.setattr(
        materials, "_blocks", lambda *args: [*blocks(*args), materials.Item(materials.PIPE, "Tracer wire")]
    )


@pytest.fixture(autouse=True)
def _todays_rules():
    before = rules.RULES.copy()
    yield
    rules.RULES[:] = before


@pytest.mark.slow
def test_every_kept_revision_verifies_and_prints_as_signed_after_the_review_grows(
    kept_office, client, monkeypatch
):
    grow_the_review(monkeypatch)
    for kept in REVISIONS:
        assert_as_signed(kept, client)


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


def test_recheck_lists_the_approved_designs_that_would_fail_today(make_project, people):
    advance(make_project(line(pressure(), segment(outlet=outlet()))), people)
    advance(make_project(unsafe("pump-runs-too-fast")), people, "checked")
    before = rules.RULES.copy()
    rules.RULES[:] = [rule for rule in before if rule.__name__ != "pump_runout"]
    advance(make_project(unsafe("pump-overdraws-well")), people)
    rules.RULES[:] = before
    call_command("recheck", stdout=(out := io.StringIO()))
    heading, failure, *_, total = out.getvalue().splitlines()
    assert heading.startswith("Elkins Field Office: Pump overdraws well (project ")
    assert failure.startswith("  Pump run-out at Well line, Drop pipe (new): ") and "23.0 gpm" in failure
    assert total == "1 of 2 approved designs in force would fail today's checks."
