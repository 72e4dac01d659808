"""Roads and travel time. numpy and scipy load only once there are roads."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from django.db import connection, transaction

from dispatch.geo.models import RoadClosure, RoadNetwork
from dispatch.geo.roads.loading import loader
from dispatch.geo.roads.travel import Barrier, Travel, as_the_crow_flies
from dispatch.geo.roads.ways import Point, Restriction, Way

if TYPE_CHECKING:
    from dispatch.geo.roads.network import Floats, Network, Polyline

__all__ = [
    "Point",
    "Restriction",
    "Travel",
    "Way",
    "barriers",
    "build",
    "current",
    "lines_within",
    "load_ahead",
    "seconds_from",
    "store",
    "travel_to",
]


def build(ways: Iterable[Way], restrictions: Iterable[Restriction] = ()) -> "Network":
    from dispatch.geo.roads import building

    return building.build(ways, restrictions)


def store(network: "Network") -> None:
    """Replace the network and its intersections."""
    from dispatch.geo.addresses import replace_intersections
    from dispatch.geo.roads.routing import Router

    router, arrays = Router(network), network.to_bytes()
    with transaction.atomic(), connection.cursor() as cursor:
        # Two imports take turns; readers are not held up.
        cursor.execute("LOCK TABLE geo_roadnetwork IN EXCLUSIVE MODE")
        RoadNetwork.objects.only("pk").delete()
        stored = RoadNetwork.objects.create(arrays=arrays)
        replace_intersections(network.intersections)
    loader.adopt(stored.pk, router)


def load_ahead() -> None:
    """Start on a new network in the background, so that no recommendation has to wait for it."""
    loader.notice()


def current() -> "Network | None":
    router = loader.router()
    return router.network if router else None


def barriers() -> list[Barrier]:
    return list(RoadClosure.objects.in_force().values_list("road", "latitude", "longitude"))


def travel_to(point: Point, origins: Sequence[Point], *, closures: bool = True) -> list[Travel]:
    """The drive from each origin, out of one search."""
    if origins and (router := loader.router()):
        return router.travel_to(point, origins, barriers() if closures else ())
    return [as_the_crow_flies(origin, point) for origin in origins]


def seconds_from(
    origins: Sequence[Point], points: Sequence[Point], limit: float, *, closures: bool = True
) -> "Floats":
    """A row for each origin and a column for each point. A drive over `limit` is infinite."""
    from dispatch.geo.roads.estimates import estimates

    if router := loader.router():
        seconds = router.seconds_from(origins, points, limit, barriers() if closures else ())
    else:
        _miles, seconds = estimates(origins, points)
    seconds[seconds > limit] = float("inf")
    return seconds


def lines_within(bounds: tuple[float, float, float, float], zoom: float) -> "list[Polyline]":
    """The roads to draw within west, south, east and north, the largest first."""
    network = current()
    return network.lines_within(bounds, zoom) if network else []
