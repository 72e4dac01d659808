"""Elapsed-time notices on a working incident.

Whether they run follows from the history: from an entry that starts them to one that stops them.
So a late or struck-out entry needs no rule of its own.
"""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q
from django.utils import timezone

from dispatch.incidents.actions import timing
from dispatch.incidents.actions.decorator import action
from dispatch.incidents.actions.locking import lock_incident
from dispatch.incidents.actions.records import raise_alert, record, withdraw
from dispatch.incidents.models import Alert, Incident, Timer
from dispatch.region.actors import Actor
from dispatch.region.models import Jurisdiction
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict
from dispatch.rules.schedules import Series, duration
from dispatch.rules.voice import elapsed_notice

STOP = {"notices": None}


def start_data(incident: Incident, declared_at: datetime) -> dict[str, Any]:
    """The `data` of an entry that starts notices: the policy as it stands now."""
    policy = incident.jurisdiction.policy
    from_receipt = policy.elapsed_from == Jurisdiction.ElapsedFrom.RECEIPT
    series = Series(
        policy.elapsed_first_seconds, policy.elapsed_every_seconds, policy.elapsed_last_seconds
    )
    origin = incident.received_at if from_receipt else declared_at
    return {"notices": {"origin": origin.isoformat(), "series": vars(series)}}


def running(incident: Incident) -> bool:
    return incident.timers.filter(kind=Timer.Kind.ELAPSED, outcome="").exists()


@action
def switch_notices(actor: Actor, incident: Incident, on: bool) -> str:
    """Stop the notices at Command's request, or take them up again on their old clock."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    if on == running(incident):
        raise Conflict(
            f"Elapsed-time notices are {'already' if on else 'not'} running on {incident}."
        )
    data = STOP
    if on:
        if (last := incident.timers.filter(kind=Timer.Kind.ELAPSED).order_by("id").last()) is None:
            raise Conflict(f"{incident} has had no working status to start the notices.")
        data = {"notices": last.policy}
    text = f"Elapsed-time notices {'resumed' if on else 'stopped'} at Command's request."
    record(incident, actor, "notices", text, data=data)
    follow_history(incident)
    return text


def follow_history(incident: Incident) -> None:
    """Make the timer agree with the entries that stand. Running notices keep their clock."""
    start = None
    switches = incident.entries.standing().filter(Q(data__has_key="notices") | Q(kind="closed"))
    for entry in switches.order_by("at", "seq"):
        start = (start or entry) if entry.data.get("notices") else None
    timers = incident.timers.filter(kind=Timer.Kind.ELAPSED)
    policy = start.data["notices"] if start else None
    live = timers.live().first()
    if live and live.policy == policy:
        return
    timing.cancel(timers)
    if live or not policy:  # The last notice of a finished series is still to be passed on.
        withdraw(incident.alerts.filter(kind=Alert.Kind.ELAPSED))
    if start and policy:
        # Marks that passed before the status was logged are skipped; those missed since are owed.
        given = timers.filter(outcome=Timer.Outcome.FIRED).values_list("ended_at", flat=True)
        _set_next(incident, policy, after=max([start.recorded_at, *filter(None, given)]))


def _set_next(incident: Incident, policy: dict[str, Any], after: datetime) -> None:
    origin = datetime.fromisoformat(policy["origin"])
    mark = Series(**policy["series"]).after((after - origin).total_seconds())
    if mark is not None:
        due_at = origin + timedelta(seconds=mark)
        incident.timers.create(kind=Timer.Kind.ELAPSED, due_at=due_at, policy=policy)


def on_notice_due(timer: Timer) -> None:
    """After an outage, the notices that were missed collapse into the latest."""
    assert timer.incident
    now, origin = timezone.now(), datetime.fromisoformat(timer.policy["origin"])
    series = Series(**timer.policy["series"])
    mark = series.latest((now - origin).total_seconds()) or series.first
    due_at = origin + timedelta(seconds=mark)
    text = elapsed_notice(mark)
    if missed := round((due_at - timer.due_at).total_seconds() / series.every):
        late = duration((now - timer.due_at).total_seconds())
        text += f" (It replaces {missed} missed, the first of them {late} late.)"
    raise_alert(Alert.Kind.ELAPSED, text, timer.incident, due_at=due_at)
    _set_next(timer.incident, timer.policy, after=now)
