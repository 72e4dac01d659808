"""An incident's address in NERIS's parts."""

from typing import Any

from dispatch.geo.addresses import parsing
from dispatch.geo.addresses.names import stem_of, street_name

HIGHEST_NUMBER = 1_000_000


def location_of(address: str) -> dict[str, Any]:
    """The address also goes whole, so that what cannot be taken apart is not lost."""
    if not address or parsing.coordinates(address):
        return {}
    return {**_parts(address.partition(",")[0]), "additional_info": address}


def _parts(text: str) -> dict[str, Any]:
    house, corners = parsing.house(text), parsing.corners(text)
    # 7 ST/MILL AVE starts with no house number.
    if house and house.words and not (corners and len(corners[0][0]) <= 2):
        if corners:
            return {}
        parts = _street(house.words) | {"unit_value": house.unit, "complete_number": house.written}
        if not house.is_block and house.number <= HIGHEST_NUMBER:
            parts |= {"number": house.number, "number_suffix": house.suffix}
        return _filled(parts)
    if len(corners) == 1 and all(corners[0]):
        first, second = corners[0]
        cross = _street(second) | {"cross_street_modifier": "INCIDENT_IN_INTERSECTION"}
        # Without a kind of street, BED BATH AND BEYOND would be a corner.
        if "/" in text or street_name(" ".join(first)).kind or "street_postfix" in cross:
            return _street(first) | {"cross_streets": [cross]}
    return {}


def _street(words: tuple[str, ...]) -> dict[str, Any]:
    name = street_name(" ".join(words))
    parts = {
        "street_prefix_direction": stem_of([name.direction]),
        "street": " ".join(name.words),
        "street_postfix": stem_of([name.kind]) if name.kind != "ST" else "STREET",  # not SAINT
        "street_postfix_direction": stem_of([name.quadrant]),
    }
    return _filled(parts)


def _filled(parts: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in parts.items() if value != ""}
