"""One incident: the dispatcher's review, the TRO's form and the history."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from dispatch.consoles import boards
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.checklists import steps_of
from dispatch.incidents.forms import INCIDENT_FORMS
from dispatch.incidents.models import Incident, UnitState
from dispatch.plans.models import IncidentStatus, Milestone
from dispatch.region.roles import Right

# These have a place of their own. Every other registered form is listed under "More actions".
PLACED = {"dispatch", "status", "milestone", "command", "note", "close", "reopen"}


def find(request: ConsoleRequest, number: str) -> Incident:
    return get_object_or_404(boards.incidents(request.actor), number=number)


def address_of(request: ConsoleRequest, incident: Incident) -> str:
    name = "incident" if request.actor.may(Right.WORK) else "history"
    return reverse(name, args=[incident.number])


def _context(incident: Incident) -> dict[str, Any]:
    return {
        "incident": incident,
        "waiting": incident.waiting_requests(),
        "entries": incident.entries.select_related("struck_by"),
    }


@console()
def work(request: ConsoleRequest, number: str) -> HttpResponse:
    incident = find(request, number)
    if not request.actor.may(Right.WORK):
        return redirect("history", number)
    on_it = UnitState.objects.filter(assignment__incident=incident)
    context = _context(incident) | {
        "alerts": boards.open_alerts(request.actor, incident),
        "states": on_it.select_related("unit", "assignment").order_by("assignment"),
        "statuses": IncidentStatus.used_in(incident.jurisdiction).values(),
        "milestones": Milestone.used_in(incident.jurisdiction).values(),
        "logged": set(
            incident.entries.standing().filter(kind="milestone").values_list("code", flat=True)
        ),
        "steps": steps_of(incident),
        "more": [(slug, form.title) for slug, form in INCIDENT_FORMS.items() if slug not in PLACED],
    }
    regions = ["summary", "waiting", "alerts", "units", "milestones", "closing", "latest"]
    return page(request, "incident", context, [*regions, "checklist"])


@console()
def history(request: ConsoleRequest, number: str) -> HttpResponse:
    incident = find(request, number)
    assignments = incident.assignments.select_related("unit").order_by("id")
    context = _context(incident) | {"assignments": assignments}
    return page(request, "history", context, ["summary", "history"])
