"""A call for later asks for nothing until it starts, so it can reserve and hold no unit."""

from datetime import datetime, timedelta

from django.utils import timezone

from dispatch.incidents.models import Alert, Entry, Incident, Timer
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import timing
from dispatch.incidents.steps.balancing import credit_units_there
from dispatch.incidents.steps.premises import flag_duplicates
from dispatch.incidents.steps.requesting import request_plan
from dispatch.region.actors import SYSTEM, Actor
from dispatch.rules.errors import NotUnderstood

FURTHEST = timedelta(days=366)


def require_ahead(due_at: datetime) -> None:
    now = timezone.now()
    if due_at <= now:
        raise NotUnderstood("The time that the call is due has passed. Give a later one.")
    if due_at > now + FURTHEST:
        raise NotUnderstood(f"A call is scheduled at most {FURTHEST.days} days ahead.")


def due_in_words(incident: Incident) -> str:
    assert incident.due_at
    return f"{incident.due_at.astimezone(incident.jurisdiction.policy.tzinfo):%a %Y-%m-%d %H:%M %Z}"


def schedule(incident: Incident, actor: Actor, due_at: datetime) -> str:
    timing.cancel(incident.timers.all())
    incident.change(scheduled=True, due_at=due_at)
    incident.timers.create(kind=Timer.Kind.SCHEDULED, due_at=due_at)
    text = f"{incident} is scheduled for {due_in_words(incident)}. No unit is held for it."
    return record(incident, actor, Entry.Kind.SCHEDULED, text).text


def start_early(
    incident: Incident, actor: Actor, at: datetime | None = None, *, automatic: bool = False
) -> str:
    """`at` is when units were sent, if that came first."""
    assert incident.due_at
    text = f"{incident} is started. It was scheduled for {due_in_words(incident)}."
    incident.change(scheduled=False, due_at=min(incident.due_at, at or timezone.now()))
    timing.cancel(incident.timers.filter(kind=Timer.Kind.SCHEDULED))
    record(incident, actor, Entry.Kind.SCHEDULED, text)
    _ask(incident, actor, automatic)
    return text


def start_if_wanted(account: Account) -> list[str]:
    """A unit has joined it, or somebody has asked for one, so it can wait no longer."""
    if not (account.incident.scheduled and (account.assignments or account.waiting)):
        return []
    sent_at = min((each.sent_at for each in account.assignments), default=None)
    return [start_early(account.incident, SYSTEM, sent_at)]


def on_call_due(timer: Timer) -> None:
    incident = timer.incident
    assert incident
    incident.change(scheduled=False)
    text = f"Scheduled for {due_in_words(incident)}: {incident.nature} at {incident.location}."
    raise_alert(Alert.Kind.DUE, text, incident, due_at=timer.due_at)
    _ask(incident, SYSTEM, incident.immediate)


def _ask(incident: Incident, actor: Actor, automatic: bool) -> None:
    if not Account.of(incident).own_plans:
        request_plan(incident, actor, automatic=automatic)
        credit_units_there(incident)
    flag_duplicates(incident)
