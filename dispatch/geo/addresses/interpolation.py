"""House numbers and hundred-blocks, placed along the ranges of street centerlines."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.db.models import Q, QuerySet

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.geo.addresses import streets
from dispatch.geo.addresses.matches import Match, Resolution, meters_between
from dispatch.geo.addresses.parsing import House
from dispatch.geo.addresses.sides import Position, Side, sides_of
from dispatch.geo.models import Address, Centerline, Intersection

# The two carriageways of a divided road, or two segments that both claim the number between them.
SAME_PLACE_METERS = 150
# A house up a long drive, or the two ends of a block.
SAME_STRETCH_METERS = 1000
# A number in no range is offered only between ranges that are this close to it and to each other.
GAP_NUMBERS = 500
GAP_METERS = 1500
MOST_SUGGESTED_LINES = 100


@cached_until_edit
def has_centerlines() -> bool:
    return Centerline.objects.exists()


def interpolated(typed: House, fitting: streets.Candidates, points: list[Address]) -> list[Match]:
    """Where the ranges put it, except where one of these address points has the number."""
    if typed.prefix or not (fitting and has_centerlines()):  # ranges have no prefixes
        return []
    first, last = _numbers(typed)
    sides = _sides(_reaching(first, last).filter(street__in=list(fitting)))
    meant = [side for side in sides if streets.is_in(side.city, fitting[side.street])]
    listed = [point for point in points if first <= point.number <= last]
    return [
        place
        for place in _places(typed, meant)
        if not any(_is_same(place, _match(typed, p.street, p.city, p, "")) for p in listed)
    ]


def suggested(typed: House, listed: list[Match]) -> list[Match]:
    """On streets whose names are still being typed."""
    if typed.prefix or not has_centerlines():
        return []
    begun = streets.starting(typed.words).values("name")
    lines = _reaching(*_numbers(typed)).filter(street__in=begun)
    aliased = streets.starting_alias(typed.words)
    by_alias = _sides(_reaching(*_numbers(typed)).filter(street__in=list(aliased)))
    sides = _sides(lines[:MOST_SUGGESTED_LINES])
    sides += [s for s in by_alias if s not in sides and streets.is_in(s.city, aliased[s.street])]
    return apart_from(listed, _places(typed, sides))


def apart_from(better: list[Match], places: list[Match]) -> list[Match]:
    return [place for place in places if not any(_is_same(place, other) for other in better)]


def near_misses(typed: House, fitting: streets.Candidates) -> Resolution | None:
    """Only choices, for a number that is in no range of the street as it was typed."""
    if typed.prefix or not has_centerlines():
        return None
    own = _sides(Centerline.objects.filter(street__in=list(fitting)).order_by("street", "id"))
    meant = [side for side in own if streets.is_in(side.city, fitting[side.street])]
    alike = _reaching(*_numbers(typed)).filter(street__in=streets.resembling(typed.words))
    by_street = defaultdict(list)
    for side in meant:
        by_street[side.street].append(side)
    gaps = [gap for sides in by_street.values() if (gap := _in_gap(typed, sides))]
    ends = [] if gaps else [_nearest(typed, sides) for sides in by_street.values()]
    if offers := gaps + _places(typed, [*own, *_sides(alike)]) + ends:
        doubt = f"{typed.written} is in no range of the street as typed. These are close to it."
        return Resolution.offering(offers, doubt)
    return None


def towns_at(corner: Intersection) -> set[str]:
    """The towns on either side of the streets that meet there."""
    if not has_centerlines():
        return set()
    return {
        town
        for line in Centerline.objects.filter(street__in=(corner.street, corner.cross))
        if any(meters_between(corner, Position(*at)) <= SAME_PLACE_METERS for at in line.points)
        for town in (line.left_city, line.right_city)
    }


def _numbers(typed: House) -> tuple[int, int]:
    return typed.number, typed.number + 99 * typed.is_block


def _reaching(first: int, last: int) -> QuerySet[Centerline]:
    overlaps = Q()
    for side in ("left", "right"):
        for low, high in (("from", "to"), ("to", "from")):
            ends = Q(**{f"{side}_{low}__lte": last, f"{side}_{high}__gte": first})
            overlaps |= ends & ~Q(**{f"{side}_parity": ""})
    return Centerline.objects.filter(overlaps).order_by("street", "id")


def _sides(lines: Iterable[Centerline]) -> list[Side]:
    return [side for line in lines for side in sides_of(line)]


def _places(typed: House, sides: Iterable[Side]) -> list[Match]:
    first, last = _numbers(typed)
    reach = SAME_STRETCH_METERS if typed.is_block else SAME_PLACE_METERS
    stretches: list[list[tuple[Side, Position]]] = []
    for side in sorted(sides, key=lambda side: (side.street, not side.city, side.numbers.start)):
        if not (held := side.among(first, last)):
            continue
        at = side.position(held[len(held) // 2])
        for stretch in stretches:
            other = stretch[0][0]
            alike = side.street == other.street and side.city in (other.city, "")
            if alike and any(meters_between(at, each) <= reach for _, each in stretch):
                stretch.append((side, at))
                break
        else:
            stretches.append([(side, at)])
    place = _block if typed.is_block else _house
    return [place(typed, [side for side, _ in stretch]) for stretch in stretches]


def _house(typed: House, sides: Sequence[Side]) -> Match:
    side = min(sides, key=lambda side: (side.parity == Centerline.Parity.BOTH, len(side.numbers)))
    twins = [each for each in sides if each.line == side.line and each.parity == side.parity]
    caveat = f"Interpolated along the street, from {side.numbers[0]} to {side.numbers[-1]}."
    if twins[1:]:
        caveat += " The side is not known."
    at = side.position(typed.number, set_back=not twins[1:])
    return _match(typed, side.street, sides[0].city, at, caveat)


def _block(typed: House, sides: Sequence[Side]) -> Match:
    spans = [(side, side.among(*_numbers(typed))) for side in sides]
    middle = (min(held[0] for _, held in spans) + max(held[-1] for _, held in spans)) / 2
    side, number = min(
        ((side, min(max(middle, held[0]), held[-1])) for side, held in spans),
        key=lambda each: abs(each[1] - middle),
    )
    at = side.position(number, set_back=len({each.is_left for each in sides}) == 1)
    caveat = "Interpolated along the street, in the middle of the block."
    return _match(typed, side.street, sides[0].city, at, caveat)


def _in_gap(typed: House, sides: Sequence[Side]) -> Match | None:
    number = typed.number + 50 * typed.is_block
    below = [(held[-1], side) for side in sides if (held := side.among(0, number))]
    above = [(held[0], side) for side in sides if (held := side.among(number, side.numbers[-1]))]
    if not (below and above):
        return None
    low, before = max(below, key=lambda each: each[0])
    high, after = min(above, key=lambda each: each[0])
    one, other = before.position(low, set_back=False), after.position(high, set_back=False)
    if max(number - low, high - number) > GAP_NUMBERS or meters_between(one, other) > GAP_METERS:
        return None
    share = (number - low) / (high - low or 1)
    at = Position(*(round(a + share * (b - a), 6) for a, b in zip(one, other, strict=True)))
    caveat = f"In none of the street's ranges: interpolated between {low} and {high}. Check it."
    city = before.city if before.city == after.city else ""
    return replace(_match(typed, before.street, city, at, caveat), verified=False)


def _nearest(typed: House, sides: Sequence[Side]) -> Match:
    """The street's closest number, under its own name: the typed one is placed nowhere."""
    ends = [(number, side) for side in sides for number in (side.numbers[0], side.numbers[-1])]
    number, side = min(ends, key=lambda each: abs(each[0] - typed.number))
    return _house(replace(typed, number=number, suffix="", is_block=False, unit=""), [side])


def _is_same(place: Match, other: Match) -> bool:
    """Files disagree on a town's name, and one may write APACHE BLVD for E APACHE BLVD."""
    ours, theirs = set(place.key.split()), set(other.key.split())
    if ours == theirs and place.city and place.city == other.city:
        return True
    alike = ours <= theirs or theirs <= ours
    return alike and meters_between(place, other) <= SAME_STRETCH_METERS


def _match(typed: House, street: str, city: str, at: Position | Address, caveat: str) -> Match:
    key = f"{typed.written} {street}"
    label = key + (typed.unit and f" #{typed.unit}") + (city and f", {city}")
    return Match(label, at.latitude, at.longitude, key, city, caveat)
