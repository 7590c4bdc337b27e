"""A review that grows leaves every revision of a release as it was signed."""

import pytest

from tests.releases.as_signed import assert_as_signed
from tests.releases.kept import REVISIONS
from tests.reviews import grow_the_review


@pytest.mark.slow
def test_every_kept_revision_verifies_and_prints_as_signed_after_the_review_grows(
    kept_office, client, monkeypatch
):
    grow_the_review(monkeypatch)
    for kept in REVISIONS:
        assert_as_signed(kept, client)
