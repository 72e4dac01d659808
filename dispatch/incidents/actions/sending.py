"""The step that commits units to an incident, however they were chosen."""

from collections.abc import Mapping, Sequence

from django.utils import timezone

from dispatch.incidents.actions import channels, crews, prompts, receipts, timing, voicing, waiting
from dispatch.incidents.actions.leaving import preempt
from dispatch.incidents.actions.locking import lock_units
from dispatch.incidents.actions.records import move_status, raise_alert, record, withdraw
from dispatch.incidents.actions.requesting import units_taken
from dispatch.incidents.fleet import Scene, candidates
from dispatch.incidents.models import Alert, Assignment, Incident, Recommendation, Request
from dispatch.memo.queries import compiled
from dispatch.region.actors import Actor
from dispatch.region.models import Unit
from dispatch.rules.errors import Conflict
from dispatch.rules.notation import read
from dispatch.rules.statuses import UnitStatus


class UnitTaken(Conflict):
    """A chosen unit cannot be sent."""


def send(
    incident: Incident,
    actor: Actor,
    units: Sequence[Unit],
    recommendation: Recommendation | None = None,
    *,
    announced: bool = True,
) -> str:
    """Send `units`. They answer the recommendation's requests, even if they differ from it."""
    states = lock_units(units, holding=incident)
    _require_sendable(incident, units)
    for state in states:
        if state.assignment:
            preempt(state, actor, incident)

    fills, unfilled = _seat(units, recommendation)
    now = timezone.now()
    assignments = Assignment.objects.bulk_create(
        Assignment(
            incident=incident,
            unit=state.unit,
            station_id=state.station_id,
            fills=fills.get(state.unit.code, []),
            dispatched_at=now,
        )
        for state in states
    )
    for state, assignment in zip(states, assignments, strict=True):
        text = f"{state.unit} dispatched to {incident}."
        move_status(state, actor, UnitStatus.DISPATCHED, text, assignment=assignment)
        crews.crew_left_on(state.unit)
    timing.start_chase(assignments, incident.jurisdiction.policy)
    channel = incident.channel or channels.quietest(incident)
    incident.change(state=Incident.State.ACTIVE, channel=channel)
    answered = (Alert.Kind.UNCOVERED, Alert.Kind.PREEMPTED)
    withdraw(compiled(Alert).filter(incident=incident, kind__in=answered))

    sent = [unit.code for unit in units]
    text = f"Dispatched {', '.join(sent)}{f' on channel {channel}' if channel else ''}."
    record(incident, actor, "dispatch", text, data={"units": sent})
    requests = _requests_of(recommendation) if recommendation else []
    if announced:
        voicing.announce(incident, actor, assignments, requests)
        receipts.await_receipts(assignments)
    if recommendation:
        answer(incident, actor, recommendation, sent)
    if unfilled:
        short = f"Dispatched short of: {', '.join(unfilled)}."
        text += " " + raise_alert(Alert.Kind.SHORTFALL, short, incident).text
    units_taken(units)
    waiting.watch(incident)
    prompts.units_sent(incident, requests)
    return text


def _requests_of(recommendation: Recommendation) -> list[Request]:
    return list(compiled(Request).filter(recommendations=recommendation).order_by("id"))


def _require_sendable(incident: Incident, units: Sequence[Unit]) -> None:
    # No roads are searched while the locks are held.
    fleet = candidates(Scene.of(incident), only=[unit.code for unit in units], measured=False)
    barred = {each.unit: each.barred for each in fleet}
    first_of_crew: dict[str, Unit] = {}
    refusals = []
    for unit in units:
        if why := barred.get(unit.code, "retired"):
            refusals.append(f"{unit} is {why}")
        elif unit.crew and first_of_crew.setdefault(unit.crew, unit) != unit:
            refusals.append(f"{unit} shares its crew with {first_of_crew[unit.crew]}")
    if refusals:
        raise UnitTaken(f"Nothing was dispatched: {'; '.join(refusals)}.")


def _seat(
    units: Sequence[Unit], recommendation: Recommendation | None
) -> tuple[Mapping[str, list[str]], list[str]]:
    """What each unit is sent for, and the shortfall that is left.

    A unit that the dispatcher swapped in takes over what it can from those dropped.
    """
    if recommendation is None:
        return {}, []
    fills = {pick["unit"]: pick["fills"] for pick in recommendation.units}
    sent = {unit.code for unit in units}
    dropped = [item for code in fills if code not in sent for item in fills[code]]
    shortfall = list(recommendation.shortfall)
    for unit in (unit for unit in units if unit.code not in fills):
        taken: list[str] = []
        seated = False
        for vacancies in (dropped, shortfall):
            for text in list(vacancies):
                [item] = read(text)
                fits = not {unit.code, *unit.capabilities}.isdisjoint(item.names)
                if fits and text not in taken and (item.secondary or not seated):
                    seated |= not item.secondary
                    taken.append(text)
                    vacancies.remove(text)
        fills[unit.code] = taken
    return fills, shortfall


def answer(
    incident: Incident, actor: Actor, recommendation: Recommendation, sent: list[str]
) -> None:
    """End the requests that a recommendation was made for, and re-seat the units it credited."""
    recommendation.change(state=Recommendation.State.DISPATCHED, sent=sent)
    for request in _requests_of(recommendation):
        request.change(state=Request.State.DISPATCHED)
    for pick in recommendation.credited:
        incident.assigned().filter(unit__code=pick["unit"]).update(fills=pick["fills"])
    recommended = recommendation.call_signs
    if recommended and set(sent) != set(recommended):
        text = f"Override. Recommended: {recommendation}. Sent: {', '.join(sent)}."
        record(incident, actor, "override", text, data={"recommended": recommended, "sent": sent})
