"""Where two streets meet, and the cross streets of an address."""

from collections.abc import Iterable
from math import cos, radians

from django.db.models import Q

from dispatch.geo.addresses import interpolation, streets
from dispatch.geo.addresses.matches import (
    Located,
    Match,
    Resolution,
    central,
    clusters,
    meters_between,
)
from dispatch.geo.addresses.names import street_name
from dispatch.geo.addresses.parsing import corner_key, house
from dispatch.geo.models import Address, Intersection, Street

# Two divided roads meet at four points, which are one intersection.
SAME_CORNER_METERS = 120
NEARBY_METERS = 900
COUNTRY_BLOCK_METERS = 3300  # Centerlines have every corner, so a far one is still the next.
METERS_PER_DEGREE = 111_195


def resolve_corner(first: tuple[str, ...], second: tuple[str, ...]) -> Resolution | None:
    ones, others = streets.fitting(first), streets.fitting(second)
    meant = [
        point
        for point in _meetings(ones, others)
        if is_in(point, ones[point.street]) and is_in(point, others[point.cross])
    ]
    if meant:
        return Resolution.among(corner_places(meant))
    near = _meetings({*ones, *streets.resembling(first)}, {*others, *streets.resembling(second)})
    if near:
        doubt = "No intersection is listed as typed. These are close to it."
        return Resolution.offering(corner_places(near), doubt)
    return None


def corner_places(points: Iterable[Intersection]) -> list[Match]:
    """One match for each corner, though a street may change from east to west there."""
    by_stems: dict[tuple[str, str], list[Intersection]] = {}
    for point in points:
        stems = street_name(point.street).stem, street_name(point.cross).stem
        by_stems.setdefault(stems, []).append(point)
    middles = [
        central(corner)
        for alike in by_stems.values()
        for corner in clusters(alike, SAME_CORNER_METERS)
    ]
    return [Match(str(p), p.latitude, p.longitude, corner_key(p.street, p.cross)) for p in middles]


def cross_streets(match: Match) -> str:
    """The nearest street on each side of an address. An intersection has none."""
    if not (typed := house(match.key)):
        return ""
    own = street_name(" ".join(typed.words))
    same_road = Street.objects.filter(stem=own.stem, kind=own.kind).values("name")
    in_reach = _near(match) | Q(_near(match, COUNTRY_BLOCK_METERS), of_centerlines=True)
    nearby = Intersection.objects.filter(in_reach, street__in=same_road)
    points = sorted(
        nearby.exclude(cross__in=same_road), key=lambda p: (meters_between(match, p), p.cross)
    )
    if not points:
        return ""
    first = points[0]
    beyond = (
        point.cross
        for point in points
        if street_name(point.cross).stem != street_name(first.cross).stem
        and _is_between(match, first, point)
    )
    return " and ".join(filter(None, (first.cross, next(beyond, ""))))


def _is_between(place: Located, one: Located, other: Located) -> bool:
    """Whether the place is beside the line from one to the other, however far it is set back."""
    to_one, to_other = meters_between(place, one), meters_between(place, other)
    return to_other**2 <= to_one**2 + meters_between(one, other) ** 2


def _meetings(ones: Iterable[str], others: Iterable[str]) -> list[Intersection]:
    points = Intersection.objects.filter(street__in=list(ones), cross__in=list(others))
    return list(points.order_by("street", "cross", "latitude", "longitude"))


def is_in(point: Intersection, rests: set[str]) -> bool:
    """Roads carry no city, so a typed one is checked against the addresses near the corner."""
    if streets.is_in("", rests):
        return True
    nearby = Address.objects.filter(_near(point), street__in=(point.street, point.cross))
    cities = {*nearby.values_list("city", flat=True).distinct(), *interpolation.towns_at(point)}
    return any(streets.is_in(city, rests) for city in cities)


def _near(place: Located, meters: float = NEARBY_METERS) -> Q:
    north = meters / METERS_PER_DEGREE
    east = north / cos(radians(place.latitude))
    return Q(
        latitude__range=(place.latitude - north, place.latitude + north),
        longitude__range=(place.longitude - east, place.longitude + east),
    )
