"""Turns what one incident is owed into a recommendation, or straight into a dispatch."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from django.db import transaction
from django.utils import timezone

from dispatch.incidents.finding import find_units
from dispatch.incidents.models import Entry, Incident, Recommendation, Request, Timer, Waiver
from dispatch.incidents.recommend import closer, proposals
from dispatch.incidents.recommend.account import Account, slots_in
from dispatch.incidents.recommend.covers import from_other_stations
from dispatch.incidents.recommend.proposals import Proposal, ProposedUnit
from dispatch.incidents.recommend.reservations import Pool
from dispatch.incidents.reconcile import alerts
from dispatch.incidents.reconcile.incident import Reconciled, reconcile
from dispatch.incidents.reconcile.marks import mark_changed
from dispatch.incidents.record.changes import changes, facts_rolled_back
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import timing
from dispatch.incidents.steps.sending import UnitTaken, send
from dispatch.incidents.steps.waivers import end_slots
from dispatch.region.actors import SYSTEM
from dispatch.rules.candidates import Candidate
from dispatch.rules.reservations import NEEDED_FOR
from dispatch.rules.station_crews import without_crews_of

RACES = 5
# A unit on the road is never where it was. Less than this is not worth redrawing a screen.
DRIFT_SECONDS = 15


def on_recommendation_due(timer: Timer) -> None:
    assert timer.incident
    recommend(timer.incident, timer.run_by)


def recommend(
    incident: Incident, by: str, pool: Pool | None = None, *, offering: bool = True
) -> Reconciled:
    """Send what needs no review, recommend units for the rest, and offer closer ones."""
    now, pool = reconcile(incident, ordering=False), pool or Pool(incident)
    if now.is_ordered:
        timing.cancel(incident.timers.filter(kind__in=timing.RECOMMENDING))
    if incident.target is None or incident.is_closed:
        return now
    has_sent = False
    for request in now.account.waiting:
        if request.automatic and send_unreviewed(now.account, request, by, pool):
            mark_changed()
            now, pool = reconcile(incident, ordering=False), pool.afresh()
            has_sent = True
    if now.account.wanting:
        proposal = proposals.for_account(now.account, pool.units)
        if _give_up_out_of_range(now.account, proposal):
            now = reconcile(incident, ordering=False)
            proposal = proposals.for_account(now.account, pool.units)
        if now.account.wanting:
            now = _propose(now, proposal, by)
    if offering:
        _offer_closer(now, pool)
    changes().unreconciled.pop(incident.pk, None)
    now.has_sent = has_sent
    return now


def send_unreviewed(
    account: Account, request: Request, by: str, pool: Pool
) -> Recommendation | None:
    """Dispatch one request at once, if there is anyone to send."""
    for _attempt in range(RACES if account.incident.target else 0):
        proposal = proposals.for_account(account, pool.units, only=request)
        if not proposal.units:
            break
        # Another dispatch may take a unit first; the next closest then goes.
        with suppress(UnitTaken), transaction.atomic(), facts_rolled_back():
            recommendation = _store(account, [request], proposal, by)
            send(account, SYSTEM, find_units(recommendation.call_signs), recommendation)
            return recommendation
        pool = pool.afresh()
    return None


def _give_up_out_of_range(account: Account, proposal: Proposal) -> bool:
    """Once units are on their way, a slot with nobody in range does not come back later."""
    if not proposal.out_of_range or not account.assignments:
        return False
    slots = Counter(slots_in(proposal.out_of_range))
    nothing_else = not (proposal.units or proposal.shortfall)
    if not (nothing_else and all(each.credits_assigned for each in account.waiting)):
        slots &= Counter(account.owed.combined(account.left_over))
    end_slots(account.owed.shares(slots.elements()), Waiver.Reason.OUT_OF_RANGE)
    return bool(slots)


def _propose(now: Reconciled, proposal: Proposal, by: str) -> Reconciled:
    account, current = now.account, now.recommendation
    incident = account.incident
    if current and _names_the_same(current, proposal):
        drifted = any(map(_has_drifted, current.units, proposal.units))
        # With a shortfall, the dispatcher looks for who was passed over, and for which call.
        retold = bool(proposal.shortfall) and _reserved(current) != _reserved(proposal)
        if drifted or retold or not current.basis:
            current.change(basis=account.basis, **vars(proposal))
        return now
    now.recommendation = _store(account, account.wanting, proposal, by)
    if current and incident.short and len(proposal.shortfall) < len(current.shortfall):
        found = [unit for unit in now.recommendation.call_signs if unit not in current.call_signs]
        if found:
            alerts.units_found(incident, found)
    elif current and incident.short and len(proposal.shortfall) > len(current.shortfall):
        alerts.units_gone(incident)
    if proposal.out_of_range != (current.out_of_range if current else []):
        return reconcile(incident, ordering=False)
    return now


def _names_the_same(recommendation: Recommendation, proposal: Proposal) -> bool:
    def seating(picks: Sequence[ProposedUnit]) -> list[tuple[object, ...]]:
        return [(p["unit"], p["fills"], p.get("preempts"), p.get("why")) for p in picks]

    return (
        seating(recommendation.units) == seating(proposal.units)
        and recommendation.shortfall == proposal.shortfall
        and recommendation.out_of_range == proposal.out_of_range
    )


def _reserved(made: Recommendation | Proposal) -> dict[str, str]:
    return {u["unit"]: u["reason"] for u in made.passed_over if u["reason"].startswith(NEEDED_FOR)}


def _has_drifted(was: ProposedUnit, now: ProposedUnit) -> bool:
    recrewed = any(was.get(key) != now.get(key) for key in ("staffed", "delay_seconds", "by_phone"))
    return recrewed or abs(was["seconds"] - now["seconds"]) > DRIFT_SECONDS


def _store(
    account: Account, requests: Sequence[Request], proposal: Proposal, by: str
) -> Recommendation:
    incident = account.incident
    waiting = incident.recommendations.filter(state=Recommendation.State.WAITING)
    waiting.update(state=Recommendation.State.SUPERSEDED)
    recommendation = incident.recommendations.create(
        computed_at=timezone.now(), computed_by=by, basis=account.basis, **vars(proposal)
    )
    recommendation.requests.add(*requests)
    text = f"Recommended: {recommendation}.{recommendation.cautions}"
    record(
        incident,
        SYSTEM,
        Entry.Kind.RECOMMENDATION,
        text,
        data={"recommendation": recommendation.pk},
    )
    return recommendation


def free_to_offer(now: Reconciled, pool: Pool) -> list[Candidate]:
    """Not the units that are recommended for its owed slots, nor their crews."""
    wanted = set(now.recommendation.call_signs if now.recommendation else ())
    crews = {unit.crew for unit in pool.units if unit.unit in wanted} - {""}
    allowed = from_other_stations(pool.units, pool.incident, now.account.requests)
    left = without_crews_of(allowed, wanted)
    return [unit for unit in left if unit.unit not in wanted and unit.crew not in crews]


def _offer_closer(now: Reconciled, pool: Pool) -> None:
    incident, shown = now.account.incident, now.account.incident.closer
    far = closer.still_far(now.account, pool.fleet)
    offers = closer.offers(incident, far, free_to_offer(now, pool)) if far else []
    if len(offers) != len(shown) or not all(map(_is_the_same_offer, shown, offers)):
        alerts.show_offers(incident, offers)


def _is_the_same_offer(was: closer.Offer, now: closer.Offer) -> bool:
    drift = abs(was["saves_seconds"] - now["saves_seconds"])
    return was | {"saves_seconds": now["saves_seconds"]} == now and drift <= DRIFT_SECONDS
