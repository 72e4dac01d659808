"""A unit that does not acknowledge is asked, then covered, then marked unavailable."""

from datetime import timedelta

from django.db.models import F

from dispatch.incidents.models import Alert, Assignment, Entry, Request, Timer
from dispatch.incidents.models.units import NO_CONTACT
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.recommend.reservations import Pool
from dispatch.incidents.reconcile.recommending import send_unreviewed
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import timing
from dispatch.incidents.steps.leaving import request_replacement, take_off
from dispatch.incidents.steps.locking import lock_units
from dispatch.incidents.steps.notifying import notify
from dispatch.region.actors import SYSTEM
from dispatch.region.models import Jurisdiction, Recipient
from dispatch.rules.schedules import duration
from dispatch.rules.statuses import UnitStatus

# Two sweeps. A step that fires within this is on time, and moves no other.
ON_TIME = timedelta(seconds=0.5)
# No load explains this: the center was away, and may not have heard an answer.
OUTAGE = timedelta(seconds=5)


def _silent(timer: Timer) -> Assignment:
    """Also gives each later step its full interval after this one, however late this is."""
    assert timer.assignment
    assert timer.incident
    timer.assignment.incident = timer.incident
    if (late := timer.lateness) > ON_TIME:
        later = timer.assignment.timers.live().filter(kind__in=timing.CHASE)
        later.update(due_at=F("due_at") + late)
    return timer.assignment


def on_ack_request_due(timer: Timer) -> None:
    silent = _silent(timer)
    unit, incident = silent.unit, silent.incident
    text = f'{unit} has not acknowledged. Ask: "{unit.spoken}, acknowledge {incident.location}."'
    if timer.policy["attempts"] > 1:
        text += " Attempt {attempt} of {attempts}.".format(**timer.policy)
    withdraw(incident.alerts.filter(unit=unit, kind=Alert.Kind.ACK_REQUEST))
    raise_alert(Alert.Kind.ACK_REQUEST, text, incident, unit, timer.due_at)


def on_cover_due(timer: Timer) -> None:
    silent = _silent(timer)
    unit, incident = silent.unit, silent.incident
    automatic = timer.policy["mode"] == Jurisdiction.CoverMode.DISPATCH
    kind = Request.Kind.COVER
    request = request_replacement(Account.of(incident), silent, kind, automatic=automatic)
    if request is None:
        outcome = "No cover is needed: the other units meet what is asked."
    elif not automatic:
        outcome = f"A cover ({request.requirements}) is waiting for the dispatcher."
    elif cover := send_unreviewed(Account.of(incident), request, timer.run_by, Pool(incident)):
        outcome = f"{cover} sent to cover."
    elif incident.target is None:
        outcome = f"The call has no location: name a cover ({request.requirements})."
    else:
        outcome = f"No unit is available to cover it ({request.requirements})."
    text = f"{unit} is still silent. {outcome}"
    raise_alert(Alert.Kind.COVER, text, incident, unit, timer.due_at)


def on_no_contact_due(timer: Timer) -> None:
    silent = _silent(timer)
    if _give_back_lost_time(timer, silent):
        return
    unit, incident = silent.unit, silent.incident
    [state] = lock_units([unit], holding=incident)
    role, whom = Recipient.Role.BATTALION_CHIEF, f"its battalion chief {unit.station.battalion}"
    if unit.code == unit.station.battalion:
        role, whom = Recipient.Role.SHIFT_COMMANDER, "the shift commander"
    text = f"No contact with {unit}: it is now unavailable."
    prompt = f"{text} Notify {whom.strip()}."
    raise_alert(Alert.Kind.NO_CONTACT, prompt, incident, unit, timer.due_at)
    home = unit.station.jurisdiction
    notify(role, text, incident=incident, unit=unit, jurisdiction=home, alert=False)
    ending, text = Assignment.Ending.NO_ANSWER, f"{unit} unavailable: no contact."
    take_off(state, SYSTEM, UnitStatus.UNAVAILABLE, ending, text, reason=NO_CONTACT)


def _give_back_lost_time(timer: Timer, silent: Assignment) -> bool:
    """No crew is taken off a call for an interval in which nobody could have heard it."""
    if timer.lateness <= OUTAGE:
        return False
    if not (seconds := timer.policy.get("interval")):
        earlier = silent.timers.filter(kind=Timer.Kind.COVER).order_by("id").last()
        seconds = abs(
            timer.due_at - (earlier.due_at if earlier else silent.sent_at)
        ).total_seconds()
    after = (timer.due_at + timer.lateness - silent.sent_at).total_seconds() + seconds
    timing.assignment_timer(silent, Timer.Kind.NO_CONTACT, after, interval=seconds).save()
    text = f"The center was away, so {silent.unit} has {duration(seconds)} more to answer."
    record(silent.incident, SYSTEM, Entry.Kind.CHASE_EXTENDED, text, unit=silent.unit)
    return True
