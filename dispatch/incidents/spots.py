"""From typed text to an address and a point, before anything is known of whose ground it is."""

from dataclasses import dataclass, field, replace

from dispatch.geo.addresses import Match, Resolution, address_key, cross_streets, resolve
from dispatch.geo.addresses.blocks import other_cities_with_block
from dispatch.geo.addresses.cities import TypedCity, city_key, city_stem, typed_city
from dispatch.geo.addresses.names import words_of
from dispatch.geo.addresses.offers import told_apart, typed_back, without_point
from dispatch.geo.addresses.parsing import LONGEST
from dispatch.region.extent import in_region, slip
from dispatch.region.models import Jurisdiction, Place, Zone

Point = tuple[float, float]
FAR_AWAY = "The coordinates are far from every station. Check them."


@dataclass
class Spot:
    """`jurisdiction` is a common place's. `city` was typed; `listed_in` is the address file's."""

    address: str
    point: Point | None = None
    verified: bool = False
    doubt: str = ""
    cross_streets: str = ""
    choices: list[Match] = field(default_factory=list)
    jurisdiction: Jurisdiction | None = None
    zone: Zone | None = None
    city: Jurisdiction | None = None
    city_is_certain: bool = True
    listed_in: Jurisdiction | None = None
    at_station: bool = False  # The point is a station's, for want of the address's own.


def find_spot(text: str, point: Point | None = None) -> Spot:
    """A point that is given stands, whatever the text says."""
    text, in_text = without_point(text.strip())
    point = point or in_text
    if not point and (place := Place.called(text)):
        spot = _at_place(place)
        by_name = words_of(text) == words_of(place.name) != words_of(place.address)
        return spot if by_name else _minding_other_cities(spot, _as_match(place))
    found = resolve(text) if text else Resolution()
    typed = _city_in(text, found)
    if not typed:
        return _spot(text, text, point, found, city_was_typed=False)
    city = _cities()[city_stem(typed.name)]
    if not point and (place := Place.called(typed.before)) and place.jurisdiction_id == city.pk:
        return _at_place(place)
    spot = _spot(text, typed.before or text, point, found, city_was_typed=True)
    return replace(spot, city=city, city_is_certain=typed.certain or spot.listed_in == city)


def _spot(
    text: str, address: str, point: Point | None, found: Resolution, *, city_was_typed: bool
) -> Spot:
    if point:
        # A choice comes back as its label and point, since two places may share a label.
        for known in filter(None, [found.match, *found.choices]):
            here = round(known.latitude, 6), round(known.longitude, 6)
            if here == (round(point[0], 6), round(point[1], 6)) and typed_back(text, [known]):
                return _at(known, known.caveat)
        return _at(Match(address, *point, key=""))
    if found.match:
        spot = _at(found.match, found.doubt)
        return spot if city_was_typed else _minding_other_cities(spot, found.match)
    if chosen := typed_back(text, found.choices):
        others = " or ".join([each.label for each in found.choices if each != chosen][:3])
        return _at(chosen, sentences(chosen.caveat, others and f"It could also be {others}."))
    doubt = found.doubt if found.choices else ""
    return Spot(address, doubt=doubt, choices=told_apart(found.choices))


def sentences(*said: str) -> str:
    return " ".join(filter(None, said))


def _cities() -> dict[str, Jurisdiction]:
    return {city_stem(row.name): row for row in Jurisdiction.linked()[::-1] if not row.retired}


def _city_in(text: str, found: Resolution) -> TypedCity | None:
    names = [row.name for row in _cities().values()]
    typed = typed_city(text, names) if len(text) <= LONGEST else None
    if typed and not typed.certain:
        streets = [each.key for each in filter(None, [found.match, *found.choices])]
        name = set(words_of(typed.name))
        if any(name <= set(words_of(street)) for street in streets):
            return None
    return typed


def _minding_other_cities(spot: Spot, match: Match) -> Spot:
    """The caller named no city, and may be in another that numbers its streets alike."""
    if not (others := other_cities_with_block(match)):
        return spot
    named = " and ".join(city.title() for city in others)
    doubt = f"The same block is also in {named}. Ask which city."
    return replace(spot, doubt=sentences(spot.doubt, doubt))


def _as_match(place: Place) -> Match:
    label, city = place.address or place.name, city_key(place.jurisdiction.name)
    return Match(label, place.latitude, place.longitude, address_key(label), city)


def _at_place(place: Place) -> Spot:
    match = _as_match(place)
    typed = typed_city(match.label, [place.jurisdiction.name])
    address = typed.before if typed and typed.certain and typed.before else match.label
    whose = place.jurisdiction
    zone = place.zone if place.zone and not place.zone.retired else None
    spot = replace(_at(match), address=address, jurisdiction=whose, zone=zone)
    # A place on file is believed, unless its point is one that no form would take.
    misplaced = not spot.verified and slip((place.latitude, place.longitude))
    return spot if misplaced else replace(spot, verified=True, doubt="")


def _at(match: Match, doubt: str = "") -> Spot:
    point = match.latitude, match.longitude
    # The jurisdiction is always shown and spoken beside the address.
    address = match.label.removesuffix(f", {match.city}") if match.city else match.label
    if not in_region(point):
        return Spot(match.label, point, doubt=sentences(FAR_AWAY, slip(point)))
    listed_in = _cities().get(city_stem(match.city)) if match.city else None
    return Spot(address, point, match.verified, doubt, cross_streets(match), listed_in=listed_in)
