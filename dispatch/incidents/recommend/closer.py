"""The free units to offer in place of those that are still on their way."""

from collections.abc import Sequence
from typing import TypedDict

from django.utils import timezone

from dispatch.incidents.models import Assignment, Incident
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.recommend.fleet import Fleet, Scene
from dispatch.plans.lookup import natures
from dispatch.region.models import Capability
from dispatch.region.models.fleet import unit_type
from dispatch.rules.candidates import Candidate
from dispatch.rules.closer import Responding, closer_units, sooner_than
from dispatch.rules.notation import Item
from dispatch.rules.schedules import duration


class Offer(TypedDict):
    unit: str
    replaces: str
    saves_seconds: int
    preempts: str | None


def replaceable(account: Account) -> list[Assignment]:
    """The units on their way whose place nobody is taking yet."""
    relieved = {each.relieves_id for each in account.assignments}
    counted = {each.unit for each in account.counted}
    on_their_way = (each for each in account.assignments if not each.arrived)
    return [each for each in on_their_way if each.pk not in relieved and each.unit.code in counted]


def slots_held(account: Account, assignment: Assignment) -> list[Item]:
    """The dispatcher's own pick stands for its type, but only once the call has moved."""
    if slots := account.owed.fills.get(assignment.unit.code):
        return slots
    moved_at = account.incident.moved_at
    if assignment.fills or not moved_at or moved_at < assignment.sent_at:
        return []
    return [Item((unit_type(assignment.unit.capabilities, Capability.ranks()),))]


def still_far(account: Account, fleet: Fleet) -> list[Responding]:
    """Those that another unit could beat. Usually none, and then the fleet is not measured."""
    incident = account.incident
    waiting = {each.unit.code: each for each in replaceable(account) if slots_held(account, each)}
    if not waiting or incident.point is None:
        return []
    found = []
    for unit in fleet.at(Scene.of(incident), only=waiting):
        assignment, left = waiting[unit.unit], unit.seconds
        since = assignment.responding_at
        turned_round = since and incident.moved_at and incident.moved_at >= since
        if since and not turned_round and not fleet.has_position(unit.unit):
            left -= (timezone.now() - since).total_seconds()
        if left >= sum(_limits(incident)):
            # A later choice than the unit on its way is no better for being closer.
            held = slots_held(account, assignment)
            slots = [slot.down_to(unit.choice_for(slot, anywhere=True) or 0) for slot in held]
            found.append(Responding(unit.unit, slots, left, unit.turn, assignment.declined))
    return found


def offers(incident: Incident, far: Sequence[Responding], free: Sequence[Candidate]) -> list[Offer]:
    return [
        {
            "unit": each.candidate.unit,
            "replaces": each.replaces,
            "saves_seconds": round(each.saves_seconds),
            "preempts": each.candidate.leaves or None,
        }
        for each in closer_units(far, free, *_limits(incident))
    ]


def offers_in_words(offers: Sequence[Offer]) -> str:
    return " ".join(
        f"{each['unit']} would arrive {duration(each['saves_seconds'])} before {each['replaces']}"
        + (f", leaving #{each['preempts']}." if each["preempts"] else ".")
        for each in offers
    )


def all_sooner(incident: Incident, far: Responding, free: Sequence[Candidate]) -> list[str]:
    return [each.candidate.unit for each in sooner_than(far, free, *_limits(incident))]


def _limits(incident: Incident) -> tuple[int, int]:
    """A crew's turnout time, and the least saving that is worth a swap."""
    policy = incident.jurisdiction.policy
    medical = natures()[incident.nature_id].is_ems(policy)
    turnout = policy.ems_turnout_seconds if medical else policy.fire_turnout_seconds
    return turnout, policy.closer_seconds
