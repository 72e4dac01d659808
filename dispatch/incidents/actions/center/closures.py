"""Closing a road for a time, and opening it again."""

from datetime import timedelta

from django.utils import timezone

from dispatch.geo import addresses
from dispatch.geo.models import RoadClosure
from dispatch.geo.roads.locating import barrier_at
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.entries import checked_text
from dispatch.incidents.steps.roads import (
    announce_closure,
    describe,
    describe_closures,
    end_closure,
)
from dispatch.region.actors import Actor
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict, NotUnderstood

TEXT_LIMIT = 200
LONGEST_MINUTES = 366 * 24 * 60


@action
def close_road(actor: Actor, place: str, minutes: int, street: str = "", reason: str = "") -> str:
    actor.require(Right.SUPERVISE)
    place = checked_text(place, "place", TEXT_LIMIT)
    street = checked_text(street, "road", TEXT_LIMIT, required=False)
    reason = checked_text(reason, "reason", TEXT_LIMIT, required=False)
    if not 1 <= minutes <= LONGEST_MINUTES:
        raise NotUnderstood("A closure lasts from one minute to a year.")
    match = _resolved(place)
    road, latitude, longitude = barrier_at((match.latitude, match.longitude), street)
    now = timezone.now()
    closure = RoadClosure.objects.create(
        road=road[:255],
        place=match.label[:255],
        latitude=latitude,
        longitude=longitude,
        reason=reason,
        closed_at=now,
        closed_by=actor.name,
        until=now + timedelta(minutes=minutes),
    )
    return announce_closure(actor, describe(closure))


@action
def reopen_road(actor: Actor, number: int) -> str:
    actor.require(Right.SUPERVISE)
    closure = RoadClosure.objects.in_force().select_for_update().filter(pk=number).first()
    if closure is None:
        raise Conflict(f"Closure {number} is not in force. {describe_closures()}")
    return end_closure(actor, closure)


def _resolved(place: str) -> addresses.Match:
    found = addresses.resolve(place)
    if found.match:
        return found.match
    if found.choices:
        raise NotUnderstood(f"Which place is meant: {'; '.join(c.label for c in found.choices)}?")
    raise NotUnderstood(f'"{place}" is not on file. Give an intersection, or coordinates.')
