"""One side of a centerline, and where its house numbers fall. Nothing here reads the database."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from math import cos, hypot, radians
from typing import NamedTuple

from dispatch.geo.models import Centerline

METERS_PER_DEGREE = 111_195
# Clear of a boundary that is drawn down the street, and of the cross street's.
SETBACK_METERS = 12
INSET_METERS = 12


class Position(NamedTuple):
    latitude: float
    longitude: float


@dataclass(frozen=True)
class Side:
    """`start` is the number at the line's first point, and may be the higher."""

    line: Centerline
    is_left: bool
    start: int
    end: int
    parity: str
    city: str

    @property
    def street(self) -> str:
        return self.line.street

    @property
    def numbers(self) -> range:
        low, high = sorted((self.start, self.end))
        if self.parity == Centerline.Parity.BOTH:
            return range(low, high + 1)
        return range(low + (low % 2 != (self.parity == Centerline.Parity.ODD)), high + 1, 2)

    def among(self, first: int, last: int) -> range:
        own = self.numbers
        skipped = len(range(own.start, first, own.step))
        return own[skipped : len(range(own.start, last + 1, own.step))]

    def position(self, number: float, *, set_back: bool = True) -> Position:
        share = (number - self.start) / (self.end - self.start) if self.end != self.start else 0.5
        left = SETBACK_METERS * set_back * (1 if self.is_left else -1)
        return _along(self.line.points, share, left)


def sides_of(line: Centerline) -> Iterator[Side]:
    """Those that have house numbers."""
    left = Side(line, True, line.left_from, line.left_to, line.left_parity, line.left_city)
    right = Side(line, False, line.right_from, line.right_to, line.right_parity, line.right_city)
    return (side for side in (left, right) if side.parity and side.numbers)


def _along(points: list[tuple[float, float]], share: float, meters_left: float) -> Position:
    wide = METERS_PER_DEGREE * cos(radians(points[0][0]))
    legs = [
        (a, (b[0] - a[0]) * METERS_PER_DEGREE, (b[1] - a[1]) * wide) for a, b in pairwise(points)
    ]
    length = sum(hypot(north, east) for _, north, east in legs)
    inset = min(INSET_METERS, length / 4)
    remaining = inset + share * (length - 2 * inset)
    for start, north, east in legs:
        if (leg := hypot(north, east)) and remaining <= leg:
            return Position(
                round(
                    start[0] + (north * remaining + east * meters_left) / leg / METERS_PER_DEGREE, 6
                ),
                round(start[1] + (east * remaining - north * meters_left) / leg / wide, 6),
            )
        remaining -= leg
    return Position(*points[-1])
