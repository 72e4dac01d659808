"""Taking a call."""

from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from django.db import connection
from django.utils import timezone

from dispatch.incidents.actions.locking import action, lock_incident
from dispatch.incidents.actions.records import raise_alert, record, withdraw
from dispatch.incidents.actions.requesting import cancel_requests, recommend_again, request_plan
from dispatch.incidents.duplicates import likely_duplicates
from dispatch.incidents.models import Alert, Incident, Request
from dispatch.incidents.placing import FAR_AWAY, Location, Whereabouts, locate
from dispatch.memo.statements import insert
from dispatch.plans.lookup import response_for
from dispatch.plans.models import Nature
from dispatch.region.actors import Actor
from dispatch.region.models import PremiseNote, Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import NotUnderstood

# How far ahead another machine's clock may be.
CLOCK_SKEW = timedelta(seconds=30)
# Anything earlier is a slip, and near the year 1 could not be shown in every time zone.
EARLIEST_CALL = datetime(1900, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Call:
    nature: Nature
    where: Whereabouts
    callback: str = ""
    comments: str = ""
    patient: str = ""
    business: str = ""
    cross_streets: str = ""
    map_page: str = ""
    determinant: str = ""
    als: bool = False
    response_code: str = ""
    immediate: bool = False
    freeway: bool = False
    school: bool = False
    received_at: datetime | None = None
    answered_at: datetime | None = None
    origin: str = Incident.Origin.LIVE.value
    # The same key from the same actor is the same call, submitted twice.
    key: str = ""


@action
def enter_call(actor: Actor, call: Call) -> Incident:
    actor.require(Right.WORK)
    return open_incident(actor, call)


def open_incident(actor: Actor, call: Call, reported_by: Unit | None = None) -> Incident:
    key = f"{actor.name} {call.key}" if call.key else None
    if key and (first := _already_entered(key)):
        return first
    now = timezone.now()
    received_at, answered_at = _call_times(call, now)
    location, nature = locate(call.where), call.nature
    response = call.als and response_for(nature, location.jurisdiction, location.zone, als=True)
    notes = PremiseNote.at(location.address)
    incident = Incident(
        number=_next_number(now.astimezone(location.jurisdiction.policy.tzinfo).year),
        entry_key=key,
        origin=call.origin,
        nature=nature,
        priority=nature.priority,
        aoi=nature.aoi,
        als=bool(response and response.als),
        immediate=call.immediate or nature.immediate,
        freeway=call.freeway,
        school=call.school or _is_school(notes),
        calltaker_code=call.response_code,
        callback=call.callback,
        comments=call.comments,
        patient=call.patient,
        business=call.business,
        map_page=call.map_page,
        determinant=call.determinant,
        awaiting_police=nature.stage,
        alarm=int(nature.first_alarm),
        received_at=received_at,
        answered_at=answered_at,
        entered_at=now,
        **location.columns | {"cross_streets": call.cross_streets or location.cross_streets},
    )
    insert(incident)
    text = f"Entered: {nature} at {incident.location}, {incident.jurisdiction.name}."
    text += _remarks(call.where, location)
    if incident.is_simulated:
        text += " This call is simulated."
    if call.als:
        text += " Sent as ALS." if incident.als else f" {nature.code} has no separate ALS response."
    if nature.stage:
        text += " Stage until police secure the scene."
    if reported_by:
        text += f" Reported by {reported_by}."
    details = [call.callback and f"Callback {call.callback}.", call.comments, call.patient]
    personal = " ".join(filter(None, details))
    record(incident, actor, "entered", text, code=nature.code, unit=reported_by, personal=personal)
    _record_notes(incident, actor, notes)
    if others := likely_duplicates(incident)[:3]:
        named = "; ".join(f"{other} {other.nature.code} at {other.location}" for other in others)
        raise_alert(Alert.Kind.DUPLICATE, f"This may be the same event as {named}.", incident)
    request_plan(incident, actor, automatic=incident.immediate)
    if incident.point is None:
        text = f'"{incident.address}" is not a known place. Place the call, or name a station.'
        raise_alert(Alert.Kind.NO_LOCATION, text + location.may_mean, incident)
    elif FAR_AWAY in location.location_flag:
        raise_alert(Alert.Kind.NO_LOCATION, FAR_AWAY, incident)
    return incident


@action
def relocate(actor: Actor, incident: Incident, where: Whereabouts) -> str:
    """Place a call whose address was unknown, or correct a wrong one."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    location = locate(where)
    if location.latitude is None:
        unknown = f'"{where.address}" is not a known place. Give a point or a station.'
        raise NotUnderstood(unknown + location.may_mean)
    was, planned_for = incident.location, (incident.jurisdiction, incident.zone)
    address = location.address if where.address else incident.address
    notes = PremiseNote.at(address) if address != incident.address else []
    # What the caller said still holds if only the point moves.
    said = incident.cross_streets if address == incident.address else ""
    kept = {"address": address, "cross_streets": said or location.cross_streets}
    incident.change(**location.columns | kept, school=incident.school or _is_school(notes))
    placed = f", placed at {where.station}" if where.station else ""
    text = f"Location is now {incident.location}{placed}, {incident.jurisdiction.name} (was {was})."
    text += _remarks(where, location)
    record(incident, actor, "location", text)
    _record_notes(incident, actor, notes)
    withdraw(incident.alerts.filter(kind=Alert.Kind.NO_LOCATION))
    initial = incident.waiting_requests().filter(kind=Request.Kind.INITIAL).first()
    if initial and planned_for != (incident.jurisdiction, incident.zone):
        cancel_requests(incident, actor, [initial], "another plan applies at the new location.")
        request_plan(incident, actor, automatic=initial.automatic)
    else:
        recommend_again(incident)
    return text


def _remarks(told: Whereabouts, location: Location) -> str:
    """For the history: what was typed, if the address is now spelled otherwise, and any doubt."""
    typed = told.address.strip()
    respelled = typed and location.address.upper() not in (
        typed.upper(),
        typed.upper().rpartition(",")[0],
    )
    remarks = [respelled and f'Typed as "{typed}".', location.location_flag]
    return "".join(f" {remark}" for remark in remarks if remark)


def _is_school(notes: list[PremiseNote]) -> bool:
    return any(note.kind == PremiseNote.Kind.SCHOOL for note in notes)


def _record_notes(incident: Incident, actor: Actor, notes: list[PremiseNote]) -> None:
    """The history keeps what crews were told."""
    for note in notes:
        record(incident, actor, "premise", f"{note}.", personal=note.text)


def _already_entered(key: str) -> Incident | None:
    with connection.cursor() as cursor:
        # Makes the second of two simultaneous submits wait, and then find the first.
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [key])
    return Incident.objects.filter(entry_key=key).first()


def _call_times(call: Call, now: datetime) -> tuple[datetime, datetime]:
    answered_at = call.answered_at or now
    received_at = call.received_at or answered_at
    if max(received_at, answered_at) > now + CLOCK_SKEW:
        raise NotUnderstood("The call's times are in the future.")
    if (first := min(received_at, answered_at)) < EARLIEST_CALL:
        raise NotUnderstood(f"Check the year of the call's times: {first.year} is long ago.")
    received_at, answered_at = min(received_at, now), min(answered_at, now)
    if received_at > answered_at:
        raise NotUnderstood("The call was answered before it arrived.")
    return received_at, answered_at


def _next_number(year: int) -> str:
    with connection.cursor() as cursor:
        cursor.execute("SELECT nextval('incident_number')")
        return f"{year % 100:02d}{cursor.fetchone()[0]:06d}"
