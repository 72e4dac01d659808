"""House numbers and hundred-blocks."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from dispatch.geo.addresses import interpolation, streets
from dispatch.geo.addresses.matches import Match, Resolution, central, clusters, meters_between
from dispatch.geo.addresses.parsing import House
from dispatch.geo.models import Address

SAME_PLACE_METERS = 50
SAME_SITE_METERS = 400
# An unlisted number is estimated only between listed ones that are this close to it.
NEIGHBOR_NUMBERS = 200
NEIGHBOR_METERS = 1000


def resolve_house(typed: House) -> Resolution | None:
    fitting = streets.fitting(typed.words)
    around = _around(typed, fitting)
    in_city = [point for point in around if streets.is_in(point.city, fitting[point.street])]
    meant = [point for point in in_city if _on_grid(typed, point)]
    listed, estimated = places(typed, meant), _estimates(typed, meant)
    ranged = interpolation.interpolated(typed, fitting, meant)
    estimated = interpolation.apart_from(ranged, estimated)
    # The file may lack the house that was meant, so a street that passes its number also fits.
    rivals = [
        guess
        for guess in estimated
        if all(meters_between(guess, place) > SAME_SITE_METERS for place in listed)
    ]
    if listed or ranged:
        return Resolution.among(listed + ranged + rivals)
    # N123 and S123 are far apart, so with the letter left out a person chooses.
    prefixes = sorted({point.prefix for point in in_city}) if not typed.prefix else []
    if lettered := [m for each in prefixes for m in places(replace(typed, prefix=each), in_city)]:
        return Resolution.offering(lettered, f"{typed.written} is not listed. These numbers are.")
    if typed.prefix.endswith("-"):  # 410-414 may be listed as its two ends.
        ends = (replace(typed, prefix="", number=n) for n in (int(typed.prefix[:-1]), typed.number))
        if either := [place for end in ends for place in places(end, in_city)]:
            return Resolution.offering(either, f"{typed.written} is not listed. These numbers are.")
    others = _around(typed, {*fitting, *streets.resembling(typed.words)})
    others = [point for point in others if _on_grid(typed, point)]
    if offers := estimated + places(typed, others) or _estimates(typed, others):
        return Resolution.offering(offers, "No address is listed as typed. These are close to it.")
    if missed := interpolation.near_misses(typed, fitting):
        return missed
    nearest = sorted(meant, key=lambda point: abs(point.number - typed.number))[:3]
    if nearest:
        offers = [_match(point.house, "", point) for point in nearest]
        return Resolution.offering(offers, f"{typed.written} is not listed. These numbers are.")
    return None


def places(typed: House, points: Iterable[Address]) -> list[Match]:
    """The distinct places, among these points, that have the typed number."""
    by_street = defaultdict(list)
    for point in (each for each in points if _on_grid(typed, each)):
        in_block = typed.is_block and point.number // 100 == typed.number // 100
        if in_block or (point.number, point.suffix) == (typed.number, typed.suffix):
            by_street[point.street].append(point)
    found: list[Match] = []
    for name in sorted(by_street, key=lambda name: (-len(name), name)):
        for site in _sites(by_street[name], typed):
            place = _place(typed, site)
            # One building may be listed both as APACHE BLVD and as E APACHE BLVD.
            if not any(_is_short_for(place, other) for other in found):
                found.append(place)
    return sorted(found, key=lambda place: place.label)


def _on_grid(typed: House, point: Address) -> bool:
    """112-05 is 112-5."""
    return typed.prefix.rstrip("0") == point.prefix.rstrip("0")


def _is_short_for(place: Match, other: Match) -> bool:
    fewer_words = set(place.key.split()) < set(other.key.split())
    return fewer_words and meters_between(place, other) <= SAME_PLACE_METERS


def _around(typed: House, names: Iterable[str]) -> list[Address]:
    numbers = (typed.number - NEIGHBOR_NUMBERS, typed.number + NEIGHBOR_NUMBERS)
    points = Address.objects.filter(street__in=list(names), number__range=numbers)
    return list(points.order_by("street", "number", "-city", "latitude", "longitude"))


def _sites(points: list[Address], typed: House) -> list[list[Address]]:
    sites = []
    for near in clusters(points, NEIGHBOR_METERS if typed.is_block else SAME_SITE_METERS):
        cities = sorted({point.city for point in near} - {""}) or [""]
        sites += [[point for point in near if point.city in (city, "")] for city in cities]
    with_unit = [
        [point for point in site if _bare(point.unit) == _bare(typed.unit)] for site in sites
    ]
    return [own if typed.unit and own else site for own, site in zip(with_unit, sites, strict=True)]


def _bare(unit: str) -> str:
    """4-B is 4B, but building 1's unit 12 is not unit 112."""
    return re.sub(r"(?<!\d)-|-(?!\d)", "", unit)


def _place(typed: House, site: list[Address]) -> Match:
    middle = central(site)
    reach = max(meters_between(middle, point) for point in site)
    caveat = ""
    if typed.is_block:
        caveat = "Placed in the middle of the block's listed addresses."
    elif reach > SAME_PLACE_METERS:
        caveat = f"This address reaches {reach:.0f} m from the point shown. Ask which building."
    city = max(point.city for point in site)
    house = typed.written if typed.is_block else middle.house
    return replace(_match(house, typed.unit, middle, city), caveat=caveat)


def _estimates(typed: House, points: list[Address]) -> list[Match]:
    """Where the number would be, on each street that has listed numbers on both sides of it."""
    number = typed.number + 50 * typed.is_block
    by_street = defaultdict(list)
    for point in points:
        by_street[point.street, point.city].append(point)
    found = []
    for along in by_street.values():
        below = [point for point in along if point.number <= number]
        above = [point for point in along if point.number >= number]
        if not (below and above) or meters_between(below[-1], above[0]) > NEIGHBOR_METERS:
            continue
        low, high = below[-1], above[0]
        share = (number - low.number) / (high.number - low.number or 1)
        found.append(
            replace(
                _match(typed.written, typed.unit, low),
                latitude=round(low.latitude + share * (high.latitude - low.latitude), 6),
                longitude=round(low.longitude + share * (high.longitude - low.longitude), 6),
                caveat=f"Not listed: estimated from {low.house} and {high.house}.",
            )
        )
    return found


def _match(house: str, unit: str, point: Address, city: str = "") -> Match:
    key, city = f"{house} {point.street}", city or point.city
    label = key + (unit and f" #{unit}") + (city and f", {city}")
    return Match(label, point.latitude, point.longitude, key, city)
