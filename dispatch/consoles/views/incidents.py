"""One incident: the dispatcher's review and the history."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from dispatch.consoles import boards
from dispatch.consoles.pages import ConsoleRequest, console, page
from dispatch.incidents.models import Incident
from dispatch.region.roles import Right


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
def history(request: ConsoleRequest, number: str) -> HttpResponse:
    incident = find(request, number)
    assignments = incident.assignments.select_related("unit").order_by("id")
    context = _context(incident) | {"assignments": assignments}
    return page(request, "history", context, ["summary", "history"])
