"""Channels, elapsed-time notices and the ALL CALL."""

from dispatch.audit.lookup import by_code
from dispatch.incidents.models import Alert, Entry, Incident, Timer
from dispatch.incidents.reconcile.decorator import action
from dispatch.incidents.record.alerts import raise_alert
from dispatch.incidents.record.entries import checked_text, record
from dispatch.incidents.steps.channels import (
    STILL_OPEN,
    move_to_channel,
    quietest,
    require_not_cleared,
)
from dispatch.incidents.steps.elapsed import STOP, follow_notices, running
from dispatch.incidents.steps.locking import lock_incident, lock_incidents
from dispatch.incidents.steps.prompts import all_call_text
from dispatch.region.actors import Actor
from dispatch.region.models import Channel
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict


@action
def change_channel(actor: Actor, incident: Incident, channel: str) -> str:
    """Any channel may be chosen by hand, unless it was cleared for another incident."""
    actor.require(Right.WORK)
    new = by_code(Channel, channel)
    incident = lock_incident(incident)
    if new == incident.channel:
        raise Conflict(f"{incident} is already on channel {new}.")
    require_not_cleared(new)
    return move_to_channel(incident, actor, new)


@action
def clear_channel(actor: Actor, incident: Incident) -> str:
    """Move every other incident off this one's channel, and keep new ones off it."""
    actor.require(Right.WORK)
    current = Incident.objects.filter(pk=incident.pk).values("channel")
    sharing = Incident.objects.filter(STILL_OPEN, channel__in=current).exclude(pk=incident.pk)
    incident, *others = lock_incidents([incident, *sharing])
    if (channel := incident.channel) is None:
        raise Conflict(f"{incident} has no channel until it is dispatched.")
    require_not_cleared(channel, but_for=incident)
    incident.change(channel_cleared=True)
    text = f"Channel {channel} cleared for {incident}."
    for other in (other for other in others if other.channel == channel):
        if (new := quietest(other, other_than=channel)) is None:
            raise Conflict(f"{other} has no other tactical channel. Change its channel first.")
        require_not_cleared(new)
        move_to_channel(other, actor, new)
        text += f" {other} moved to {new}."
    return record(incident, actor, Entry.Kind.CHANNEL_SET, text, code=channel.code).text


@action
def switch_notices(actor: Actor, incident: Incident, on: bool) -> str:
    """Stop the notices at Command's request, or take them up again on their old clock."""
    actor.require(Right.WORK)
    incident = lock_incident(incident)
    if on == running(incident):
        raise Conflict(
            f"Elapsed-time notices are {'already' if on else 'not'} running on {incident}."
        )
    data = STOP
    if on:
        if (last := incident.timers.filter(kind=Timer.Kind.ELAPSED).order_by("id").last()) is None:
            raise Conflict(f"{incident} has had no working status to start the notices.")
        data = {"notices": last.policy}
    text = f"Elapsed-time notices {'resumed' if on else 'stopped'} at Command's request."
    record(incident, actor, Entry.Kind.NOTICES, text, data=data)
    follow_notices(incident)
    return text


@action
def all_call(actor: Actor, incident: Incident, announcement: str = "") -> str:
    """An ALL CALL at a supervisor's word."""
    actor.require(Right.SUPERVISE)
    announcement = checked_text(announcement, "announcement", 300, required=False)
    incident = lock_incident(incident)
    record(incident, actor, Entry.Kind.ORDER, "ALL CALL ordered.")
    text = all_call_text(incident, announcement or incident.nature.description)
    return raise_alert(Alert.Kind.ALL_CALL, text, incident).text
