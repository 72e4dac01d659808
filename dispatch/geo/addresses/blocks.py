"""Hundred-blocks: whether two addresses share one, and which other cities have one."""

from dispatch.geo.addresses.houses import SAME_SITE_METERS
from dispatch.geo.addresses.matches import Match, meters_between
from dispatch.geo.addresses.names import KINDS, Name, agree, street_name
from dispatch.geo.addresses.parsing import address_key, house
from dispatch.geo.models import Address


def same_address(one: str, other: str) -> bool:
    """In any spelling, and whatever the apartment."""
    first, second = (_spelling(address) for address in (one, other))
    return bool(first) and first == second


def same_block(one: str, other: str) -> bool:
    """A direction or a kind of street that was left out agrees with any."""
    first, second = _block(one), _block(other)
    if not first or not second:
        return same_address(one, other)
    (hundreds, a), (other_hundreds, b) = first, second
    ways = ((x, y) for x in _ways(a) for y in _ways(b))
    return hundreds == other_hundreds and any(agree(x, y) for x, y in ways)


def other_cities_with_block(place: Match) -> list[str]:
    if not (block := _block(place.key)):
        return []
    first = block[0] * 100
    points = Address.objects.filter(street=str(block[1]), number__range=(first, first + 99))
    elsewhere = points.exclude(city__in=("", place.city))
    return sorted({p.city for p in elsewhere if meters_between(place, p) > SAME_SITE_METERS})


def _ways(name: Name) -> list[Name]:
    """FOX RUN may be short for FOX RUN RD."""
    if not name.kind or name.kind in KINDS:
        return [name]
    return [name, Name(name.direction, (*name.words, name.kind), "", name.quadrant)]


def _spelling(address: str) -> str:
    key = address_key(address)
    # A street with no number is keyed as it was typed.
    return str(street_name(key)) if key.replace(" ", "").isalnum() and not house(key) else key


def _block(address: str) -> tuple[int, Name] | None:
    typed = house(address_key(address))
    if not typed or not typed.words:
        return None
    return typed.number // 100, street_name(" ".join(typed.words))
