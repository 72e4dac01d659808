"""The steps that open and end requests for units."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q
from django.utils import timezone

from dispatch.incidents.actions.records import record
from dispatch.incidents.actions.timing import order_recommendation, order_refreshes
from dispatch.incidents.actions.waiting import watch
from dispatch.incidents.models import Assignment, Incident, Recommendation, Request, UnitState
from dispatch.memo.queries import compiled
from dispatch.memo.statements import insert
from dispatch.plans.lookup import response_for
from dispatch.region.actors import Actor
from dispatch.region.models import Capability, Unit
from dispatch.region.models.fleet import unit_type
from dispatch.rules.notation import Item, canonical, read

WAITING = compiled(Recommendation).filter(state=Recommendation.State.WAITING)


def open_request(
    incident: Incident, actor: Actor, kind: Request.Kind, label: str, requirements: str, **more: Any
) -> Request:
    request = Request(
        incident=incident,
        kind=kind,
        label=label,
        requirements=requirements,
        requested_at=timezone.now(),
        **more,
    )
    insert(request)
    wanted = requirements or "no suggestion; the dispatcher picks the units"
    record(incident, actor, "request", f"{label}: {wanted}.", code=kind.value)
    recommend_again(incident)
    return request


def request_plan(incident: Incident, actor: Actor, *, automatic: bool = False) -> Request:
    """Ask for what the incident's nature gets. A missing plan warns, and never blocks."""
    response = response_for(incident.nature, incident.jurisdiction, incident.zone, incident.als)
    if response is None:
        label = f"{incident.nature.code} has no plan in {incident.jurisdiction.code}"
        return open_request(incident, actor, Request.Kind.INITIAL, label, "")
    return open_request(
        incident,
        actor,
        Request.Kind.INITIAL,
        f"Assignment {response.response_type.code}",
        response.response_type.requirements,
        response_type=response.response_type.code,
        plan_version=response.version(),
        automatic=automatic,
    )


def request_replacement(
    assignment: Assignment, actor: Actor, kind: Request.Kind, *, automatic: bool = False
) -> Request:
    unit = assignment.unit
    return open_request(
        assignment.incident,
        actor,
        kind,
        f"{kind.label} for {unit}",
        canonical(_sent_for(assignment)),
        replaces=assignment,
        automatic=automatic,
    )


def _sent_for(assignment: Assignment) -> list[Item]:
    """What it filled. No other unit can be E8, so a unit sent by name stands for its type."""
    unit = assignment.unit
    by_name = (unit.code,) if unit.code not in unit.capabilities else None
    filled = read(", ".join(assignment.fills))
    items = [item for item in filled if item.names != by_name]
    lost_primary = any(item.names == by_name and not item.secondary for item in filled)
    if lost_primary or not items:
        items.insert(0, Item((unit_type(unit.capabilities, Capability.ranks()),)))
    return items


def cancel_requests(
    incident: Incident, actor: Actor, requests: Iterable[Request], why: str
) -> list[Request]:
    cancelled = list(requests)
    for request in cancelled:
        request.change(state=Request.State.CANCELLED)
        record(incident, actor, "request_cancelled", f"{request.label} cancelled: {why}")
    if cancelled:
        recommend_again(incident)
    return cancelled


def recommend_again(incident: Incident) -> None:
    """The waiting recommendation no longer answers the waiting requests."""
    WAITING.filter(incident=incident).update(state=Recommendation.State.SUPERSEDED)
    if incident.waiting_requests().exists():
        order_recommendation(incident)
    watch(incident)


def units_taken(units: Iterable[Unit]) -> None:
    """Have every waiting recommendation that names one of these units worked out again."""
    _recommend_where(_naming({unit.code for unit in units}))


def unit_freed(unit: Unit) -> None:
    """The same for those that fell short, or that passed this unit over."""
    if not WAITING.exists():
        return
    # It was not closer than a unit of its own station, but it may win the tie.
    states = compiled(UnitState)
    post = states.filter(unit=unit).values_list("moved_to", flat=True).get() or unit.station_id
    beside = states.filter(Q(moved_to=post) | Q(moved_to=None, unit__station=post))
    _recommend_where(
        Q(shortfall__len__gt=0)
        | Q(out_of_range__len__gt=0)
        | Q(passed_over__contains=[{"unit": unit.code}])
        | _naming(beside.values_list("unit__code", flat=True))
    )


def recommend_all_again() -> None:
    """After a move-up or a change to the roads, any unit might be closer, or farther."""
    _recommend_where(Q())


def _naming(codes: Iterable[str]) -> Q:
    return Q.create([("units__contains", [{"unit": code}]) for code in codes], Q.OR)


def _recommend_where(condition: Q) -> None:
    # The most urgent first, since a request that needs no review takes the unit that it finds.
    outdated = WAITING.filter(condition).order_by("incident__priority", "incident_id")
    order_refreshes(outdated.values_list("incident", flat=True))
