"""Template filters for figures and statuses. They are built in, so templates need not load them."""

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from apps.hydraulics import text

register = template.Library()
for each in (text.fixed, text.plain, text.size, text.station):
    register.filter(each.__name__, each)

STATUS_WORDS = {"pass": ("✓", "OK"), "warn": ("▲", "Warning"), "fail": ("✕", "Fails")}


@register.filter
def status_mark(status: str) -> SafeString:
    """A word and an icon, never colour alone."""
    icon, word = STATUS_WORDS[status]
    return format_html(
        '<span class="status {}"><span aria-hidden="true">{}</span> {}</span>', status, icon, word
    )
