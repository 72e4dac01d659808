"""The step that commits units to an incident, however they were chosen."""

from collections.abc import Mapping, Sequence

from django.db.models import Count
from django.utils import timezone

from dispatch.incidents.actions import timing
from dispatch.incidents.actions.locking import lock_units
from dispatch.incidents.actions.records import move_status, raise_alert, record, withdraw
from dispatch.incidents.actions.requesting import units_taken
from dispatch.incidents.fleet import why_not
from dispatch.incidents.models import Alert, Assignment, Incident, Recommendation, Request
from dispatch.region.actors import Actor
from dispatch.region.models import Channel, Unit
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
) -> str:
    """Send `units`. They answer the recommendation's requests, even if they differ from it."""
    states = lock_units(units, holding=incident)
    refusals = []
    for state in states:
        number = state.assignment.incident.number if state.assignment else None
        if why := "retired" if state.unit.retired else why_not(state.status, number):
            refusals.append(f"{state.unit} is {why}")
    if refusals:
        raise UnitTaken(f"Nothing was dispatched: {'; '.join(refusals)}.")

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
    timing.start_chase(assignments, incident.jurisdiction.policy)
    incident.change(state=Incident.State.ACTIVE, channel=incident.channel or _quietest(incident))
    withdraw(incident.alerts.filter(kind=Alert.Kind.UNCOVERED))

    sent = [unit.code for unit in units]
    channel = f" on channel {incident.channel}" if incident.channel else ""
    text = f"Dispatched {', '.join(sent)}{channel}."
    record(incident, actor, "dispatch", text, data={"units": sent})
    if recommendation:
        _answer(incident, actor, recommendation, sent)
    if unfilled:
        short = f"Dispatched short of: {', '.join(unfilled)}."
        text += " " + raise_alert(Alert.Kind.SHORTFALL, short, incident).text
    units_taken(units)
    return text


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


def _answer(
    incident: Incident, actor: Actor, recommendation: Recommendation, sent: list[str]
) -> None:
    recommendation.change(state=Recommendation.State.DISPATCHED, sent=sent)
    recommendation.requests.update(state=Request.State.DISPATCHED)
    for pick in recommendation.credited:
        incident.assigned().filter(unit__code=pick["unit"]).update(fills=pick["fills"])
    recommended = recommendation.call_signs
    if recommended and set(sent) != set(recommended):
        text = f"Override. Recommended: {recommendation}. Sent: {', '.join(sent)}."
        record(incident, actor, "override", text, data={"recommended": recommended, "sent": sent})


def _quietest(incident: Incident) -> Channel | None:
    """The channel of the jurisdiction's tactical pool with the fewest open incidents."""
    pool = incident.jurisdiction.policy.tactical_channels
    still_open = Incident.objects.exclude(state=Incident.State.CLOSED)
    load = dict(still_open.values_list("channel").annotate(Count("id")))
    channels = Channel.objects.filter(code__in=pool, retired=False)
    return min(channels, key=lambda c: (load.get(c.pk, 0), pool.index(c.code)), default=None)
