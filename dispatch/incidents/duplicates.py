"""Other incidents at a call's place. They are pointed out, never merged unasked."""

from collections.abc import Iterable

from django.db.models import Q

from dispatch.incidents.models import Incident
from dispatch.incidents.placing import Location
from dispatch.memo.queries import compiled
from dispatch.rules.distance import miles_between

FEET_PER_MILE = 5280
FEWEST_MILES_PER_DEGREE = 68  # of latitude
MOST_EARLIER = 5


def likely_duplicates(place: Location | Incident) -> list[Incident]:
    """The open ones at the same address or close by, newest first."""
    reach = place.jurisdiction.policy.duplicate_feet / FEET_PER_MILE
    others = compiled(Incident).exclude(state=Incident.State.CLOSED)
    if isinstance(place, Incident):
        others = others.exclude(pk=place.pk)
    if here := place.point:
        band = reach / FEWEST_MILES_PER_DEGREE
        in_band = Q(latitude__gte=here[0] - band, latitude__lte=here[0] + band)
        others = others.filter(in_band | Q(latitude=None) | Q(longitude=None))

    def is_near(address: str, north: float | None, east: float | None) -> bool:
        if here and north is not None and east is not None:
            return miles_between(*here, north, east) <= reach
        return bool(address) and address.casefold() == place.address.casefold()

    rows = others.values_list("pk", "address", "latitude", "longitude")
    keys = [row[0] for row in rows if is_near(*row[1:])]
    return list(others.filter(pk__in=keys).select_related("nature").order_by("-id")) if keys else []


def earlier_calls(place: Location, besides: Iterable[Incident] = ()) -> list[Incident]:
    """The last few at this address, read in order from the index `incidents_by_address`."""
    if not place.address:
        return []
    here = Incident.objects.filter(address__iexact=place.address)
    others = here.exclude(pk__in=[incident.pk for incident in besides])
    return list(others.select_related("nature").order_by("-received_at")[:MOST_EARLIER])
