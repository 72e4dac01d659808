"""Telling the floor of road closures."""

from django.utils import timezone

from dispatch.geo.models import RoadClosure
from dispatch.incidents.models import Alert
from dispatch.incidents.record.alerts import raise_alert
from dispatch.region.actors import Actor


def describe(closure: RoadClosure) -> str:
    hours, minutes = divmod(round((closure.until - timezone.now()).total_seconds() / 60), 60)
    left = f"{hours} h {minutes} min" if hours else f"{minutes} min"
    reason = f": {closure.reason}" if closure.reason else ""
    return f"{closure} is closed for {left} (closure {closure.pk}, by {closure.closed_by}){reason}."


def describe_closures() -> str:
    return "\n".join(map(describe, RoadClosure.objects.in_force())) or "No road is closed."


def end_closure(actor: Actor, closure: RoadClosure) -> str:
    closure.reopened_at, closure.reopened_by = min(timezone.now(), closure.until), actor.name
    closure.save()
    return announce_closure(actor, f"{closure} is open again.")


def announce_closure(actor: Actor, text: str) -> str:
    raise_alert(Alert.Kind.CONDITION, text, actor=actor)
    return text
