from unittest.mock import patch

import pytest


@pytest.fixture
def quick_pdf():
    """Stands in for the renderer where the PDF is not the subject."""

    def render(calculation, stamp, sheet=None):
        return f"%PDF {calculation.file.project.name} {stamp} {sheet}".encode()

    with patch("apps.reports.package.render_package", side_effect=render) as renderer:
        yield renderer
