"""The channels that one TRO position listens to, and the incidents and alerts on them."""

from dataclasses import dataclass

from dispatch.consoles import boards, desks
from dispatch.incidents.models import Alert, Incident
from dispatch.live.memory import remembered
from dispatch.region.actors import Actor
from dispatch.region.models import Channel

COOKIE = "channels"


@dataclass(frozen=True)
class Watch:
    """What is left out is counted, so that a choice of channels never hides work unannounced."""

    channels: list[Channel]
    incidents: list[Incident]
    alerts: list[Alert]
    incidents_elsewhere: int
    alerts_elsewhere: int

    @property
    def own_alerts(self) -> list[Alert]:
        return [alert for alert in self.alerts if desks.is_for_tro(alert)]

    @property
    def other_alerts(self) -> list[Alert]:
        return [alert for alert in self.alerts if not desks.is_for_tro(alert)]


@remembered
def chosen_channels(cookie: str) -> list[Channel]:
    """None chosen means all, as it does when the chosen ones have been retired."""
    codes = cookie.split("|")
    return [channel for channel in Channel.objects.filter(retired=False) if channel.code in codes]


def watch(actor: Actor, channels: list[Channel], selected: Incident | None) -> Watch:
    """The selected incident is always heard, and what has no channel is everyone's."""

    def heard(incident: Incident | None) -> bool:
        if not channels or incident is None or incident == selected:
            return True
        return incident.channel_id in (None, *(channel.pk for channel in channels))

    active = boards.active(boards.open_incidents(actor))
    # An emergency has the top of every screen, and a confirmation of its own.
    due = [alert for alert in boards.open_alerts(actor) if alert.kind != Alert.Kind.EMERGENCY]
    incidents = [incident for incident in active if heard(incident)]
    alerts = [alert for alert in due if heard(alert.incident)]
    alerts.sort(key=lambda alert: not desks.is_for_tro(alert))
    return Watch(channels, incidents, alerts, len(active) - len(incidents), len(due) - len(alerts))
