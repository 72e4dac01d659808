"""From what a calltaker types to a place on the ground."""

from dispatch.geo.addresses.completion import complete
from dispatch.geo.addresses.intersections import cross_streets
from dispatch.geo.addresses.matches import Match, Resolution
from dispatch.geo.addresses.parsing import address_key
from dispatch.geo.addresses.resolving import resolve
from dispatch.geo.addresses.storing import AddressRow, replace_intersections, store_addresses

__all__ = [
    "AddressRow",
    "Match",
    "Resolution",
    "address_key",
    "complete",
    "cross_streets",
    "replace_intersections",
    "resolve",
    "store_addresses",
]
