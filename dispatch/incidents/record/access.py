"""Which incidents and units an actor may see or act for."""

from django.db.models import Q, QuerySet

from dispatch.incidents.models import Alert, Assignment, Incident, UnitState
from dispatch.region.actors import Actor
from dispatch.region.roles import Right, Role
from dispatch.rules.errors import Forbidden


def own_units(actor: Actor) -> QuerySet[UnitState]:
    """The units that a terminal speaks for. A station's include those moved up to it."""
    user = actor.user
    if user and user.role == Role.UNIT and user.unit_id:
        return UnitState.objects.filter(unit_id=user.unit_id)
    if user and user.role == Role.STATION:
        here = user.station_id
        return UnitState.objects.filter(Q(moved_to=here) | Q(moved_to=None, unit__station=here))
    return UnitState.objects.none()


def visible_units(actor: Actor) -> QuerySet[UnitState]:
    units = UnitState.objects.all() if actor.may(Right.READ) else own_units(actor)
    return units.filter(Q(unit__retired=False) | Q(assignment__isnull=False))


def visible_incidents(actor: Actor) -> QuerySet[Incident]:
    if actor.may(Right.READ):
        return Incident.objects.all()
    theirs = Assignment.objects.filter(unit__in=own_units(actor).values("unit"))
    return Incident.objects.filter(pk__in=theirs.values("incident"))


def visible_alerts(actor: Actor) -> QuerySet[Alert]:
    if actor.may(Right.READ):
        return Alert.objects.all()
    return Alert.objects.filter(
        Q(incident__in=visible_incidents(actor)) | Q(unit__in=own_units(actor).values("unit"))
    )


def require_unit(actor: Actor, unit_id: int) -> None:
    if not actor.may(Right.WORK) and not own_units(actor).filter(unit_id=unit_id).exists():
        raise Forbidden("Your role may not act for that unit.")


def require_station(actor: Actor, station_id: int) -> None:
    user = actor.user
    is_its_own = user and user.role == Role.STATION and user.station_id == station_id
    if not (actor.may(Right.WORK) or is_its_own):
        raise Forbidden("Your role may not act for that station.")


def require_incident(actor: Actor, incident: Incident) -> None:
    """The floor works any incident; a terminal reports on the one that its unit is on."""
    if not actor.may(Right.WORK):
        on_it = own_units(actor).filter(assignment__incident=incident).exists()
        if not on_it:
            raise Forbidden(f"Your role may not act on {incident}.")
