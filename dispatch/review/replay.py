"""Past calls in order, each with the fleet as it stood when the call was entered."""

import heapq
from collections import Counter, deque
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from django.db.models import Case, F, OuterRef, Q, QuerySet, Subquery, When, Window
from django.db.models.functions import Coalesce, Greatest, Lag, Least

from dispatch.incidents.models import Assignment, Incident, UnitLog
from dispatch.plans.models import ModeSwitch
from dispatch.region.models import Unit
from dispatch.rules.statuses import UnitStatus


class PastCall(NamedTuple):
    pk: int
    number: str
    at: datetime
    nature_id: int
    als: bool
    jurisdiction_id: int
    zone_id: int | None
    latitude: float | None
    longitude: float | None
    priority: int = 3
    zone_was_named: bool = False  # by the calltaker or a named place, and not by the map
    reserves: bool = False  # its recommended units are kept from less urgent calls
    waited_until: datetime | None = None  # for its first units; None if it still does

    @property
    def point(self) -> tuple[float, float] | None:
        if self.latitude is None or self.longitude is None:
            return None
        return self.latitude, self.longitude


@dataclass
class Moment:
    """The state of the center, by key. A unit named nowhere is free, at its own station."""

    on_calls: Counter[int] = field(default_factory=Counter)  # imported calls may overlap
    unavailable: set[int] = field(default_factory=set)
    stations: dict[int, int] = field(default_factory=dict)
    modes: dict[int, int | None] = field(default_factory=dict)
    # For each call that has units out, how often each is on it: 0 for one that has cleared.
    runs: dict[int, Counter[int]] = field(default_factory=dict)


def calls_between(start: datetime, end: datetime) -> QuerySet[Incident]:
    return Incident.objects.filter(received_at__gte=start, received_at__lt=end, scheduled=False)


def replay(start: datetime, end: datetime) -> Iterator[tuple[PastCall, Moment]]:
    """Each call received in the period. The one `Moment` moves on, so use it before the next.

    Rows are streamed: memory does not grow with the number of calls.
    """
    moment = Moment()
    clocks = (_Runs(start), _Statuses(start), _Modes())
    for call in _calls(start, end):
        for clock in clocks:
            clock.advance(moment, call)
        yield call, moment


def _calls(start: datetime, end: datetime) -> Iterator[PastCall]:
    # Another system may log a call's entry after its dispatch; its own units were still free.
    sent = Assignment.objects.filter(incident=OuterRef("pk")).order_by("dispatched_at")
    first_sent = Subquery(sent.values("dispatched_at")[:1])
    calls = calls_between(start, end).annotate(
        at=Coalesce(Least(Coalesce("due_at", "entered_at"), first_sent), "received_at"),
        zone_was_named=Q(zone_from_map=False) & ~Q(origin=Incident.Origin.IMPORTED),
        reserves=~Q(origin__in=[Incident.Origin.SIMULATED, Incident.Origin.IMPORTED]),
        waited_until=Coalesce(first_sent, "closed_at"),
    )
    calls = calls.order_by("at", "pk")
    return map(PastCall._make, calls.values_list(*PastCall._fields).iterator())


class _Runs:
    """Who is on a call. It follows from assignments alone, as imported calls have no unit log."""

    def __init__(self, start: datetime) -> None:
        # An imported run may lack times: it then spans those that it has.
        steps = ("responding_at", "on_scene_at", "transporting_at", "at_destination_at")
        last = Case(When(~Q(ending=""), then=Greatest("dispatched_at", *steps)))
        runs = Assignment.objects.annotate(
            since=Coalesce("dispatched_at", *steps),
            until=Coalesce("cleared_at", "incident__closed_at", last),
        ).filter(since__isnull=False)
        self._rows = (
            runs.filter(Q(until=None) | Q(until__gt=start))
            .order_by("since", "incident_id")
            .values_list("since", "incident_id", "unit_id", "until")
            .iterator()
        )
        self._next = next(self._rows, None)
        self._endings: list[tuple[datetime, int, int]] = []

    def advance(self, moment: Moment, call: PastCall) -> None:
        # Within one tick of the clock, the earlier call takes its units first.
        while self._next and self._next[:2] < (call.at, call.pk):
            _, incident, unit, until = self._next
            moment.runs.setdefault(incident, Counter())[unit] += 1
            moment.on_calls[unit] += 1
            if until:
                heapq.heappush(self._endings, (until, incident, unit))
            self._next = next(self._rows, None)
        while self._endings and self._endings[0][0] <= call.at:
            _, incident, unit = heapq.heappop(self._endings)
            moment.runs[incident][unit] -= 1
            if not moment.runs[incident].total():
                del moment.runs[incident]
            moment.on_calls[unit] -= 1
            if not moment.on_calls[unit]:
                del moment.on_calls[unit]


class _Statuses:
    """Who is out of service, and which station each unit answers from."""

    def __init__(self, start: datetime) -> None:
        self._rows = self._changes(start)
        self._next = next(self._rows, None)

    def advance(self, moment: Moment, call: PastCall) -> None:
        while self._next and self._next[0] < call.at:
            _, unit, status, station = self._next
            moment.stations[unit] = station
            if status == UnitStatus.UNAVAILABLE:
                moment.unavailable.add(unit)
            else:
                moment.unavailable.discard(unit)
            self._next = next(self._rows, None)

    @staticmethod
    def _changes(start: datetime) -> Iterator[tuple[datetime, int, str, int]]:
        columns = ("at", "unit_id", "status", "station_id")
        earlier = UnitLog.objects.filter(unit=OuterRef("pk"), at__lt=start).order_by("-at", "-pk")
        last = Unit.objects.annotate(entry=Subquery(earlier.values("pk")[:1])).values("entry")
        yield from UnitLog.objects.filter(pk__in=last).values_list(*columns)

        def previous(column: str) -> Window:
            return Window(Lag(column), partition_by="unit", order_by=("at", "pk"))

        # Nearly every entry is a step on a call, which changes neither.
        out = UnitStatus.UNAVAILABLE.value
        yield from (
            UnitLog.objects.filter(at__gte=start)
            .annotate(was=previous("status"), was_at=previous("station"))
            .filter(Q(was=None) | Q(was=out) | Q(status=out) | ~Q(was_at=F("station")))
            .order_by("at", "pk")
            .values_list(*columns)
            .iterator()
        )


class _Modes:
    def __init__(self) -> None:
        self._switches = deque(ModeSwitch.objects.order_by("at", "pk"))

    def advance(self, moment: Moment, call: PastCall) -> None:
        while self._switches and self._switches[0].at <= call.at:
            switch = self._switches.popleft()
            moment.modes[switch.jurisdiction_id] = switch.mode_id
