"""What the center must announce or consider as an incident grows: ALL CALL, staging, move-ups."""

from collections.abc import Iterable

from dispatch.incidents.models import Alert, Assignment, Entry, Incident, Request
from dispatch.incidents.placing import nearest_station
from dispatch.incidents.record.alerts import raise_alert
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Capability, Unit
from dispatch.region.models.fleet import unit_type
from dispatch.rules.distance import miles_between

WORKING_FIRST_ALARM = "Working first alarm"


def greater_alarm_called(incident: Incident, alarm: Request) -> None:
    raise_alert(Alert.Kind.ALL_CALL, all_call_text(incident, alarm.label), incident, request=alarm)
    if not incident.staging_place and not _stands(incident, Alert.Kind.STAGING):
        text = "Ask Command for a Level II staging place."
        raise_alert(Alert.Kind.STAGING, text, incident, code="level_2")


def working_first_alarm(incident: Incident) -> None:
    text = all_call_text(incident, WORKING_FIRST_ALARM)
    _once(incident, Alert.Kind.ALL_CALL, Alert.Cause.FIRST_ALARM, text)


def working_fire_declared(incident: Incident) -> None:
    if incident.alarm == 1:
        working_first_alarm(incident)
    _move_up(incident, "working", f"a working fire at {incident.location}")


def working_status_declared(incident: Incident) -> None:
    if (point := incident.point) is None:
        return
    working = Incident.objects.open().filter(status__isnull=False)
    for other in working.exclude(pk=incident.pk).order_by("id"):
        reach = incident.jurisdiction.policy.area_miles
        if other.point and miles_between(*point, *other.point) <= reach:
            why = f"{incident} and {other} are working incidents in one area"
            _move_up(incident, f"with {other.number}", why)


def units_sent(
    incident: Incident, requests: Iterable[Request], on_it: Iterable[Assignment]
) -> None:
    for request in requests:
        if request.kind == Request.Kind.GREATER_ALARM:
            _move_up(incident, f"request {request.pk}", f"{request} was dispatched")
    policy = incident.jurisdiction.policy
    committed = [assignment.unit.capabilities for assignment in on_it]
    if 0 < policy.outlying_units <= len(committed) and (target := incident.target):
        station = nearest_station(target)
        if station and station.outlying:
            why = f"{len(committed)} units are committed in the outlying area of {station}"
            _move_up(incident, "outlying", why)
    if 0 < policy.all_call_companies <= len(committed) and not incident.nature.structure:
        ranks = Capability.ranks()
        companies = sum(unit_type(each, ranks) in policy.company_types for each in committed)
        if companies >= policy.all_call_companies and incident.alarm < 2:
            text = all_call_text(incident, f"{incident.nature.description}, {companies} companies")
            _once(incident, Alert.Kind.ALL_CALL, "companies", text)


def all_call_text(incident: Incident, what: str) -> str:
    return f'Sound the ALL CALL tone, and announce: "{what}, {incident.location}."'


def _move_up(incident: Incident, cause: str, why: str) -> None:
    _once(incident, Alert.Kind.MOVE_UP, cause, f"Consider move-ups: {why}.")


def _once(incident: Incident, kind: Alert.Kind, cause: str, text: str) -> None:
    if not incident.entries.filter(kind=kind, code=cause).exists():
        raise_alert(kind, text, incident, code=cause)


def _stands(incident: Incident, kind: Alert.Kind) -> bool:
    """It was raised, and is open or was confirmed by a person."""
    return incident.alerts.filter(kind=kind).exclude(confirmed_by=SYSTEM.name).exists()


def sound(
    what: str,
    incident: Incident | None,
    unit: Unit | None,
    actor: Actor,
    entry: Entry | None = None,
    remark: str = "",
) -> str:
    """Striking out `entry`, the report of it, takes the banner down."""
    text = what.upper() + (f" from {unit}" if unit else "")
    if incident:
        text += f" at {incident.location}" + (
            f", channel {incident.channel}" if incident.channel else ""
        )
    return raise_alert(
        Alert.Kind.EMERGENCY, f"{text}.{remark}", incident, unit, actor=actor, entry=entry
    ).text
