"""The step that commits units to an incident, however they were chosen."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime

from django.utils import timezone

from dispatch.incidents.models import (
    Assignment,
    Entry,
    Incident,
    Recommendation,
    Request,
    UnitState,
    Waiver,
)
from dispatch.incidents.models.history import EntryData
from dispatch.incidents.recommend.account import Account, as_assigned, slots_in, texts_of
from dispatch.incidents.recommend.fleet import Scene
from dispatch.incidents.record.entries import record
from dispatch.incidents.record.for_crews import note_sent
from dispatch.incidents.record.unit_log import mark_dispatched
from dispatch.incidents.record.unsealed import note_new
from dispatch.incidents.steps import (
    channels,
    crews,
    late_times,
    phoning,
    prompts,
    receipts,
    station_crews,
    timing,
    voicing,
)
from dispatch.incidents.steps.leaving import preempt
from dispatch.incidents.steps.locking import lock_units
from dispatch.incidents.steps.report_numbers import number_report
from dispatch.incidents.steps.waivers import end_slots
from dispatch.region.actors import SYSTEM, Actor
from dispatch.region.models import Unit
from dispatch.rules.candidates import Candidate
from dispatch.rules.errors import Conflict
from dispatch.rules.owed import seat


class UnitTaken(Conflict):
    """A chosen unit cannot be sent."""


def send(
    account: Account,
    actor: Actor,
    units: Sequence[Unit],
    recommendation: Recommendation | None = None,
    *,
    announced: bool = True,
    at: datetime | None = None,
    stands_in: Mapping[str, Sequence[str]] | None = None,
    relieving: Mapping[str, Assignment] | None = None,
) -> str:
    """Send `units`, which may differ from the recommendation. What they do not fill stays owed.

    By call sign, `stands_in` has the names that a unit is to count as having, and `relieving` the
    assignment whose place it takes.
    """
    before, incident = account, account.incident
    states = lock_units(units, holding=incident)
    staffed = {each.unit: each.staffed for each in _sendable(incident, units)}
    left = [preempt(state, actor, incident) for state in states if state.assignment]

    if recommendation and recommendation.out_of_range:
        nobody_in_range = account.owed.shares(slots_in(recommendation.out_of_range))
        end_slots(nobody_in_range, Waiver.Reason.OUT_OF_RANGE)
        account = Account.of(incident)
    assignments = _assignments(
        account, states, recommendation, stands_in or {}, relieving or {}, staffed
    )
    for assignment in assignments:
        assignment.dispatched_at = at or assignment.dispatched_at
    after = _with_seats(account, assignments)
    Assignment.objects.bulk_create(assignments)
    note_new(assignments)
    note_sent(assignments)
    mark_dispatched(states, assignments, actor)
    for state in states:
        crews.crew_left_on(state.unit)
    # A crew cannot be late to answer a dispatch that has only now been typed.
    typed_after = (timezone.now() - at).total_seconds() if at else 0
    alerted = [each for each in assignments if not phoning.is_by_phone(each)]
    timing.start_chase(alerted, incident.jurisdiction.policy, typed_after)

    channel = incident.channel or channels.quietest(incident)
    incident.change(state=Incident.State.ACTIVE, channel=channel)
    sent = [unit.code for unit in units]
    text = f"Dispatched {', '.join(sent)}{f' on channel {channel}' if channel else ''}."
    text += "".join(
        f" {each.unit} stands in for {'|'.join(each.stands_in)}."
        for each in assignments
        if each.stands_in
    )
    text += late_times.remark(at) if at else ""
    record(
        incident, actor, Entry.Kind.DISPATCH, text, at=assignments[0].sent_at, data={"units": sent}
    )
    text += "".join(f" {each.unit} leaves {each.incident}." for each in left)

    by_choice = announced and actor != SYSTEM and not relieving
    requests = _answered(before, after, by_choice, recommendation)
    if announced:
        _mark_answered(requests)
        # A cover is announced as one, and not as the plan whose slot it fills.
        named = requests if by_choice else [each for each in requests if each.is_waiting]
        voicing.announce(incident, actor, assignments, named)
        receipts.await_receipts(alerted, typed_after)
        text += "".join(f" {phoning.prompt(each)}" for each in assignments if each not in alerted)
    if recommendation:
        _close(recommendation, actor, sent)
    prompts.units_sent(incident, requests, [*before.assignments, *assignments])
    number_report(incident)
    return text


def _sendable(incident: Incident, units: Sequence[Unit]) -> list[Candidate]:
    """The units as they are under the locks, if all of them can go."""
    fleet = station_crews.held_for(units)
    # No roads are searched while the locks are held.
    going = fleet.at(Scene.of(incident), only=[unit.code for unit in units], measured=False)
    barred = {each.unit: each.barred for each in going}
    first_of_crew: dict[str, Unit] = {}
    refusals = []
    for unit in units:
        if why := barred.get(unit.code, "retired"):
            refusals.append(f"{unit} is {why}")
        elif unit.crew and first_of_crew.setdefault(unit.crew, unit) != unit:
            refusals.append(f"{unit} shares its crew with {first_of_crew[unit.crew]}")
    if refusals := refusals + station_crews.overdrawn(going):
        remedies = station_crews.remedies(fleet, units, going)
        raise UnitTaken(" ".join([f"Nothing was dispatched: {'; '.join(refusals)}.", *remedies]))
    return going


def _assignments(
    account: Account,
    states: Sequence[UnitState],
    recommendation: Recommendation | None,
    stands_in: Mapping[str, Sequence[str]],
    relieving: Mapping[str, Assignment],
    staffed: Mapping[str, int | None],
) -> list[Assignment]:
    """Not yet saved."""
    picked = (
        {pick["unit"]: pick["fills"] for pick in recommendation.units} if recommendation else {}
    )
    now, made = timezone.now(), []
    for state in states:
        code = state.unit.code
        new = Assignment(
            incident=account.incident,
            unit=state.unit,
            station_id=state.station_id,
            fills=picked.get(code, []),
            stands_in=list(stands_in.get(code, ())),
            staffed=staffed[code],
            dispatched_at=now,
        )
        if old := relieving.get(code):
            new.relieves, new.sent_for_id, new.also_for = old, old.sent_for_id, old.also_for
            new.fills = texts_of(filter(as_assigned(new).fits, slots_in(old.fills)))
        made.append(new)
    return made


def _with_seats(account: Account, new: Sequence[Assignment]) -> Account:
    """Give each new unit its slots, and return the account as it is with them."""
    counted = {a.unit.code: a for a in new if not (a.relieves_id or account.is_lent(a.unit_id))}
    for each in seat(account.needs, account.counted, list(map(as_assigned, counted.values()))):
        counted[each.unit].sent_for_id = each.sent_for
        counted[each.unit].also_for = list(each.also_for)
    after = replace(account, assignments=[*account.assignments, *counted.values()])
    for assignment in after.assignments:
        fills = texts_of(after.owed.fills.get(assignment.unit.code, ()))
        if assignment.pk is None:
            assignment.fills = fills or assignment.fills
        elif fills and fills != assignment.fills:
            assignment.change(fills=fills)
    return after


def _answered(
    before: Account, after: Account, by_choice: bool, recommendation: Recommendation | None
) -> list[Request]:
    """Those that got a unit. Whatever a dispatcher chooses to send answers the call itself."""
    filled = Counter(before.owed.slots) - Counter(after.owed.slots)
    wanting, answered = before.wanting, []
    if recommendation and sum(request.restates for request in wanting) > 1:
        made_for = set(recommendation.requests.all())
        wanting = sorted(wanting, key=lambda request: request not in made_for)
    for request in wanting:
        if request.restates:
            # Two covers that each name an engine need two engines.
            got = Counter(before.owed_to(request)) & filled
            filled -= got
        else:
            got = Counter(before.owed_to(request)) - Counter(after.owed_to(request))
        if got or (by_choice and request.is_waiting and request.kind == Request.Kind.INITIAL):
            answered.append(request)
    return answered


def _mark_answered(requests: Sequence[Request]) -> None:
    if waiting := [request.pk for request in requests if request.is_waiting]:
        Request.objects.filter(pk__in=waiting).update(state=Request.State.DISPATCHED)


def _close(recommendation: Recommendation, actor: Actor, sent: list[str]) -> None:
    recommendation.change(state=Recommendation.State.DISPATCHED, sent=sent)
    recommended = recommendation.call_signs
    if recommended and set(sent) != set(recommended):
        text = f"Override. Recommended: {recommendation}. Sent: {', '.join(sent)}."
        data: EntryData = {"recommended": recommended, "sent": sent}
        record(recommendation.incident, actor, Entry.Kind.OVERRIDE, text, data=data)
