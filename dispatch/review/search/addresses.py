"""An address among a search's words, in the many ways that the address field takes it."""

import re

from dispatch.geo.addresses.cities import city_key, typed_city
from dispatch.geo.addresses.names import KINDS, numbered_street, spellings_of
from dispatch.region.models import Jurisdiction

BLOCK = re.compile(r"([1-9][0-9]{0,3})00 BLOCK")
_TYPED_BLOCK = re.compile(
    r"\b(?:THE )?([1-9][0-9]{0,3})(?:(?:XX|[0-9]{2})[ -](?:BLOCK|BLK)|XX)\b(?: OF\b)?"
)
_CORNER = re.compile(r"(?<=\w\w)\.?[/\\&@](?=\w)(?!\S*\.\w)|(?<=\d)[/\\&@](?=[A-Z])")
_UNIT = re.compile(r"\b(?:APT|APARTMENT|UNIT|STE|SUITE)\b[.# ]*(?=[A-Z]?\d|[A-Z]\b)")
# The kinds of street that are numbered: 19 AVE is 19TH AVE.
_NUMBERED = "|".join(
    word for word, kind in KINDS.items() if kind in ("ST", "AVE", "PL", "DR", "LN")
)
# Not the 120 of 120 ST ANDREWS.
_BARE_NUMBER = re.compile(rf"\b[0-9]{{1,3}}(?= (?:{_NUMBERED})\b\.? ?(?:$|[/\\&@,]|AND |AT ))")


def rewritten(text: str) -> str:
    """With a block and a city as phrases, and a corner's streets apart. `text` is in capitals."""
    city = ""
    if KINDS.keys() & set(re.findall(r"\w+", text)):
        typed = typed_city(text, (row.name for row in Jurisdiction.linked()))
        if typed and typed.certain and typed.before:
            text, city = typed.before, f' ", {city_key(typed.name)}"'
    if re.match(r"[0-9]+ ", text):
        text = _UNIT.sub("", text)
    text = _BARE_NUMBER.sub(lambda number: numbered_street(number[0])[0], text)
    if not re.search(r"\d/\d+\b", text):  # a date or a fraction
        text = _CORNER.sub(" ", text)
    return _TYPED_BLOCK.sub(r'"\g<1>00 BLOCK"', text) + city


def other_ways(word: str) -> list[str]:
    """Patterns for the other ways to write a direction, a kind, a numbered street or a route."""
    if route := re.fullmatch(r"([A-Z]{1,2})-?([0-9]{1,3})", word):
        return [join.join(route.groups()) for join in ("-", " ", "")]
    if not word.isdigit() and (ways := numbered_street(word)):
        return [*ways, f"{ways[0][:-2]} (?:{_NUMBERED})"]
    return spellings_of(word)


def jurisdictions_named(word: str) -> list[int]:
    """An address that was not verified may hold no city."""
    if not word.startswith(", "):
        return []
    return [row.pk for row in Jurisdiction.linked() if f", {city_key(row.name)}" == word]
