"""The resolver's answers, and how several points become one place."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from statistics import fmean
from typing import Protocol, TypeVar

from dispatch.rules.distance import METERS_IN_A_MILE, miles_between

MOST_CHOICES = 10


@dataclass(frozen=True)
class Match:
    """`key` is the address without unit or city. `caveat` says why the point is approximate."""

    label: str
    latitude: float
    longitude: float
    key: str
    city: str = ""
    caveat: str = ""
    verified: bool = True  # False if nothing on file says that the address exists


@dataclass(frozen=True)
class Resolution:
    """One certain place, or choices for the calltaker. `doubt` is to be shown with either."""

    match: Match | None = None
    choices: list[Match] = field(default_factory=list)
    doubt: str = ""

    @classmethod
    def among(cls, places: list[Match]) -> "Resolution":
        if len(places) == 1:
            return cls(places[0], doubt=places[0].caveat)
        return cls.offering(places, f"{len(places)} places fit. Choose one.")

    @classmethod
    def offering(cls, places: list[Match], doubt: str) -> "Resolution":
        return cls(None, list(dict.fromkeys(places))[:MOST_CHOICES], doubt)


class Located(Protocol):
    @property
    def latitude(self) -> float: ...
    @property
    def longitude(self) -> float: ...


P = TypeVar("P", bound=Located)


def meters_between(one: Located, other: Located) -> float:
    miles = miles_between(one.latitude, one.longitude, other.latitude, other.longitude)
    return miles * METERS_IN_A_MILE


def central(points: Sequence[P]) -> P:
    """The point nearest the middle: a real one, as the middle itself may be a lake."""
    middle = fmean(p.latitude for p in points), fmean(p.longitude for p in points)
    return min(points, key=lambda p: miles_between(p.latitude, p.longitude, *middle))


def clusters(points: Iterable[P], meters: float) -> list[list[P]]:
    groups: list[list[P]] = []
    for point in points:
        if group := next((g for g in groups if meters_between(g[0], point) <= meters), None):
            group.append(point)
        else:
            groups.append([point])
    return groups
