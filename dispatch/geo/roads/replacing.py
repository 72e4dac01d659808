"""What another network would mean for the closures, and how to bring a former one back."""

import json
from typing import NamedTuple
from uuid import UUID

from django.db import connection

from dispatch.geo.addresses import replace_intersections
from dispatch.geo.addresses.names import street_name
from dispatch.geo.models import Address, Centerline, Intersection, RoadClosure, RoadNetwork, Street
from dispatch.geo.roads.snapping import BARRIER_REACH, Snapper


class Former(NamedTuple):
    """All that `store` replaces. With no network, there were still the intersections."""

    arrays: bytes
    details: bytes


def lock() -> UUID | None:
    """The key of the network, which then stays until the transaction ends. Readers carry on."""
    with connection.cursor() as cursor:
        cursor.execute("LOCK TABLE geo_roadnetwork IN EXCLUSIVE MODE")
    return RoadNetwork.objects.values_list("pk", flat=True).first()


def present() -> Former:
    stored = RoadNetwork.objects.first()
    crossings = Intersection.objects.filter(of_centerlines=False)
    details = {
        "row": stored and {"id": str(stored.pk), "stored_at": stored.stored_at.isoformat()},
        "intersections": list(crossings.values_list("street", "cross", "latitude", "longitude")),
    }
    return Former(bytes(stored.arrays) if stored else b"", json.dumps(details).encode())


def restore(former: Former) -> None:
    """Under its old key, so that the import which made it can be taken back in turn."""
    details = json.loads(former.details)
    named = set(Intersection.objects.filter(of_centerlines=False).values_list("street", flat=True))
    RoadNetwork.objects.only("pk").delete()
    if details["row"]:
        RoadNetwork.objects.create(arrays=former.arrays, **details["row"])
    replace_intersections(details["intersections"])
    for table in (Intersection, Address, Centerline):
        named -= set(table.objects.order_by().values_list("street", flat=True).distinct())
    Street.objects.filter(name__in=named).delete()


def stranded_closures(snapper: Snapper | None) -> list[RoadClosure]:
    """Those in force that would bar no road of this network, or perhaps the wrong one."""
    closures = RoadClosure.objects.in_force()
    return [closure for closure in closures if not (snapper and _holds(closure, snapper))]


def _holds(closure: RoadClosure, snapper: Snapper) -> bool:
    near = snapper.around((closure.latitude, closure.longitude), BARRIER_REACH)
    network = snapper.network
    names = {street_name(network.names[way]) for way in network.way[near.segment]}
    return len(names) == 1 or street_name(closure.road) in names
