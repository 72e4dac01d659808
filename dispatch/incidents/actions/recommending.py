"""The steps that turn waiting requests into a recommendation, or straight into a dispatch."""

from collections.abc import Sequence
from contextlib import suppress

from django.db import transaction
from django.utils import timezone

from dispatch.incidents import proposals
from dispatch.incidents.actions import timing, waiting
from dispatch.incidents.actions.records import record
from dispatch.incidents.actions.requesting import WAITING
from dispatch.incidents.actions.sending import UnitTaken, answer, send
from dispatch.incidents.finding import find_units
from dispatch.incidents.models import Incident, Recommendation, Request, Timer
from dispatch.incidents.proposals import Proposal
from dispatch.memo.queries import compiled
from dispatch.memo.statements import insert
from dispatch.region.actors import SYSTEM

RACES = 5


def on_recommendation_due(timer: Timer) -> None:
    assert timer.incident
    recommend(timer.incident, timer.run_by)


def recommend(incident: Incident, by: str) -> Recommendation | None:
    """Dispatch the requests that need no review, and recommend units for the rest."""
    timing.cancel(compiled(Timer).filter(incident=incident, kind__in=timing.RECOMMENDING))
    requests = [
        request
        for request in incident.waiting_requests()
        if not (request.automatic and send_unreviewed(incident, request, by))
    ]
    current = incident.waiting_recommendation()
    if not requests or incident.point is None:
        return None
    proposal = proposals.for_requests(incident, requests)
    if _adds_nothing(incident, requests, proposal):
        answer(incident, SYSTEM, _store(incident, requests, proposal, by), [])
        waiting.watch(incident)
        return None
    if current and _says_the_same(current, proposal):
        return current
    return _store(incident, requests, proposal, by)


def send_unreviewed(incident: Incident, request: Request, by: str) -> Recommendation | None:
    """Dispatch one request at once, if there is anyone to send."""
    for _attempt in range(RACES):
        proposal = proposals.for_requests(incident, [request])
        if not proposal.units:
            break
        # Another dispatch may take a unit first; the next closest then goes.
        with suppress(UnitTaken), transaction.atomic():
            recommendation = _store(incident, [request], proposal, by)
            send(incident, SYSTEM, find_units(recommendation.call_signs), recommendation)
            return recommendation
    return None


def _adds_nothing(incident: Incident, requests: Sequence[Request], proposal: Proposal) -> bool:
    """Whether the units already there meet these requests."""
    plans = all(request.credits_assigned and request.requirements for request in requests)
    return plans and not (proposal.units or proposal.shortfall) and incident.assigned().exists()


def _says_the_same(recommendation: Recommendation, proposal: Proposal) -> bool:
    def seating(picks: Sequence[proposals.ProposedUnit]) -> list[tuple[str, list[str]]]:
        return [(pick["unit"], pick["fills"]) for pick in picks]

    return (
        seating(recommendation.units) == seating(proposal.units)
        and recommendation.shortfall == proposal.shortfall
    )


def _store(
    incident: Incident, requests: Sequence[Request], proposal: Proposal, by: str
) -> Recommendation:
    WAITING.filter(incident=incident).update(state=Recommendation.State.SUPERSEDED)
    recommendation = Recommendation(
        incident=incident, computed_at=timezone.now(), computed_by=by, **vars(proposal)
    )
    insert(recommendation)
    recommendation.requests.add(*requests)
    text = f"Recommended: {recommendation}."
    if _adds_nothing(incident, requests, proposal):
        text = f"Nothing to add: the units assigned meet {', '.join(map(str, requests))}."
    if proposal.shortfall:
        text += f" SHORTFALL: {', '.join(proposal.shortfall)}."
    if proposal.out_of_range:
        text += f" Nobody in range for: {', '.join(proposal.out_of_range)}."
    record(incident, SYSTEM, "recommendation", text, data={"recommendation": recommendation.pk})
    return recommendation
