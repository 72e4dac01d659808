"""The phone system's row of the Connections page."""

from collections.abc import Iterator

from django.urls import reverse

from dispatch.connections.health import Connection, Health
from dispatch.incidents.models import OfferedCall

# How many calls are searched for the last error.
RECENT = 50


def connections() -> Iterator[Connection]:
    """Silence is no fault: a quiet night looks the same."""
    if not (recent := list(OfferedCall.objects.defer("fixes").order_by("-id")[:RECENT])):
        return
    unread = next((call for call in recent if call.problem), None)
    yield Connection(
        key="phone",
        kind="911",
        name="Calls from the phone system",
        health=Health.FAILING if recent[0].problem else Health.WORKING,
        last_success=max(call.updated_at for call in recent),
        last_error=unread.problem if unread else "",
        last_error_at=unread.updated_at if unread else None,
        url=reverse("phone-calls"),
    )
