"""What a signature freezes, and that it stays frozen."""

import json
from hashlib import sha256

import pytest

from apps.projects.designfile.output import results_document
from apps.projects.loading import work_out
from apps.signoff.freezing import thaw
from tests.designs import EXAMPLES, example
from tests.signing import advance


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_revision_gives_the_results_that_its_designer_saw_without_any_table(make_project, people, name):
    design = example(name)
    design["project"] |= {"practice": "430", "job_class": 2}
    project = make_project(design)
    shown = results_document(work_out(project).calculation)
    revision = advance(project, people)
    assert json.loads(revision.results) == shown == results_document(thaw(revision))
    assert results_document(work_out(project).calculation) == shown
    assert (
        revision.fingerprint == sha256(revision.design_file.encode() + revision.results.encode()).hexdigest()
    )
    assert revision.approved_pdf().startswith(b"%PDF")
