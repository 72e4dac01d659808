"""One cell of a centerline, as files spell it. Each raises `NotUnderstood`."""

import re
from functools import lru_cache

from dispatch.geo.addresses.cities import city_key
from dispatch.geo.addresses.names import capitals
from dispatch.geo.models import Centerline
from dispatch.geo.roads.ways import KINDS
from dispatch.rules.distance import KILOMETERS_PER_MILE
from dispatch.rules.errors import NotUnderstood

Parity, Travel = Centerline.Parity, Centerline.Travel

FASTEST_MPH = 85  # Above it, a number is a code for something else.
# From 0 to a number this high, the 0 stands for "not known".
LONGEST_RANGE_FROM_ZERO = 1000

_THOUSANDS = re.compile(r"(?<=\d)(?:[, ]|\.(?!000))(?=\d{3}$)")  # 201.000 is a GIS's 201
_TRAVEL = {
    Travel.FORWARD: "FT F Y YES T TRUE 1 FROMTO FORWARD WITH ONEWAY POSITIVE",
    Travel.BACKWARD: "TF -1 TOFROM REVERSE REVERSED BACKWARD AGAINST NEGATIVE",
    Travel.BOTH_WAYS: "B BOTH BOTHWAYS NO FALSE 0 2 TW TWOWAY 2WAY BIDIRECTIONAL",
    Travel.CLOSED: "CLOSED NV",
}
_TRAVEL_BY_WORD = {word: way for way, words in _TRAVEL.items() for word in words.split()}
# The first that fits. The codes are TIGER's.
_CLASSES = {
    "motorway_link": "RAMP|S1630|A63",
    "path": "TRAIL|WALK|PATH|STAIR|PEDESTRIAN|FOOT|BIKE|CYCLE|STEPS|S17[12]0|S18[23]0|A7[12]",
    "service": "ALLEY|PRIVATE|PARKING|DRIVEWAY|SERVICE|S1500|S1640|S17[3-8]0|A[57]",
    "motorway": r"FREEWAY|INTERSTATE|EXPRESSWAY|LIMITED|S1100|A1\d",
    "secondary": r"MINOR ARTERIAL|SECONDARY|S1200|A3\d",
    "primary": r"ARTERIAL|HIGHWAY|PRIMARY|A2\d",
    "tertiary": "COLLECTOR",
    "residential": r"LOCAL|RESIDENTIAL|STREET|S1400|A4\d",
}


def house_range(start: str, end: str, parity: str) -> tuple[int, int, str]:
    """From, to and parity. A side with no numbers has no parity."""
    first, last = _house_number(start), _house_number(end)
    ends = [number for number in (first, last) if number]
    told = parity[:1].upper()
    if not ends or told == "Z":
        return 0, 0, ""
    if first is None or last is None or (len(ends) == 1 and ends[0] >= LONGEST_RANGE_FROM_ZERO):
        first = last = ends[0]
    odd = {number % 2 for number in ends}
    seen = Parity.BOTH if len(odd) > 1 else Parity.ODD if 1 in odd else Parity.EVEN
    # Where the column contradicts both ends, they are believed.
    is_believed = told == Parity.BOTH or (told in Parity.values and seen == Parity.BOTH)
    return first, last, told if is_believed else seen.value


def _house_number(text: str) -> int | None:
    if not text or re.fullmatch(r"-\d+(\.0*)?", text):
        return None
    plain = _THOUSANDS.sub("", capitals(text))
    if re.fullmatch(r"[0-9](\.[0-9]+)?E\+0?[0-6]", plain):
        plain = str(round(float(plain), 3))
    if not (found := re.fullmatch(r"([0-9]{1,7})(?:\.0*|[A-Z]| 1/2)?", plain)):
        raise NotUnderstood(f'"{text[:40]}" is not a house number.')
    return int(found[1])


@lru_cache(maxsize=4096)
def town(text: str) -> str:
    """Blank for none, and for a code that nobody would type."""
    key = city_key(text)
    return "" if key.isdigit() or re.match("UNINC|UNKNOWN", key) else key


def travel_word(text: str) -> str:
    return re.sub(r"\.0+$|(?<=\w)[ _-]+", "", text.upper())


def travel(word: str, meanings: dict[str, str]) -> str:
    """`meanings` has the words that this file uses in its own way."""
    if way := meanings.get(word) or _TRAVEL_BY_WORD.get(word or "B"):
        return str(way)
    raise NotUnderstood(f'"{word[:40]}" is no known one-way value, so it is taken as two-way.')


def mph(text: str, in_kilometers: bool) -> float | None:
    if not text:
        return None
    if not (found := re.fullmatch(r"(-?[0-9]+(?:\.[0-9]*)?) ?(MPH|KM/?H|KPH)?", text.upper())):
        raise NotUnderstood(f'"{text[:40]}" is no speed, so the usual one for the road is used.')
    metric = found[2] != "MPH" if found[2] else in_kilometers
    speed = round(float(found[1]) / (KILOMETERS_PER_MILE if metric else 1), 1)
    if speed > FASTEST_MPH:
        raise NotUnderstood(
            f"{text[:40]} is no speed limit, so the usual one for the road is used."
        )
    return speed if speed > 0 else None


@lru_cache(maxsize=1024)
def road_class(text: str) -> str:
    if text in KINDS or not text:
        return text
    for name, pattern in _CLASSES.items():
        if re.search(pattern, text.upper()):
            return name
    raise NotUnderstood(f'"{text[:40]}" is no known class of road, so it is taken as a street.')


def class_by_code(speed: str, street: str) -> str:
    """Some files mark freeways with a speed of 99. Others mean "unknown", so the name must fit."""
    if not re.fullmatch(r"99(\.0*)?", speed):
        return ""
    if re.search(r"\bRAMP\b", street):
        return "motorway_link"
    return "motorway" if re.search(r"^(I|US|HWY|HIGHWAY|INTERSTATE)\W*\d|\bFWY\b", street) else ""


def is_no_road(road_class: str) -> bool:
    """TIGER's edges include streams, railways and boundaries."""
    return bool(re.fullmatch(r"[CHKLPR]\d{4}", road_class))


def level(text: str) -> int:
    if not re.fullmatch(r"(-?[0-9]{1,4}(\.0*)?)?", text):
        raise NotUnderstood(f'"{text[:40]}" is no level, so it is taken as the ground.')
    return int(float(text or 0))
