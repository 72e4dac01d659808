from datetime import UTC, datetime

from django.template import Context, Template
from django.utils import timezone


def test_any_page_writes_a_time_on_the_24_hour_clock():
    at = datetime(2026, 3, 2, 1, 5, tzinfo=UTC)
    with timezone.override("America/Phoenix"):
        shown = Template("{{ at }}, {{ at|time }}").render(Context({"at": at}))
    assert shown == "2026-03-01 18:05, 18:05"
