"""From what the calltaker was told to a point, a jurisdiction and a zone."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from dispatch.region.models import Jurisdiction, Place, Station, Zone
from dispatch.rules.distance import miles_between
from dispatch.rules.errors import Conflict, NotUnderstood

REGION_DEGREES = 1.5  # about 100 miles


@dataclass(frozen=True)
class Whereabouts:
    """What is known of a call's place. Any one of an address, a point or a station will do."""

    address: str = ""
    latitude: float | None = None
    longitude: float | None = None
    station: Station | None = None
    jurisdiction: Jurisdiction | None = None
    zone: Zone | None = None


@dataclass(frozen=True)
class Location:
    """The fields of an incident that say where it is."""

    address: str
    latitude: float | None
    longitude: float | None
    location_verified: bool
    jurisdiction: Jurisdiction
    zone: Zone | None

    @property
    def point(self) -> tuple[float, float] | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude


def locate(told: Whereabouts) -> Location:
    """An unknown address never blocks a call: it stays as typed, and is marked unverified."""
    if (told.latitude is None) != (told.longitude is None):
        raise NotUnderstood("Give both the latitude and the longitude.")
    address, zone = told.address.strip(), told.zone
    jurisdiction = told.jurisdiction or (zone.jurisdiction if zone else None)
    point, verified = None, True
    if told.latitude is not None and told.longitude is not None:
        point = told.latitude, told.longitude
        verified = _in_region(point)
    elif place := _known_place(address):
        point = place.latitude, place.longitude
        address = place.address or place.name
        jurisdiction, zone = jurisdiction or place.jurisdiction, zone or place.zone
    elif station := told.station:
        point, verified = (station.latitude, station.longitude), False
        address = address or f"Near {station}"
        jurisdiction = jurisdiction or station.jurisdiction
    elif address:
        verified = False
    else:
        raise NotUnderstood("A call needs a place: an address, or a latitude and longitude.")
    latitude, longitude = point or (None, None)
    return Location(
        address, latitude, longitude, verified, jurisdiction or jurisdiction_at(point), zone
    )


def _in_region(point: tuple[float, float]) -> bool:
    """False for the usual slips: 0, 0, a lost minus sign, or the two numbers swapped."""
    north, east = point
    return Station.objects.filter(
        latitude__range=(north - REGION_DEGREES, north + REGION_DEGREES),
        longitude__range=(east - REGION_DEGREES, east + REGION_DEGREES),
    ).exists()


def _known_place(text: str) -> Place | None:
    if not text:
        return None
    places = Place.objects.filter(Q(name__iexact=text) | Q(address__iexact=text), retired=False)
    return places.select_related("jurisdiction", "zone").first()


def nearest_station(point: tuple[float, float], **conditions: Any) -> Station | None:
    stations = Station.objects.filter(retired=False, **conditions)
    rows = stations.values_list("latitude", "longitude", "pk")
    nearest = min(rows, key=lambda row: miles_between(*point, row[0], row[1]), default=None)
    return stations.get(pk=nearest[2]) if nearest else None


def jurisdiction_at(point: tuple[float, float] | None) -> Jurisdiction:
    """That of the nearest station; with no point, the region's first.

    An outside agency's station does not count: a guess must not cut a call off from automatic aid.
    """
    in_use = {row.pk: row for row in Jurisdiction.linked() if not row.retired}
    ours = [k for k, row in in_use.items() if row.policy.aid_group == row.lineage[-1].aid_group]
    if point and (station := nearest_station(point, jurisdiction__in=ours)):
        return in_use[station.jurisdiction_id]
    if not ours:
        raise Conflict("There is no jurisdiction yet. Import a region, or add one in the admin.")
    return in_use[ours[0]].lineage[-1]
