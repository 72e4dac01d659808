"""Whatever is offered for a location can be typed back, and then means that place."""

import re
from dataclasses import replace

from dispatch.geo.addresses.cities import STATE_AND_ZIP, typed_city
from dispatch.geo.addresses.matches import Match
from dispatch.geo.addresses.names import words_of
from dispatch.geo.addresses.parsing import address_key

_WITH_POINT = re.compile(r"(.+?) ?\((-?[0-9]{1,2}\.[0-9]+), ?(-?[0-9]{1,3}\.[0-9]+)\)")


def told_apart(offers: list[Match]) -> list[Match]:
    """Places that share a label get their points after it."""
    labels = [each.label for each in offers]
    return [
        replace(each, label=f"{each.label} ({each.latitude:.6f}, {each.longitude:.6f})")
        if labels.count(each.label) > 1
        else each
        for each in offers
    ]


def without_point(text: str) -> tuple[str, tuple[float, float] | None]:
    """The label and the point that `told_apart` joined."""
    found = _WITH_POINT.fullmatch(text)
    if found and abs(float(found[2])) <= 90 and abs(float(found[3])) <= 180:
        return found[1], (float(found[2]), float(found[3]))
    return text, None


def typed_back(text: str, offers: list[Match]) -> Match | None:
    """The one offer that the text spells out whole, with its city if it has one."""
    named = [each for each in offers if _spells_out(text, each)]
    return named[0] if len(named) == 1 else None


def _spells_out(text: str, offer: Match) -> bool:
    if not offer.city:
        return words_of(text) == words_of(offer.label)
    if re.fullmatch(" ".join(words_of(offer.label)) + STATE_AND_ZIP, " ".join(words_of(text))):
        return True
    city = typed_city(text, [offer.city])
    return city is not None and address_key(city.before) == offer.key
