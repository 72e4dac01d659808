"""Other incidents at a call's place. They are pointed out, never merged unasked."""

from collections.abc import Iterable

from django.db.models import Q

from dispatch.geo.addresses.blocks import same_block
from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Location
from dispatch.rules.distance import miles_between

FEET_PER_MILE = 5280
FEWEST_MILES_PER_DEGREE = 68  # of latitude
MOST_EARLIER = 5


def likely_duplicates(place: Location | Incident) -> list[Incident]:
    """The open ones close by or, where a point is in doubt, on the same block. Newest first."""
    if isinstance(place, Incident) and place.scheduled:
        return []
    reach = place.jurisdiction.policy.duplicate_feet / FEET_PER_MILE
    # An emergency that was added to a call for later would get nobody.
    others = Incident.objects.open().filter(merged_into=None, scheduled=False)
    if isinstance(place, Incident):
        others = others.exclude(pk=place.pk)
    # A real call that was added to an exercise would get nobody.
    if isinstance(place, Incident) and place.is_simulated:
        others = others.filter(origin=Incident.Origin.SIMULATED)
    else:
        others = others.exclude(origin=Incident.Origin.SIMULATED)
    here = place.point
    if here and place.location_verified:
        band = reach / FEWEST_MILES_PER_DEGREE
        in_band = Q(latitude__gte=here[0] - band, latitude__lte=here[0] + band)
        unplaced = Q(latitude=None) | Q(longitude=None) | Q(location_verified=False)
        others = others.filter(in_band | unplaced)

    def is_near(address: str, north: float | None, east: float | None, verified: bool) -> bool:
        if here and north is not None and east is not None:
            if miles_between(*here, north, east) <= reach:
                return True
            # An unverified point may be only the nearest station's.
            if verified and place.location_verified:
                return False
        return (place.is_by_box and address == place.address) or same_block(address, place.address)

    rows = others.values_list("pk", "address", "latitude", "longitude", "location_verified")
    keys = [row[0] for row in rows if is_near(*row[1:])]
    return list(others.filter(pk__in=keys).select_related("nature").order_by("-id")) if keys else []


def earlier_calls(place: Location, besides: Iterable[Incident] = ()) -> list[Incident]:
    """The last few at this address, read in order from the index `incidents_by_address`."""
    if not place.address:
        return []
    here = Incident.objects.filter(address__iexact=place.address)
    others = here.exclude(pk__in=[incident.pk for incident in besides])
    return list(others.select_related("nature").order_by("-received_at")[:MOST_EARLIER])


def feet_apart(one: Incident | Location, other: Incident | Location) -> float | None:
    if one.point is None or other.point is None:
        return None
    return miles_between(*one.point, *other.point) * FEET_PER_MILE
