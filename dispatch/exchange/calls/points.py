"""Where a call was, from two columns or from one."""

import re

from dispatch.exchange.sheets import values
from dispatch.exchange.sources.geometry import PAIR
from dispatch.geo.shapes import Point

_EAST_FIRST = re.compile(
    r"(?:point\s*z?m?\s*\(+|coordinates\W+?[\[( ]+)\s*(-?[\d.]+)[\s,]+(-?[\d.]+)", re.IGNORECASE
)


def pair_in(text: str) -> tuple[str, str] | None:
    """The latitude and longitude in `(lat, lon)`, `POINT (lon lat)` or a GeoJSON point."""
    if found := _EAST_FIRST.search(text[:300]):
        return found[2], found[1]
    if found := PAIR.search(text[:300]):
        return found[1], found[2]
    return None


def numbers(latitude: str, longitude: str) -> Point:
    try:
        return float(latitude), float(longitude)
    except ValueError:
        return _number(latitude, "NS"), _number(longitude, "EW")


def _number(text: str, hemispheres: str) -> float:
    if re.fullmatch(r"-?\d{1,3}(,\d{3}){2,}(\.\d+)?|-?\d{1,3},\d{3}\.\d+", text):
        return float(text.replace(",", ""))
    if re.fullmatch(r"-?\d+,\d+", text):
        return float(text.replace(",", "."))
    return float(values.degrees(text, hemispheres))


def is_nowhere(pair: Point) -> bool:
    """0, 0 and -1, -1 are how systems write it."""
    return pair[0] == pair[1] and abs(pair[0]) <= 1


def is_in_millionths(pair: Point) -> bool:
    """As some CADs keep degrees. No projection's eastings are as large."""
    return abs(pair[0]) <= 90e6 and 50e6 <= abs(pair[1]) <= 180e6
