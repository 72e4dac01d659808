"""Nothing waits unseen: a call or a request that nobody dispatches raises an alert."""

from collections.abc import Iterable
from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.models import Alert, Incident, Timer
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.steps import timing
from dispatch.rules.schedules import duration


def is_waiting(account: Account) -> bool:
    return account.incident.is_waiting or bool(account.waiting)


def watch(account: Account, live: Iterable[Timer]) -> None:
    """Keep one timer running for as long as the incident is pending or a request waits."""
    incident = account.incident
    running = any(timer.kind == Timer.Kind.WAITING for timer in live)
    if is_waiting(account) and not running:
        _arm(incident, incident.jurisdiction.policy.longest_wait(incident.priority))
    elif running and not is_waiting(account):
        timing.cancel(incident.timers.filter(kind=Timer.Kind.WAITING))


def _arm(incident: Incident, seconds: int) -> None:
    due_at = timezone.now() + timedelta(seconds=seconds)
    incident.timers.create(kind=Timer.Kind.WAITING, due_at=due_at, policy={"seconds": seconds})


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
    else:
        text = f"{incident} is pending with no unit. Dispatch, refer or close it."
    raise_alert(Alert.Kind.WAITING, text, incident, due_at=timer.due_at)
