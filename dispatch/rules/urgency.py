"""The one order of alerts, on every screen and on the command line."""

import math
from collections.abc import Iterable
from datetime import datetime
from typing import Protocol, TypeVar


class _Incident(Protocol):
    @property
    def priority(self) -> int: ...


class _Alert(Protocol):
    @property
    def pk(self) -> int: ...
    @property
    def urgency(self) -> int: ...
    @property
    def due_at(self) -> datetime: ...
    @property
    def incident(self) -> _Incident | None: ...


Alert = TypeVar("Alert", bound=_Alert)


def most_urgent_first(alerts: Iterable[Alert]) -> list[Alert]:
    """By kind, then the incident's priority, then age. One with no incident is last of its kind.

    The most urgent kind, an emergency, goes by age alone: no crew's matters less than another's.
    """

    def place(alert: Alert) -> tuple[int, float, datetime, int]:
        priority = alert.incident.priority if alert.incident else math.inf
        return alert.urgency, alert.urgency and priority, alert.due_at, alert.pk

    return sorted(alerts, key=place)
