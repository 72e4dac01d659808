"""Who is coming, as the screens show it: only where volunteers answer."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from dispatch.consoles import boards, terminals
from dispatch.incidents.models import Assignment, Incident, VolunteerAnswer
from dispatch.live.memory import remembered, remembered_by_incident
from dispatch.region.actors import Actor
from dispatch.region.models import User
from dispatch.region.models.web_push import web_push
from dispatch.region.roles import Role


@dataclass(frozen=True)
class Coming:
    """The answers to one call, under the words of each."""

    groups: list[tuple[str, list[VolunteerAnswer]]]
    several_stations: bool


@dataclass(frozen=True)
class Callout:
    """A call that some of an account's units are on, and that account's own answer."""

    incident: Incident
    assignments: list[Assignment]
    answer: str


@remembered_by_incident
def _answers(ids: Collection[int]) -> Mapping[int, list[VolunteerAnswer]]:
    found: dict[int, list[VolunteerAnswer]] = {key: [] for key in ids}
    given = VolunteerAnswer.objects.filter(incident__in=ids).select_related("account", "station")
    for each in given.order_by("at", "id"):
        found[each.incident_id].append(each)
    return found


@remembered
def _rung() -> set[tuple[str, int | None]]:
    """The units and stations whose volunteers' phones can ring."""
    accounts = User.objects.filter(volunteer=True, retired=False) if web_push() else ()
    return {
        (each.role, each.unit_id if each.role == Role.UNIT else each.station_id)
        for each in accounts
    }


def _awaits_answers(incident: Incident, station_id: int | None) -> bool:
    rung = _rung()
    return bool(rung) and any(
        rung & {(Role.UNIT, each.unit_id), (Role.STATION, each.station_id)}
        for each in boards.crew_of(incident)
        if station_id in (None, each.station_id) and not each.answered
    )


def coming(incident: Incident, station_id: int | None = None) -> Coming | None:
    everyone = _answers([incident.pk])[incident.pk]
    given = [each for each in everyone if station_id in (None, each.station_id)]
    if incident.is_closed or not (given or _awaits_answers(incident, station_id)):
        return None
    groups = [
        (words, theirs)
        for answer, words in VolunteerAnswer.Answer.choices
        if (theirs := [each for each in given if each.answer == answer])
    ]
    return Coming(groups, station_id is None and len({each.station_id for each in given}) > 1)


def callouts(actor: Actor, first: str = "") -> list[Callout]:
    """The newest first, after the incident whose number is `first`."""
    sent: dict[Incident, list[Assignment]] = {}
    for state in terminals.own_states(actor):
        if state.assignment:
            sent.setdefault(state.assignment.incident, []).append(state.assignment)
    answers = _answers([call.pk for call in sent])
    own = {
        key: each.answer for key in answers for each in answers[key] if each.account == actor.user
    }
    calls = sorted(sent, key=lambda call: (call.number != first, -call.pk))
    return [Callout(call, sent[call], own.get(call.pk, "")) for call in calls]
