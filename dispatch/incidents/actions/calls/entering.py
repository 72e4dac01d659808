"""Taking a call."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

from django.utils import timezone

from dispatch.incidents import advisory
from dispatch.incidents.models import Alert, Entry, Incident, OfferedCall
from dispatch.incidents.placing import FAR_AWAY, Location, Whereabouts, locate
from dispatch.incidents.recommend import proposals
from dispatch.incidents.recommend.reservations import Pool
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.reconcile.incident import reconcile
from dispatch.incidents.reconcile.recommending import recommend
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.chain.times import SIMULATED
from dispatch.incidents.record.changes import changes
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import offered_calls, scheduling
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.premises import flag_duplicates, is_school, record_notes, remarks
from dispatch.incidents.steps.requesting import request_plan
from dispatch.plans.lookup import response_at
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
    due_at: datetime | None = None
    origin: str = Incident.Origin.LIVE.value
    # The same key from the same actor is the same call, submitted twice.
    key: str = ""
    offered_call: OfferedCall | None = None
    caller_name: str = ""

    @property
    def personal(self) -> str:
        details = [self.callback and f"Callback {self.callback}.", self.comments, self.patient]
        return " ".join(filter(None, details))


@action
def enter_call(actor: Actor, call: Call) -> Incident:
    actor.require(Right.WORK)
    offered = offered_calls.lock_call(call.offered_call) if call.offered_call else None
    if offered and offered.incident:
        return offered.incident
    incident = open_incident(actor, _with_caller(call, offered) if offered else call)
    if offered:
        offered_calls.attach(offered, incident, actor)
    if incident.pk in changes().unreconciled:  # The caller gets it with what it is owed.
        reconcile(incident)
    return incident


def _with_caller(call: Call, offered: OfferedCall) -> Call:
    """What was left blank is the phone system's. A callback's clock starts with the callback."""
    name = call.caller_name or offered.caller_name
    answered_at = call.answered_at or timezone.now()
    rang = timedelta() <= answered_at - offered.offered_at <= offered.RINGS_FOR
    return replace(
        call,
        callback=call.callback or offered.callback,
        comments=f"Caller: {name}. {call.comments}".strip() if name else call.comments,
        received_at=call.received_at or (offered.offered_at if rang else None),
        key=call.key and f"{call.key} {offered.pk}",
    )


def open_incident(actor: Actor, call: Call, reported_by: Unit | None = None) -> Incident:
    key = f"{actor.name} {call.key}" if call.key else None
    if key and (first := _already_entered(key)):
        return first
    now = timezone.now()
    received_at, answered_at = call_times(call, now, now)
    if call.due_at:
        scheduling.require_ahead(call.due_at)
    location, nature = locate(call.where), call.nature
    notes = PremiseNote.at(location.address)
    incident = new_incident(call, location, received_at, answered_at, entered_at=now)
    incident.entry_key, incident.school = key, call.school or is_school(notes)
    incident.save(force_insert=True)
    text = f"Entered: {nature} at {incident.location}, {incident.jurisdiction.name}."
    text += remarks(call.where, location)
    if incident.is_simulated:
        text += f" {SIMULATED}"
    if call.als:
        text += " Sent as ALS." if incident.als else f" {nature.code} has no separate ALS response."
    if nature.stage:
        text += " Stage until police secure the scene."
    if reported_by:
        text += f" Reported by {reported_by}."
    record(
        incident,
        actor,
        Entry.Kind.ENTERED,
        text,
        code=nature.code,
        unit=reported_by,
        personal=call.personal,
    )
    record_notes(incident, actor, notes)
    if call.due_at:
        scheduling.schedule(incident, actor, call.due_at)
    else:
        flag_duplicates(incident)
        request_plan(incident, actor, automatic=incident.immediate)
    if incident.target is None:
        text = f'"{incident.address}" is not a known place. Place the call, or name a station.'
        text = location.location_flag if location.is_by_box else text
        raise_alert(Alert.Kind.NO_LOCATION, text + location.may_mean, incident)
    elif FAR_AWAY in location.location_flag:
        raise_alert(Alert.Kind.NO_LOCATION, location.location_flag, incident)
    return incident


def new_incident(
    call: Call,
    location: Location,
    received_at: datetime,
    answered_at: datetime,
    entered_at: datetime,
) -> Incident:
    """Numbered, and not yet saved."""
    nature = call.nature
    response = call.als and response_at(nature, location, als=True, moment=call.due_at)
    return Incident(
        number=_next_number(entered_at.astimezone(location.jurisdiction.policy.tzinfo).year),
        origin=call.origin,
        nature=nature,
        priority=nature.priority,
        aoi=nature.aoi,
        als=bool(response and response.als),
        immediate=call.immediate or nature.immediate,
        freeway=call.freeway,
        school=call.school,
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
        entered_at=entered_at,
        zone_from_map=location.has_the_zone_of_its_point,
        **location.columns | {"cross_streets": call.cross_streets or location.cross_streets},
    )


@action
def describe_entry(actor: Actor, incident: Incident) -> str:
    """For a calltaker with no screen to look at: that it is entered, and all that is not well.

    A call that needs no review is sent now, so that the answer can say who went.
    """
    actor.require(Right.WORK)
    incident = lock_incident(incident, closed_too=True)
    place = f"{incident.location}, {incident.jurisdiction.name}"
    said = [f"{incident} entered: {incident.nature} at {place}."]
    account = (recommend(incident, "web") if incident.immediate else reconcile(incident)).account
    if incident.scheduled:
        said.append(f"It is scheduled for {scheduling.due_in_words(incident)}. No unit is held.")
    elif units := ", ".join(each.unit.code for each in account.assignments):
        said.append(f"Dispatched {units}.")
        said += [f"Dispatched short of: {incident.lacks}."] * bool(incident.owed)
    elif incident.target is None:
        said.append("It has NO LOCATION, so nobody was sent and no unit is recommended.")
    elif not account.owed.slots:
        said.append("Nobody was sent, and no plan suggests units: name them.")
    else:
        proposal = proposals.for_account(account, Pool(incident).units)
        said.append("Nobody was sent yet: it waits for dispatch.")
        if lacking := ", ".join(
            [*proposal.shortfall, *proposal.out_of_range * (not proposal.units)]
        ):
            said.append(f"SHORTFALL: no unit is available for {lacking}.")
    return " ".join(said) + warnings_of(incident)


def warnings_of(incident: Incident) -> str:
    """Doubts about a new call's place, in sentences that each begin with a space."""
    alerts = incident.alerts.filter(kind__in=(Alert.Kind.NO_LOCATION, Alert.Kind.DUPLICATE))
    text = "".join(f" {alert.text}" for alert in alerts.filter(confirmed_at=None).order_by("id"))
    return text if incident.location_flag in text else f"{text} {incident.location_flag}"


def _already_entered(key: str) -> Incident | None:
    advisory.lock_text(key)  # The second of two simultaneous submits waits, and finds the first.
    return Incident.objects.filter(entry_key=key).first()


def call_times(call: Call, now: datetime, unless_given: datetime) -> tuple[datetime, datetime]:
    answered_at = call.answered_at or unless_given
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
    return f"{year % 100:02d}{advisory.next_incident_number():06d}"
