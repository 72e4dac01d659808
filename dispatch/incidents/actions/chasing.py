"""A unit that does not acknowledge is asked, then covered, then marked unavailable."""

from django.utils import timezone

from dispatch.incidents.actions import receipts, timing
from dispatch.incidents.actions.leaving import settle, take_off
from dispatch.incidents.actions.locking import lock_units
from dispatch.incidents.actions.notifying import notify
from dispatch.incidents.actions.recommending import send_unreviewed
from dispatch.incidents.actions.records import raise_alert, withdraw
from dispatch.incidents.actions.requesting import cancel_requests, request_replacement
from dispatch.incidents.models import Alert, Assignment, Request, Timer
from dispatch.memo.queries import compiled
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Jurisdiction, Recipient
from dispatch.rules.statuses import UnitStatus


def _silent(timer: Timer) -> Assignment:
    assert timer.assignment
    assert timer.incident
    timer.assignment.incident = timer.incident
    return timer.assignment


def on_ack_request_due(timer: Timer) -> None:
    silent = _silent(timer)
    if silent.timers.filter(kind=timer.kind, outcome="", due_at__lte=timezone.now()).exists():
        return  # After an outage, only the last of the missed requests is made.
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
    request = request_replacement(silent, SYSTEM, Request.Kind.COVER, automatic=automatic)
    if not automatic:
        outcome = f"A cover ({request.requirements}) is waiting for the dispatcher."
    elif cover := send_unreviewed(incident, request, timer.run_by):
        outcome = f"{cover} sent to cover."
    elif incident.point is None:
        outcome = f"The call has no location: name a cover ({request.requirements})."
    else:
        outcome = f"No unit is available to cover it ({request.requirements})."
    text = f"{unit} is still silent. {outcome}"
    raise_alert(Alert.Kind.COVER, text, incident, unit, timer.due_at)


def on_no_contact_due(timer: Timer) -> None:
    silent = _silent(timer)
    unit, incident = silent.unit, silent.incident
    [state] = lock_units([unit], holding=incident)
    chief = f"battalion chief {unit.station.battalion}".strip()
    text = f"No contact with {unit}: it is now unavailable."
    raise_alert(Alert.Kind.NO_CONTACT, f"{text} Notify its {chief}.", incident, unit, timer.due_at)
    notify(Recipient.Role.BATTALION_CHIEF, text, incident=incident, unit=unit, alert=False)
    ended = take_off(
        state,
        SYSTEM,
        UnitStatus.UNAVAILABLE,
        Assignment.Ending.NO_ANSWER,
        f"{unit} unavailable: no contact.",
        reason="No contact",
    )
    settle(ended)


def stop_chase(assignment: Assignment, actor: Actor) -> None:
    """The unit has answered. If a cover is already on its way, the TRO must know."""
    unit, incident = assignment.unit, assignment.incident
    timing.cancel(compiled(Timer).filter(assignment=assignment, kind__in=timing.CHASE))
    withdraw(compiled(Alert).filter(incident=incident, unit=unit, kind=Alert.Kind.ACK_REQUEST))
    if assignment.awaited_terminals:
        receipts.stop_waiting(assignment)
    for request in compiled(Request).filter(replaces=assignment):
        if request.state == Request.State.WAITING:
            cancel_requests(incident, actor, [request], f"{unit} acknowledged.")
        elif request.state == Request.State.DISPATCHED:
            cover = request.recommendations.filter(state="dispatched").first()
            who = f" ({', '.join(cover.sent)})" if cover else ""
            text = f"{unit} acknowledged late. A cover is on its way{who}; cancel it if not needed."
            raise_alert(Alert.Kind.LATE_ACK, text, incident, unit)
