"""Which of a vehicle's reported positions to believe."""

from datetime import datetime, timedelta
from enum import StrEnum
from typing import NamedTuple

from dispatch.rules.distance import miles_between

FASTEST_MPH = 200  # A helicopter has a tracker too.
SCATTER_MILES = 0.25  # A standing receiver wanders this far among tall buildings.
# Some modems send GPS time, which is 18 s ahead of UTC.
CLOCK_SLACK = timedelta(seconds=30)
# So many fixes in a row that agree with each other outvote the one that they jumped from.
OUTVOTING = 3


class Fix(NamedTuple):
    latitude: float
    longitude: float
    at: datetime

    @property
    def point(self) -> tuple[float, float]:
        return self.latitude, self.longitude

    def is_in_reach_of(self, earlier: "Fix") -> bool:
        hours = (self.at - earlier.at) / timedelta(hours=1)
        return miles_between(*earlier.point, *self.point) <= SCATTER_MILES + FASTEST_MPH * hours


class Dropped(StrEnum):
    """Why a report was not used."""

    UNLISTED = "it came from a network that is not listed"
    UNKNOWN = "no unit has that tracker"
    UNREADABLE = "it cannot be read"
    CHECKSUM = "its checksum is wrong"
    VOID = "the receiver has no fix"
    FAR = "it is far from the region"
    FUTURE = "its time is in the future"
    OLDER = "it is older than the last one"
    JUMP = "it is impossibly far from the last one"
    OVERFLOW = "too much came at once"


class Track(NamedTuple):
    """The fix that is believed, and the latest of a run of `doubts` that contradict it."""

    last: Fix | None = None
    doubted: Fix | None = None
    doubts: int = 0

    def after(self, fix: Fix, now: datetime) -> tuple["Track", Dropped | None]:
        if fix.at > now + CLOCK_SLACK:
            return self, Dropped.FUTURE
        # A last fix in the future was believed before the server's clock was set back.
        if self.last is None or self.last.at > now + CLOCK_SLACK:
            return Track(fix), None
        if fix.at < self.last.at:
            return self, Dropped.OLDER
        if fix.is_in_reach_of(self.last):
            return Track(fix), None
        if self.doubted and fix.at <= self.doubted.at:
            return self, Dropped.JUMP  # One fix, told twice, is one vote.
        doubts = self.doubts + 1 if self.doubted and fix.is_in_reach_of(self.doubted) else 1
        if doubts >= OUTVOTING:
            return Track(fix), None
        return Track(self.last, fix, doubts), Dropped.JUMP
