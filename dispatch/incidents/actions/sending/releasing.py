"""Command's word on who stays."""

from collections.abc import Sequence

from dispatch.incidents.models import Entry, Incident
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps.balancing import lower_alarm
from dispatch.incidents.steps.leaving import release
from dispatch.incidents.steps.locking import assignment_of, lock_incident, lock_units
from dispatch.incidents.steps.requesting import cancel_requests
from dispatch.incidents.steps.waivers import end_left_over
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood


@action
def hold(actor: Actor, incident: Incident, units: Sequence[Unit], situation: str = "") -> str:
    """Keep these units, and release the rest. The situation found becomes the disposition."""
    actor.require(Right.WORK)
    situation = checked_text(situation, "situation", 200, required=False)
    if not units:
        raise NotUnderstood("Name the units to hold. To release them all, close the incident.")
    incident = lock_incident(incident)
    on_it = [assignment.unit for assignment in incident.assigned()]
    for unit in units:
        if unit not in on_it:
            raise Conflict(f"{unit} is not on {incident}.")
    rest = [unit for unit in on_it if unit not in units]
    text = f"Hold {', '.join(map(str, units))}; released: {', '.join(map(str, rest)) or 'none'}."
    if situation:
        incident.change(disposition=situation)
        text += f" Situation found: {situation}"
    record(incident, actor, Entry.Kind.HOLD, text)
    for state in lock_units(rest, holding=incident):
        release(state, actor)
    account = Account.of(incident)
    balances = [each for each in account.waiting if each.credits_assigned]
    if cancel_requests(account, actor, balances, "Command holds fewer units."):
        text += f"\nCancelled: {', '.join(map(str, balances))}.{lower_alarm(incident, actor)}"
    for ended in end_left_over(Account.of(incident), actor, "Command holds fewer units"):
        text += f"\n{ended}"
    if waiting := ", ".join(map(str, incident.waiting_requests())):
        text += f"\nStill waiting, to dispatch or cancel: {waiting}."
    return text


@action
def cancel_units(actor: Actor, units: Sequence[Unit]) -> str:
    """Release these units from their incidents. Nothing replaces them."""
    actor.require(Right.WORK)
    for state in lock_units(units):
        assignment_of(state)
        release(state, actor)
    return f"Released {', '.join(map(str, units))}."
