"""How each connection is doing, for the Connections page."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from django.db.models import Count
from django.utils.module_loading import import_string

from dispatch.incidents.models import Delivery

# Each is a function of no arguments that yields the `Connection`s of one kind.
KINDS: list[str] = [
    "dispatch.connections.pagers.connections",
    "dispatch.connections.phones.connections",
    "dispatch.connections.positions.health.connections",
    "dispatch.connections.transports.notices.connections",
    "dispatch.connections.transports.neris.connections",
    "dispatch.connections.phone_system.connections",
]
# How many of a lane's deliveries are searched for its last error.
RECENT = 50


class Health(StrEnum):
    FAILING = "Failing"
    WAITING = "Waiting"
    WORKING = "Working"
    UNTRIED = "Not used yet"


@dataclass(frozen=True)
class Connection:
    key: str  # tells it from every other: its lane, if it has one
    kind: str
    name: str
    health: Health
    last_success: datetime | None = None
    last_error: str = ""
    last_error_at: datetime | None = None
    waiting: int = 0
    url: str = ""  # where it is set up
    send_test: Callable[[], object] | None = None  # queues a delivery with the topic "test"

    @property
    def can_be_tested(self) -> bool:
        """A template that looked at `send_test` would call it."""
        return self.send_test is not None


def of_lane(
    lane: str, kind: str, name: str, *, url: str = "", send_test: Callable[[], object] | None = None
) -> Connection:
    """An outgoing connection, judged by its deliveries."""
    deliveries = Delivery.objects.filter(lane=lane).order_by("-id")
    sent = (
        deliveries.filter(outcome=Delivery.Outcome.SENT).values_list("ended_at", flat=True).first()
    )
    live = deliveries.filter(outcome="").aggregate(count=Count("id"))
    recent = list(deliveries.exclude(tried_at=None).defer("payload", "result")[:RECENT])
    tried = [each for each in recent if each.outcome != Delivery.Outcome.DROPPED]
    failed = next((each for each in tried if each.error), None)
    latest = next((each for each in tried if each.error or each.outcome), None)
    if latest and latest.outcome != Delivery.Outcome.SENT:
        health = Health.FAILING
    elif live["count"]:
        health = Health.WAITING
    else:
        health = Health.WORKING if sent else Health.UNTRIED
    return Connection(
        key=lane,
        kind=kind,
        name=name,
        health=health,
        last_success=sent,
        last_error=failed.error if failed else "",
        last_error_at=failed.failed_at if failed else None,
        waiting=live["count"],
        url=url,
        send_test=send_test,
    )


def connections() -> Iterator[Connection]:
    for kind in KINDS:
        yield from import_string(kind)()
