"""Tactical channels: the first one, a change, and clearing one for a working incident."""

from collections.abc import Sequence

from django.db.models import Count, Q

from dispatch.audit.lookup import by_code
from dispatch.incidents.actions.decorator import action
from dispatch.incidents.actions.locking import lock_incident, lock_incidents
from dispatch.incidents.actions.records import raise_alert, record, withdraw
from dispatch.incidents.models import Alert, Incident
from dispatch.region.actors import Actor
from dispatch.region.models import Channel, Unit
from dispatch.region.roles import Right
from dispatch.rules.errors import Conflict

_open = ~Q(state=Incident.State.CLOSED)


def quietest(incident: Incident, *, other_than: Channel | None = None) -> Channel | None:
    """The pool's channel with the fewest open incidents; a cleared one only if all are."""
    pool = incident.jurisdiction.policy.tactical_channels
    rows = Incident.objects.filter(_open).values_list("channel")
    counts = rows.annotate(
        cleared=Count("id", filter=Q(channel_cleared=True)), everyone=Count("id")
    )
    load = {channel: (cleared, everyone) for channel, cleared, everyone in counts}
    channels = [c for c in Channel.objects.filter(code__in=pool, retired=False) if c != other_than]
    return min(channels, key=lambda c: (load.get(c.pk, (0, 0)), pool.index(c.code)), default=None)


@action
def change_channel(actor: Actor, incident: Incident, channel: str) -> str:
    """Any channel may be chosen by hand, unless it was cleared for another incident."""
    actor.require(Right.WORK)
    new = by_code(Channel, channel)
    incident = lock_incident(incident)
    if new == incident.channel:
        raise Conflict(f"{incident} is already on channel {new}.")
    _require_not_cleared(new)
    return _move(incident, actor, new)


@action
def clear_channel(actor: Actor, incident: Incident) -> str:
    """Move every other incident off this one's channel, and keep new ones off it."""
    actor.require(Right.WORK)
    current = Incident.objects.filter(pk=incident.pk).values("channel")
    sharing = Incident.objects.filter(_open, channel__in=current).exclude(pk=incident.pk)
    incident, *others = lock_incidents([incident, *sharing])
    if (channel := incident.channel) is None:
        raise Conflict(f"{incident} has no channel until it is dispatched.")
    _require_not_cleared(channel, but_for=incident)
    incident.change(channel_cleared=True)
    text = f"Channel {channel} cleared for {incident}."
    for other in (other for other in others if other.channel == channel):
        if (new := quietest(other, other_than=channel)) is None:
            raise Conflict(f"{other} has no other tactical channel. Change its channel first.")
        _require_not_cleared(new)
        _move(other, actor, new)
        text += f" {other} moved to {new}."
    return record(incident, actor, "channel_set", text, code=channel.code).text


def _require_not_cleared(channel: Channel, but_for: Incident | None = None) -> None:
    holder = Incident.objects.filter(_open, channel=channel, channel_cleared=True).first()
    if holder and holder != but_for:
        raise Conflict(f"Channel {channel} is cleared for {holder}.")


def _move(incident: Incident, actor: Actor, new: Channel) -> str:
    text = f"{incident} moved to channel {new}" + (
        f" from {incident.channel}." if incident.channel else "."
    )
    incident.change(channel=new, channel_cleared=False, offered_channel=None)
    record(incident, actor, "channel_set", text, code=new.code)
    await_switch(incident, [assignment.unit for assignment in incident.assigned()])
    return text


def await_switch(incident: Incident, units: Sequence[Unit]) -> None:
    """These units are on another channel than the incident's, until each is heard on it."""
    withdraw(incident.alerts.filter(kind=Alert.Kind.CHANNEL).exclude(cause="offer"))
    if incident.assigned().filter(unit__in=units).update(owes_channel_ack=True):
        switch = f"Tell {_unheard(incident)} to switch to channel {incident.channel}"
        raise_alert(Alert.Kind.CHANNEL, f"{switch}, and log each acknowledgment.", incident)


def offer_local_channel(incident: Incident) -> str:
    """After a move out of its channel's jurisdiction. Returns words to add to the answer."""
    withdraw(incident.alerts.filter(kind=Alert.Kind.CHANNEL, cause="offer"))
    where, channel = incident.jurisdiction, incident.channel
    foreign = channel and channel.code not in where.policy.tactical_channels
    incident.change(offered_channel=quietest(incident) if foreign else None)
    if not (local := incident.offered_channel):
        return ""
    text = f"Channel {channel} is not {where.name}'s. To change it: CHAN {incident} {local}."
    return f" {raise_alert(Alert.Kind.CHANNEL, text, incident, code='offer').text}"


def _unheard(incident: Incident) -> str:
    return ", ".join(each.unit.code for each in incident.assigned().filter(owes_channel_ack=True))


def acknowledge_change(incident: Incident, unit: Unit | None) -> str:
    """The effect of a unit's acknowledgment. Returns words to add to its entry."""
    if unit is None and (unheard := _unheard(incident)):
        raise Conflict(f"Name the unit that acknowledged. Not yet heard: {unheard}.")
    if (
        not incident.assigned()
        .filter(unit=unit, owes_channel_ack=True)
        .update(owes_channel_ack=False)
    ):
        return ""
    unheard = _unheard(incident)
    return f"Not yet heard: {unheard}." if unheard else "Every unit has acknowledged."


def complete_change(incident: Incident) -> str:
    """A unit left on the old channel would miss an order to get out, so it is named."""
    withdraw(incident.alerts.filter(kind=Alert.Kind.CHANNEL))
    if not (unheard := _unheard(incident)):
        return ""
    text = f"Never acknowledged channel {incident.channel}: {unheard}."
    return raise_alert(Alert.Kind.CHANNEL, text, incident).text
