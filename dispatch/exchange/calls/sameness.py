"""Whether two records with one id are of one call."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from typing import NamedTuple

from dispatch.geo.shapes import Point
from dispatch.rules.distance import miles_between

SAME_PLACE_MILES = 0.1
TOWN_MILES = 3
MINUTE = timedelta(minutes=1)  # A spreadsheet drops the seconds.
FARTHEST_ZONE = timedelta(hours=14)


class Place(NamedTuple):
    address: str
    point: Point | None


def same_address(one: Place, other: Place) -> bool | None:
    """None if either has none."""
    first, second = (re.sub(r"[\W_]", "", each.address[:200].upper()) for each in (one, other))
    return first == second if first and second else None


def same_place(one: Place, other: Place) -> bool | None:
    """By their points, however either's axes and signs were read, or else by their addresses."""
    if not (one.point and other.point):
        return same_address(one, other)
    north, east = one.point
    ways = ((north, east), (east, north), (north, -east), (east, -north), (-east, north))
    miles = min(miles_between(*way, *other.point) for way in ways)
    # An address that was geocoded again moves a little.
    return miles <= (1 if same_address(one, other) else SAME_PLACE_MILES)


def is_across_town(one: Place, other: Place) -> bool:
    return bool(one.point and other.point and miles_between(*one.point, *other.point) > TOWN_MILES)


def same_clock(local: datetime, other: datetime) -> bool:
    """Also if one was read in another time zone, or with its day for its month."""
    ways = [local]
    with suppress(ValueError):
        ways.append(local.replace(month=local.day, day=local.month))
    gaps = (abs(way - other) for way in ways)
    return any(gap <= FARTHEST_ZONE and (gap.total_seconds() + 59) % 1800 < 119 for gap in gaps)
