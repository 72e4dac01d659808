"""Brings all that follows from one incident's facts into line with them.

It runs after every action and timer, and in the pass. Running it again changes nothing.
"""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from django.db import transaction

from dispatch.incidents.models import Entry, Incident, Recommendation, Request, Timer
from dispatch.incidents.recommend.account import Account, slots_in, texts_of
from dispatch.incidents.recommend.closer import replaceable
from dispatch.incidents.reconcile import alerts, edits, ending, low_coverage, waiting
from dispatch.incidents.reconcile.marks import mark_changed
from dispatch.incidents.reconcile.telling import tell_crews
from dispatch.incidents.record import unsealed
from dispatch.incidents.record.changes import changes, noting_changes
from dispatch.incidents.record.entries import record
from dispatch.incidents.steps import neris, scheduling, timing
from dispatch.incidents.steps.locking import lock_by_key
from dispatch.incidents.steps.requesting import cancel_requests
from dispatch.region.actors import SYSTEM


@dataclass
class Reconciled:
    account: Account
    recommendation: Recommendation | None = None  # one that still answers what is owed
    is_ordered: bool = False  # a timer is about to make one
    has_sent: bool = False  # units that needed no review have just gone
    news: list[str] = field(default_factory=list)  # what the person who acted should be told


@contextmanager
def reconciling(*, marking: bool = True) -> Iterator[list[str]]:
    """Afterwards, reconcile each incident whose history grew. Yields a list that gets the news."""
    news: list[str] = []
    with noting_changes() as noted:
        yield news
        if noted is None:
            return
        while noted.unreconciled or noted.need_an_entry:
            if not noted.unreconciled:
                _seal_the_rest(noted.need_an_entry.pop())
                continue
            key = min(noted.unreconciled)
            incident = noted.unreconciled.pop(key) or lock_by_key(key)
            if incident and not (noted.narrated[key] and _is_at_rest(incident)):
                news += reconcile(incident).news
        tell_crews(noted.for_crews)
        neris.follow(noted.reportable)
        if marking and noted.may_concern_others:
            mark_changed()
        if noted.availability:
            transaction.on_commit(low_coverage.check_coverage, robust=True)


def _seal_the_rest(key: int) -> None:
    """Facts that changed after the incident's last entry get one of their own."""
    if incident := lock_by_key(key):
        record(incident, SYSTEM, Entry.Kind.EDITED, unsealed.in_words(key))


def _is_at_rest(incident: Incident) -> bool:
    """Nothing is owed, offered or alerted, so a note or an arrival can end nothing."""
    alerted = incident.alerts.filter(confirmed_at=None)
    return not (incident.queued or incident.closer or alerted.exists())


def reconcile(incident: Incident, *, ordering: bool = True) -> Reconciled:
    """The incident is locked. Without `ordering`, the caller makes the recommendation itself."""
    result = Reconciled(Account.of(incident))
    if started := scheduling.start_if_wanted(result.account):
        result = Reconciled(Account.of(incident), news=started)
    if not incident.is_closed and edits.follow(result.account):
        result.account = Account.of(incident)
    if incident.state == Incident.State.ACTIVE and not result.account.assignments:
        result.news += ending.last_unit_left(result.account)
        result.account = Account.of(incident)
    if _end_requests_that_are_met(result.account):
        result.account = Account.of(incident)
    # A working incident that has all its units has no recommendation or timer of waiting to mind.
    if incident.queued or _is_queued(result.account):
        _follow_queue(result, ordering)
    _drop_lapsed_offers(result.account)
    alerts.close_ended(result.account)
    changes().unreconciled.pop(incident.pk, None)
    return result


def _is_queued(account: Account) -> bool:
    return account.incident.is_waiting or bool(account.wanting)


def _follow_queue(result: Reconciled, ordering: bool) -> None:
    account, incident = result.account, result.account.incident
    timers = incident.timers.live().filter(kind__in=(*timing.RECOMMENDING, Timer.Kind.WAITING))
    result.recommendation = _standing_recommendation(account)
    if any(timer.kind in timing.RECOMMENDING for timer in timers):
        result.is_ordered = True
    elif ordering and account.wanting and incident.target and not result.recommendation:
        timing.order_recommendation(incident)
    result.news += _show_owed(account, result.recommendation)
    waiting.watch(account, timers)


def _end_requests_that_are_met(account: Account) -> bool:
    met = [each for each in account.waiting if not account.owed_to(each)]
    if moot := [each for each in met if each.restates]:
        cancel_requests(account, SYSTEM, moot, "its slots are no longer owed.")
    if answered := [each for each in met if account.assignments and not each.restates]:
        for request in answered:
            request.change(state=Request.State.DISPATCHED)
        text = f"Nothing to add: the units assigned meet {', '.join(map(str, answered))}."
        record(account.incident, SYSTEM, Entry.Kind.RECOMMENDATION, text)
    return bool(moot or answered)


def _standing_recommendation(account: Account) -> Recommendation | None:
    recommendation = account.incident.waiting_recommendation()
    if recommendation is None:
        return None
    # One from release 0.1.0 has no basis, and stands until the next pass.
    if account.wanting and recommendation.basis in (account.basis, ""):
        return recommendation
    recommendation.change(state=Recommendation.State.SUPERSEDED)
    return None


def _show_owed(account: Account, recommendation: Recommendation | None) -> list[str]:
    incident = account.incident
    nobody_in_range = Counter(slots_in(recommendation.out_of_range if recommendation else ()))
    left_over = account.owed.combined(account.left_over) if account.assignments else []
    owed, short = (
        texts_of((Counter(slots) - nobody_in_range).elements())
        for slots in (account.owed.slots, left_over)
    )
    queued = _is_queued(account)
    if (owed, short, queued) == (incident.owed, incident.short, incident.queued):
        return []
    was_short = incident.short
    incident.change(owed=owed, short=short, queued=queued)
    return alerts.follow_shortage(incident, was_short)


def _drop_lapsed_offers(account: Account) -> None:
    if offers := account.incident.closer:
        on_their_way = {each.unit.code for each in replaceable(account)}
        on_it = {each.unit.code for each in account.assignments}
        standing = [o for o in offers if o["replaces"] in on_their_way and o["unit"] not in on_it]
        alerts.show_offers(account.incident, standing)
