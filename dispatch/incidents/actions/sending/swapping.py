"""Sending a closer unit in place of one that is on its way, or declining to."""

from dispatch.incidents.finding import find_units
from dispatch.incidents.models import Assignment, Entry, Incident
from dispatch.incidents.recommend import closer
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.recommend.fleet import Scene, candidates
from dispatch.incidents.recommend.reservations import Pool
from dispatch.incidents.reconcile import alerts
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.reconcile.recommending import free_to_offer, recommend
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps.locking import lock_incident
from dispatch.incidents.steps.sending import send
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict
from dispatch.rules.owed import Assigned, in_words


@action
def swap(
    actor: Actor,
    incident: Incident,
    unit: Unit | None = None,
    instead_of: Unit | None = None,
    *,
    shown: str = "",
) -> str:
    """Send the closer units on offer, or the one named. `shown` is the offer that was on screen.

    Each unit that is replaced keeps responding until its relief acknowledges.
    """
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    account = recommend(incident, "web").account
    on_their_way = {each.unit.code: each for each in closer.replaceable(account)}
    if unit and instead_of:
        relieving = {unit.code: _to_relieve(account, unit, instead_of)}
    else:
        _require_offer(incident, shown)
        relieving = {each["unit"]: on_their_way[each["replaces"]] for each in incident.closer}
    text = send(account, actor, find_units(list(relieving)), relieving=relieving)
    said = " ".join(
        f"{old.unit} keeps responding until {code} acknowledges." for code, old in relieving.items()
    )
    record(incident, actor, Entry.Kind.SWAP, f"Closer units sent. {said}")
    return f"{text} {said}"


@action
def decline_swap(actor: Actor, incident: Incident, *, shown: str = "") -> str:
    """The next closest are declined with it, or each would be offered in turn."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    pool = Pool(incident)
    now = recommend(incident, "web", pool)
    _require_offer(incident, shown)
    on_it = {each.unit.code: each for each in now.account.assignments}
    for far in closer.still_far(now.account, pool.fleet):
        sooner = closer.all_sooner(incident, far, free_to_offer(now, pool))
        on_it[far.unit].change(declined=[*far.declined, *sooner])
    text = f"Declined: {incident.swaps_offered}."
    alerts.show_offers(incident, [])
    return record(incident, actor, Entry.Kind.SWAP, text).text


def _require_offer(incident: Incident, shown: str) -> None:
    if not incident.closer:
        raise Conflict(f"No closer unit is on offer for {incident}.")
    if shown and shown != incident.swaps_offered:
        raise Conflict(f"The offer has changed since you looked: {incident.swaps_offered}.")


def _to_relieve(account: Account, unit: Unit, other: Unit) -> Assignment:
    old = next((each for each in account.assignments if each.unit == other), None)
    if old is None:
        raise Conflict(f"{other} is not on {account.incident}.")
    if old.arrived:
        raise Conflict(f"{other} has arrived. Dispatch {unit}, and cancel {other} if need be.")
    if old not in closer.replaceable(account):
        raise Conflict(f"Another unit is already taking the place of {other}.")
    now = candidates(Scene.of(account.incident), only=[unit.code], measured=False)
    new = Assigned(unit.code, unit.capabilities, staffed=now[0].staffed if now else None)
    if unfit := [slot for slot in closer.slots_held(account, old) if not new.fits(slot)]:
        raise Conflict(f"{unit} cannot replace {other}, which is there for {in_words(unfit)}.")
    return old
