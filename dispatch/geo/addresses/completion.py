"""Suggestions for a location that is still being typed."""

from dispatch.geo.addresses import interpolation, parsing, streets
from dispatch.geo.addresses.houses import places
from dispatch.geo.addresses.intersections import corner_places, is_in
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
    points = Address.objects.filter(
        number__range=numbers, prefix__startswith=typed.prefix.rstrip("0")
    )
    begun = streets.starting(typed.words).values("name")
    names = points.filter(street__in=begun).order_by("street").values_list("street", flat=True)
    first = list(names.distinct()[:MOST_CHOICES])
    aliased = streets.starting_alias(typed.words)
    listed = points.filter(street__in=[*first, *aliased]).order_by("-city", "latitude", "longitude")
    meant = (p for p in listed if p.street in first or streets.is_in(p.city, aliased[p.street]))
    return places(typed, meant)


def _corners(first: tuple[str, ...], second: tuple[str, ...]) -> list[Match]:
    ones, aliased = streets.fitting(first), streets.starting_alias(second)
    begun = streets.starting(second).values("name")
    points = Intersection.objects.filter(street__in=list(ones))
    points = points.order_by("street", "cross", "latitude", "longitude")
    by_alias = points.filter(cross__in=list(aliased))[:200]
    found = [
        *points.filter(cross__in=begun)[:200],
        *(p for p in by_alias if is_in(p, aliased[p.cross])),
    ]
    return corner_places(point for point in found if is_in(point, ones[point.street]))
