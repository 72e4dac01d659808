"""Closing a road for a time, and opening it again."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from dispatch.geo import addresses
from dispatch.geo.models import RoadClosure
from dispatch.geo.roads.locating import barrier_at
from dispatch.incidents.actions.decorator import action
from dispatch.incidents.actions.records import checked_text, raise_alert
from dispatch.incidents.models import Alert
from dispatch.incidents.reconcile.marks import mark_changed
from dispatch.region.actors import SYSTEM, Actor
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
    return _announce(actor, describe(closure))


@action
def reopen_road(actor: Actor, number: int) -> str:
    actor.require(Right.SUPERVISE)
    closure = RoadClosure.objects.in_force().select_for_update().filter(pk=number).first()
    if closure is None:
        raise Conflict(f"Closure {number} is not in force. {describe_closures()}")
    return _end(actor, closure)


def end_expired() -> None:
    """A closure stops counting at its time, whatever runs. This tells the floor."""
    expired = RoadClosure.objects.filter(reopened_at=None, until__lte=timezone.now())
    if expired.exists():
        with transaction.atomic():
            for closure in expired.select_for_update(skip_locked=True):
                _end(SYSTEM, closure)
            mark_changed()


def describe(closure: RoadClosure) -> str:
    hours, minutes = divmod(round((closure.until - timezone.now()).total_seconds() / 60), 60)
    left = f"{hours} h {minutes} min" if hours else f"{minutes} min"
    reason = f": {closure.reason}" if closure.reason else ""
    return f"{closure} is closed for {left} (closure {closure.pk}, by {closure.closed_by}){reason}."


def describe_closures() -> str:
    return "\n".join(map(describe, RoadClosure.objects.in_force())) or "No road is closed."


def _resolved(place: str) -> addresses.Match:
    found = addresses.resolve(place)
    if found.match:
        return found.match
    if found.choices:
        raise NotUnderstood(f"Which place is meant: {'; '.join(c.label for c in found.choices)}?")
    raise NotUnderstood(f'"{place}" is not on file. Give an intersection, or coordinates.')


def _end(actor: Actor, closure: RoadClosure) -> str:
    closure.reopened_at, closure.reopened_by = min(timezone.now(), closure.until), actor.name
    closure.save()
    return _announce(actor, f"{closure} is open again.")


def _announce(actor: Actor, text: str) -> str:
    raise_alert(Alert.Kind.CONDITION, text, actor=actor)
    return text
