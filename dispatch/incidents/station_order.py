"""Dispatch by box: a zone's stations are due in its fixed order, and then the closest."""

from collections.abc import Iterable, Sequence

from django.db.models.functions import Coalesce

from dispatch.incidents.models import UnitState
from dispatch.region.models import Zone
from dispatch.rules.selection import Candidate


def turns(zones: Iterable[Zone]) -> dict[str, int]:
    """By station code, from the first zone that has an order. An unlisted station's turn is 0."""
    order: Sequence[str] = next((zone.station_order for zone in zones if zone.station_order), ())
    return {code: place - len(order) for place, code in enumerate(order)}


def in_station_order(fleet: list[Candidate], zones: Iterable[Zone]) -> list[Candidate]:
    """A unit that has moved up takes the turn of the station that it covers."""
    if not (due := turns(zones)):
        return fleet
    station = Coalesce("moved_to__code", "unit__station__code")
    stations = dict(UnitState.objects.values_list("unit__code", station))
    return [unit._replace(turn=due.get(stations.get(unit.unit, ""), 0)) for unit in fleet]
