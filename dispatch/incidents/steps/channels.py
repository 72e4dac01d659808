"""Tactical channels: the first one, and moving an incident's units to another."""

from collections.abc import Sequence

from django.db.models import Count, Q

from dispatch.incidents.models import Alert, Entry, Incident
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.incidents.record.entries import record
from dispatch.region.actors import Actor
from dispatch.region.models import Channel, Unit
from dispatch.rules.errors import Conflict

STILL_OPEN = ~Q(state=Incident.State.CLOSED)


def quietest(incident: Incident, *, other_than: Channel | None = None) -> Channel | None:
    """The pool's channel with the fewest open incidents; a cleared one only if all are."""
    pool = incident.jurisdiction.policy.tactical_channels
    rows = Incident.objects.filter(STILL_OPEN).values_list("channel")
    counts = rows.annotate(
        cleared=Count("id", filter=Q(channel_cleared=True)), everyone=Count("id")
    )
    load = {channel: (cleared, everyone) for channel, cleared, everyone in counts}
    channels = [c for c in Channel.objects.filter(code__in=pool, retired=False) if c != other_than]
    return min(channels, key=lambda c: (load.get(c.pk, (0, 0)), pool.index(c.code)), default=None)


def require_not_cleared(channel: Channel, but_for: Incident | None = None) -> None:
    holder = Incident.objects.filter(STILL_OPEN, channel=channel, channel_cleared=True).first()
    if holder and holder != but_for:
        raise Conflict(f"Channel {channel} is cleared for {holder}.")


def move_to_channel(incident: Incident, actor: Actor, new: Channel) -> str:
    text = f"{incident} moved to channel {new}" + (
        f" from {incident.channel}." if incident.channel else "."
    )
    incident.change(channel=new, channel_cleared=False, offered_channel=None)
    record(incident, actor, Entry.Kind.CHANNEL_SET, text, code=new.code)
    await_switch(incident, [assignment.unit for assignment in incident.assigned()])
    return text


def await_switch(incident: Incident, units: Sequence[Unit]) -> None:
    """These units are on another channel than the incident's, until each is heard on it."""
    withdraw(incident.alerts.filter(kind=Alert.Kind.CHANNEL).exclude(cause=Alert.Cause.OFFER))
    if incident.assigned().filter(unit__in=units).update(owes_channel_ack=True):
        switch = f"Tell {_unheard(incident)} to switch to channel {incident.channel}"
        raise_alert(Alert.Kind.CHANNEL, f"{switch}, and log each acknowledgment.", incident)


def offer_local_channel(incident: Incident) -> str:
    """After a move out of its channel's jurisdiction. Returns words to add to the answer."""
    withdraw(incident.alerts.filter(kind=Alert.Kind.CHANNEL, cause=Alert.Cause.OFFER))
    where, channel = incident.jurisdiction, incident.channel
    foreign = channel and channel.code not in where.policy.tactical_channels
    incident.change(offered_channel=quietest(incident) if foreign else None)
    if not (local := incident.offered_channel):
        return ""
    text = f"Channel {channel} is not {where.name}'s. To change it: CHAN {incident} {local}."
    return f" {raise_alert(Alert.Kind.CHANNEL, text, incident, code=Alert.Cause.OFFER).text}"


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
