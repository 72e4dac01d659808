"""The city at the end of a typed location. Nothing here reads the database."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from dispatch.geo.addresses.names import DIRECTIONS, KINDS, capitals, words_of

_STATES = """AL ALABAMA, AK ALASKA, AZ ARIZONA, AR ARKANSAS, CA CALIFORNIA, CO COLORADO,
    CT CONNECTICUT, DE DELAWARE, DC DISTRICT OF COLUMBIA, FL FLORIDA, GA GEORGIA, HI HAWAII,
    ID IDAHO, IL ILLINOIS, IN INDIANA, IA IOWA, KS KANSAS, KY KENTUCKY, LA LOUISIANA, ME MAINE,
    MD MARYLAND, MA MASSACHUSETTS, MI MICHIGAN, MN MINNESOTA, MS MISSISSIPPI, MO MISSOURI,
    MT MONTANA, NE NEBRASKA, NV NEVADA, NH NEW HAMPSHIRE, NJ NEW JERSEY, NM NEW MEXICO,
    NY NEW YORK, NC NORTH CAROLINA, ND NORTH DAKOTA, OH OHIO, OK OKLAHOMA, OR OREGON,
    PA PENNSYLVANIA, PR PUERTO RICO, RI RHODE ISLAND, SC SOUTH CAROLINA, SD SOUTH DAKOTA,
    TN TENNESSEE, TX TEXAS, UT UTAH, VT VERMONT, VA VIRGINIA, WA WASHINGTON, WV WEST VIRGINIA,
    WI WISCONSIN, WY WYOMING"""
_STATE = "|".join(entry.strip().replace(" ", "|", 1) for entry in _STATES.split(","))
# Patterns for what may come before and after a city's words.
BEFORE_CITY = "(?:IN )?(?:(?:CITY|TOWN|VILLAGE) OF )?"
STATE_AND_ZIP = rf"(?: (?:{_STATE}))?(?: \d{{5}}(?: \d{{4}})?)?"
_WORD = re.compile(r"(?:[^\W_]|['\u2019])+")
# After one of these, a city's name is a street's or a place's: 19TH AVE AND GLENDALE.
_LEADS_ON = {*DIRECTIONS, "AND", "AT", "OF", "ON", "THE", "TO", "BLOCK", "BLK"}


@dataclass(frozen=True)
class TypedCity:
    """`certain` is false where the name may end a street's instead, as in 12 CASA MESA."""

    name: str
    before: str
    certain: bool


def city_key(name: str) -> str:
    """As address points spell it."""
    return re.sub(r"^(?:CITY|TOWN|VILLAGE) OF ", "", " ".join(words_of(name)))


def typed_city(text: str, names: Iterable[str]) -> TypedCity | None:
    """Which of these cities the text ends with, before any state and ZIP code."""
    by_key = {key: name for name in names if (key := city_key(name))}
    if not by_key:
        return None
    cities = "|".join(map(re.escape, sorted(by_key, key=len, reverse=True)))
    ending = re.compile(f"{BEFORE_CITY}({cities})({STATE_AND_ZIP})")
    for word in _WORD.finditer(text):
        if not (found := ending.fullmatch(" ".join(words_of(text[word.start() :])))):
            continue
        before = text[: word.start()].rstrip()
        certain = not before or found.start(1) > 0 or _ends_a_street(before)
        if certain or _may_end_a_street(before, after=found[2].split()):
            return TypedCity(by_key[found[1]], before.rstrip(" ,;(-"), certain)
    return None


def _ends_a_street(before: str) -> bool:
    if before.endswith((",", ";", "(")):
        return True
    *_, earlier, last = "", "", *words_of(before)
    is_named = last in KINDS or (last in DIRECTIONS and earlier in KINDS)
    return is_named and not before.endswith(("/", "\\", "&", "@"))


def _may_end_a_street(before: str, after: list[str]) -> bool:
    words = words_of(before)
    if not words or words[-1] in _LEADS_ON or before.endswith(("/", "\\", "&", "@")):
        return False
    if after and (after[0] in KINDS or after[0] in DIRECTIONS):
        return False  # BLACK MESA CT is not in Connecticut.
    return not re.fullmatch(r"[0-9]+(?:XX|-?[A-Z]|[ -][13]/[24])?", capitals(before))
