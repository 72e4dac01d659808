"""Finding the incident that a page is about."""

from django.shortcuts import get_object_or_404
from django.urls import reverse

from dispatch.consoles import boards
from dispatch.consoles.pages import ConsoleRequest
from dispatch.incidents.models import Incident
from dispatch.region.roles import Right


def find(request: ConsoleRequest, number: str) -> Incident:
    return get_object_or_404(boards.incidents(request.actor), number=number)


def address_of(request: ConsoleRequest, incident: Incident) -> str:
    name = "incident" if request.actor.may(Right.WORK) else "history"
    return reverse(name, args=[incident.number])
