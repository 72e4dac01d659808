"""Elapsed-time notices on a working incident."""

from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone

from dispatch.incidents.actions import timing
from dispatch.incidents.actions.records import raise_alert, withdraw
from dispatch.incidents.models import Alert, Incident, Timer
from dispatch.region.models import Jurisdiction
from dispatch.rules.schedules import Series, duration
from dispatch.rules.voice import elapsed_notice


def start_notices(incident: Incident, declared_at: datetime) -> None:
    """Notices that are already running keep their clock."""
    if incident.timers.filter(kind=Timer.Kind.ELAPSED, outcome="").exists():
        return
    policy = incident.jurisdiction.policy
    from_receipt = policy.elapsed_from == Jurisdiction.ElapsedFrom.RECEIPT
    series = Series(
        policy.elapsed_first_seconds, policy.elapsed_every_seconds, policy.elapsed_last_seconds
    )
    origin = incident.received_at if from_receipt else declared_at
    set_next_notice(incident, {"origin": origin.isoformat(), "series": vars(series)})


def stop_notices(incident: Incident) -> bool:
    withdraw(incident.alerts.filter(kind=Alert.Kind.ELAPSED))
    return timing.cancel(incident.timers.filter(kind=Timer.Kind.ELAPSED)) > 0


def set_next_notice(
    incident: Incident, policy: dict[str, Any], after: datetime | None = None
) -> None:
    """Marks that have already passed are skipped."""
    origin = datetime.fromisoformat(policy["origin"])
    mark = Series(**policy["series"]).after(((after or timezone.now()) - origin).total_seconds())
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
    set_next_notice(timer.incident, timer.policy, after=now)
