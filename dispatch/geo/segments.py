"""Centerlines in bulk: which ones a new file replaces, and where they meet."""

from collections.abc import Callable, Iterator, Sequence
from math import cos, radians
from typing import Any, NamedTuple

import numpy as np
import shapely

from dispatch.geo.addresses.sides import METERS_PER_DEGREE

TOUCHING_METERS = 2  # Hand-drawn lines stop a little short.
REDRAWN_METERS = 25
MOVED_METERS = 1000
BATCH = 5000
FENCED = "motorway"

Corner = tuple[str, str, float, float]


class Segment(NamedTuple):
    """A `Centerline`, light enough to hold a county's in memory."""

    street: str
    feature: str
    latitudes: list[float]
    longitudes: list[float]
    left_from: int
    left_to: int
    left_parity: str
    left_city: str
    right_from: int
    right_to: int
    right_parity: str
    right_city: str
    travel: str
    mph: float | None
    road_class: str
    from_level: int
    to_level: int

    @property
    def ranges(self) -> tuple[int, int, int, int]:
        return self.left_from, self.left_to, self.right_from, self.right_to


def superseded(old: Sequence[Segment], new: Sequence[Segment]) -> set[int]:
    """The positions in `old` of those that `new` draws again: renamed, moved, split or joined."""
    if not (old and new):
        return set()
    wide = _meters_wide(new)
    olds, news = _lines(old, wide), _lines(new, wide)
    middles = shapely.line_interpolate_point(olds, 0.5, normalized=True)
    was, now = shapely.STRtree(news).query(middles, "dwithin", REDRAWN_METERS)
    along = shapely.line_locate_point(news[now], middles[was], normalized=True)
    # Past a line's end lies the next block, not the same one.
    beside = (along > 0) & (along < 1) | shapely.dwithin(news[now], middles[was], TOUCHING_METERS)
    same_line = shapely.hausdorff_distance(olds[was], news[now]) <= TOUCHING_METERS
    found = {
        int(i)
        for i, j, is_beside, is_same in zip(was, now, beside, same_line, strict=True)
        if is_same or (is_beside and old[i].street == new[j].street)
    }
    known = {mark: j for j, segment in enumerate(new) for mark in _marks(segment)}
    return found | {
        i
        for i, segment in enumerate(old)
        for mark in _marks(segment)
        if mark in known and middles[i].distance(news[known[mark]]) <= MOVED_METERS
    }


def corners(segments: Sequence[Segment], progress: Callable[[int, int], None]) -> set[Corner]:
    """Each place where two streets meet on one level, from either street."""
    named = [segment for segment in segments if segment.street]
    if not named:
        return set()
    wide = _meters_wide(named)
    lines = _lines(named, wide)
    names = np.array([segment.street for segment in named], dtype=object)
    tree, lengths, found = shapely.STRtree(lines), shapely.length(lines), set()
    for start in range(0, len(named), BATCH):
        progress(start, len(named))
        ones, others = tree.query(lines[start : start + BATCH], "dwithin", TOUCHING_METERS)
        ones = ones + start
        differ = (ones < others) & (names[ones] != names[others])
        ones, others = ones[differ], others[differ]
        points, pair = _meetings(lines[ones], lines[others])
        ones, others = ones[pair], others[pair]
        levels = [
            [
                _level(named[i], meters, lengths[i])
                for i, meters in zip(at, shapely.line_locate_point(lines[at], points), strict=True)
            ]
            for at in (ones, others)
        ]
        places = shapely.get_coordinates(points).tolist()
        for i, j, (east, north), ours, theirs in zip(ones, others, places, *levels, strict=True):
            if ours is not None and ours == theirs:
                at = round(north / METERS_PER_DEGREE, 6), round(east / wide, 6)
                one, other = named[i].street, named[j].street
                found |= {(one, other, *at), (other, one, *at)}
    return found


def _marks(segment: Segment) -> Iterator[tuple[object, ...]]:
    if segment.feature:
        yield segment.street, segment.feature
    if any(segment.ranges):
        yield segment.street, *segment.ranges


def _meetings(ones: Any, others: Any) -> tuple[Any, Any]:
    """The points where each pair of lines touch, and the pair of each."""
    shared = shapely.intersection(ones, others)
    short = shapely.is_empty(shared)
    shared[short] = shapely.get_point(shapely.shortest_line(ones[short], others[short]), 0)
    parts, pair = shapely.get_parts(shared, return_index=True)
    # Two names for one stretch of road share a line, and make no corner.
    is_point = shapely.get_type_id(parts) == shapely.GeometryType.POINT
    return parts[is_point], pair[is_point]


def _level(segment: Segment, meters: float, length: float) -> int | None:
    """None partway along a freeway, which nothing joins there."""
    if min(meters, length - meters) <= TOUCHING_METERS:
        return segment.from_level if meters < length / 2 else segment.to_level
    if segment.road_class == FENCED:
        return None
    return max(segment.from_level, segment.to_level, key=abs)


def _meters_wide(segments: Sequence[Segment]) -> float:
    """Of a degree of longitude."""
    return METERS_PER_DEGREE * cos(radians(segments[0].latitudes[0]))


def _lines(segments: Sequence[Segment], wide: float) -> Any:
    """In meters."""
    east = np.concatenate([segment.longitudes for segment in segments]) * wide
    north = np.concatenate([segment.latitudes for segment in segments]) * METERS_PER_DEGREE
    owners = np.repeat(np.arange(len(segments)), [len(each.latitudes) for each in segments])
    return shapely.linestrings(east, north, indices=owners)
