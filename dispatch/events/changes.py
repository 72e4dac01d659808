"""What a change is, and whom it concerns. A trigger's notice holds only a kind and two keys."""

import json
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import Q
from django.db.models.functions import Coalesce

from dispatch.incidents.models import Incident, UnitState
from dispatch.region.models import User
from dispatch.region.roles import Right, Role

POSITION = "position"
WORKERS = "workers"
RESYNC = "resync"
# Kinds with an underscore stay in the server: they repeat a change that is told in other words.
ACCESS = "_access"
EMERGENCY = "_emergency"
FOR_EVERYONE = frozenset({"condition", "mode", "_redraw_all", WORKERS, RESYNC})


@dataclass(frozen=True)
class Change:
    kind: str
    incident: str | None = None
    unit: str | None = None
    # Its unit and the units on its incident, and the stations that they answer from.
    units: frozenset[str] = frozenset()
    unit_ids: frozenset[int] = frozenset()
    station_ids: frozenset[int] = frozenset()

    @property
    def is_public(self) -> bool:
        return not self.kind.startswith("_")

    def reaches(self, user: User) -> bool:
        if self.kind in FOR_EVERYONE or user.may(Right.READ):
            return True
        if user.role == Role.UNIT:
            return user.unit_id in self.unit_ids
        return user.role == Role.STATION and user.station_id in self.station_ids


def read(payloads: Iterable[str]) -> list[Change]:
    """Two queries at most, however many notices came together."""
    notices = [json.loads(payload) for payload in payloads]
    incident_ids = {incident for _, incident, _ in notices if incident}
    unit_ids = {unit for _, _, unit in notices if unit}
    numbers = dict(Incident.objects.filter(pk__in=incident_ids).values_list("pk", "number"))
    states = UnitState.objects.filter(
        Q(unit__in=unit_ids) | Q(assignment__incident__in=incident_ids)
    ).values_list(
        "unit", "unit__code", Coalesce("moved_to", "unit__station"), "assignment__incident"
    )
    codes, stations, units_on = {}, {}, defaultdict(set)
    for unit, code, station, incident in states:
        codes[unit], stations[unit] = code, station
        if incident:
            units_on[incident].add(unit)

    def change(kind: str, incident: int, unit: int) -> Change:
        concerned = units_on[incident] | ({unit} & codes.keys())
        return Change(
            kind,
            numbers.get(incident),
            codes.get(unit),
            frozenset(codes[each] for each in concerned),
            frozenset(concerned),
            frozenset(stations[each] for each in concerned),
        )

    return [change(*notice) for notice in notices]
