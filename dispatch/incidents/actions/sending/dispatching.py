"""The dispatcher's review: send what is recommended, or something else."""

from collections.abc import Mapping, Sequence
from datetime import timedelta

from django.utils import timezone

from dispatch.incidents.finding import find_units
from dispatch.incidents.models import Assignment, Entry, Incident, Recommendation, Request
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.reconcile.incident import Reconciled, reconcile
from dispatch.incidents.reconcile.recommending import recommend
from dispatch.incidents.steps import late_times, scheduling
from dispatch.incidents.steps.balancing import lower_alarm
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.sending import UnitTaken, send
from dispatch.incidents.steps.waivers import waive_slots
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood
from dispatch.rules.notation import Item
from dispatch.rules.owed import meant_by

RACE = timedelta(seconds=0.5)


class Superseded(Conflict):
    """The recommendation on the dispatcher's screen is no longer the one that waits."""


def dispatch(
    actor: Actor,
    incident: Incident,
    units: Sequence[Unit] = (),
    *,
    reviewed: int | None = None,
    waive: bool = False,
    at: str = "",
    stands_in: Mapping[Unit, Item] | None = None,
) -> str:
    """Send the units that the present facts call for or, in their place, the named ones.

    `reviewed` is the recommendation that the dispatcher had on screen. If it has changed since, or
    another dispatcher took a unit first, they are refused and left a fresh recommendation.
    `waive` ends whatever is still owed afterwards. `stands_in` gives units slots they do not fit.
    `at` is the time that they were really sent, as typed, if it is logged late.
    """
    actor.require(Right.WORK)
    try:
        return _dispatch(actor, incident, units, reviewed, waive, stands_in or {}, at)
    except (UnitTaken, Superseded) as refusal:
        raise Conflict(f"{refusal}{_recommend_afresh(incident)}") from None


@action
def _dispatch(
    actor: Actor,
    incident: Incident,
    units: Sequence[Unit],
    reviewed: int | None,
    waive: bool,
    stands_in: Mapping[Unit, Item],
    typed: str,
) -> str:
    incident = lock_incident(incident)
    at = late_times.during(incident, typed) if typed else None
    if incident.scheduled:
        started = scheduling.start_early(incident, actor, at)
        if reviewed is not None and not (units or stands_in):  # No unit was on the screen.
            recommend(incident, "web")
            return f"{started} Review its units, and dispatch."
        reviewed = reviewed or None  # One from before it was put off no longer holds.
    stored, was_queued = incident.waiting_recommendation(), incident.queued
    now = recommend(incident, "web", offering=False)
    recommendation = now.recommendation
    if reviewed is not None:
        _require_as_reviewed(reviewed, now.account, recommendation)
    if units := list(dict.fromkeys([*units, *stands_in])):
        names = _names_for(now.account, stands_in)
        text = send(now.account, actor, units, recommendation, stands_in=names, at=at)
    elif stored and stored != recommendation and (lost := _just_taken(stored)):
        raise UnitTaken(f"Nothing was dispatched: {lost.unit} is dispatched on {lost.incident}.")
    elif recommendation and recommendation.units:
        text = send(
            now.account, actor, find_units(recommendation.call_signs), recommendation, at=at
        )
        if stored and stored.units and set(stored.call_signs) != set(recommendation.call_signs):
            text += f" That has just changed from {stored}."
    elif was_queued and (done := _done_unreviewed(incident, now)):
        text = done
    else:
        raise Conflict(_why_nobody(now.account))
    if waive and (account := Account.of(incident)).owed.slots:
        text += f" {waive_slots(account, actor, account.owed.slots)}{lower_alarm(incident, actor)}"
    reconcile(incident)
    return text + (f" Dispatched short of: {incident.lacks}." if incident.owed else "")


def _done_unreviewed(incident: Incident, now: Reconciled) -> str:
    """What waited needed no review, and has just been sent; or the units there already met it."""
    if now.account.waiting or not now.account.assignments:
        return ""
    last = incident.entries.filter(kind__in=(Entry.Kind.DISPATCH, Entry.Kind.RECOMMENDATION))
    return last.latest("seq").text if now.has_sent or not now.account.wanting else ""


def _just_taken(stored: Recommendation) -> Assignment | None:
    """No screen can have shown the change yet, so this dispatcher lost a race and is told so."""
    taken = Assignment.objects.open().filter(unit__code__in=stored.call_signs, responding_at=None)
    return (
        taken.filter(dispatched_at__gt=timezone.now() - RACE)
        .exclude(incident=stored.incident_id)
        .first()
    )


def _require_as_reviewed(reviewed: int, account: Account, current: Recommendation | None) -> None:
    if set(account.wanting) != set(Request.objects.filter(recommendations=reviewed)):
        # Otherwise an old screen could answer a second alarm that it never showed.
        raise Superseded("Nothing was dispatched: the requests have changed since you looked.")
    if not account.wanting:
        return
    seen = Recommendation.objects.get(pk=reviewed)
    if current is None or _in_short(seen) != _in_short(current):
        raise Superseded("Nothing was dispatched: the recommendation has changed since you looked.")


def _in_short(recommendation: Recommendation) -> tuple[object, ...]:
    picks = {(pick["unit"], pick.get("preempts")) for pick in recommendation.units}
    return picks, recommendation.shortfall


def _names_for(account: Account, stands_in: Mapping[Unit, Item]) -> dict[str, list[str]]:
    slots, unknown = meant_by(stands_in.values(), account.owed.slots)
    if unknown:
        owed = account.incident.lacks or "nothing"
        raise NotUnderstood(f"{unknown[0]} is not owed. {account.incident} is owed {owed}.")
    return {unit.code: [slot.names[0]] for unit, slot in zip(stands_in, slots, strict=True)}


def _why_nobody(account: Account) -> str:
    incident = account.incident
    if not account.wanting:
        return f"No recommendation is waiting on {incident}. Name the units to send."
    if incident.target is None:
        return f"{incident} has no location yet. Place it, or name the units to send."
    owed = f", which is owed {incident.lacks}" if incident.owed else ""
    return f"No unit is recommended for {incident}{owed}. Name the units to send."


@action
def _recommend_afresh(incident: Incident) -> str:
    fresh = recommend(lock_incident(incident, closed_too=True), "web").recommendation
    return f" Now recommended: {fresh}." if fresh else ""
