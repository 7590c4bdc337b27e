"""A design file past a limit is refused before it is taken apart. `scripts/bench` times the refusals."""

import json

import pytest

from apps.common.errors import BadInput
from apps.common.limits import MAX_DESIGN_FILE_BYTES, MAX_UPLOAD_BYTES
from apps.projects import attachments
from apps.projects.designfile import io, limits
from tests.designs import gravity, line, segment


def with_rows(count, **more):
    return json.dumps(line(gravity(), *(segment(f"S {n}", **more) for n in range(count))))


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: with_rows(20, profile=[["a", "b"]] * 50_000), "far more than a project may"),
        (lambda: with_rows(2, profile=[["a", "b"]] * 50_000), "100,000 survey points; a project's limit"),
        (lambda: with_rows(limits.MAX_SEGMENTS + 1), "segments; a project's limit"),
        (lambda: with_rows(1, notes="@").replace('"@"', "[" * 900 + "]" * 900), "nests too deeply"),
        (lambda: with_rows(1, notes="@").replace('"@"', '{"a":' * 900 + "1" + "}" * 900), "nests too deeply"),
        (lambda: with_rows(1, **{f"key{n}": 1 for n in range(5000)}), "keys, far more"),
        (lambda: with_rows(900, fittings=[{"a": 1}] * 40), "too many to list"),
        (lambda: with_rows(1) + " " * MAX_UPLOAD_BYTES, "limit of 20 MB"),
    ],
)
def test_it_is_refused_with_the_limit(make, cause):
    with pytest.raises(BadInput, match=cause):
        io.read(make().encode())


def test_the_largest_download_can_be_uploaded():
    points = [[n + 0.123456789012, 12345.123456789012] for n in range(limits.MAX_SURVEY_POINTS // 1000)]
    design = io.parse(json.loads(with_rows(1000, profile=points, notes="é" * 100)))
    assert len(io.write(design)) + attachments.MAX_TOTAL_BYTES * 4 / 3 < MAX_DESIGN_FILE_BYTES
