"""The steps that open and end requests for units."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Q
from django.db.models.functions import Coalesce
from django.utils import timezone

from dispatch.incidents.actions.records import record
from dispatch.incidents.actions.timing import order_recommendations
from dispatch.incidents.actions.waiting import watch
from dispatch.incidents.models import Assignment, Incident, Recommendation, Request
from dispatch.plans.lookup import response_for
from dispatch.region.actors import Actor
from dispatch.region.models import Capability, Unit
from dispatch.region.models.fleet import unit_type
from dispatch.rules.notation import Item, canonical, read


def open_request(
    incident: Incident, actor: Actor, kind: Request.Kind, label: str, requirements: str, **more: Any
) -> Request:
    request = Request.objects.create(
        incident=incident,
        kind=kind,
        label=label,
        requirements=requirements,
        requested_at=timezone.now(),
        **more,
    )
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
    incident.recommendations.filter(state=Recommendation.State.WAITING).update(
        state=Recommendation.State.SUPERSEDED
    )
    if incident.waiting_requests().exists():
        order_recommendations([incident.pk])
    watch(incident)


def units_taken(units: Iterable[Unit]) -> None:
    """Have every waiting recommendation that names one of these units worked out again."""
    codes = {unit.code for unit in units}
    waiting = Recommendation.objects.filter(state=Recommendation.State.WAITING)
    named = Q.create([("units__contains", [{"unit": code}]) for code in codes], connector=Q.OR)
    order_recommendations(waiting.filter(named).values_list("incident", flat=True))


def unit_freed(unit: Unit) -> None:
    """The same for those that fell short, or that passed this unit over."""
    waiting = Recommendation.objects.filter(state=Recommendation.State.WAITING)
    could_use = (
        Q(shortfall__len__gt=0)
        | Q(out_of_range__len__gt=0)
        | Q(passed_over__contains=[{"unit": unit.code}])
    )
    # It was not closer than a unit of its own station, but it may win the tie.
    units = Unit.objects.annotate(post=Coalesce("state__moved_to", "station"))
    beside = units.filter(post__in=units.filter(pk=unit.pk).values("post"))
    for code in beside.values_list("code", flat=True):
        could_use |= Q(units__contains=[{"unit": code}])
    order_recommendations(waiting.filter(could_use).values_list("incident", flat=True))


def unit_moved() -> None:
    """The same for all of them: any might be closer to it now, or farther."""
    waiting = Recommendation.objects.filter(state=Recommendation.State.WAITING)
    order_recommendations(waiting.values_list("incident", flat=True))
