"""What the consoles list. Each costs the same few queries, however many rows it has."""

from django.db.models import Prefetch, Q, QuerySet

from dispatch.incidents import access, scripts
from dispatch.incidents.models import Alert, Announcement, Assignment, Incident, Request, UnitState
from dispatch.region.actors import Actor

INCIDENT_DETAILS = ("nature", "jurisdiction", "channel", "status", "command_unit")


def incidents(actor: Actor) -> QuerySet[Incident]:
    return access.visible_incidents(actor).select_related(*INCIDENT_DETAILS)


def with_units(rows: QuerySet[Incident]) -> QuerySet[Incident]:
    """Gives each incident its `units_on` and the requests still `waiting`."""
    on_now = Assignment.objects.open().select_related("unit__state")
    waiting = Request.objects.filter(state=Request.State.WAITING)
    return rows.prefetch_related(
        Prefetch("assignments", on_now.order_by("id"), to_attr="units_on"),
        Prefetch("requests", waiting.order_by("id"), to_attr="waiting"),
    )


def open_incidents(actor: Actor) -> QuerySet[Incident]:
    still_open = incidents(actor).exclude(state=Incident.State.CLOSED)
    return with_units(still_open).order_by("priority", "received_at", "id")


def queue(actor: Actor) -> QuerySet[Incident]:
    """Whatever needs a dispatcher: a new call, and a working one that has asked for more."""
    asking = Request.objects.filter(state=Request.State.WAITING).values("incident")
    return open_incidents(actor).filter(Q(state=Incident.State.PENDING) | Q(pk__in=asking))


def voice_queue(actor: Actor, incident: Incident | None = None) -> list[tuple[Announcement, str]]:
    queued = scripts.voice_queue().filter(incident=incident) if incident else scripts.voice_queue()
    return [(announcement, scripts.words(announcement, actor)) for announcement in queued]


def open_alerts(actor: Actor, incident: Incident | None = None) -> list[Alert]:
    alerts = access.visible_alerts(actor).filter(confirmed_at=None)
    alerts = alerts.select_related("incident__channel", "unit")
    if incident:
        alerts = alerts.filter(incident=incident)
    return sorted(alerts, key=lambda alert: (alert.urgency, alert.due_at, alert.pk))


def emergencies(actor: Actor) -> QuerySet[Alert]:
    unheard = access.visible_alerts(actor).filter(kind=Alert.Kind.EMERGENCY, confirmed_at=None)
    return unheard.select_related("incident").order_by("id")


def with_calls(states: QuerySet[UnitState]) -> QuerySet[UnitState]:
    calls = (f"assignment__incident__{detail}" for detail in INCIDENT_DETAILS)
    return states.select_related("unit__station", *calls).order_by("unit_id")
