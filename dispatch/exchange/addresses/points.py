"""From a row's cells to the addresses that it lists, or the reason that it has none."""

import re
from functools import lru_cache
from typing import NamedTuple

from dispatch.exchange.addresses.fields import STREET_PARTS
from dispatch.geo.addresses.cities import STATE_AND_ZIP
from dispatch.geo.addresses.names import stem_of, street_name, words_of
from dispatch.geo.addresses.parsing import house, without_unit
from dispatch.geo.addresses.spellings import DIRECTIONS, KINDS, STATE
from dispatch.geo.addresses.storing import unit_of, whole_number
from dispatch.rules.errors import NotUnderstood

LONGEST_CELL = 120
WIDEST_RANGE = 200
MISSING = "The house number or the street is missing."
_HYPHENATED = re.compile(r"(\d+) ?- ?(\d+)")
_NO_CITY = re.compile(r"UNINC|UNKNOWN$|NOT STATED$|COUNTY$|$", re.I)
_ENDING = re.compile(rf"(?:^| )(?:(?:{STATE}) )?\d{{5}}(?: \d{{4}})?$")


class Listing(NamedTuple):
    numbers: list[str]
    street: str
    unit: str
    city: str


def listing(cells: dict[str, str], *, ranges: bool) -> Listing:
    """With `ranges`, 410-414 is the two ends of one building, as in OpenStreetMap."""
    if any(len(cell) > LONGEST_CELL for name, cell in cells.items() if name != "geometry"):
        raise NotUnderstood(f"A cell is longer than {LONGEST_CELL} characters.")
    if not (cells.get("number") and cells.get("street")):
        cells = _taken_apart(cells)
    street, unit = _street(tuple(cells.get(part, "") for part in STREET_PARTS))
    units = (unit_of(each) for each in (cells.get("building"), cells.get("unit") or unit) if each)
    city = cells.get("city", "")
    if _NO_CITY.match(city):
        city = cells.get("postal_city", "")
    city = "" if _NO_CITY.match(city) else city
    return Listing(_numbers(cells, ranges), street, "-".join(filter(None, units)), city)


def is_range(text: str) -> bool:
    ends = _HYPHENATED.fullmatch(text)
    return bool(ends and ends[2][0] != "0" and 0 < int(ends[2]) - int(ends[1]) < WIDEST_RANGE)


def has_ranges(numbers: list[str]) -> bool:
    """Not where most numbers have a hyphen: in Queens, 37-45 is one house."""
    hyphenated = [each for each in numbers if _HYPHENATED.fullmatch(each)]
    return 2 * len(hyphenated) <= len(numbers) or all(map(is_range, hyphenated))


def _taken_apart(cells: dict[str, str]) -> dict[str, str]:
    """An address in one cell: 200 W QUINCE ST APT 2, VILLAGE, VT 05602."""
    whole = cells.get("address") or ("" if "number" in cells else cells.get("street", ""))
    plain, unit = without_unit(re.sub(r"^(\d{1,3}),(?=\d{3}\b)", r"\1", whole))
    first, *rest = (
        (part.strip() for part in plain.split(",") if part.strip()) if plain.strip(", ") else [""]
    )
    if not (typed := house(first)) or typed.is_block or not typed.words:
        raise NotUnderstood(
            f'"{whole[:60]}" is not a house number and a street.' if whole else MISSING
        )
    street, city = _street_and_city(" ".join(typed.words), rest, cells.get("city", ""))
    return cells | {
        "number_prefix": "",
        "number_suffix": "" if typed.suffix else cells.get("number_suffix", ""),
        **dict.fromkeys(("modifier", "type_before", "separator", "modifier_after"), ""),
        "number": typed.written,
        "street": street,
        "unit": cells.get("unit") or unit,
        "city": cells.get("city") or city,
    }


def _street_and_city(street: str, rest: list[str], known: str) -> tuple[str, str]:
    if rest:
        city = " ".join(words_of(rest[0]))
        if not rest[1:]:  # VILLAGE VT 05602
            city = re.sub(rf"(?:^| )(?=[A-Z]{{2}}$)(?:{STATE})$", "", _ENDING.sub("", city))
        return street, city
    # With no comma, only a ZIP code or the city's own column shows that a city follows.
    if known and (
        found := re.fullmatch(f"(.+ .+) {' '.join(words_of(known))}{STATE_AND_ZIP}", street)
    ):
        return found[1], known
    if not _ENDING.search(street) or street_name(street).is_route:
        return street, ""
    words = re.sub(r" \d{5}(?: \d{4})?$", "", street).split()
    kinds = [at for at, word in enumerate(words) if at and word in KINDS]
    if not kinds:
        raise NotUnderstood(f'Where does the street end in "{street}"? Put a comma after it.')
    end = kinds[0] + 1
    end += words[end:] != [] and words[end] in DIRECTIONS and len(words[end]) < 3
    return " ".join(words[:end]), re.sub(rf"(?:^| )(?:{STATE})$", "", " ".join(words[end:]))


def _numbers(cells: dict[str, str], ranges: bool) -> list[str]:
    text, prefix = cells["number"], cells.get("number_prefix", "")
    if text.isdigit():
        numbers = [text]
    elif ranges and not prefix and is_range(text):
        numbers = text.replace(" ", "").split("-")
    else:
        text = re.sub(r"[.,]0{1,2}$|\.0{4,}$", "", text)
        if re.fullmatch(r"\d{1,3}[,. ']\d{3}", text):
            text = re.sub(r"\D", "", text)
        numbers = re.sub(r"\.50*$", " 1/2", re.sub(" ?- ?", "-", text)).split(";")
    prefix += "-" * prefix.isdecimal() if "-" not in prefix else ""
    suffix = cells.get("number_suffix", "")
    suffix = "1/2" if suffix.upper() in (".5", "0.5", "HALF") else suffix
    numbers = [f"{prefix}{number.strip()} {suffix}".strip() for number in numbers]
    for number in numbers:
        whole_number(number)
    return numbers


@lru_cache(maxsize=65536)
def _street(parts: tuple[str, ...]) -> tuple[str, str]:
    """The street, and any unit that was written after it."""
    written = _joined(dict(zip(STREET_PARTS, parts, strict=True)))
    if ";" in written:
        if len({street_name(name) for name in written.split(";")}) > 1:
            raise NotUnderstood(f'"{written}" names more than one street.')
        written = written.partition(";")[0]
    street, unit = without_unit(written)
    if not street_name(street).words:
        raise NotUnderstood(f'"{written}" is not a street.')
    return street, unit


def _joined(parts: dict[str, str]) -> str:
    """A name that has its direction and its type already does not get them twice."""
    own = street_name(parts["street"])
    said = {"direction": own.direction, "type": own.kind, "direction_after": own.quadrant}
    given = {name: parts[name] for name in said if parts[name]}
    if all(stem_of(words_of(text)) == stem_of([said[name]]) for name, text in given.items()):
        parts = parts | dict.fromkeys(given, "")
    elif own.direction and parts["direction"] == own.direction == parts["street"].split()[0]:
        parts = parts | {"direction": ""}
    return " ".join(filter(None, parts.values()))
