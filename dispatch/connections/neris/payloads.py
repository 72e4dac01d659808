"""Builds the payload. Comments, notes and dispositions stay here: any may name a patient."""

import re
from collections.abc import Iterable, Mapping
from copy import copy
from datetime import datetime, tzinfo
from typing import Any

from django.db.models import Prefetch, QuerySet

from dispatch.audit.over_time import Versions, versions_of
from dispatch.audit.past import Row
from dispatch.connections.neris.location import location_of
from dispatch.connections.neris.mapping import MEDICAL, UNIT, Sources, sources_in
from dispatch.connections.neris.order import REQUIRED, out_of_order
from dispatch.connections.neris.times import ENTRY_KINDS, Times, times_of
from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.plans.models import Nature, ResponseCode
from dispatch.region.models import Jurisdiction, Unit
from dispatch.region.models.neris import neris_connections
from dispatch.rules.caller_fixes import warns_of_rough_fix
from dispatch.rules.errors import Conflict

Payload = dict[str, Any]

MODES = {ResponseCode.CODE_3.value: "EMERGENT", ResponseCode.CODE_2.value: "NON_EMERGENT"}
NEVER_WENT = (Assignment.Ending.NO_ANSWER, Assignment.Ending.UNAVAILABLE)


class Unreportable(Conflict):
    def __init__(self, incident: Incident, reasons: list[str]) -> None:
        self.reasons = reasons
        super().__init__(f"{incident} cannot go to NERIS. {' '.join(reasons)}")


def with_records(incidents: QuerySet[Incident]) -> QuerySet[Incident]:
    """Loads all that `Payloads.of` reads, in three queries."""
    entries = Entry.objects.standing().filter(kind__in=ENTRY_KINDS).select_related("milestone")
    return incidents.select_related("nature").prefetch_related(
        Prefetch("assignments", Assignment.objects.select_related("unit", "destination")),
        Prefetch("entries", entries),
    )


class Payloads:
    """Reads each jurisdiction's mapping once, for any number of incidents from `with_records`."""

    def __init__(self) -> None:
        self._jurisdictions = {row.pk: row for row in Jurisdiction.linked()}
        self._connections = neris_connections()
        self._sources: dict[int, Sources] = {}
        self._natures = versions_of(Nature, "code", "response_code")
        self._units = versions_of(Unit, "code")

    def of(self, incident: Incident) -> Payload:
        if incident.merged_into:
            raise Unreportable(incident, [f"It is a duplicate of {incident.merged_into}."])
        where = self._jurisdictions.get(incident.jurisdiction_id) or incident.jurisdiction
        if where.pk not in self._sources:
            self._sources[where.pk] = sources_in(where)
        zone = where.policy.tzinfo
        times = times_of(incident, list(incident.entries.all()), self._sources[where.pk])
        if reasons := _lacking(incident, times.call) + out_of_order(times, zone):
            raise Unreportable(incident, reasons)
        then = copy(incident)
        then.nature = _as_it_was(incident.nature, self._natures, incident.received_at)
        payload: Payload = {
            "incident_number": incident.number,
            "incident_code": then.nature.code,
            **_written(times.call, times.call, zone),
            "location": location_of(incident.address) | self._county_and_state(where),
            "unit_responses": [self._response(then, sent, own, zone) for sent, own in times.units],
        }
        if incident.point and not warns_of_rough_fix(incident.location_flag):
            geometry = {"type": "Point", "coordinates": [incident.longitude, incident.latitude]}
            payload["point"] = {"crs": 4326, "geometry": geometry}
        if times.tactics:
            payload["tactic_timestamps"] = _written(times.tactics, times.tactics, zone)
        return payload

    def _county_and_state(self, where: Jurisdiction) -> Payload:
        if connection := self._connections.get(where.pk):
            return _given(county=connection.county, state=connection.state)
        return {}

    def _response(self, then: Incident, sent: Assignment, times: Times, zone: tzinfo) -> Payload:
        unit = _as_it_was(sent.unit, self._units, sent.dispatched_at or then.received_at)
        response: Payload = {"reported_unit_id": unit.code, **_written(UNIT, times, zone)}
        response |= _given(unit_neris_id=sent.unit.neris_id, staffing=sent.staffed)
        hospital = _given(hospital_destination=sent.destination and sent.destination.name)
        if medical := _written(MEDICAL, times, zone) | hospital:
            response["med_responses"] = [medical]
        if then.origin == Incident.Origin.IMPORTED:
            return response  # Our response code for its nature says nothing of how it went.
        if sent.ending in NEVER_WENT and not sent.answered:
            response["unable_to_dispatch"] = True
        elif mode := MODES.get(sent.officer_code or then.response_code):
            response["response_mode"] = mode
        return response


def _as_it_was(row: Row, versions: Mapping[int, Versions[Row]], moment: datetime) -> Row:
    """A row may have been added since a long export began."""
    return versions[row.pk].at(moment) if row.pk in versions else row


def _lacking(incident: Incident, call: Times) -> list[str]:
    reasons = [
        f"{field} is required, and was not recorded." for field in REQUIRED if field not in call
    ]
    if not (incident.address or incident.point):
        reasons.append("A location is required, and it has no address or coordinates.")
    if not re.search(r"[\w:-]", incident.number):
        reasons.append("Its number has no letter or digit.")
    return reasons


def _given(**values: Any) -> Payload:
    return {name: value for name, value in values.items() if value not in (None, "")}


def _written(fields: Iterable[str], times: Times, zone: tzinfo) -> dict[str, str]:
    return {field: times[field].astimezone(zone).isoformat() for field in fields if field in times}
