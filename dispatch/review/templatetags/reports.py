from collections.abc import Mapping
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils.html import format_html

from dispatch.review.reports.tables import Cell

register = template.Library()


@register.simple_tag
def report_cell(cell: Cell, period: Mapping[str, str]) -> str:
    """A figure, linked to its records. A report may have thousands, so this is no template."""
    value = "–" if cell.value is None else cell.value  # noqa: RUF001
    text = value if isinstance(value, str) else f"{value:,}"
    if cell.behind and cell.value is not None:
        query = urlencode({**period, **cell.behind})
        text = format_html(
            '<a href="{}?{}">{}</a>', reverse("reports", args=["records"]), query, text
        )
    return format_html('<td class="number{}">{}</td>', " missed" if cell.missed else "", text)
