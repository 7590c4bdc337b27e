"""The layout of ordinary forms."""

from typing import Any

from crispy_forms.helper import FormHelper
from crispy_forms.layout import Column, Layout, Row


def side_by_side(*names: str) -> Row:
    return Row(*(Column(name, css_class="col-sm") for name in names))


def helper(*layout: Any) -> FormHelper:
    """The template supplies the form tag, the token and the buttons."""
    made = FormHelper()
    made.form_tag, made.disable_csrf, made.include_media = False, True, False
    made.layout = Layout(*layout)
    return made
