"""The fleet as unit selection sees it: how close each unit is, and whether it can be sent."""

from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property, partial
from typing import NamedTuple

from django.db.models import Case, FloatField, Q, When
from django.db.models.functions import Cast, Extract
from django.utils import timezone

from dispatch.geo import roads
from dispatch.incidents.models import Incident, UnitState
from dispatch.incidents.models.units import AWAY
from dispatch.incidents.recommend.aid import NEEDS_APPROVAL, Aid
from dispatch.incidents.recommend.station_order import turns
from dispatch.plans.status_names import StatusNames
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction, Zone
from dispatch.region.roster import Listed, Position, Post, Roster, roster
from dispatch.rules.selection import Candidate
from dispatch.rules.statuses import AVAILABLE, UnitStatus

NOWHERE = None, None, None
NOBODY_ON_BOARD = "without anyone on board"
NO_CREW = "without a crew"
# In any other status, its crew is with it.
_AT_HOME = (UnitStatus.IN_QUARTERS, UnitStatus.DISPATCHED)


@dataclass(frozen=True)
class Scene:
    """Where units are wanted: an incident, or a what-if."""

    point: tuple[float, float] | None
    jurisdiction: Jurisdiction
    zones: Sequence[Zone] = ()
    # Without a priority, no unit is taken from another call.
    priority: int | None = None
    approved_aid: Collection[int] = ()
    # The point only stands for a box, so the other zones that it lies in have no say.
    by_box: bool = False

    @classmethod
    def of(cls, incident: Incident) -> "Scene":
        zones = [incident.zone] if incident.zone else []
        priority = None if incident.is_simulated else incident.priority
        aid, by_box = incident.approved_aid, incident.is_by_box
        return cls(incident.target, incident.jurisdiction, zones, priority, aid, by_box=by_box)

    def all_zones(self) -> list[Zone]:
        if self.by_box:  # Its point only stands in for the box, whose own order and aid hold.
            return [zone for zone in self.zones if zone.holds_in(self.jurisdiction)]
        return ground().zones_for(self.jurisdiction, self.point, *self.zones)

    def aid(self) -> Aid:
        return Aid.at(self.jurisdiction, self.all_zones(), self.approved_aid)


class Doing(NamedTuple):
    """What a unit is doing, for one that is not simply free at its own station."""

    status: str
    moved_to: int | None
    position_at: datetime | None
    latitude: float | None
    longitude: float | None
    aoi: bool | None
    incident: str | None
    priority: int | None
    since: datetime | None  # for one that is on an incident
    sent_with: int | None  # the head count of its assignment
    staffed: int | None
    staffed_until: datetime | None
    crews: int | None  # as reported for its home station
    crews_until: datetime | None

    @classmethod
    def plainly(
        cls, status: str, since: datetime, moved_to: int | None = None, incident: str | None = None
    ) -> "Doing":
        """With no position or head count reported."""
        return cls(status, moved_to, *NOWHERE, None, incident, None, since, *NOWHERE, None, None)

    @property
    def is_out(self) -> bool:
        """It has one of its station's crews with it."""
        return bool(self.incident or self.moved_to)


class Crews(NamedTuple):
    """Of a station that has a limit."""

    left: int
    out_on: list[str]

    def why_none(self, station: str) -> str:
        if self.out_on:
            return f"{NO_CREW}: station {station} has none left, with {', '.join(self.out_on)} out"
        return f"{NO_CREW}: station {station} has none"


class AsOf(NamedTuple):
    """A fleet other than today's as it is now: a past one, or a draft's."""

    moment: datetime
    roster: Roster
    doing: dict[int, Doing]


class Fleet:
    """What the units are doing at one moment. Read once, it can be measured from many scenes."""

    def __init__(self, only: Collection[str] | None = None, as_of: AsOf | None = None) -> None:
        self._only, self._as_of = only, as_of
        self._now, self._roster = as_of[:2] if as_of else (timezone.now(), roster())
        self._units = self._roster.units if only is None else _with_crews(self._roster.units, only)

    @cached_property
    def _doing(self) -> dict[int, Doing]:
        if self._as_of:
            return self._as_of.doing
        keys = None if self._only is None else self._units
        return _doing(keys, self._roster, self._now)

    @cached_property
    def _placed(self) -> dict[str, tuple[Listed, Doing | None, Post, Position]]:
        """Each unit in service, with its present station and where it is."""
        placed = {}
        for key, unit in self._units.items():
            state = self._doing.get(key)
            if unit.in_service or (state and state.incident):
                post = self._roster.post_of(unit, state.moved_to) if state else unit.home
                told = (state.latitude, state.longitude, state.position_at) if state else NOWHERE
                placed[unit.code] = unit, state, post, post.locate(*told, self._now)
        return placed

    @cached_property
    def _crews_out(self) -> dict[str, str]:
        placed = self._placed.values()
        return {u.crew: u.code for u, state, *_ in placed if u.crew and state and state.incident}

    @cached_property
    def crews(self) -> dict[int, Crews]:
        """By the station's key."""
        limits = {p.key: p.crews for p in self._roster.posts.values() if p.crews is not None}
        out = defaultdict(list)
        for unit, state, *_ in self._placed.values():
            if state and state.crews is not None and self._lasts(state.crews_until):
                limits[unit.home.key] = state.crews
            if state and state.is_out:
                out[unit.home.key].append(unit.code)
        return {key: Crews(max(n - len(out[key]), 0), out[key]) for key, n in limits.items()}

    def _lasts(self, until: datetime | None) -> bool:
        return until is not None and until > self._now

    def _crewing(self, unit: Listed, state: Doing | None) -> tuple[int | None, int]:
        """The people on board, and the seconds until they are."""
        staffed, delay, _schedule = unit.crewing_at(self._now)
        if state is None:
            return staffed, delay
        if state.incident:
            staffed = state.sent_with
        elif self._lasts(state.staffed_until):
            staffed = state.staffed
        if state.moved_to or state.status not in _AT_HOME:
            return staffed, 0
        waited = (self._now - state.since).total_seconds() if state.incident and state.since else 0
        return staffed, max(round(delay - waited), 0)

    def has_position(self, unit: str) -> bool:
        return self._placed[unit][3].reported

    def at(
        self, scene: Scene, only: Collection[str] | None = None, *, measured: bool = True
    ) -> list[Candidate]:
        """Each measured from a fresh position, else from its present station."""
        travels_from = partial(_travels, scene.point if measured else None)
        due = turns(scene.all_zones())
        return self.measured(only, scene.aid(), due, travels_from, scene.priority)

    def measured(
        self,
        only: Collection[str] | None,
        aid: Aid,
        due: Mapping[str, int],
        travels_from: Callable[[Collection[roads.Point]], Mapping[roads.Point, roads.Travel]],
        priority: int | None = None,
    ) -> list[Candidate]:
        """For a scene whose aid, station order and travel times are known."""
        names = StatusNames()

        def why_barred(
            unit: Listed, state: Doing | None, staffed: int | None, crews: Crews | None
        ) -> str:
            owner = unit.home.jurisdiction_id
            if state and state.incident and not _can_be_taken(state, priority):
                return f"{names.within(owner, state.status)} on #{state.incident}"
            if not unit.in_service:
                return "retired"
            if unit.crew and self._crews_out.get(unit.crew, unit.code) != unit.code:
                return f"without its crew, who are on {self._crews_out[unit.crew]}"
            if state and not state.incident and state.status not in AVAILABLE:
                return names.within(owner, state.status)
            if staffed == 0:
                return NOBODY_ON_BOARD
            if crews and not crews.left:
                return crews.why_none(unit.home.code)
            return NEEDS_APPROVAL if owner in aid.needs_approval else ""

        placed = [row for code, row in self._placed.items() if only is None or code in only]
        origins = {position.point for *_rest, position in placed}
        travels = travels_from(origins)

        def candidate(
            unit: Listed, state: Doing | None, post: Post, position: Position
        ) -> Candidate:
            travel, (staffed, delay) = travels[position.point], self._crewing(unit, state)
            crews = None if state and state.is_out else self.crews.get(unit.home.key)
            return Candidate(
                unit.code,
                unit.capabilities,
                travel.miles,
                travel.seconds + delay,
                unit.rank,
                unit.crew,
                unit.home.jurisdiction_id in aid.one_way,
                why_barred(unit, state, staffed, crews),
                # A unit that has moved up takes the turn of the station that it covers.
                due.get(post.code, 0),
                travel.estimated,
                (state and state.incident) or "",
                staffed,
                post.code,
                crews.left if crews else None,
                delay,
                not unit.home.policy.dispatched,
            )

        return [candidate(*row) for row in placed]


def candidates(
    scene: Scene, only: Collection[str] | None = None, *, measured: bool = True
) -> list[Candidate]:
    """Every unit in service, as it is now.

    Dispatch asks again, under its locks, about `only` the chosen units. So what is recommended
    and what is allowed cannot differ.
    """
    return Fleet(only).at(scene, only, measured=measured)


def _can_be_taken(state: Doing, priority: int | None) -> bool:
    return bool(state.aoi and priority and priority < (state.priority or 0))


def _with_crews(units: dict[int, Listed], codes: Collection[str]) -> dict[int, Listed]:
    """With those that may have their crews."""
    named = {key: unit for key, unit in units.items() if unit.code in codes}
    crews = {unit.crew for unit in named.values()} - {""}
    homes = {unit.home.key for unit in named.values()}
    return {key: u for key, u in units.items() if u.crew in crews or u.home.key in homes}


def _doing(keys: Collection[int] | None, listed: Roster, now: datetime) -> dict[int, Doing]:
    states = UnitState.objects.filter(
        AWAY
        | Q(position_at__gte=now - listed.longest_fresh_for)
        | Q(staffed_until__gt=now)
        | Q(unit__station__crew_count__until__gt=now)
        | Q(unit__in=listed.delayed)
    )
    # With a whole fleet reporting, parsing two timestamps a unit would be most of this read.
    reported = Cast(Extract("position_at", "epoch", tzinfo=UTC), FloatField())
    since = Case(When(assignment__isnull=False, then="since"))
    rows = (states if keys is None else states.filter(unit__in=keys)).values_list(
        *("unit", "status", "moved_to", reported, "latitude", "longitude"),
        *("assignment__aoi", "assignment__incident__number", "assignment__incident__priority"),
        *(since, "assignment__staffed", "staffed", "staffed_until"),
        *("unit__station__crew_count__crews", "unit__station__crew_count__until"),
    )
    return {
        unit: Doing(status, moved_to, at and datetime.fromtimestamp(at, UTC), *rest)
        for unit, status, moved_to, at, *rest in rows
    }


def _travels(
    point: roads.Point | None, origins: Collection[roads.Point]
) -> dict[roads.Point, roads.Travel]:
    if point is None:
        return dict.fromkeys(origins, roads.Travel(0.0, 0.0, estimated=True))
    return dict(zip(origins, roads.travel_to(point, list(origins)), strict=True))
