"""The voice dispatch of an incident."""

from dispatch.incidents.models import Incident
from dispatch.rules import voice


def voice_script(incident: Incident) -> str:
    """The words for its latest dispatch; nothing before the first."""
    assignments = list(incident.assignments.select_related("unit").order_by("id"))
    latest = max((each.dispatched_at for each in assignments), default=None)
    units = [each.unit.spoken for each in assignments if each.dispatched_at == latest]
    if not units:
        return ""
    channel = incident.channel.code if incident.channel else ""
    return voice.dispatch_script(units, channel, incident.nature.description, incident.location)
