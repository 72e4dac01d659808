"""Travel times to past calls, as live dispatch would have had them."""

from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache

from dispatch.geo.models import RoadClosure
from dispatch.geo.roads import Point, Travel
from dispatch.geo.roads.loading import loader
from dispatch.geo.roads.travel import Barrier, as_the_crow_flies

PLACES_KEPT = 2000


class CrowFlights(dict[Point, Travel]):
    """To one call, each worked out when first asked for."""

    def __init__(self, scene: Point) -> None:
        self.scene = scene

    def __missing__(self, station: Point) -> Travel:
        travel = self[station] = as_the_crow_flies(station, self.scene)
        return travel


class Travels:
    def __init__(self, stations: Iterable[Point]) -> None:
        loader.finish()  # A live call would not wait for the roads. A preview can.
        self._router, self._stations = loader.router(), list(set(stations))
        self._closures = list(RoadClosure.objects.order_by("id")) if self._router else []
        self._search = lru_cache(PLACES_KEPT)(self._from_every_station)
        self._flights = lru_cache(1)(CrowFlights)

    def to(self, scene: Point, at: datetime) -> dict[Point, Travel]:
        """By the station's point, around the roads that were closed at the time."""
        if self._router is None:
            return self._flights(scene)
        closed = (
            c for c in self._closures if c.closed_at <= at < min(c.until, c.reopened_at or c.until)
        )
        return self._search(scene, tuple((c.road, c.latitude, c.longitude) for c in closed))

    def _from_every_station(
        self, scene: Point, barriers: tuple[Barrier, ...]
    ) -> dict[Point, Travel]:
        assert self._router
        found = self._router.travel_to(scene, self._stations, barriers)
        return dict(zip(self._stations, found, strict=True))
