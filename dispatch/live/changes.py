"""What a change is, and whom it concerns. A trigger's notice holds only a kind and two keys."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from dispatch.incidents.models import Assignment, Incident, UnitState
from dispatch.region.models import User
from dispatch.region.roles import Right, Role

WORKERS = "workers"
RESYNC = "resync"
# Kinds with an underscore stay in the server: they repeat a change that is told in other words.
# Besides these there is one for each table of records, such as "_incidents_alert".
ACCESS = "_access"
EMERGENCY = "_emergency"
AVAILABILITY = "_availability"
MOVE = "_move"
REDRAW_ALL = "_redraw_all"
FOR_EVERYONE = frozenset({"condition", "mode", WORKERS, RESYNC})


@dataclass(frozen=True)
class Change:
    kind: str
    incident: str | None = None
    unit: str | None = None
    # Its unit and the units on its incident, and the stations that they answer from.
    unit_ids: frozenset[int] = frozenset()
    station_ids: frozenset[int] = frozenset()
    # All that is known of one that has not been looked up.
    incident_id: int | None = None
    unit_id: int | None = None

    @property
    def is_public(self) -> bool:
        return not self.kind.startswith("_")

    def reaches(self, user: User) -> bool:
        if self.kind in FOR_EVERYONE or user.may(Right.READ):
            return True
        if user.role == Role.UNIT:
            return user.unit_id in self.unit_ids
        return user.role == Role.STATION and user.station_id in self.station_ids


def parse(payload: str) -> Change:
    kind, incident, unit = json.loads(payload)
    return Change(kind, incident_id=incident, unit_id=unit)


def look_up(notices: Sequence[Change]) -> list[Change]:
    """With their names, and whom they concern. Three queries at most, for any number."""
    incident_ids = {notice.incident_id for notice in notices if notice.incident_id}
    unit_ids = {notice.unit_id for notice in notices if notice.unit_id}
    calls = Incident.objects.filter(pk__in=incident_ids).values_list("pk", "number")
    numbers = dict(calls)
    units_on: dict[int | None, set[int]] = defaultdict(set)
    on_calls = Assignment.objects.open().filter(incident__in=incident_ids)
    for incident, unit in on_calls.values_list("incident", "unit"):
        units_on[incident].add(unit)
        unit_ids.add(unit)
    states = UnitState.objects.filter(unit__in=unit_ids)
    rows = states.values_list("unit", "unit__code", "moved_to", "unit__station") if unit_ids else ()
    codes, stations = {}, {}
    for unit, code, moved_to, home in rows:
        codes[unit], stations[unit] = code, moved_to or home

    def named(notice: Change) -> Change:
        concerned = units_on[notice.incident_id] | (codes.keys() & {notice.unit_id})
        return replace(
            notice,
            incident=numbers.get(notice.incident_id or 0),
            unit=codes.get(notice.unit_id or 0),
            unit_ids=frozenset(concerned),
            station_ids=frozenset(stations[each] for each in concerned),
        )

    return [named(notice) for notice in notices]
