"""Roads for the map, a square at a time, so that a browser can keep what it has fetched."""

import math
from typing import Any

from dispatch.exchange.schematic.streets import streets
from dispatch.geo import roads
from dispatch.geo.models import RoadNetwork
from dispatch.training.exercises import is_demo

Bounds = tuple[float, float, float, float]  # west, south, east, north

SCHEMATIC = "schematic"
SQUARE_PIXELS = 1024
MOST_DETAIL = 16
# How each kind of road is drawn. Any other is a street.
STYLES = {"motorway": "freeway"} | dict.fromkeys(("trunk", "primary", "secondary"), "arterial")


def edition() -> str | None:
    """Names the roads in use, and changes with each import."""
    key = RoadNetwork.objects.values_list("pk", flat=True).first()
    return key.hex if key else SCHEMATIC if is_demo() else None


def square(zoom: int, x: int, y: int) -> Bounds | None:
    """Squares are counted from the northwest of the Web Mercator world."""
    across = 256 * 2 ** min(zoom, MOST_DETAIL) // SQUARE_PIXELS
    if zoom > MOST_DETAIL or max(x, y) >= across:
        return None
    west, east = (360 * column / across - 180 for column in (x, x + 1))
    north, south = (
        math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * row / across)))) for row in (y, y + 1)
    )
    return west, south, east, north


def lines(edition: str | None, bounds: Bounds, zoom: int) -> list[dict[str, Any]]:
    if edition == SCHEMATIC:
        return _schematic(bounds)
    return [
        {"name": name, "kind": STYLES.get(kind, "street"), "points": points}
        for name, kind, points in roads.lines_within(bounds, zoom)
    ]


def _schematic(bounds: Bounds) -> list[dict[str, Any]]:
    west, south, east, north = bounds
    found = []
    for street in streets():
        low, high = street.point(street.start), street.point(street.end)
        if low[0] <= north and low[1] <= east and high[0] >= south and high[1] >= west:
            kind = "arterial" if street.city else "freeway"
            found.append({"name": street.name, "kind": kind, "points": [low, high]})
    return found
