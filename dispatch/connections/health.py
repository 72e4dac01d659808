"""How each connection is doing, for the Connections page."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from django.utils.module_loading import import_string

from dispatch.incidents.models import Delivery

# Each is a function of no arguments that yields the `Connection`s of one kind.
KINDS: list[str] = [
    "dispatch.connections.pagers.connections",
    "dispatch.connections.positions.health.connections",
]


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


def of_lane(
    lane: str, kind: str, name: str, *, url: str = "", send_test: Callable[[], object] | None = None
) -> Connection:
    """An outgoing connection, judged by its deliveries."""
    deliveries = Delivery.objects.filter(lane=lane).order_by("-id")
    sent = deliveries.filter(outcome=Delivery.Outcome.SENT).first()
    health = Health.WORKING if sent else Health.UNTRIED
    return Connection(lane, kind, name, health, url=url, send_test=send_test)


def connections() -> Iterator[Connection]:
    for kind in KINDS:
        yield from import_string(kind)()
