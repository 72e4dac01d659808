"""The phone system's calls: offered, taken, placed better, or dealt with."""

from dataclasses import asdict, dataclass, field, replace

from django.utils import timezone

from dispatch.incidents import advisory
from dispatch.incidents.actions.calls.changing import move_to, what_follows
from dispatch.incidents.models import Alert, Entry, Incident, OfferedCall
from dispatch.incidents.phone_places import at_fix
from dispatch.incidents.placing import Whereabouts, is_area, locate
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.offered_calls import lock_call, mark_taken, offer_fix
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.caller_fixes import Fix
from dispatch.rules.errors import Conflict, NotUnderstood

MOST_FIXES = 100


@dataclass(frozen=True)
class Offer:
    """What is blank stays as it was."""

    call_id: str
    position: str = ""
    callback: str = ""
    caller_name: str = ""
    fix: Fix = field(default_factory=Fix)
    problem: str = ""
    abandoned: bool = False


def position_named(typed: str) -> str:
    """A phone system's 03 is a calltaker's 3."""
    name = " ".join(typed.upper().split())
    return (name.lstrip("0") or "0") if name.isdigit() else name


@action
def offer_call(actor: Actor, offer: Offer) -> OfferedCall:
    actor.require(Right.WORK)
    advisory.lock_text(f"offered call {offer.call_id}")
    now = timezone.now()
    call, _is_new = OfferedCall.objects.select_for_update(no_key=True).get_or_create(
        call_id=offer.call_id, defaults={"offered_at": now, "updated_at": now}
    )
    caller, best = (call.callback, call.caller_name), call.best
    call.change(
        updated_at=now,
        position=position_named(offer.position)[:40] or call.position,
        callback=offer.callback or call.callback,
        caller_name=offer.caller_name or call.caller_name,
        problem=offer.problem or ("" if offer.fix else call.problem),
        abandoned_at=call.abandoned_at or (now if offer.abandoned else None),
    )
    _add_fix(call, offer.fix.after(call.history))
    if call.incident and not call.settled_at:
        incident = lock_incident(call.incident.merged_into or call.incident, closed_too=True)
        if not incident.is_closed and caller != (call.callback, call.caller_name):
            _pass_on_caller(call, incident, actor)
        if not incident.is_closed and call.best != best:
            offer_fix(call, incident)
    return call


def _add_fix(call: OfferedCall, fix: Fix) -> None:
    if not fix or fix == call.latest:
        return
    fixes = [*call.fixes, asdict(fix)]
    if len(fixes) > MOST_FIXES:  # The first are those that a form was filled from.
        del fixes[MOST_FIXES // 2]
    # The same place, now said to be rough or a tower's, is a correction.
    corrected = fix.is_rough and (fix.point, fix.address) == (call.best.point, call.best.address)
    better = corrected or fix.improves_on(call.best)
    call.change(fixes=fixes, best_fix=asdict(fix) if better else call.best_fix)


def _pass_on_caller(call: OfferedCall, incident: Incident, actor: Actor) -> None:
    if call.callback and not incident.callback:
        incident.change(callback=call.callback)
    caller = ", ".join(filter(None, (call.caller_name, call.callback)))
    text = "The phone system gave the caller's details."
    record(incident, actor, Entry.Kind.NOTE, text, personal=f"Caller: {caller}.")


@action
def take_call(actor: Actor, call: OfferedCall) -> OfferedCall:
    """The first to take it is the one on record. The answer says who that was."""
    actor.require(Right.WORK)
    call = lock_call(call)
    if call.is_open:
        mark_taken(call, actor)
    return call


@action
def settle_call(
    actor: Actor, call: OfferedCall, outcome: str, added_to: Incident | None = None
) -> str:
    """It needs no incident of its own."""
    actor.require(Right.WORK)
    if outcome not in OfferedCall.Outcome.values:
        raise NotUnderstood("Choose what became of the call.")
    call = lock_call(call)
    if call.incident:
        raise Conflict(f"That call is already on {call.incident}.")
    if call.settled_at:
        raise Conflict(f"{call.settled_by} has dealt with it. {call.get_outcome_display()}.")
    call.change(
        settled_at=timezone.now(), settled_by=actor.name, outcome=outcome, incident=added_to
    )
    return f"{call} is dealt with. {call.get_outcome_display()}."


@action
def accept_fix(actor: Actor, alert: Alert) -> str:
    """Move an incident to the place that the alert offers."""
    actor.require(Right.WORK)
    if alert.kind != Alert.Kind.BETTER_FIX or not alert.incident:
        raise NotUnderstood("That alert offers no location.")
    incident = lock_incident(alert.incident)
    still_open = Alert.objects.filter(pk=alert.pk, confirmed_at=None)
    if not still_open.update(confirmed_at=timezone.now(), confirmed_by=actor.name):
        raise Conflict("That location was already dealt with, or a newer one has come.")
    fix = OfferedCall.objects.get(pk=int(alert.cause)).best
    where = at_fix(fix, Whereabouts())
    unplaced = incident.address and not incident.location_verified
    if fix.point and unplaced and not is_area(incident.address):
        # The caller's own words stay, and only the point moves.
        where = replace(where, address="", area="", latitude=fix.latitude, longitude=fix.longitude)
    location = locate(where)
    if location.target is None:
        raise NotUnderstood(f'"{fix}" is not a known place. Place the call by hand.')
    return move_to(incident, actor, where, location) + what_follows(incident)
