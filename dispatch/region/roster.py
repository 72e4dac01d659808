"""The stations and units as configured, in plain values. What they are doing is not here."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.region.models import Capability, Jurisdiction, Station, Unit
from dispatch.region.models.fleet import UNRANKED, unit_type


class Position(NamedTuple):
    point: tuple[float, float]
    reported: bool  # by the unit itself, lately


class Post(NamedTuple):
    """A station."""

    key: int
    code: str
    jurisdiction_id: int
    point: tuple[float, float]
    retired: bool
    position_fresh_for: timedelta

    def locate(
        self, latitude: float | None, longitude: float | None, at: datetime | None, now: datetime
    ) -> Position:
        """A unit that answers from here is at its position while that is fresh, else here."""
        if (
            at is None
            or latitude is None
            or longitude is None
            or now - at > self.position_fresh_for
        ):
            return Position(self.point, reported=False)
        return Position((latitude, longitude), reported=True)


class Listed(NamedTuple):
    """A unit."""

    code: str
    capabilities: tuple[str, ...]
    rank: int
    crew: str
    home: Post
    in_service: bool


@dataclass(frozen=True)
class Roster:
    posts: dict[int, Post]
    units: dict[int, Listed]

    @cached_property
    def longest_fresh_for(self) -> timedelta:
        return max((post.position_fresh_for for post in self.posts.values()), default=timedelta())

    def post_of(self, unit: Listed, moved_to: int | None) -> Post:
        return self.posts.get(moved_to, unit.home) if moved_to else unit.home


@cached_until_edit
def roster() -> Roster:
    # Each table is read before the one that it refers to, in case of an addition meanwhile.
    rows = list(
        Unit.objects.values_list("pk", "code", "capabilities", "rank", "crew", "station", "retired")
    )
    stations = list(Station.objects.all())
    fresh_for = {
        row.pk: timedelta(seconds=row.policy.position_fresh_seconds)
        for row in Jurisdiction.read_linked()
    }
    posts = {
        row.pk: Post(
            row.pk,
            row.code,
            row.jurisdiction_id,
            (row.latitude, row.longitude),
            row.retired,
            fresh_for[row.jurisdiction_id],
        )
        for row in stations
    }
    ranks, units = Capability.ranks(), {}
    for key, code, capabilities, rank, crew, station, retired in rows:
        if rank is None:
            rank = ranks.get(unit_type(capabilities, ranks), UNRANKED)
        in_service = not (retired or posts[station].retired)
        units[key] = Listed(code, tuple(capabilities), rank, crew, posts[station], in_service)
    return Roster(posts, units)
