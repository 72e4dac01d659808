"""Where a call was, from two columns or from one."""

import re

from dispatch.exchange.sheets import values
from dispatch.geo.shapes import Point
from dispatch.rules.errors import NotUnderstood

_EAST_FIRST = re.compile(
    r"(?:point\s*z?\s*\(|coordinates\W+?[\[( ]+)\s*(-?[\d.]+)[\s,]+(-?[\d.]+)", re.IGNORECASE
)
_NORTH_FIRST = re.compile(r"(?:^|\()\s*(-?\d{1,3}\.\d+)°?\s*[,; ]\s*(-?\d{1,3}\.\d+)°?\s*\)?$")


def pair_in(text: str) -> tuple[str, str] | None:
    """The latitude and longitude in `(lat, lon)`, `POINT (lon lat)` or a GeoJSON point."""
    if found := _EAST_FIRST.search(text[:300]):
        return found[2], found[1]
    if found := _NORTH_FIRST.search(text[:300]):
        return found[1], found[2]
    return None


def point_at(latitude: str, longitude: str) -> Point | None:
    try:
        north, east = float(latitude), float(longitude)
    except ValueError:
        north, east = float(values.degrees(latitude, "NS")), float(values.degrees(longitude, "EW"))
    if not (abs(north) <= 90 and abs(east) <= 180):
        raise NotUnderstood(f'"{latitude[:20]}, {longitude[:20]}" is not a place in degrees.')
    # 0, 0 and -1, -1 are how systems write "nowhere".
    return None if north == east and abs(north) <= 1 else (north, east)
