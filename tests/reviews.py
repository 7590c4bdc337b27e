"""A later version's review, for tests of what it does to signed designs."""

from uuid import uuid4

from apps.hydraulics import check_kinds, materials, rows
from apps.hydraulics.checks import rules
from apps.hydraulics.results import WARN, Check
from apps.reference.models import Edition
from apps.reference.models.design import Criterion


def grow_the_review(monkeypatch):
    """One more criterion, one more warning that reads it, and one more line of materials."""
    monkeypatch.setitem(rows.CRITERIA, "frost_depth", rows.Criterion("", "in", 0, 100))
    Criterion.objects.bulk_create([Criterion(criterion="frost_depth", value=30, unit="in", source="A test")])
    Edition.objects.update(stamp=uuid4())
    monkeypatch.setitem(check_kinds.KINDS, "frost", check_kinds.CheckKind("frost", "Frost", "Frost"))

    def frost(review):
        yield Check("frost", WARN, 0, f"Bury it {review.lookup.criterion('frost_depth'):g} in deep.")

    monkeypatch.setattr("apps.hydraulics.checks.RULES", [*rules.RULES, frost])
    blocks, wire = materials._blocks, materials.Item(materials.PIPE, "Tracer wire")
    monkeypatch.setattr(materials, "_blocks", lambda *args: [*blocks(*args), wire])
