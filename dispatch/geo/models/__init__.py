from dispatch.geo.models.addresses import Address, Intersection, Street
from dispatch.geo.models.aliases import StreetAlias
from dispatch.geo.models.centerlines import Centerline
from dispatch.geo.models.roads import RoadClosure, RoadNetwork

__all__ = [
    "Address",
    "Centerline",
    "Intersection",
    "RoadClosure",
    "RoadNetwork",
    "Street",
    "StreetAlias",
]
