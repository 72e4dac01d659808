"""The row of the Connections page."""

from collections.abc import Iterator

from django.conf import settings
from django.db.models import Max
from django.urls import reverse

from dispatch.connections.health import Connection, Health
from dispatch.incidents.models import UnitState
from dispatch.incidents.tracked import quiet_units
from dispatch.region.trackers import trackers, unknown_trackers


def connections() -> Iterator[Connection]:
    if not (settings.AVL_LISTEN or settings.AVL_OSMAND):
        return
    tracked = trackers().units.values()
    reporting = len(set(tracked) - quiet_units())
    latest = UnitState.objects.filter(unit__in=tracked).aggregate(at=Max("position_at"))["at"]
    health = Health.WORKING if reporting else Health.FAILING if latest else Health.UNTRIED
    error, error_at = "Every tracker is quiet." if health is Health.FAILING else "", None
    if not error and (unknown := unknown_trackers()):
        error, error_at = f"No unit has the tracker {unknown[0]}.", unknown[0].heard_at
    name = f"{reporting} of {len(tracked)} trackers reporting"
    url = reverse("admin:trackers")
    yield Connection(
        "positions", "Vehicle positions", name, health, latest, error, error_at, url=url
    )
