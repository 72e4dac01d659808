"""What ties a phone system's call to its incident. Lock the call first, and then the incident."""

from django.utils import timezone

from dispatch.incidents.models import Alert, Incident, OfferedCall
from dispatch.incidents.record.alerts import raise_alert, withdraw
from dispatch.region.actors import Actor
from dispatch.rules.caller_fixes import MOVED_METERS
from dispatch.rules.distance import meters_between


def lock_call(call: OfferedCall) -> OfferedCall:
    # Not the key, which the access log's rows refer to.
    return OfferedCall.objects.select_for_update(no_key=True).get(pk=call.pk)


def mark_taken(call: OfferedCall, actor: Actor) -> None:
    if not call.taken_at:
        call.change(taken_at=timezone.now(), taken_by=actor.name)


def attach(call: OfferedCall, incident: Incident, actor: Actor) -> None:
    mark_taken(call, actor)
    call.change(incident=incident, settled_at=None, settled_by="", outcome="")
    # The form may have been filled before the best fix came.
    on_older_fix = incident.point != call.best.point and any(
        each.point == incident.point for each in call.history if each.point
    )
    if on_older_fix or (not incident.location_verified and not call.best.is_rough):
        offer_fix(call, incident, unless_there=True)


def offer_fix(call: OfferedCall, incident: Incident, *, unless_there: bool = False) -> None:
    """One offer at a time, so that an open alert always stands for the call's best fix."""
    withdraw(incident.alerts.filter(kind=Alert.Kind.BETTER_FIX, cause=str(call.pk)))
    fix = call.best
    if fix.is_rough and incident.location_verified:
        if fix.point == incident.point or fix.address.startswith(incident.location):
            text = f"The phone system has corrected itself about {incident.location}. {fix.warning}"
            raise_alert(Alert.Kind.BETTER_FIX, text, incident, code=str(call.pk))
        return
    if not fix:
        return
    away = ""
    if fix.point and incident.point:
        apart = meters_between(fix.point, incident.point)
        agrees = apart <= max(MOVED_METERS, fix.radius_meters or 0) and incident.location_verified
        if (agrees and incident.address) or (apart < 1 and (agrees or unless_there)):
            return
        away = f"{apart:,.0f} m from {incident.location}"
    elif unless_there and not fix.point:
        return
    place = ", ".join(filter(None, (str(fix), fix.within, away)))
    text = f"The phone system now places the caller at {place}. {fix.warning}".strip()
    raise_alert(Alert.Kind.BETTER_FIX, text, incident, code=str(call.pk))
