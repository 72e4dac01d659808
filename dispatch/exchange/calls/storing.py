"""Writing past calls as closed incidents, a batch at a time."""

from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from itertools import count
from typing import Any

from django.db import connection, models

from dispatch.exchange.calls.assembling import PastCall
from dispatch.exchange.calls.names import Names, as_code
from dispatch.exchange.calls.outcome import CallsReport
from dispatch.exchange.calls.vocabulary import RUN
from dispatch.incidents.models import Assignment, Incident
from dispatch.incidents.placing import plan_zone
from dispatch.region.ground import ground
from dispatch.region.models import Jurisdiction, Zone

Values = dict[str, Any]


class Store:
    def __init__(self, names: Names, home: Jurisdiction, placed: bool, report: CallsReport) -> None:
        """If `placed`, a call belongs to the jurisdiction whose boundary holds it, if any does."""
        self._names, self._home, self._report = names, home, report
        self._ground = ground()
        self._jurisdictions = Jurisdiction.by_key()
        self._areas = self._ground.jurisdictions if placed else {}
        self._zones: dict[tuple[Zone, ...], Zone | None] = {}

    def add(self, calls: Sequence[PastCall]) -> None:
        new, known = _sort_out(calls)
        keys = dict(zip(new, _next_keys(len(new)), strict=True))
        _copy(Incident, [self._incident(keys[number], number, new[number]) for number in new])
        # One export may end in the middle of a call, and the next hold its other units.
        stored = Assignment.objects.filter(incident__in=[key for key, _ in known])
        present = set(stored.values_list("incident", "unit"))
        runs = [
            {"incident_id": key, "unit_id": unit.pk, "station_id": unit.station_id}
            | {"ending": Assignment.Ending.CLEARED.value}
            | {f"{step}_at": at for step, at in zip(RUN, run.times, strict=True)}
            for key, call in [*((keys[number], new[number]) for number in new), *known]
            for run in call.runs
            if (key, (unit := self._names.unit(run.unit)).pk) not in present
        ]
        _copy(Assignment, runs)
        self._report.calls += len(new)
        self._report.known += len(known)
        self._report.responses += len(runs)

    def _incident(self, key: int, number: str, call: PastCall) -> Values:
        nature, point = self._names.nature(call.nature), call.point
        covering = (owner for owner, area in self._areas.items() if point and area.covers(point))
        where = self._jurisdictions[next(covering, self._home.pk)]
        zones = tuple(self._ground.zones_for(where, point))
        if zones not in self._zones:
            self._zones[zones] = plan_zone(list(zones))
        zone = self._zones[zones]
        received_at, answered_at, entered_at = call.opening
        return {
            "id": key,
            "number": number,
            "state": Incident.State.CLOSED.value,
            "origin": Incident.Origin.IMPORTED.value,
            "nature_id": nature.pk,
            "priority": nature.priority,
            "address": call.address[:200],
            "latitude": point and point[0],
            "longitude": point and point[1],
            "location_verified": bool(point),
            "jurisdiction_id": where.pk,
            "zone_id": zone and zone.pk,
            "received_at": call.began_at,
            "received_known": bool(received_at),
            "answered_at": answered_at,
            "entered_at": entered_at,
            "closed_at": call.closed_at,
            "disposition": call.disposition[:200],
        }


def _sort_out(calls: Sequence[PastCall]) -> tuple[dict[str, PastCall], list[tuple[int, PastCall]]]:
    """The new calls by their numbers, and the others with their incidents' keys.

    Live numbers are all digits. An id is H-id, or H2-id and so on if a different call has that.
    """
    new: dict[str, PastCall] = {}
    known = []
    for turn in count(1):
        prefix = f"H{turn}-" if turn > 1 else "H-"
        numbered = [(prefix + as_code(call.id, 40 - len(prefix)), call) for call in calls]
        rows = Incident.objects.filter(number__in=[number for number, _ in numbered])
        columns = rows.values_list("number", "pk", "received_at", "received_known")
        taken = {row[0]: row[1:] for row in columns}
        waiting = []
        for number, call in numbered:
            if number in taken and _is_same(call, *taken[number][1:]):
                known.append((taken[number][0], call))
            elif number in taken or number in new:
                waiting.append(call)
            else:
                new[number] = call
        if not (calls := waiting):
            break
    return new, known


def _is_same(call: PastCall, received_at: datetime, received_known: bool) -> bool:
    """Also if it was read in another time zone before, or saved since without its seconds."""
    apart = abs(call.began_at - received_at)
    if not (received_known and call.opening[0]):
        return apart <= timedelta(days=1)
    past_the_half_hour = (apart.total_seconds() + 59) % 1800
    return apart <= timedelta(hours=14) and past_the_half_hour < 119


def _next_keys(how_many: int) -> list[int]:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)",
            [Incident._meta.db_table, how_many],
        )
        return [key for (key,) in cursor.fetchall()]


def _copy(model: type[models.Model], rows: Sequence[Values]) -> None:
    """Several times as fast as `bulk_create`. Fields that the rows omit take their defaults."""
    if not rows:
        return
    defaults = {
        field.column: field.get_db_prep_save(field.get_default(), connection)
        for field in model._meta.concrete_fields
        if field.column not in rows[0]
        and not (field.primary_key or field.generated or field.has_db_default())
    }
    columns: Iterable[str] = map(connection.ops.quote_name, map(str, [*rows[0], *defaults]))
    statement = f"COPY {model._meta.db_table} ({', '.join(columns)}) FROM STDIN"
    with connection.cursor() as cursor, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row((*row.values(), *defaults.values()))
