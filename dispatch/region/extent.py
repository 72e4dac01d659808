"""Whether a point is in the region, and if not, which slip would explain it."""

from collections.abc import Collection
from datetime import datetime
from zoneinfo import ZoneInfo

from dispatch.geo.shapes import Point
from dispatch.region.models import Hospital, Jurisdiction, Place, Station, Zone
from dispatch.region.roster import roster
from dispatch.rules.distance import miles_between
from dispatch.rules.errors import NotUnderstood

REGION_MILES = 100
FARTHEST_MILES = 300  # A burn center may be a flight away.
ZONE_DEGREES = 60  # No place lies this far from the meridian of its clocks.
SWAPPED = "Latitude and longitude look swapped."
SIGN = "A minus sign looks missing or extra."
EITHER = "Latitude and longitude look swapped, or a minus sign is missing or extra."
NOWHERE = "0, 0 is in the Atlantic Ocean: the coordinates are missing."
Pinned = Station | Place | Hospital | Zone


def in_region(
    point: Point, stations: Collection[Point] | None = None, miles: float = REGION_MILES
) -> bool:
    """Whether it is near any of these stations, or else of those in use."""
    near = _in_use() if stations is None else stations
    return any(miles_between(*point, *station) <= miles for station in near)


def slip(point: Point, stations: Collection[Point] | None = None) -> str:
    """The usual mistake that would have put a point of the region here, if there is one."""
    north, east = point
    near = _in_use() if stations is None else stations
    if north == east == 0:
        return NOWHERE
    if in_region((north, -east), near) or in_region((-north, east), near):
        return SIGN
    if in_region((east, north), near):
        return SWAPPED
    return EITHER if in_region((east, -north), near) or in_region((-east, north), near) else ""


def require_in_region(point: Point) -> None:
    stations = _in_use()
    if stations and not in_region(point, stations):
        raise _far(point, slip(point, stations))


def point_of(row: Pinned | None) -> Point | None:
    if row is None or row.latitude is None or row.longitude is None:
        return None
    return row.latitude, row.longitude


def check_point(row: Pinned, before: Pinned | None, unproven: Collection[int] = ()) -> None:
    """Refuse a row that moves far from the stations, leaving out the `unproven` ones.

    The first rows of a region have none of their own to go by, so their time zone must do.
    """
    point, was = point_of(row), point_of(before)
    if point is None or (was and in_region(point, [was], miles=1)):
        return
    own = row.pk if isinstance(row, Station) else None
    posts = [
        post
        for post in roster().posts.values()
        if not post.retired and post.key != own and post.key not in unproven
    ]
    stations = [post.point for post in posts]
    if in_region(point, stations, FARTHEST_MILES if isinstance(row, Hospital) else REGION_MILES):
        return
    known, top = Jurisdiction.by_key(), row.jurisdiction.lineage[-1]
    settled = any(known[post.jurisdiction_id].lineage[-1] == top for post in posts)
    if (hint := slip(point, stations)) or settled:
        raise _far(point, hint)
    _check_by_the_clock(point, row.jurisdiction.policy.timezone)


def _in_use() -> list[Point]:
    return [post.point for post in roster().posts.values() if not post.retired]


def _far(point: Point, hint: str) -> NotUnderstood:
    if hint == NOWHERE:
        return NotUnderstood(hint)
    hint = hint or "Check the minus sign, and that the latitude comes first."
    return NotUnderstood(f"{point[0]}, {point[1]} is far from the region's stations. {hint}")


def _check_by_the_clock(point: Point, zone: str) -> None:
    if "/" not in zone or zone.startswith("Etc/"):  # UTC is kept anywhere
        return
    offset = datetime.now(ZoneInfo(zone)).utcoffset()
    meridian = offset.total_seconds() / 240 if offset else 0  # four minutes to a degree

    def in_zone(east: float) -> bool:
        return abs((east - meridian + 180) % 360 - 180) < ZONE_DEGREES

    latitude, longitude = point
    sign, swap = in_zone(-longitude), in_zone(latitude)
    if not in_zone(longitude) and (sign or swap):
        hint = EITHER if sign and swap else SIGN if sign else SWAPPED
        raise NotUnderstood(f"{latitude}, {longitude} is far from the time zone {zone}. {hint}")
