"""Nothing waits unseen: a call or a request that nobody dispatches raises an alert."""

from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.actions import timing
from dispatch.incidents.actions.records import raise_alert, withdraw
from dispatch.incidents.models import Alert, Incident, Timer
from dispatch.memo.queries import compiled
from dispatch.memo.statements import insert
from dispatch.rules.schedules import duration


def watch(incident: Incident) -> None:
    """Keep one timer running for as long as the incident is pending or a request waits."""
    timers = compiled(Timer).filter(incident=incident, kind=Timer.Kind.WAITING, outcome="")
    if incident.state != Incident.State.PENDING and not incident.waiting_requests().exists():
        timing.cancel(timers)
        withdraw(compiled(Alert).filter(incident=incident, kind=Alert.Kind.WAITING))
    elif not timers.exists():
        _arm(incident, incident.jurisdiction.policy.longest_wait(incident.priority))


def _arm(incident: Incident, seconds: int) -> None:
    due_at = timezone.now() + timedelta(seconds=seconds)
    policy = {"seconds": seconds}
    timer = Timer(incident=incident, kind=Timer.Kind.WAITING, due_at=due_at, policy=policy)
    insert(timer)


def on_waited(timer: Timer) -> None:
    """Confirming the alert without dispatching only brings it back."""
    incident = timer.incident
    assert incident
    _arm(incident, timer.policy["seconds"])
    if incident.alerts.filter(kind=Alert.Kind.WAITING, confirmed_at=None).exists():
        return
    if requests := list(incident.waiting_requests()):
        waited = duration((timezone.now() - requests[0].requested_at).total_seconds())
        text = f"Not dispatched after {waited}: {', '.join(map(str, requests))}."
        timing.order_refreshes([incident.pk])  # Units have moved since.
    else:
        text = f"{incident} is pending with no unit. Dispatch, refer or close it."
    raise_alert(Alert.Kind.WAITING, text, incident, due_at=timer.due_at)
