"""Addresses as a dispatcher says them. Words that are not recognized are kept."""

import re
from collections.abc import Callable

from dispatch.rules.spoken_numbers import ordinal

DIRECTIONS = {
    "N": "north",
    "S": "south",
    "E": "east",
    "W": "west",
    "NE": "northeast",
    "NW": "northwest",
    "SE": "southeast",
    "SW": "southwest",
}
_STREET_TYPES = {
    "ALY": "Alley",
    "AV": "Avenue",
    "AVE": "Avenue",
    "BL": "Boulevard",
    "BLVD": "Boulevard",
    "CIR": "Circle",
    "CT": "Court",
    "CV": "Cove",
    "DR": "Drive",
    "EXPY": "Expressway",
    "FWY": "Freeway",
    "HWY": "Highway",
    "LN": "Lane",
    "PKWY": "Parkway",
    "PL": "Place",
    "RD": "Road",
    "SQ": "Square",
    "ST": "Street",
    "TER": "Terrace",
    "TRL": "Trail",
    "WAY": "Way",
}
_TITLES = {"ST": "Saint", "DR": "Doctor", "MT": "Mount", "FT": "Fort"}
_SMALL_WORDS = {
    "APT": "apartment",
    "STE": "suite",
    "BLDG": "building",
    "RM": "room",
    "BLK": "block",
    **{word.upper(): word for word in ("at", "in", "of", "block", "unit", "suite", "apartment")},
}
_JOINT = re.compile(r"\s*(?:[&@]|(?<![0-9])/|/(?![0-9] )|\band\b)\s*", re.IGNORECASE)
_HOUSE = re.compile(r"([0-9]+)(?:-?([A-Za-z]))?( 1/2)? (?=\S)")
_BLOCK = re.compile(r"([0-9]+)XX (?=\S)", re.IGNORECASE)


def spoken_address(address: str, say_number: Callable[[str], str]) -> str:
    """101 S MAIN ST is "one-oh-one south Main Street", if `say_number` says it so."""
    parts = (part.strip() for part in " ".join(address.split()).split(","))
    return ", ".join(
        " and ".join(_place(side, say_number) for side in _JOINT.split(part) if side)
        for part in parts
        if part
    )


def _place(text: str, say_number: Callable[[str], str]) -> str:
    if block := _BLOCK.match(text):
        return f"{say_number(block[1] + '00')} block of {_street(text[block.end() :].split())}"
    if not (house := _HOUSE.match(text)):
        return _street(text.split())
    number = [say_number(house[1]), (house[2] or "").upper(), "and a half" if house[3] else ""]
    return " ".join([*filter(None, number), _street(text[house.end() :].split())])


def _street(words: list[str]) -> str:
    keys = [word.upper().rstrip(".") for word in words]
    said: list[str] = []
    named = False  # Whether the street's own name has begun.
    for place, (word, key) in enumerate(zip(words, keys, strict=True)):
        before, rest = keys[:place], keys[place + 1 :]
        direction = DIRECTIONS.get(key) or (key.lower() in DIRECTIONS.values() and key.lower())
        # In "E ST" and "NORTH AVE" the direction is the name; in "APT E" it is a letter.
        leads = not named and rest and not _only_a_type(rest)
        trails = named and _is_type(before[-1])
        if direction and (leads or trails):
            said.append(direction)
        elif key in _SMALL_WORDS:
            said.append(_SMALL_WORDS[key])
        elif key.startswith("#"):
            said.append(f"number {key[1:]}".strip())
        else:
            title = _TITLES.get(key) if rest and not named else None
            said.append(title or _STREET_TYPES.get(key) or _name(word))
            named = True
    return " ".join(said)


def _is_type(key: str) -> bool:
    return key in _STREET_TYPES or key.capitalize() in _STREET_TYPES.values()


def _only_a_type(keys: list[str]) -> bool:
    ends = len(keys) == 1 or keys[1] in DIRECTIONS or keys[1] in _SMALL_WORDS or "#" in keys[1]
    return _is_type(keys[0]) and ends


def _name(word: str) -> str:
    if nth := re.fullmatch(r"([0-9]{1,3})(?:st|nd|rd|th)", word, re.IGNORECASE):
        return ordinal(int(nth[1])).capitalize()
    if word.upper() in ("US", *DIRECTIONS) or any(each.isdigit() for each in word):
        return word.upper()
    return word.capitalize() if word.isupper() or word.islower() else word
