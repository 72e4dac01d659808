"""Proposes a zone's station order: its first-due station, then the others by travel time."""

from collections.abc import Sequence

from dispatch.geo import roads
from dispatch.geo.roads.loading import loader
from dispatch.region.boxes import box_target
from dispatch.region.ground import ground
from dispatch.region.models import Zone
from dispatch.region.roster import Post, roster

DEPTH = 10
FARTHEST_SECONDS = 45 * 60


def measured_by() -> str:
    loader.finish()
    return "by road" if roads.current() else "by air"


def proposed_orders(zones: Sequence[Zone]) -> dict[Zone, list[str]]:
    """A zone is left out if there is nothing to measure to, or no station within reach."""
    posts = [post for post in roster().posts.values() if not post.retired]
    middles = {zone: point for zone in zones if (point := box_target(zone))}
    times = _seconds([post.point for post in posts], list(middles.values()))
    orders = {}
    for zone, seconds in zip(middles, times, strict=True):
        ranked = sorted(zip(seconds, posts, strict=True), key=lambda pair: (pair[0], pair[1].code))
        near = [post.code for time, post in ranked if time <= FARTHEST_SECONDS]
        first = _first_due(zone, [post for _time, post in ranked])
        if order := list(dict.fromkeys([*first, *near]))[:DEPTH]:
            orders[zone] = order
    return orders


def _seconds(stations: list[roads.Point], middles: list[roads.Point]) -> list[list[float]]:
    """A row for each zone, from as few searches as can be. An order outlasts today's closures."""
    loader.finish()
    if not stations or len(middles) < len(stations):
        travels = (roads.travel_to(middle, stations, closures=False) for middle in middles)
        return [[travel.seconds for travel in row] for row in travels]
    return list(roads.seconds_from(stations, middles, FARTHEST_SECONDS, closures=False).T.tolist())


def _first_due(zone: Zone, closest_first: list[Post]) -> list[str]:
    """The first of its present order or, failing that, the closest that stands in it."""
    in_use = {post.code for post in closest_first}
    if named := [code for code in zone.station_order if code in in_use]:
        return named[:1]
    extent = ground().zones.get(zone.pk)
    return next(([post.code] for post in closest_first if extent and extent.covers(post.point)), [])
