"""The stations and units as configured, in plain values. What they are doing is not here."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from dispatch.audit.cache.editions import cached_until_edit
from dispatch.region.models import Capability, Jurisdiction, Schedule, Staffing, Station, Unit
from dispatch.region.models.fleet import UNRANKED, unit_type
from dispatch.region.policy import Policy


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
    policy: Policy = Policy()  # its jurisdiction's
    crews: int | None = None
    chase: Policy | None = None  # with its own timers, if it has any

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


class Crewing(NamedTuple):
    """Who is on a unit, and how long they take to reach it."""

    staffed: int | None = None
    delay_seconds: int = 0
    schedule: str = ""  # the one that says so


class Listed(NamedTuple):
    """A unit."""

    code: str
    capabilities: tuple[str, ...]
    rank: int
    crew: str
    home: Post
    in_service: bool
    usual: Crewing = Crewing()
    shifts: tuple[tuple[Schedule, Crewing], ...] = ()  # the shortest first

    def crewing_at(self, moment: datetime) -> Crewing:
        """Its head count and delay as configured. This makes no query."""
        for schedule, crewing in self.shifts:
            if schedule.is_running(moment, self.home.policy.tzinfo):
                return crewing
        return self.usual

    @property
    def crewings(self) -> list[Crewing]:
        return [self.usual, *(crewing for _schedule, crewing in self.shifts)]

    @property
    def most_staffed(self) -> int | None:
        counts = [each.staffed for each in self.crewings if each.staffed is not None]
        return max(counts, default=None)


@dataclass(frozen=True)
class Roster:
    posts: dict[int, Post]
    units: dict[int, Listed]

    @cached_property
    def longest_fresh_for(self) -> timedelta:
        return max((post.position_fresh_for for post in self.posts.values()), default=timedelta())

    @cached_property
    def delayed(self) -> list[int]:
        """The keys of the units whose crews come from home."""
        return [
            key for key, unit in self.units.items() if any(c.delay_seconds for c in unit.crewings)
        ]

    def post_of(self, unit: Listed, moved_to: int | None) -> Post:
        return self.posts.get(moved_to, unit.home) if moved_to else unit.home


@cached_until_edit
def roster() -> Roster:
    # Each table is read before the one that it refers to, in case of an addition meanwhile.
    rows = list(
        Unit.objects.values_list(
            *("pk", "code", "capabilities", "rank", "crew", "station", "retired"),
            *("staffed", "delay_seconds"),
        )
    )
    stations = list(Station.objects.all())
    policies = {row.pk: row.policy for row in Jurisdiction.read_linked()}
    posts = {row.pk: _post(row, policies[row.jurisdiction_id]) for row in stations}
    shifts = _shifts()
    ranks, units = Capability.ranks(), {}
    for key, code, capabilities, rank, crew, station, retired, staffed, delay in rows:
        if rank is None:
            rank = ranks.get(unit_type(capabilities, ranks), UNRANKED)
        in_service = not (retired or posts[station].retired)
        usual = Crewing(staffed, delay or 0)
        own = tuple((row.schedule, _crewing(row, usual)) for row in shifts[key])
        home = posts[station]
        units[key] = Listed(code, tuple(capabilities), rank, crew, home, in_service, usual, own)
    return Roster(posts, units)


def _shifts() -> dict[int, list[Staffing]]:
    rows = Staffing.objects.filter(retired=False, schedule__retired=False)
    by_unit = defaultdict(list)
    for row in sorted(rows.select_related("schedule"), key=_minutes_a_week):
        by_unit[row.unit_id].append(row)
    return by_unit


def _minutes_a_week(row: Staffing) -> int:
    hours = row.schedule.hours
    return len(hours.days) * hours.length


def _crewing(row: Staffing, usual: Crewing) -> Crewing:
    delay = usual.delay_seconds if row.delay_seconds is None else row.delay_seconds
    return Crewing(row.staffed, delay, row.schedule.code)


def _post(station: Station, policy: Policy) -> Post:
    return Post(
        station.pk,
        station.code,
        station.jurisdiction_id,
        (station.latitude, station.longitude),
        station.retired,
        timedelta(seconds=policy.position_fresh_seconds),
        policy,
        station.crews,
        policy.with_timers(**own) if (own := station.own_timers) else None,
    )
