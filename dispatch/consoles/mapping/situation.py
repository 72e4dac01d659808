"""The open incidents and the units that an actor may see, and where each is drawn."""

from typing import Any

from django.db.models import OuterRef, Subquery
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone

from dispatch.consoles.templatetags.console import short
from dispatch.incidents.models import Incident, OfferedCall
from dispatch.incidents.record import access
from dispatch.plans.status_names import StatusNames
from dispatch.region.actors import Actor
from dispatch.region.roster import roster
from dispatch.rules.caller_fixes import Fix
from dispatch.rules.statuses import AVAILABLE, UnitStatus

AT_THE_SCENE = (UnitStatus.STAGED, UnitStatus.ON_SCENE)


def situation(actor: Actor) -> dict[str, Any]:
    still_open = access.visible_incidents(actor).exclude(state=Incident.State.CLOSED)
    its_call = OfferedCall.objects.filter(incident=OuterRef("pk"), settled_at=None)
    with_fix = still_open.annotate(fix=Subquery(its_call.values("best_fix")[:1]))
    placed = [each for each in with_fix.select_related("nature").order_by("id") if each.point]
    return {
        "incidents": [_incident(each) | _uncertainty(each, Fix.of(each.fix)) for each in placed],
        "units": _units(actor, {each.number for each in placed}),
    }


def _incident(incident: Incident) -> dict[str, Any]:
    waiting = incident.is_waiting
    when = " waiting" if waiting else " scheduled" if incident.scheduled else ""
    doubt = "" if incident.location_verified else " (unverified)"
    drill = " (simulated)" if incident.is_simulated else ""
    return {
        "number": incident.number,
        "point": incident.point,
        "label": f"{incident.nature.code}{when}",
        "lines": [f"{incident} {incident.nature.description}{drill}", incident.location + doubt],
        "waiting": waiting,
        "priority": incident.priority,
        "address": reverse("incident", args=[incident.number]),
    }


def _uncertainty(incident: Incident, fix: Fix) -> dict[str, Any]:
    """A tower's circle says nothing once the caller has been placed."""
    if not (fix.point and fix.radius_meters) or (fix.is_rough and incident.location_verified):
        return {}
    return {"uncertainty": [fix.point, fix.radius_meters]}


def _units(actor: Actor, placed: set[str]) -> list[dict[str, Any]]:
    """Each is `at` the scene that it has reached, else a fresh position, else its station."""
    names, now = StatusNames(), timezone.now()
    rows = (
        access.visible_units(actor)
        .annotate(post=Coalesce("moved_to", "unit__station"))
        .order_by("unit_id")
        .values_list(
            *("unit__code", "status", "post", "unit__station__jurisdiction"),
            *("assignment__incident__number", "latitude", "longitude", "position_at"),
            *("unit__tracker", "unit__retired"),
        )
    )
    states, units = list(rows), []
    posts = roster().posts  # read second, so that it knows a station added meanwhile
    for code, status, post, owner, number, north, east, reported_at, tracker, retired in states:
        words = names.within(owner, status) + (f", #{number}" if number else "")
        unit = {"code": code, "status": status, "short": short(status), "free": status in AVAILABLE}
        if status in AT_THE_SCENE and number in placed:
            unit["at"] = f"incident {number}"
        elif (position := posts[post].locate(north, east, reported_at, now)).reported:
            unit |= {"at": "position", "point": position.point}
        else:
            unit["at"] = f"station {posts[post].code}"
            if tracker and not retired:
                unit |= {"quiet": True, "short": f"{short(status)} · no GPS"}
                words += " (tracker quiet)"
            elif status != UnitStatus.IN_QUARTERS:
                words += " (position unknown)"
        units.append(unit | {"words": words})
    return units
