"""Suggestions for a location that is still being typed."""

from dispatch.geo.addresses import interpolation, parsing, streets
from dispatch.geo.addresses.houses import places
from dispatch.geo.addresses.intersections import corner_places
from dispatch.geo.addresses.matches import MOST_CHOICES, Match
from dispatch.geo.addresses.resolving import resolve
from dispatch.geo.models import Address, Intersection


def complete(text: str) -> list[Match]:
    """What the text may become; failing that, what it means as it stands, or near misses."""
    if len(text) > parsing.LONGEST:
        return []
    found = [match for cut in parsing.corners(text) for match in _corners(*cut)]
    if (typed := parsing.house(text)) and typed.words:
        listed = _houses(typed)
        found += listed + interpolation.suggested(typed, listed)
    if not found:
        answer = resolve(text)
        found = [answer.match] if answer.match else answer.choices
    return list(dict.fromkeys(found))[:MOST_CHOICES]


def _houses(typed: parsing.House) -> list[Match]:
    numbers = (typed.number, typed.number + 99 * typed.is_block)
    points = Address.objects.filter(number__range=numbers)
    begun = streets.starting(typed.words).values("name")
    names = points.filter(street__in=begun).order_by("street").values_list("street", flat=True)
    first = list(names.distinct()[:MOST_CHOICES])
    return places(typed, points.filter(street__in=first).order_by("-city", "latitude", "longitude"))


def _corners(first: tuple[str, ...], second: tuple[str, ...]) -> list[Match]:
    ones = [name for name, rests in streets.fitting(first).items() if "" in rests]
    points = Intersection.objects.filter(
        street__in=ones, cross__in=streets.starting(second).values("name")
    )
    return corner_places(points.order_by("street", "cross", "latitude", "longitude")[:200])
