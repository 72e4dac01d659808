"""Elapsed-time notices on a working incident.

Whether they run follows from the history: from an entry that starts them to one that stops them.
So a late or struck-out entry needs no rule of its own.
"""

from datetime import datetime, timedelta
from typing import Any

from django.db.models import Q

from dispatch.incidents.models import Alert, Incident, Timer
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.record.alerts import withdraw
from dispatch.incidents.steps import timing
from dispatch.region.models import Jurisdiction
from dispatch.rules.schedules import Series

STOP: EntryData = {"notices": None}


def start_data(incident: Incident, declared_at: datetime) -> EntryData:
    """The `data` of an entry that starts notices: the policy as it stands now."""
    policy = incident.jurisdiction.policy
    from_receipt = policy.elapsed_from == Jurisdiction.ElapsedFrom.RECEIPT
    series = Series(
        policy.elapsed_first_seconds, policy.elapsed_every_seconds, policy.elapsed_last_seconds
    )
    origin = incident.began_at if from_receipt else declared_at
    return {"notices": {"origin": origin.isoformat(), "series": vars(series)}}


def running(incident: Incident) -> bool:
    return incident.timers.filter(kind=Timer.Kind.ELAPSED, outcome="").exists()


def follow_notices(incident: Incident) -> None:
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
        set_next(incident, policy, after=max([start.recorded_at, *filter(None, given)]))


def set_next(incident: Incident, policy: dict[str, Any], after: datetime) -> None:
    origin = datetime.fromisoformat(policy["origin"])
    mark = Series(**policy["series"]).after((after - origin).total_seconds())
    if mark is not None:
        due_at = origin + timedelta(seconds=mark)
        incident.timers.create(kind=Timer.Kind.ELAPSED, due_at=due_at, policy=policy)
