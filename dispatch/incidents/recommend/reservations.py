"""The units that more urgent calls need, and what that leaves for another."""

from collections.abc import Sequence
from functools import cached_property

from django.db.models import Q

from dispatch.incidents.models import Incident, Recommendation
from dispatch.incidents.recommend.account import Account
from dispatch.incidents.recommend.fleet import Fleet, Scene, candidates
from dispatch.incidents.recommend.proposals import Proposal, for_account, propose
from dispatch.rules.candidates import Candidate
from dispatch.rules.notation import Item
from dispatch.rules.reservations import Claimant, Reservations

# Beyond these, a dispatch goes by the stored recommendations, so that a storm cannot slow it.
MOST_WORKED_OUT_AFRESH = 8


def what_if(scene: Scene, items: Sequence[Item]) -> Proposal:
    """For a call that has not been entered. With a priority, more urgent calls choose first."""
    fleet = candidates(scene)
    if scene.priority:
        fleet = stored_reservations(scene.priority).applied(fleet, Claimant("", scene.priority))
    return propose(fleet, [items])


def claimant(incident: Incident) -> Claimant:
    return Claimant(str(incident), incident.priority, incident.state == Incident.State.ACTIVE)


def more_urgent_than(priority: int) -> list[tuple[Incident, Recommendation | None]]:
    """The real calls that are owed units, most urgent first, each with what is recommended."""
    placed = Q(latitude__isnull=False) | Q(zone__isnull=False)
    owed = Incident.objects.open().filter(placed, priority__lt=priority)
    owed = owed.exclude(owed=[]).exclude(origin=Incident.Origin.SIMULATED)
    listed = owed.select_related("zone").order_by("priority", "id")
    if not (incidents := [each for each in listed if each.target]):
        return []
    waiting = Recommendation.objects.filter(incident__in=incidents, state="waiting")
    by_incident = {each.incident_id: each for each in waiting.defer("passed_over")}
    return [(each.with_policy(), by_incident.get(each.pk)) for each in incidents]


def stored_reservations(priority: int) -> Reservations:
    reservations = Reservations()
    for incident, recommendation in more_urgent_than(priority):
        reservations.add(claimant(incident), recommendation.call_signs if recommendation else ())
    return reservations


def reservations_against(incident: Incident, fleet: Fleet) -> Reservations:
    """What more urgent calls would take now, which the last pass may not know yet."""
    ahead = more_urgent_than(incident.priority)
    # A unit that has just come free matters most to the calls that nobody could be found for.
    neediest = sorted(ahead, key=lambda pair: bool(pair[1] and not pair[1].shortfall))
    accounts = Account.of_each([each for each, _stored in neediest[:MOST_WORKED_OUT_AFRESH]])
    reservations = Reservations()
    for other, stored in ahead:
        units = stored.call_signs if stored else []
        if account := accounts.get(other.pk):
            free = reservations.applied(fleet.at(Scene.of(other)), claimant(other))
            units = [pick["unit"] for pick in for_account(account, free).units]
        reservations.add(claimant(other), units)
    return reservations


class Pool:
    """The units that one incident may choose among, measured only if it comes to that."""

    def __init__(
        self,
        incident: Incident,
        fleet: Fleet | None = None,
        reservations: Reservations | None = None,
    ) -> None:
        self.incident, self.fleet, self.reservations = incident, fleet or Fleet(), reservations

    @cached_property
    def units(self) -> list[Candidate]:
        incident = self.incident
        reservations = self.reservations or reservations_against(incident, self.fleet)
        return reservations.applied(self.fleet.at(Scene.of(incident)), claimant(incident))

    def afresh(self) -> "Pool":
        return Pool(self.incident, Fleet(), self.reservations)
